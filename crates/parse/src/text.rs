//! A named source text, and diagnostics that point into it.

use std::{collections::BTreeMap, fmt::Display, ops::Range};

use unicode_width::UnicodeWidthStr;

use crate::{Error, error::printable};

/// Letters of a long line that are shown on each side of the caret's start.
const WINDOW: usize = 60;

/// The size of a pattern or a rule file, whose syntax tree takes over a hundred times as much.
const QUERY_LIMIT_MIB: usize = 8;

/// A pattern, a rule file or a dictionary, with the name that messages call it by.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text {
    pub name: String,
    pub content: String,
}

/// A query with the files that it needs.
#[derive(Clone, Debug)]
pub struct Texts {
    pub query: Text,
    /// The files of `dict(…)`, by their paths as written.
    pub files: BTreeMap<String, Text>,
    /// The dictionaries that were supplied from outside, by name.
    pub dictionaries: BTreeMap<String, Text>,
    /// The head to output, if not the last rule's.
    pub rule: Option<String>,
}

impl Texts {
    pub fn new(query: Text) -> Self {
        Self { query, files: BTreeMap::new(), dictionaries: BTreeMap::new(), rule: None }
    }
}

impl Text {
    /// A file's text. Its line ends become LF, so that how it was saved changes no pattern and no term.
    pub fn file(name: String, content: &str) -> Self {
        let content = content.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
        Self { name, content: content.replace("\r\n", "\n").replace('\r', "\n") }
    }

    pub fn check_query_length(&self) -> Result<(), Error> {
        if self.content.len() <= QUERY_LIMIT_MIB << 20 {
            return Ok(());
        }
        Err(Error::new(format!(
            "{} is past the limit of {QUERY_LIMIT_MIB} MiB for a query's text",
            self.name
        ))
        .hint("put long lists of terms in dictionary files"))
    }

    /// `FILE:LINE: message`, safe to print.
    pub fn remark(&self, at: usize, message: impl Display) -> String {
        printable(&format!("{}:{}: {message}", self.name, self.line(at)))
    }

    pub fn error(&self, at: Range<usize>, message: impl Into<String>) -> Error {
        self.locate(at, Error::new(message))
    }

    /// Points `error` at these bytes, unless it has a place already.
    pub fn locate(&self, at: Range<usize>, error: impl Into<Error>) -> Error {
        error.into().with_excerpt(self.excerpt(at))
    }

    /// An error unless these bytes are one of the `known` words.
    pub fn one_of(&self, at: Range<usize>, what: &str, known: &[&str]) -> Result<(), Error> {
        let word = &self.content[at.clone()];
        if known.contains(&word) {
            return Ok(());
        }
        Err((self.error(at, format!("unknown {what} `{word}`")))
            .hint(format!("write one of: {}", known.join(", ")))
            .suggest(word, known.iter().copied()))
    }

    /// The word at this line and column of a [file](Self::file), both counted from 1.
    pub fn word_at(&self, line: usize, column: usize) -> Range<usize> {
        let above: usize =
            self.content.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
        let before: usize =
            self.content[above..].chars().take(column.saturating_sub(1)).map(char::len_utf8).sum();
        let rest = &self.content[above + before..];
        above + before..above + before + rest.find(char::is_whitespace).unwrap_or(rest.len())
    }

    /// The number of the line that holds this byte, counted from 1. A line ends with LF, CRLF or CR.
    fn line(&self, at: usize) -> usize {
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
