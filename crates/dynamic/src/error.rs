use wspan::{Limit, Remedy, semiring::ParseWeightError};

use crate::SEMIRINGS;

/// Why a query cannot be compiled or run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Compiling or running failed.
    #[error(transparent)]
    Query(#[from] wspan::Error),
    /// A text is no weight of the semiring.
    #[error(transparent)]
    Weight(#[from] ParseWeightError),
    /// No semiring has this name.
    #[error("there is no semiring `{}`; the semirings are {}", .0, SEMIRINGS.join(", "))]
    UnknownSemiring(String),
    /// A task needs an order, and this semiring has none.
    #[error("the {0} semiring has no order, so its rows cannot be ranked or compared with a threshold")]
    NoOrder(&'static str),
    /// A threshold came from a query over another semiring than this one.
    #[error("the threshold is not a weight of the {0} semiring")]
    ForeignWeight(&'static str),
}

impl Error {
    /// The limit to raise, if that would help.
    pub fn limit(&self) -> Option<Limit> {
        if let Self::Query(error) = self { error.limit() } else { None }
    }

    /// The option that would help, if there is one. The message names none.
    pub fn remedy(&self) -> Option<Remedy> {
        match self {
            Self::Query(error) => error.remedy(),
            Self::Weight(error) => Remedy::for_weight(error),
            _ => None,
        }
    }
}

impl From<wspan::syntax::Error> for Error {
    fn from(error: wspan::syntax::Error) -> Self {
        Self::Query(error.into())
    }
}

impl From<wspan::vset::Error> for Error {
    fn from(error: wspan::vset::Error) -> Self {
        Self::Query(error.into())
    }
}
