use wspan_semiring::{Boolean, Notation, ParseWeightError};

use crate::Limit;

/// An option that the caller can set to get past an error or a warning.
///
/// Messages name no option, because each front end has its own: a flag, a keyword argument, a method. It words
/// its hint from this.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Raise this limit.
    RaiseLimit(Limit),
    /// Choose a semiring that has the query's weights, which the default, `boolean`, has not.
    ChooseSemiring,
    /// Name the encoding of a file.
    NameEncoding,
    /// Supply a dictionary under this name.
    SupplyDictionary(String),
    /// Make the whole query ignore case.
    IgnoreCase,
    /// Keep the shortest of the rows that overlap.
    KeepShortest,
}

impl Remedy {
    /// What helps if a text is no weight, besides changing the text.
    #[doc(hidden)]
    pub fn for_weight(error: &ParseWeightError) -> Option<Self> {
        (error.semiring() == Boolean::NAME).then_some(Self::ChooseSemiring)
    }
}
