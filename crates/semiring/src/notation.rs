use std::{fmt::Display, str::FromStr};

use crate::*;

/// A semiring whose weights can be typed and printed. Whatever prints can be typed.
pub trait Notation: Semiring + Display {
    /// The semiring's name in messages and in files, such as `viterbi`. An exact twin shares it.
    const NAME: &'static str;

    /// Reads a weight.
    ///
    /// # Errors
    ///
    /// If the text is malformed, or its value lies outside the semiring.
    fn parse(text: &str) -> Result<Self, ParseWeightError>;
}

/// A text that is no weight of the semiring.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{text}` is not a weight of the {semiring} semiring: {reason}")]
pub struct ParseWeightError {
    text: String,
    semiring: &'static str,
    reason: String,
}

impl ParseWeightError {
    /// `reason` says what the semiring `K` expects, as in "expected a number from 0 to 1". A long `text`
    /// is shortened.
    pub fn new<K: Notation>(text: &str, reason: impl Into<String>) -> Self {
        const SHOWN: usize = 60;
        let text = match text.char_indices().nth(SHOWN) {
            Some((cut, _)) => format!("{}…", &text[..cut]),
            None => text.to_owned(),
        };
        Self { text, semiring: K::NAME, reason: reason.into() }
    }

    /// The name of the semiring that has no such weight.
    pub fn semiring(&self) -> &'static str {
        self.semiring
    }
}

macro_rules! from_str {
    ($($type:ty $(where $($parameter:ident),*)?;)*) => {$(
        impl$(<$($parameter),*>)? FromStr for $type
        where
            Self: Notation,
        {
            type Err = ParseWeightError;

            fn from_str(text: &str) -> Result<Self, ParseWeightError> {
                Self::parse(text)
            }
        }
    )*};
}

from_str! {
    Boolean; Counting; Integer; Rational; Probability; Viterbi; Tropical; Arctic; Lukasiewicz; Access; Provenance;
    ExactProbability; ExactViterbi; ExactTropical; ExactArctic; NaturalTropical; IntegerTropical;
    Modular<N> where N; Product<A, B> where A, B;
}
