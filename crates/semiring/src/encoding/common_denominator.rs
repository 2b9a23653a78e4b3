use dashu_base::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::{Encode, MatrixSystem, system::total};
use crate::{
    Counting, ExactArctic, ExactProbability, ExactTropical, Integer, IntegerTropical, Rational, Semiring,
};

/// A semiring that adds fractions, in ⊕ or in ⊗, and so misses the bounds on lengths; but whose weights,
/// once they share a denominator, compute as the integers of [`Scaled`](Self::Scaled) do.
pub trait Fractional: Semiring {
    /// The semiring of the numerators. Its encoding meets the bounds.
    type Scaled: Encode;

    /// The weight's denominator, which is not zero.
    fn denominator(&self) -> Counting;

    /// The numerator over `common`, which must be a positive multiple of the weight's denominator.
    fn scale(&self, common: &Counting) -> Self::Scaled;

    /// The weight for `scaled`, a ⊕ of products of `factors` numerators each over the positive `common`.
    fn unscale(scaled: &Self::Scaled, common: &Counting, factors: usize) -> Self;
}

/// A [`MatrixSystem`] over fractions, expanded to the least common multiple of its denominators.
///
/// The matrix products then run over integers, whose lengths grow linearly, and a result takes one
/// division. This is the paper's proof that ℚ has an efficient encoding.
///
/// ```
/// use wspan_semiring::{Rational, encoding::{CommonDenominator, MatrixSystem}};
///
/// let over = |denominator| vec![Rational::from_fraction(1, denominator).unwrap()];
/// let system = CommonDenominator::new(&MatrixSystem::new(over(2), vec![over(3)], over(1))?);
///
/// assert_eq!(system.denominator().to_string(), "6");
/// assert_eq!(system.numerators().term(2).to_string(), "72"); // over 6⁴
/// assert_eq!(system.term(2).to_string(), "1/18");
/// # Ok::<(), wspan_semiring::encoding::DimensionError>(())
/// ```
#[derive(Clone, Debug)]
pub struct CommonDenominator<K: Fractional> {
    numerators: MatrixSystem<K::Scaled>,
    denominator: Counting,
}

impl<K: Fractional> CommonDenominator<K> {
    /// Expands every entry of `system`.
    pub fn new(system: &MatrixSystem<K>) -> Self {
        let entries = system.parts().into_iter().flatten();
        let denominator =
            Counting::from_big(entries.map(K::denominator).fold(UBig::ONE, |multiple, next| {
                let next = &*next.to_big();
                next / (&multiple).gcd(next) * multiple
            }));
        Self { numerators: system.map(|entry| entry.scale(&denominator)), denominator }
    }

    /// The least common multiple of the entries' denominators.
    pub fn denominator(&self) -> &Counting {
        &self.denominator
    }

    /// The system over integers.
    pub fn numerators(&self) -> &MatrixSystem<K::Scaled> {
        &self.numerators
    }

    /// The same as [`MatrixSystem::terms`].
    pub fn terms(&self) -> impl Iterator<Item = K> {
        self.numerators.terms().enumerate().map(|(i, term)| K::unscale(&term, &self.denominator, i + 2))
    }

    /// The same as [`MatrixSystem::term`].
    pub fn term(&self, i: usize) -> K {
        K::unscale(&self.numerators.term(i), &self.denominator, i + 2)
    }

    /// The same as [`MatrixSystem::sum`]. Each partial sum's denominator divides the common one to the
    /// power k + 2, so none is longer than the paper's expansion to that power.
    pub fn sum(&self, k: usize) -> K {
        total(self.terms().skip(1).take(k))
    }
}

fn denominator(value: Option<&RBig>) -> Counting {
    value.map_or_else(Counting::one, |value| Counting::from_big(value.denominator().clone()))
}

fn expand(value: &RBig, common: &Counting) -> IBig {
    value.numerator() * (&*common.to_big() / value.denominator())
}

fn divide(numerator: &IBig, common: &Counting, power: usize) -> RBig {
    RBig::from_parts(numerator.clone(), common.to_big().pow(power))
}

/// Where ⊗ multiplies, so do the denominators.
macro_rules! multiplicative {
    ($($type:ty),+) => {$(
        impl Fractional for $type {
            type Scaled = Integer;

            fn denominator(&self) -> Counting {
                denominator(Some(&self.0))
            }

            fn scale(&self, common: &Counting) -> Integer {
                Integer(expand(&self.0, common))
            }

            fn unscale(scaled: &Integer, common: &Counting, factors: usize) -> Self {
                Self(divide(&scaled.0, common, factors))
            }
        }
    )+};
}

multiplicative!(Rational, ExactProbability);

/// Where ⊗ adds, the denominator stays. `$cost` turns a number into a cost, of which less is better, and back.
macro_rules! additive {
    ($($type:ty: $cost:expr),+) => {$(
        impl Fractional for $type {
            type Scaled = IntegerTropical;

            fn denominator(&self) -> Counting {
                denominator(self.0.as_ref())
            }

            fn scale(&self, common: &Counting) -> IntegerTropical {
                IntegerTropical(self.0.clone().map($cost).map(|cost| expand(&cost, common)))
            }

            fn unscale(scaled: &IntegerTropical, common: &Counting, _factors: usize) -> Self {
                Self(scaled.0.as_ref().map(|cost| divide(cost, common, 1)).map($cost))
            }
        }
    )+};
}

additive!(ExactTropical: std::convert::identity, ExactArctic: |score: RBig| -score);
