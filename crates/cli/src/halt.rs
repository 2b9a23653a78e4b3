use std::{fmt::Display, io};

use crate::hints;

/// Why work stops before the input ends.
#[derive(Debug)]
pub(crate) enum Halt {
    /// No more is wanted: `--limit` is reached, or the pipe is closed.
    Enough,
    /// An error after which no further row could be trusted.
    Failed(String),
}

impl<E: Into<wspan_dynamic::Error>> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Failed(hints::error(&error.into()))
    }
}

impl Halt {
    /// What a failure to write the output means.
    pub(crate) fn unwritable(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::Enough,
            _ => Self::Failed(format!("cannot write the output: {error}")),
        }
    }

    /// The same, with another way out after an error's hint.
    pub(crate) fn or(self, advice: &str) -> Self {
        match self {
            Self::Enough => Self::Enough,
            Self::Failed(cause) => Self::Failed(format!("{cause}, or {advice}")),
        }
    }

    /// The same, with an error's place before its cause.
    pub(crate) fn at(self, place: impl Display) -> Self {
        match self {
            Self::Enough => Self::Enough,
            Self::Failed(cause) => Self::Failed(format!("{place}: {cause}")),
        }
    }
}
