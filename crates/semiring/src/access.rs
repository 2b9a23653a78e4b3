use std::{cmp::Ordering, fmt};

use typenum::True;

use crate::{Notation, Ordered, ParseWeightError, Semiring};

/// ({P < C < S < T < 0}, min, max): the least clearance that lets one see a row. Public is best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    /// `P`, the semiring's one.
    Public,
    /// `C`.
    Confidential,
    /// `S`.
    Secret,
    /// `T`.
    TopSecret,
    /// `0`, the semiring's zero: no clearance suffices.
    Nobody,
}

impl Access {
    /// In order of secrecy.
    pub(crate) const LEVELS: [Self; 5] =
        [Self::Public, Self::Confidential, Self::Secret, Self::TopSecret, Self::Nobody];

    fn symbol(self) -> &'static str {
        ["P", "C", "S", "T", "0"][self as usize]
    }
}

impl Semiring for Access {
    type Positive = True;
    type Idempotent = True;
    type Bipotent = True;
    type Ordered = True;
    type ConstantCost = True;

    #[inline]
    fn zero() -> Self {
        Self::Nobody
    }

    #[inline]
    fn one() -> Self {
        Self::Public
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        if self.compare(other).is_ge() { *self } else { *other }
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        if self.compare(other).is_le() { *self } else { *other }
    }
}

impl Ordered for Access {
    type PositivelyOrdered = True;

    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        (*other as u8).cmp(&(*self as u8))
    }
}

impl Notation for Access {
    const NAME: &'static str = "access";

    fn parse(text: &str) -> Result<Self, ParseWeightError> {
        let level = Self::LEVELS.into_iter().find(|level| level.symbol() == text);
        level.ok_or_else(|| ParseWeightError::new::<Self>(text, "expected P, C, S, T or 0"))
    }
}

impl fmt::Display for Access {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.symbol().fmt(f)
    }
}
