//! The semirings over floats, which neither underflow nor overflow.

mod decimal;
mod precise;
mod wide;

use std::{cmp::Ordering, convert::identity, fmt};

use typenum::{False, True};
pub(crate) use wide::Wide;

use crate::{Notation, Ordered, ParseWeightError, Semiring, numeral::Refusal, semiring::OVERSIZE};

/// The relative error that rounding is assumed to stay below: millions of operations' worth.
const TOLERANCE: Wide = Wide::moderate(1e-9);

macro_rules! float_semiring {
    (
        $(#[$doc:meta])*
        $type:ident named $name:literal, bipotent: $bipotent:ty,
        zero: $zero:expr, one: $one:expr, plus: $plus:expr, times: $times:expr,
        order: $order:expr, margin: $margin:expr, improve: $improve:expr,
        domain: $domain:expr, $expected:literal
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub struct $type(pub(crate) Wide);

        impl $type {
            /// The weight with this value, if the semiring has one.
            pub fn from_f64(value: f64) -> Option<Self> {
                Self::checked(Wide::from_f64(value)?)
            }

            /// The nearest double, which is 0 or infinite for a weight outside a double's range.
            #[inline]
            pub fn to_f64(&self) -> f64 {
                self.0.to_f64()
            }

            pub(crate) fn checked(value: Wide) -> Option<Self> {
                (value == $zero || value.is_finite() && $domain(value)).then_some(Self(value))
            }
        }

        impl Semiring for $type {
            type Positive = True;
            type Idempotent = $bipotent;
            type Bipotent = $bipotent;
            type Ordered = True;
            type ConstantCost = True;

            #[inline]
            fn zero() -> Self {
                Self($zero)
            }

            #[inline]
            fn one() -> Self {
                Self($one)
            }

            #[inline]
            fn plus(&self, other: &Self) -> Self {
                Self($plus(self.0, other.0))
            }

            #[inline]
            fn times(&self, other: &Self) -> Self {
                Self($times(self.0, other.0))
            }

            #[inline]
            fn is_zero(&self) -> bool {
                self.0 == $zero
            }

            #[inline]
            fn is_one(&self) -> bool {
                self.0 == $one
            }

            #[inline]
            fn bits(&self) -> usize {
                if self.0.is_saturated() { OVERSIZE } else { 8 * size_of::<Self>() }
            }

            #[inline]
            fn rounded(&self) -> Self {
                Self(self.0.rounded())
            }

            fn is_close(&self, other: &Self) -> bool {
                let (a, b) = (self.0, other.0);
                let distance = || a.add(b.negated()).abs();
                a == b || a.is_finite() && b.is_finite() && distance() <= $margin(a.abs().max(b.abs()))
            }
        }

        impl Ordered for $type {
            type PositivelyOrdered = True;

            #[inline]
            fn compare(&self, other: &Self) -> Ordering {
                $order(self.0.cmp(&other.0))
            }

            #[inline]
            fn with_slack(&self) -> Self {
                if self.is_zero() { *self } else { Self($improve(self.0, $margin(self.0.abs()))) }
            }
        }

        impl Notation for $type {
            const NAME: &'static str = $name;

            fn parse(text: &str) -> Result<Self, ParseWeightError> {
                Wide::read(text)
                    .and_then(|value| Self::checked(value).ok_or(Refusal::Unexpected))
                    .map_err(|refusal| refusal.explain::<Self>(text, $expected))
            }
        }

        impl fmt::Display for $type {
            #[inline]
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(&self.0, f)
            }
        }

        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}({:?})", stringify!($type), self.0)
            }
        }
    };
}

float_semiring! {
    /// (ℝ≥0, +, ×) in floats: the total probability, or score, of all derivations.
    Probability named "probability", bipotent: False,
    zero: Wide::ZERO, one: Wide::ONE, plus: Wide::add, times: Wide::mul,
    order: identity, margin: relative_margin, improve: Wide::add,
    domain: |a| a >= Wide::ZERO, "a number that is not negative, such as 0.9, 9/10 or 1e-3"
}

float_semiring! {
    /// (\[0, 1\], max, ×) in floats: the probability of the likeliest derivation.
    Viterbi named "viterbi", bipotent: True,
    zero: Wide::ZERO, one: Wide::ONE, plus: Wide::max, times: Wide::mul,
    order: identity, margin: relative_margin, improve: |a: Wide, margin| a.add(margin).min(Wide::ONE),
    domain: |a| (Wide::ZERO..=Wide::ONE).contains(&a), "a number from 0 to 1, such as 0.9, 9/10 or 1e-3"
}

float_semiring! {
    /// (ℝ ∪ ∞, min, +) in floats: the cost of the cheapest derivation.
    Tropical named "tropical", bipotent: True,
    zero: Wide::INFINITY, one: Wide::ZERO, plus: Wide::min, times: Wide::add,
    order: Ordering::reverse, margin: absolute_margin, improve: |a: Wide, margin: Wide| a.add(margin.negated()),
    domain: |_| true, "a number, such as 2, -1.5 or 3/2, or inf"
}

float_semiring! {
    /// (ℝ ∪ −∞, max, +) in floats: the score of the best derivation.
    Arctic named "arctic", bipotent: True,
    zero: Wide::NEG_INFINITY, one: Wide::ZERO, plus: Wide::max, times: Wide::add,
    order: identity, margin: absolute_margin, improve: Wide::add,
    domain: |_| true, "a number, such as 2, -1.5 or 3/2, or -inf"
}

#[inline]
fn relative_margin(magnitude: Wide) -> Wide {
    magnitude.mul(TOLERANCE)
}

/// Where terms of both signs are added, a small result may carry the error of larger terms.
#[inline]
fn absolute_margin(magnitude: Wide) -> Wide {
    relative_margin(magnitude).add(TOLERANCE)
}
