//! The exact semirings in which ⊗ adds, ⊕ picks the better number, and zero is an infinity.

use std::{cmp::Ordering, convert::identity, fmt};

use dashu_int::IBig;
use dashu_ratio::RBig;
use typenum::{False, True};

use super::Number;
use crate::{Notation, Ordered, ParseWeightError, Semiring, numeral::Refusal};

macro_rules! tropical_semiring {
    (
        $(#[$doc:meta])*
        $type:ident($number:ty) named $name:literal,
        zero: $infinity:literal = $float:expr, order: $order:expr,
        domain: $domain:expr, $expected:literal
    ) => {
        $(#[$doc])*
        #[derive(Clone, PartialEq, Eq, Hash)]
        pub struct $type(
            /// `None` is the infinity.
            pub(crate) Option<$number>,
        );

        impl $type {
            /// `numerator / denominator`, if that is a weight of this semiring.
            pub fn from_fraction(numerator: i64, denominator: u64) -> Option<Self> {
                Self::checked(Number::from_fraction(numerator, denominator)?)
            }

            /// The nearest double. The semiring's zero is an infinity.
            pub fn to_f64(&self) -> f64 {
                self.0.as_ref().map_or($float, |value| value.to_f64().value())
            }

            pub(crate) fn checked(value: $number) -> Option<Self> {
                $domain(&value).then_some(Self(Some(value)))
            }
        }

        impl Semiring for $type {
            type Positive = True;
            type Idempotent = True;
            type Bipotent = True;
            type Ordered = True;
            type ConstantCost = False;

            #[inline]
            fn zero() -> Self {
                Self(None)
            }

            #[inline]
            fn one() -> Self {
                Self(Some(<$number>::ZERO))
            }

            fn plus(&self, other: &Self) -> Self {
                if self.compare(other).is_ge() { self.clone() } else { other.clone() }
            }

            fn times(&self, other: &Self) -> Self {
                Self(self.0.as_ref().zip(other.0.as_ref()).map(|(a, b)| a + b))
            }

            #[inline]
            fn is_zero(&self) -> bool {
                self.0.is_none()
            }

            #[inline]
            fn is_one(&self) -> bool {
                self.0.as_ref().is_some_and(<$number>::is_zero)
            }

            fn bits(&self) -> usize {
                self.0.as_ref().map_or(0, Number::size)
            }
        }

        impl Ordered for $type {
            type PositivelyOrdered = True;

            fn compare(&self, other: &Self) -> Ordering {
                match (&self.0, &other.0) {
                    (Some(a), Some(b)) => $order(a.cmp(b)),
                    (a, b) => a.is_some().cmp(&b.is_some()),
                }
            }
        }

        impl Notation for $type {
            const NAME: &'static str = $name;

            fn parse(text: &str) -> Result<Self, ParseWeightError> {
                if text == $infinity {
                    return Ok(Self::zero());
                }
                Number::read(text)
                    .and_then(|value| Self::checked(value).ok_or(Refusal::Unexpected))
                    .map_err(|refusal| refusal.explain::<Self>(text, concat!($expected, ", or ", $infinity)))
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match &self.0 {
                    Some(value) => value.print(f),
                    None => f.pad_integral(true, "", $infinity),
                }
            }
        }

        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}({self})", stringify!($type))
            }
        }
    };
}

tropical_semiring! {
    /// (ℕ ∪ ∞, min, +), exact: the paper's tropical semiring.
    NaturalTropical(IBig) named "natural-tropical",
    zero: "inf" = f64::INFINITY, order: Ordering::reverse,
    domain: |a: &IBig| *a >= IBig::ZERO, "a whole number that is not negative, such as 3"
}

tropical_semiring! {
    /// (ℤ ∪ ∞, min, +), exact.
    IntegerTropical(IBig) named "integer-tropical",
    zero: "inf" = f64::INFINITY, order: Ordering::reverse,
    domain: |_| true, "a whole number, such as -3"
}

tropical_semiring! {
    /// (ℚ ∪ ∞, min, +): the exact twin of [`Tropical`](crate::Tropical).
    ExactTropical(RBig) named "tropical",
    zero: "inf" = f64::INFINITY, order: Ordering::reverse,
    domain: |_| true, "a number, such as 2, -1.5 or 3/2"
}

tropical_semiring! {
    /// (ℚ ∪ −∞, max, +): the exact twin of [`Arctic`](crate::Arctic).
    ExactArctic(RBig) named "arctic",
    zero: "-inf" = f64::NEG_INFINITY, order: identity,
    domain: |_| true, "a number, such as 2, -1.5 or 3/2"
}
