use bitvec::{slice::BitSlice, vec::BitVec};
use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use typenum::False;

use super::{
    Encode,
    binary::{Binary, fraction, pair},
};
use crate::{Rational, Semiring};

/// ℚ by the schoolbook rule a/b + c/d = (ad + bc)/bd, never reduced: how not to compute with fractions.
///
/// A sum is as long as both its terms together, so in dimension n the length of I × Mⁱ × Fᵀ can grow as
/// nⁱ. It is here to be measured against [`CommonDenominator`](super::CommonDenominator). [`Rational`]
/// reduces after each operation, which also keeps lengths linear but takes a gcd each time.
///
/// Equal numbers are equal weights, though their codes may differ.
#[derive(Clone, Debug)]
pub struct Unreduced {
    numerator: IBig,
    denominator: UBig,
}

impl From<&Rational> for Unreduced {
    fn from(weight: &Rational) -> Self {
        let (numerator, denominator) = weight.0.clone().into_parts();
        Self { numerator, denominator }
    }
}

impl From<Unreduced> for Rational {
    fn from(weight: Unreduced) -> Self {
        Self(RBig::from_parts(weight.numerator, weight.denominator))
    }
}

/// It prints as it is stored, such as `2/4`.
impl std::fmt::Display for Unreduced {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.numerator, self.denominator)
    }
}

impl PartialEq for Unreduced {
    fn eq(&self, other: &Self) -> bool {
        &self.numerator * &other.denominator == &other.numerator * &self.denominator
    }
}

impl Semiring for Unreduced {
    type Positive = False;
    type Idempotent = False;
    type Bipotent = False;
    type Ordered = False;
    type ConstantCost = False;

    fn zero() -> Self {
        Self::from(&Rational::zero())
    }

    fn one() -> Self {
        Self::from(&Rational::one())
    }

    fn plus(&self, other: &Self) -> Self {
        Self {
            numerator: &self.numerator * &other.denominator + &other.numerator * &self.denominator,
            denominator: &self.denominator * &other.denominator,
        }
    }

    fn times(&self, other: &Self) -> Self {
        Self {
            numerator: &self.numerator * &other.numerator,
            denominator: &self.denominator * &other.denominator,
        }
    }

    fn bits(&self) -> usize {
        self.numerator.bit_len() + self.denominator.bit_len()
    }
}

impl Encode for Unreduced {
    fn encode(&self) -> BitVec {
        pair(&self.numerator.to_code(), &self.denominator.to_code())
    }

    fn decode(code: &BitSlice) -> Option<Self> {
        fraction(code).map(|(numerator, denominator)| Self { numerator, denominator })
    }
}
