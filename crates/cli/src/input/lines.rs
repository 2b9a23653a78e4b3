//! Lines, which end in LF, CRLF or CR, as they do for `$`.

use std::{collections::VecDeque, mem};

use wspan_dynamic::{Limits, memory::Held};

/// The lines of a text, without their ends. The last needs none.
pub(super) fn split(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let Some(end) = memchr::memchr2(b'\n', b'\r', text.as_bytes()) else {
            return Some(mem::take(&mut text)).filter(|line| !line.is_empty());
        };
        let (line, rest) = text.split_at(end);
        text = rest.strip_prefix("\r\n").unwrap_or(&rest[1..]);
        Some(line)
    })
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
        let bytes = batch.as_bytes();
        let lone_crs = memchr::memchr_iter(b'\r', bytes).filter(|at| bytes.get(at + 1) != Some(&b'\n'));
        self.lines += (memchr::memchr_iter(b'\n', bytes).count() + lone_crs.count()) as u64;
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
