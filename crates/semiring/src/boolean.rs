use std::{cmp::Ordering, fmt};

use typenum::True;

use crate::{Notation, Ordered, ParseWeightError, Semiring};

/// ({false, true}, or, and): plain matching, where a row is there or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Boolean(bool);

impl From<bool> for Boolean {
    #[inline]
    fn from(value: bool) -> Self {
        Self(value)
    }
}

impl From<Boolean> for bool {
    #[inline]
    fn from(weight: Boolean) -> Self {
        weight.0
    }
}

impl Semiring for Boolean {
    type Positive = True;
    type Idempotent = True;
    type Bipotent = True;
    type Ordered = True;
    type ConstantCost = True;

    #[inline]
    fn zero() -> Self {
        Self(false)
    }

    #[inline]
    fn one() -> Self {
        Self(true)
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Ordered for Boolean {
    type PositivelyOrdered = True;

    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl Notation for Boolean {
    const NAME: &'static str = "boolean";

    fn parse(text: &str) -> Result<Self, ParseWeightError> {
        match text {
            "true" | "1" => Ok(Self(true)),
            "false" | "0" => Ok(Self(false)),
            _ => Err(ParseWeightError::new::<Self>(text, "expected true, false, 1 or 0")),
        }
    }
}

impl fmt::Display for Boolean {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
