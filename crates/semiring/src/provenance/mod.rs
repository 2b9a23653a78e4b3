mod monomial;
mod text;

use std::sync::Arc;

use monomial::Monomial;
use typenum::{False, True};

use crate::{Counting, Semiring, semiring::OVERSIZE};

/// What a term counts for besides its names and numbers. A limit on bits thus bounds the number of terms,
/// and with it the work of one product.
const TERM_BITS: usize = 200;

/// ℕ\[X\]: polynomials over names, which record how a row was derived (Green, Karvounarakis and Tannen,
/// "Provenance Semirings"). The weight in any other semiring follows by [`evaluate`](Self::evaluate).
///
/// ```
/// use wspan_semiring::{Notation, Provenance, Semiring, Viterbi};
///
/// let either = Provenance::parse("rule + guess")?;
/// let twice = either.times(&either);
/// assert_eq!(twice.to_string(), "guess^2 + 2*guess*rule + rule^2");
///
/// let trust = |name: &str| Viterbi::from_f64(if name == "rule" { 0.9 } else { 0.5 }).unwrap();
/// assert_eq!(twice.evaluate(trust).to_string(), "0.81");
/// # Ok::<(), wspan_semiring::ParseWeightError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Provenance {
    /// Sorted, with each monomial once and no coefficient zero.
    terms: Arc<[(Monomial, Counting)]>,
    bits: usize,
}

impl Provenance {
    /// The polynomial's value in `K`, where `valuation` gives each name's. This is a morphism.
    ///
    /// No size limit applies: where weights grow, a power takes as much memory as its value needs.
    pub fn evaluate<K: Semiring>(&self, mut valuation: impl FnMut(&str) -> K) -> K {
        self.terms.iter().fold(K::zero(), |sum, (monomial, coefficient)| {
            let powers = monomial.powers().iter();
            sum.plus(&powers.fold(coefficient.evaluate(), |term: K, (name, exponent)| {
                term.times(&exponent.repeat(&valuation(name), K::one(), K::times))
            }))
        })
    }

    fn from_terms(mut terms: Vec<(Monomial, Counting)>) -> Self {
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        combine_like(&mut terms);
        let bits = terms.iter().fold(0, |bits: usize, (monomial, coefficient)| {
            (bits + TERM_BITS + coefficient.bits()).saturating_add(monomial.bits()).min(OVERSIZE)
        });
        Self { terms: terms.into(), bits }
    }
}

/// Sorts by key and adds up the counts of equal keys. The stable sort merges runs that are sorted already.
fn combine_like<T: Ord>(items: &mut Vec<(T, Counting)>) {
    items.sort_by(|a, b| a.0.cmp(&b.0));
    items.dedup_by(|next, kept| {
        let like = next.0 == kept.0;
        if like {
            kept.1 = kept.1.plus(&next.1);
        }
        like
    });
}

impl From<Counting> for Provenance {
    fn from(constant: Counting) -> Self {
        Self::from_terms(vec![(Monomial::default(), constant)])
    }
}

impl Semiring for Provenance {
    type Positive = True;
    type Idempotent = False;
    type Bipotent = False;
    type Ordered = False;
    type ConstantCost = False;

    fn zero() -> Self {
        Self { terms: Arc::default(), bits: 0 }
    }

    fn one() -> Self {
        Counting::one().into()
    }

    fn plus(&self, other: &Self) -> Self {
        match (&*self.terms, &*other.terms) {
            ([], _) => other.clone(),
            (_, []) => self.clone(),
            (left, right) => Self::from_terms([left, right].concat()),
        }
    }

    fn times(&self, other: &Self) -> Self {
        let (short, long) = if self.terms.len() <= other.terms.len() { (self, other) } else { (other, self) };
        if short.is_one() {
            return long.clone();
        }
        if long.is_one() {
            return short.clone();
        }
        // Multiplying by one term keeps the order, so the sort has only as many runs as `short` has terms.
        let products =
            short.terms.iter().flat_map(|(m, a)| long.terms.iter().map(|(n, b)| (m.times(n), a.times(b))));
        Self::from_terms(products.collect())
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    #[inline]
    fn is_one(&self) -> bool {
        matches!(&*self.terms, [(monomial, coefficient)] if monomial.powers().is_empty() && coefficient.is_one())
    }

    #[inline]
    fn bits(&self) -> usize {
        self.bits
    }
}
