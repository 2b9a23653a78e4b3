//! Checks the axioms of a semiring, and each property that it declares, on random weights.
//!
//! ```
//! use wspan_semiring::{Lukasiewicz, laws::Laws};
//!
//! let laws = Laws::new();
//! laws.semiring::<Lukasiewicz>()?;
//! laws.order::<Lukasiewicz>()?;
//! laws.notation::<Lukasiewicz>()?;
//!
//! // Łukasiewicz does not declare that it is positive, and for good reason.
//! let violation = laws.positive::<Lukasiewicz>().unwrap_err();
//! assert_eq!(violation.law(), "a ⊗ b = 0 only if a = 0 or b = 0");
//! # Ok::<(), wspan_semiring::laws::Violation>(())
//! ```

use std::{any::type_name, array, fmt};

use quickcheck::{Arbitrary, Gen};
use typenum::Bit;

use crate::{Notation, Ordered, Semiring, encoding::Encode};

/// The kit. It is seeded, so a check gives the same verdict on every run.
///
/// Results of arithmetic are compared with [`Semiring::is_close`]. Zero and one are tried along with
/// whatever [`Arbitrary`] draws.
#[derive(Clone, Copy, Debug)]
pub struct Laws {
    seed: u64,
    cases: usize,
}

/// A law that does not hold, with a shrunk counter-example.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("{semiring} breaks the law \"{law}\" for {weights}")]
pub struct Violation {
    semiring: &'static str,
    law: &'static str,
    weights: String,
}

impl Violation {
    /// The law, as a formula in `a`, `b` and `c`.
    pub fn law(&self) -> &str {
        self.law
    }
}

/// The same as `Display`, because this is what `unwrap` and a failed test show.
impl fmt::Debug for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Default for Laws {
    fn default() -> Self {
        Self::new()
    }
}

impl Laws {
    /// Tries each law on 1,000 cases.
    pub fn new() -> Self {
        Self { seed: 0, cases: 1000 }
    }

    /// Draws other cases.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets how many cases each law is tried on.
    #[must_use]
    pub fn cases(self, cases: usize) -> Self {
        Self { cases, ..self }
    }

    /// The axioms of a commutative semiring, and every property that `K` declares but its order.
    ///
    /// # Errors
    ///
    /// The first law that is broken, with the weights that break it.
    pub fn semiring<K: Semiring + Arbitrary>(&self) -> Result<(), Violation> {
        self.axioms::<K>()?;
        if K::Positive::BOOL {
            self.positive::<K>()?;
        }
        if K::Idempotent::BOOL {
            self.idempotent::<K>()?;
        }
        if K::Bipotent::BOOL {
            self.bipotent::<K>()?;
        }
        if K::ConstantCost::BOOL {
            self.constant_cost::<K>()?;
        }
        Ok(())
    }

    fn axioms<K: Semiring + Arbitrary>(&self) -> Result<(), Violation> {
        // First, because the other laws could not fail if everything were close.
        self.law("a is close to a, and 0 to 1 only if 0 = 1", |[a]: &[K; 1]| {
            a.is_close(a) && K::zero().is_close(&K::one()) == (K::zero() == K::one())
        })?;
        self.law("is_zero and is_one agree with ==", |[a]: &[K; 1]| {
            a.is_zero() == (*a == K::zero()) && a.is_one() == (*a == K::one())
        })?;
        self.law("a ⊕ 0 = a", |[a]: &[K; 1]| a.plus(&K::zero()).is_close(a))?;
        self.law("a ⊗ 1 = a", |[a]: &[K; 1]| a.times(&K::one()).is_close(a))?;
        self.law("a ⊗ 0 = 0", |[a]: &[K; 1]| a.times(&K::zero()).is_zero())?;
        self.law("a ⊕ b = b ⊕ a", |[a, b]: &[K; 2]| a.plus(b).is_close(&b.plus(a)))?;
        self.law("a ⊗ b = b ⊗ a", |[a, b]: &[K; 2]| a.times(b).is_close(&b.times(a)))?;
        self.law("(a ⊕ b) ⊕ c = a ⊕ (b ⊕ c)", |[a, b, c]: &[K; 3]| {
            a.plus(b).plus(c).is_close(&a.plus(&b.plus(c)))
        })?;
        self.law("(a ⊗ b) ⊗ c = a ⊗ (b ⊗ c)", |[a, b, c]: &[K; 3]| {
            a.times(b).times(c).is_close(&a.times(&b.times(c)))
        })?;
        self.law("(a ⊕ b) ⊗ c = (a ⊗ c) ⊕ (b ⊗ c)", |[a, b, c]: &[K; 3]| {
            a.plus(b).times(c).is_close(&a.times(c).plus(&b.times(c)))
        })?;
        self.law("rounding a ⊗ b keeps it close, and rounding again changes nothing", |[a, b]: &[K; 2]| {
            let rounded = a.times(b).rounded();
            rounded.is_close(&a.times(b)) && rounded.rounded() == rounded
        })
    }

    /// [`Semiring::Positive`], whether or not `K` declares it.
    ///
    /// # Errors
    ///
    /// The first law that is broken, with the weights that break it.
    pub fn positive<K: Semiring + Arbitrary>(&self) -> Result<(), Violation> {
        self.law("a = 0 and a = 1 are not both true", |[a]: &[K; 1]| !(a.is_zero() && a.is_one()))?;
        self.law("a ⊕ b = 0 only if a = 0 and b = 0", |[a, b]: &[K; 2]| {
            !a.plus(b).is_zero() || a.is_zero() && b.is_zero()
        })?;
        self.law("a ⊗ b = 0 only if a = 0 or b = 0", |[a, b]: &[K; 2]| {
            !a.times(b).is_zero() || a.is_zero() || b.is_zero()
        })
    }

    /// [`Semiring::Idempotent`], whether or not `K` declares it.
    ///
    /// # Errors
    ///
    /// The first law that is broken, with the weights that break it.
    pub fn idempotent<K: Semiring + Arbitrary>(&self) -> Result<(), Violation> {
        self.law("a ⊕ a = a", |[a]: &[K; 1]| a.plus(a) == *a)
    }

    /// [`Semiring::Bipotent`], whether or not `K` declares it.
    ///
    /// # Errors
    ///
    /// The first law that is broken, with the weights that break it.
    pub fn bipotent<K: Semiring + Arbitrary>(&self) -> Result<(), Violation> {
        self.law("a ⊕ b is a or b", |[a, b]: &[K; 2]| [a, b].contains(&&a.plus(b)))
    }

    /// [`Semiring::ConstantCost`], as far as [`Semiring::bits`] tells, whether or not `K` declares it.
    ///
    /// # Errors
    ///
    /// The first law that is broken, with the weights that break it.
    pub fn constant_cost<K: Semiring + Arbitrary>(&self) -> Result<(), Violation> {
        self.law("a ⊕ b and a ⊗ b have as many bits as 1", |[a, b]: &[K; 2]| {
            [a.plus(b), a.times(b)].iter().all(|result| result.bits() == K::one().bits())
        })
    }

    /// The order is linear and the operations preserve it; zero is the worst weight if `K` declares so.
    ///
    /// # Errors
    ///
    /// The first law that is broken, with the weights that break it.
    pub fn order<K: Ordered + Arbitrary>(&self) -> Result<(), Violation> {
        let at_most = |a: &K, b: &K| a.compare(b).is_le();
        self.law("a ≤ b exactly if b ≥ a, and both only if a = b", |[a, b]: &[K; 2]| {
            a.compare(b) == b.compare(a).reverse() && a.compare(b).is_eq() == (a == b)
        })?;
        self.law("if a ≤ b and b ≤ c, then a ≤ c", |[a, b, c]: &[K; 3]| {
            !(at_most(a, b) && at_most(b, c)) || at_most(a, c)
        })?;
        self.law("a ≤ a.with_slack()", |[a]: &[K; 1]| at_most(a, &a.with_slack()))?;
        self.law("(a ⊗ b) ⊗ c ≤ (a ⊗ (b ⊗ c)).with_slack()", |[a, b, c]: &[K; 3]| {
            at_most(&a.times(b).times(c), &a.times(&b.times(c)).with_slack())
        })?;
        self.law("if a ≤ b, then a ⊕ c ≤ b ⊕ c", |[a, b, c]: &[K; 3]| {
            !at_most(a, b) || at_most(&a.plus(c), &b.plus(c).with_slack())
        })?;
        self.law("if a ≤ b and 0 ≤ c, then a ⊗ c ≤ b ⊗ c", |[a, b, c]: &[K; 3]| {
            !(at_most(a, b) && at_most(&K::zero(), c)) || at_most(&a.times(c), &b.times(c).with_slack())
        })?;
        self.law("if a ≤ b, then a.rounded() ≤ b.rounded()", |[a, b]: &[K; 2]| {
            !at_most(a, b) || at_most(&a.rounded(), &b.rounded())
        })?;
        if K::PositivelyOrdered::BOOL { self.positively_ordered::<K>() } else { Ok(()) }
    }

    /// [`Ordered::PositivelyOrdered`], whether or not `K` declares it.
    ///
    /// # Errors
    ///
    /// The first law that is broken, with the weights that break it.
    pub fn positively_ordered<K: Ordered + Arbitrary>(&self) -> Result<(), Violation> {
        self.law("0 ≤ a", |[a]: &[K; 1]| K::zero().compare(a).is_le())
    }

    /// Whatever prints can be typed, and reads back as [`Semiring::rounded`].
    ///
    /// # Errors
    ///
    /// The first law that is broken, with the weights that break it.
    pub fn notation<K: Notation + Arbitrary>(&self) -> Result<(), Violation> {
        self.law("(a ⊗ b) ⊕ c prints a text that parses to it, rounded", |[a, b, c]: &[K; 3]| {
            let weight = a.times(b).plus(c);
            K::parse(&weight.to_string()).is_ok_and(|parsed| parsed == weight.rounded())
        })
    }

    /// A code decodes to its weight, and is as long as [`Encode::encoded_len`] says.
    ///
    /// # Errors
    ///
    /// The first law that is broken, with the weights that break it.
    pub fn encoding<K: Encode + Arbitrary>(&self) -> Result<(), Violation> {
        self.law(
            "(a ⊗ b) ⊕ c has a code of the stated length that decodes to it",
            |[a, b, c]: &[K; 3]| {
                let weight = a.times(b).plus(c);
                let code = weight.encode();
                code.len() == weight.encoded_len() && K::decode(&code) == Some(weight)
            },
        )
    }

    /// The two bounds on lengths that suffice for an efficient encoding. They are not necessary: see
    /// [`CommonDenominator`](crate::encoding::CommonDenominator).
    ///
    /// # Errors
    ///
    /// The first law that is broken, with the weights that break it.
    pub fn encoding_bounds<K: Encode + Arbitrary>(&self) -> Result<(), Violation> {
        self.law("‖a ⊕ b‖ ≤ max(‖a‖, ‖b‖) + 1", |[a, b]: &[K; 2]| {
            a.plus(b).encoded_len() <= a.encoded_len().max(b.encoded_len()) + 1
        })?;
        self.law("‖a ⊗ b‖ ≤ ‖a‖ + ‖b‖", |[a, b]: &[K; 2]| {
            a.times(b).encoded_len() <= a.encoded_len() + b.encoded_len()
        })
    }

    fn law<K: Semiring + Arbitrary, const N: usize>(
        &self,
        law: &'static str,
        holds: impl Fn(&[K; N]) -> bool,
    ) -> Result<(), Violation> {
        let Some(weights) = self.counter_example(&holds) else { return Ok(()) };
        let named = weights.iter().zip('a'..).map(|(weight, name)| format!("{name} = {weight:?}"));
        Err(Violation { semiring: type_name::<K>(), law, weights: named.collect::<Vec<_>>().join(", ") })
    }

    fn counter_example<K: Semiring + Arbitrary, const N: usize>(
        &self,
        holds: &dyn Fn(&[K; N]) -> bool,
    ) -> Option<[K; N]> {
        /// Small, so that numbers and collections that heed the generator's size collide.
        const SIZE: usize = 8;
        /// Ends the search even if a type's `shrink` goes round in circles.
        const MAX_SHRINKS: usize = 1000;

        let mut generator = Gen::from_size_and_seed(SIZE, self.seed);
        let mut draw = |_| match generator.choose(&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]) {
            Some(0) => K::zero(),
            Some(1) => K::one(),
            _ => K::arbitrary(&mut generator),
        };
        let found = (0..self.cases).map(|_| array::from_fn(&mut draw)).find(|weights| !holds(weights));
        let shrink = |weights: &[K; N]| {
            let candidates =
                (0..N).flat_map(|index| weights[index].shrink().map(move |simpler| (index, simpler)));
            let mut candidates = candidates.map(|(index, simpler)| {
                let mut weights = weights.clone();
                weights[index] = simpler;
                weights
            });
            candidates.find(|weights| !holds(weights))
        };
        std::iter::successors(found, shrink).take(MAX_SHRINKS).last()
    }
}
