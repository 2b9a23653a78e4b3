//! A named source text, and diagnostics that point into it.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::{Error, error::printable};

/// Letters of a long line that are shown on each side of the caret's start.
const WINDOW: usize = 60;

/// A pattern, a rule file or a dictionary, with the name that messages call it by.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Text {
    pub(crate) name: String,
    pub(crate) content: String,
}

impl Text {
    pub(crate) fn error(&self, at: Range<usize>, message: impl Into<String>) -> Error {
        self.locate(at, Error::new(message))
    }

    /// Points `error` at these bytes, unless it has a place already.
    pub(crate) fn locate(&self, at: Range<usize>, error: impl Into<Error>) -> Error {
        error.into().with_excerpt(self.excerpt(at))
    }

    /// The number of the line that holds this byte, counted from 1. A line ends with LF, CRLF or CR.
    pub(crate) fn line(&self, at: usize) -> usize {
        let above = &self.content[..at];
        1 + above.matches(['\n', '\r']).count() - above.matches("\r\n").count()
    }

    fn excerpt(&self, at: Range<usize>) -> String {
        let (above, below) = self.content.split_at(at.start);
        let before = above.rsplit(['\n', '\r']).next().unwrap_or_default();
        let after = below.split(['\n', '\r']).next().unwrap_or_default();
        let (line, column) = (self.line(at.start), before.chars().count() + 1);

        let from = before.char_indices().nth_back(WINDOW - 1).map_or(0, |(index, _)| index);
        let to = after.char_indices().nth(WINDOW).map_or(after.len(), |(index, _)| index);
        let show = |part: &str| printable(&part.replace('\t', "    "));
        let left = format!("{}{}", if from > 0 { "…" } else { "" }, show(&before[from..]));
        let right = format!("{}{}", show(&after[..to]), if to < after.len() { "…" } else { "" });
        let indent = " ".repeat(left.width());
        let carets = "^".repeat(show(&after[..at.len().min(to)]).width().max(1));
        let gutter = " ".repeat(line.to_string().len());
        let name = printable(&self.name);
        format!("{gutter}--> {name}:{line}:{column}\n{line} | {left}{right}\n{gutter} | {indent}{carets}")
    }
}
