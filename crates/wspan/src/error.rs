use crate::{Limit, Remedy};

/// Why a query cannot be compiled or run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The query's text or one of its files is at fault. The message shows the place.
    #[error(transparent)]
    Query(#[from] wspan_syntax::Error),
    /// An automaton or a span is at fault, or the work is past a limit.
    #[error(transparent)]
    Engine(#[from] wspan_vset::Error),
    /// The work for one rule is past a limit.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Rule {
        /// The file and the line, the rule and the atom.
        place: String,
        /// The limit.
        cause: wspan_vset::Error,
    },
    /// The document cannot be read, or is not UTF-8.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

impl Error {
    /// For an error of work on a document that is in memory.
    pub(crate) fn into_cause(self) -> wspan_vset::Error {
        match self {
            Self::Engine(cause) | Self::Rule { cause, .. } => cause,
            Self::Query(_) | Self::Io(_) => unreachable!("the work neither compiles nor reads"),
        }
    }

    /// The limit to raise, if that would help.
    pub fn limit(&self) -> Option<Limit> {
        if let Some(Remedy::RaiseLimit(limit)) = self.remedy() { Some(limit) } else { None }
    }

    /// The option that would help, if there is one. The message names none.
    pub fn remedy(&self) -> Option<Remedy> {
        match self {
            Self::Query(error) => error.remedy(),
            Self::Engine(cause) | Self::Rule { cause, .. } => cause.remedy(),
            Self::Io(_) => None,
        }
    }
}

impl From<wspan_syntax::Failure> for Error {
    fn from(wspan_syntax::Failure { cause, place }: wspan_syntax::Failure) -> Self {
        Self::Rule { place, cause }
    }
}
