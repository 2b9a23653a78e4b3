//! Splits a file into lines of fields, and finds the place of a field for an error.

use std::fmt::Display;

use super::ParseError;

/// A line without its comment.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    number: usize,
    text: &'a str,
    pub(super) has_comment: bool,
    /// The byte at which the field that was taken last starts.
    start: usize,
    /// The byte at which it ends.
    end: usize,
}

/// The lines that have a field.
pub(super) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    text.lines().flat_map(|line| line.split('\r')).zip(1..).filter_map(|(line, number)| {
        let starts_field = |&at: &usize| line[..at].chars().next_back().is_none_or(char::is_whitespace);
        let comment = line.match_indices('#').map(|(at, _)| at).find(starts_field);
        let text = line[..comment.unwrap_or(line.len())].trim_end();
        (!text.is_empty()).then_some(Line { number, text, has_comment: comment.is_some(), start: 0, end: 0 })
    })
}

impl<'a> Line<'a> {
    /// The next field.
    pub(super) fn field(&mut self) -> Option<&'a str> {
        let rest = self.rest()?;
        let field = rest.split(char::is_whitespace).next()?;
        self.end = self.start + field.len();
        Some(field)
    }

    /// The next field, which must be there.
    pub(super) fn expect(&mut self, what: &str) -> Result<&'a str, ParseError> {
        self.field().ok_or_else(|| self.error(format!("expected {what}")))
    }

    /// All remaining fields as one, with the blanks between them.
    pub(super) fn rest(&mut self) -> Option<&'a str> {
        let rest = self.text[self.end..].trim_start();
        (self.start, self.end) = (self.text.len() - rest.len(), self.text.len());
        (!rest.is_empty()).then_some(rest)
    }

    /// An error unless all fields are taken.
    pub(super) fn finish(&mut self) -> Result<(), ParseError> {
        self.field().map_or(Ok(()), |extra| Err(self.error(format!("unexpected {}", quoted(extra)))))
    }

    /// An error at the field that was taken last.
    pub(super) fn error(&self, message: impl Display) -> ParseError {
        let column = self.text[..self.start].chars().count() + 1;
        ParseError { line: self.number, column, message: message.to_string(), remedy: None }
    }

    /// The same for a limit that the field is past.
    pub(super) fn refusal(&self, cause: &crate::Error) -> ParseError {
        ParseError { remedy: cause.remedy(), ..self.error(cause) }
    }
}

/// A field as a message shows it: short, and without control characters.
pub(super) fn quoted(field: &str) -> String {
    let mut letters = field.chars().map(|letter| if letter.is_control() { '\u{fffd}' } else { letter });
    let head: String = letters.by_ref().take(40).collect();
    format!("`{head}{}`", if letters.next().is_some() { "…" } else { "" })
}
