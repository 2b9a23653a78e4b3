//! Lines, which end in LF, CRLF or CR, as they do for `$`.

use std::{collections::VecDeque, mem};

use wspan_dynamic::{Limits, memory::Held};

/// The first line of a text without its end, which the last need not have, and its length with that.
pub(super) fn first(text: &str) -> (&str, usize) {
    let Some(end) = memchr::memchr2(b'\n', b'\r', text.as_bytes()) else { return (text, text.len()) };
    (&text[..end], end + 1 + usize::from(text[end..].starts_with("\r\n")))
}

/// Where the line starts that holds the byte `at`, given that one starts at `from`.
pub(super) fn start_of_line(text: &str, from: usize, at: usize) -> usize {
    let at = at - usize::from(at > from && text.as_bytes()[at - 1..].starts_with(b"\r\n"));
    memchr::memrchr2(b'\n', b'\r', &text.as_bytes()[from..at]).map_or(from, |end| from + end + 1)
}

/// The line ends in a text.
pub(super) fn count(text: &str) -> u64 {
    let bytes = text.as_bytes();
    let lone_crs = memchr::memchr_iter(b'\r', bytes).filter(|at| bytes.get(at + 1) != Some(&b'\n'));
    (memchr::memchr_iter(b'\n', bytes).count() + lone_crs.count()) as u64
}

/// Regroups pieces of text into batches of whole lines.
#[derive(Default)]
pub(super) struct Batcher {
    unfinished: String,
    held: Held,
    /// A line is handed on at its CR, so an LF that comes next belongs to no line.
    after_cr: bool,
    lines: u64,
}

impl Batcher {
    /// The lines that this piece completes, after the number of the first. It is an error if a line is too long to hold.
    pub(super) fn push(
        &mut self,
        piece: &str,
        limits: &Limits,
    ) -> Result<Option<(u64, String)>, wspan_vset::Error> {
        self.held.reserve_text(&mut self.unfinished, piece.len(), limits)?;
        let batch = self.complete(piece);
        self.held.set(self.unfinished.capacity(), limits).map(|()| batch)
    }

    /// The number of the line that is unfinished.
    pub(super) fn line(&self) -> u64 {
        self.lines + 1
    }

    fn complete(&mut self, piece: &str) -> Option<(u64, String)> {
        let last = *piece.as_bytes().last()?;
        let after_cr = mem::replace(&mut self.after_cr, last == b'\r');
        let piece = piece.strip_prefix('\n').filter(|_| after_cr).unwrap_or(piece);
        let Some(end) = memchr::memrchr2(b'\n', b'\r', piece.as_bytes()) else {
            self.unfinished.push_str(piece);
            return None;
        };
        let batch = mem::replace(&mut self.unfinished, piece[end + 1..].to_owned()) + &piece[..=end];
        let first = self.lines + 1;
        self.lines += count(&batch);
        Some((first, batch))
    }

    /// A last line without an end, after its number.
    pub(super) fn finish(self) -> (u64, String) {
        (self.lines + 1, self.unfinished)
    }
}

/// Finds the line of an offset, in a text that arrives in pieces and is forgotten from its start.
#[derive(Default)]
pub(crate) struct LineIndex {
    /// The lines that end before any offset that may still be asked for.
    forgotten: u64,
    /// Where each later line starts.
    starts: VecDeque<usize>,
    length: usize,
    after_cr: bool,
}

impl LineIndex {
    pub(crate) fn clear(&mut self) {
        self.starts.clear();
        (self.forgotten, self.length, self.after_cr) = (0, 0, false);
    }

    pub(crate) fn push(&mut self, piece: &str) {
        let bytes = piece.as_bytes();
        for at in memchr::memchr2_iter(b'\n', b'\r', bytes) {
            let after_cr = at.checked_sub(1).map_or(self.after_cr, |before| bytes[before] == b'\r');
            if after_cr && bytes[at] == b'\n' {
                self.starts.pop_back();
            }
            self.starts.push_back(self.length + at + 1);
        }
        self.after_cr = bytes.last().map_or(self.after_cr, |&last| last == b'\r');
        self.length += bytes.len();
    }

    pub(crate) fn forget_before(&mut self, offset: usize) {
        // A start at the text's very end stays, since an LF may yet move it.
        let count = self.starts.partition_point(|&start| start < offset.min(self.length));
        self.starts.drain(..count);
        self.forgotten += count as u64;
    }

    /// How many lines end before the offset.
    pub(crate) fn lines_before(&self, offset: usize) -> u64 {
        self.forgotten + self.starts.partition_point(|&start| start <= offset) as u64
    }
}
