use std::{fmt, io};

use wspan_vset::{Limit, Remedy};

/// Why a query cannot be read or compiled.
///
/// It prints as the whole diagnostic: the cause, `FILE:LINE:COLUMN`, that line with a caret, and a hint.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error(Box<Parts>);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Parts {
    message: String,
    excerpt: Option<String>,
    hint: Option<String>,
    remedy: Option<Remedy>,
    io_kind: Option<io::ErrorKind>,
}

impl Error {
    /// The limit that the query is past, if that is the cause and the limit can be raised.
    pub fn limit(&self) -> Option<Limit> {
        if let Some(Remedy::RaiseLimit(limit)) = self.0.remedy { Some(limit) } else { None }
    }

    /// The option that would help, if there is one.
    pub fn remedy(&self) -> Option<Remedy> {
        self.0.remedy.clone()
    }

    /// Why a file could not be read, if that is the cause.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.0.io_kind
    }

    #[doc(hidden)]
    pub fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Parts { message: message.into(), ..Parts::default() }))
    }

    #[doc(hidden)]
    pub fn unreadable(name: &str, cause: &io::Error) -> Self {
        let mut error = Self::new(format!("cannot read {name}: {cause}"));
        error.0.io_kind = Some(cause.kind());
        error
    }

    pub(crate) fn message(&self) -> &str {
        &self.0.message
    }

    /// Sets the hint, unless there is one.
    #[doc(hidden)]
    pub fn or_hint(mut self, hint: &str) -> Self {
        self.0.hint.get_or_insert_with(|| hint.to_owned());
        self
    }

    #[doc(hidden)]
    pub fn with_remedy(mut self, remedy: impl Into<Option<Remedy>>) -> Self {
        self.0.remedy = remedy.into();
        self
    }

    pub(crate) fn with_excerpt(mut self, excerpt: String) -> Self {
        self.0.excerpt.get_or_insert(excerpt);
        self
    }

    #[doc(hidden)]
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Replaces the hint with the known name that is nearest to `name`, if one is near.
    pub(crate) fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let name: String = name.to_lowercase().chars().take(100).collect();
        let near = name.chars().count().div_ceil(3);
        let distance = |known: &str| strsim::osa_distance(&name, &known.to_lowercase());
        match known.into_iter().map(|known| (distance(known), known)).min() {
            Some((distance, nearest)) if distance <= near => self.hint(format!("did you mean `{nearest}`?")),
            _ => self,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&abridged(&self.0.message)))?;
        if let Some(excerpt) = &self.0.excerpt {
            write!(f, "\n{excerpt}")?;
        }
        if let Some(hint) = &self.0.hint {
            write!(f, "\nhint: {}", printable(&abridged(hint)))?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

impl From<wspan_vset::Error> for Error {
    fn from(cause: wspan_vset::Error) -> Self {
        Self::new(cause.to_string()).with_remedy(cause.remedy())
    }
}

/// Something that was guessed or skipped in a query's files. It prints as one line that names the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    message: String,
    remedy: Option<Remedy>,
}

impl Warning {
    #[doc(hidden)]
    pub fn new(message: String, remedy: Option<Remedy>) -> Self {
        Self { message, remedy }
    }

    /// The option that would help, if there is one.
    pub fn remedy(&self) -> Option<Remedy> {
        self.remedy.clone()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// A message quotes the user's text, which may be a whole file on one line.
pub fn abridged(message: &str) -> String {
    const KEPT: usize = 300;
    match (message.char_indices().nth(KEPT), message.char_indices().nth_back(KEPT)) {
        (Some((head, _)), Some((tail, _))) if head < tail => {
            format!("{}…{}", &message[..head], &message[tail..])
        }
        _ => message.to_owned(),
    }
}

/// The text with an escape for each letter that would drive a terminal or reorder the line.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_control() || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    shown
}
