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
    /// Where each later text starts that was [appended](Self::append), and its name.
    parts: Vec<(usize, String)>,
}

/// A query with the files that it needs.
#[derive(Clone, Debug)]
pub struct Texts {
    /// All patterns, rules and definitions are parts of this, so that a range of bytes is a place in any of them.
    pub query: Text,
    /// The rule file, or each pattern.
    pub main: Vec<Range<usize>>,
    /// The definitions that were supplied from outside.
    pub definitions: Vec<Range<usize>>,
    /// The files of the rule file's `dict(…)`, by their paths as written.
    pub files: BTreeMap<String, Text>,
    /// The same for the definitions from outside, whose paths start elsewhere.
    pub outer_files: BTreeMap<String, Text>,
    /// The dictionaries that were supplied from outside, by name.
    pub dictionaries: BTreeMap<String, Text>,
    /// The heads to output, if not the last rule's.
    pub rules: Vec<String>,
    pub ignore_case: bool,
    pub both_strands: bool,
}

impl Texts {
    pub fn new(query: Text) -> Self {
        let (definitions, files, outer_files, dictionaries, rules) = Default::default();
        let main = std::iter::once(0..query.content.len()).collect();
        Self {
            query,
            main,
            definitions,
            files,
            outer_files,
            dictionaries,
            rules,
            ignore_case: false,
            both_strands: false,
        }
    }
}

impl Text {
    pub fn new(name: String, content: String) -> Self {
        Self { name, content, parts: Vec::new() }
    }

    /// Adds another text, with a name and line numbers of its own, and returns where it stands.
    pub fn append(&mut self, name: String, content: &str) -> Range<usize> {
        self.content.push('\n');
        self.parts.push((self.content.len(), name));
        self.content.push_str(content);
        self.content.len() - content.len()..self.content.len()
    }

    /// These bytes as a text of their own, under the name of the part that they are.
    pub fn piece(&self, at: Range<usize>) -> Self {
        Self::new(self.part(at.start).1.to_owned(), self.content[at].to_owned())
    }

    /// The start and the name of the part that holds this byte.
    fn part(&self, at: usize) -> (usize, &str) {
        self.parts.iter().rfind(|part| part.0 <= at).map_or((0, &self.name), |(start, name)| (*start, name))
    }

    /// A file's text. Its line ends become LF, so that how it was saved changes no pattern and no term.
    pub fn file(name: String, content: &str) -> Self {
        let content = content.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
        Self::new(
            name,
            if content.contains('\r') {
                content.replace("\r\n", "\n").replace('\r', "\n")
            } else {
                content.to_owned()
            },
        )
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
        printable(&format!("{}:{}: {message}", self.part(at).1, self.line(at)))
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
        let above = &self.content[self.part(at).0..at];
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
        let name = printable(self.part(at.start).1);
        format!("{gutter}--> {name}:{line}:{column}\n{line} | {left}{right}\n{gutter} | {indent}{carets}")
    }
}
