//! The exact semirings in which the largest number is best, and zero and one are 0 and 1.

use std::{cmp::Ordering, fmt};

use dashu_int::IBig;
use dashu_ratio::RBig;
use typenum::{False, True};

use super::Number;
use crate::{Notation, Ordered, ParseWeightError, Semiring, numeral::Refusal};

macro_rules! numeric_semiring {
    (
        $(#[$doc:meta])*
        $type:ident($number:ty) named $name:literal,
        positive: $positive:ty, bipotent: $bipotent:ty, positively_ordered: $positively_ordered:ty,
        plus: $plus:expr, times: $times:expr,
        domain: $domain:expr, $expected:literal
    ) => {
        $(#[$doc])*
        #[derive(Clone, PartialEq, Eq, Hash)]
        pub struct $type(pub(crate) $number);

        impl $type {
            /// `numerator / denominator`, if that is a weight of this semiring.
            pub fn from_fraction(numerator: i64, denominator: u64) -> Option<Self> {
                Self::checked(Number::from_fraction(numerator, denominator)?)
            }

            /// The nearest double.
            pub fn to_f64(&self) -> f64 {
                self.0.to_f64().value()
            }

            pub(crate) fn checked(value: $number) -> Option<Self> {
                $domain(&value).then_some(Self(value))
            }
        }

        impl Semiring for $type {
            type Positive = $positive;
            type Idempotent = $bipotent;
            type Bipotent = $bipotent;
            type Ordered = True;
            type ConstantCost = False;

            #[inline]
            fn zero() -> Self {
                Self(<$number>::ZERO)
            }

            #[inline]
            fn one() -> Self {
                Self(<$number>::ONE)
            }

            fn plus(&self, other: &Self) -> Self {
                Self($plus(&self.0, &other.0))
            }

            fn times(&self, other: &Self) -> Self {
                Self($times(&self.0, &other.0))
            }

            #[inline]
            fn is_zero(&self) -> bool {
                self.0.is_zero()
            }

            #[inline]
            fn is_one(&self) -> bool {
                self.0.is_one()
            }

            fn bits(&self) -> usize {
                self.0.size()
            }
        }

        impl Ordered for $type {
            type PositivelyOrdered = $positively_ordered;

            fn compare(&self, other: &Self) -> Ordering {
                self.0.cmp(&other.0)
            }
        }

        impl Notation for $type {
            const NAME: &'static str = $name;

            fn parse(text: &str) -> Result<Self, ParseWeightError> {
                Number::read(text)
                    .and_then(|value| Self::checked(value).ok_or(Refusal::Unexpected))
                    .map_err(|refusal| refusal.explain::<Self>(text, $expected))
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.print(f)
            }
        }

        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}({self})", stringify!($type))
            }
        }
    };
}

numeric_semiring! {
    /// (ℤ, +, ×), exact at any size. Derivations can cancel.
    Integer(IBig) named "integer",
    positive: False, bipotent: False, positively_ordered: False,
    plus: |a, b| a + b, times: |a, b| a * b,
    domain: |_| true, "a whole number, such as -3"
}

numeric_semiring! {
    /// (ℚ, +, ×), exact. Derivations can cancel.
    Rational(RBig) named "rational",
    positive: False, bipotent: False, positively_ordered: False,
    plus: |a, b| a + b, times: |a, b| a * b,
    domain: |_| true, "a number, such as -2/3 or 0.25"
}

numeric_semiring! {
    /// (ℚ≥0, +, ×): the exact twin of [`Probability`](crate::Probability).
    ExactProbability(RBig) named "probability",
    positive: True, bipotent: False, positively_ordered: True,
    plus: |a, b| a + b, times: |a, b| a * b,
    domain: |a: &RBig| *a >= RBig::ZERO, "a number that is not negative, such as 0.9, 9/10 or 1e-3"
}

numeric_semiring! {
    /// (ℚ ∩ \[0, 1\], max, ×): the exact twin of [`Viterbi`](crate::Viterbi).
    ExactViterbi(RBig) named "viterbi",
    positive: True, bipotent: True, positively_ordered: True,
    plus: larger, times: |a, b| a * b,
    domain: in_unit_interval, "a number from 0 to 1, such as 0.9, 9/10 or 1e-3"
}

numeric_semiring! {
    /// (ℚ ∩ \[0, 1\], max, max(0, a + b − 1)), exact: degrees of truth. Doubts add up, until nothing is left.
    Lukasiewicz(RBig) named "lukasiewicz",
    positive: False, bipotent: True, positively_ordered: True,
    plus: larger, times: |a: &RBig, b: &RBig| (a + b - RBig::ONE).max(RBig::ZERO),
    domain: in_unit_interval, "a number from 0 to 1, such as 0.9 or 9/10"
}

fn larger(a: &RBig, b: &RBig) -> RBig {
    a.max(b).clone()
}

fn in_unit_interval(value: &RBig) -> bool {
    (RBig::ZERO..=RBig::ONE).contains(value)
}

impl From<i64> for Integer {
    fn from(value: i64) -> Self {
        Self(value.into())
    }
}

impl Integer {
    /// The number, if it fits.
    pub fn to_i64(&self) -> Option<i64> {
        i64::try_from(&self.0).ok()
    }
}
