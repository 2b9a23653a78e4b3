use std::fmt::Display;

use crate::Semiring;

/// A semiring whose weights can be typed and printed. Whatever prints can be typed.
pub trait Notation: Semiring + Display {
    /// The semiring's name in messages and in files, such as `viterbi`. An exact twin shares it.
    const NAME: &'static str;

    /// Reads a weight.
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
}
