//! Splits a dictionary file into rows of cells.
//!
//! CSV libraries accept any stray quote, and take a quote after a space for a letter. Either would be a
//! silent misread here.

use std::{borrow::Cow, ops::Range};

/// Cells that are kept of one row: as many as a spreadsheet has columns.
const WIDEST: usize = 1 << 14;

/// A cell without its quotes and the space around it.
pub(super) struct Cell<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) at: Range<usize>,
    /// It opens with a quote that does not close at its end, so the quote was kept as a letter.
    pub(super) stray_quote: bool,
}

/// The rows that are not empty, each without its trailing empty cells.
pub(super) struct Rows<'a> {
    content: &'a str,
    at: usize,
    delimiter: char,
    /// That of the last row, and as a rule of the next.
    width: usize,
}

impl<'a> Rows<'a> {
    pub(super) fn new(content: &'a str, start: usize, delimiter: char) -> Self {
        Self { content, at: start, delimiter, width: 1 }
    }

    fn skip_space(&self, at: usize) -> usize {
        let blank = |letter| is_space(letter) && letter != '\n' && letter != self.delimiter;
        self.content.len() - self.content[at..].trim_start_matches(blank).len()
    }

    /// Reads a cell, up to the delimiter or the line end after it.
    fn cell(&mut self) -> Cell<'a> {
        let start = self.skip_space(self.at);
        let rest = &self.content[start..];
        if let Some(inner) = rest.strip_prefix('"').and_then(quoted) {
            let end = start + inner.len() + 2;
            self.at = self.skip_space(end);
            if self.content[self.at..]
                .chars()
                .next()
                .is_none_or(|next| next == '\n' || next == self.delimiter)
            {
                let text = inner.trim_matches(is_space).replace("\"\"", "\"").into();
                return Cell { text, at: start..end, stray_quote: false };
            }
        }
        let length = memchr::memchr2(b'\n', self.delimiter as u8, rest.as_bytes()).unwrap_or(rest.len());
        self.at = start + length;
        let text = rest[..length].trim_end_matches(is_space);
        Cell { text: text.into(), at: start..start + text.len(), stray_quote: text.starts_with('"') }
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Vec<Cell<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut row = Vec::with_capacity(self.width);
        while row.is_empty() && self.at < self.content.len() {
            loop {
                let cell = self.cell();
                if row.len() < WIDEST {
                    row.push(cell);
                } else if !cell.text.is_empty() {
                    row[WIDEST - 1] = cell;
                }
                // Every delimiter is one byte.
                self.at += 1;
                if self.content.as_bytes().get(self.at - 1).is_none_or(|&byte| byte == b'\n') {
                    break;
                }
            }
            while row.pop_if(|cell| cell.text.is_empty()).is_some() {}
        }
        row.shrink_to_fit();
        self.width = row.len();
        (!row.is_empty()).then_some(row)
    }
}

/// What precedes the first quote that is not doubled.
fn quoted(rest: &str) -> Option<&str> {
    let mut at = 0;
    loop {
        at += rest[at..].find('"')?;
        if !rest[at + 1..].starts_with('"') {
            return Some(&rest[..at]);
        }
        at += 2;
    }
}

/// Pasted text and concatenated files bring the two invisible ones.
fn is_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}')
}
