use std::{borrow::Cow, cmp::Ordering, fmt, sync::Arc};

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use typenum::{False, True};

use crate::{Notation, Ordered, ParseWeightError, Semiring, exact::Number, numeral::Refusal};

/// (ℕ, +, ×), exact at any size: the number of derivations. Also the type of a count of rows.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Counting(Natural);

/// A number is `Big` only if it does not fit in `Small`, which makes the derived comparisons right.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Natural {
    Small(u64),
    Big(Arc<UBig>),
}

impl Counting {
    /// The number, if it fits.
    #[inline]
    pub fn to_u64(&self) -> Option<u64> {
        match self.0 {
            Natural::Small(value) => Some(value),
            Natural::Big(_) => None,
        }
    }

    /// The nearest double, or infinity.
    pub fn to_f64(&self) -> f64 {
        self.to_big().to_f64().value()
    }

    /// 1 ⊕ … ⊕ 1 with this many terms, by doubling: the only morphism from ℕ to `K`.
    pub fn evaluate<K: Semiring>(&self) -> K {
        self.repeat(&K::one(), K::zero(), K::plus)
    }

    /// Combines this many copies of `element` with an associative `operation`.
    pub(crate) fn repeat<K>(&self, element: &K, identity: K, operation: fn(&K, &K) -> K) -> K {
        let count = self.to_big();
        (0..count.bit_len()).rev().fold(identity, |half, bit| {
            let whole = operation(&half, &half);
            if count.bit(bit) { operation(&whole, element) } else { whole }
        })
    }

    pub(crate) fn from_big(value: UBig) -> Self {
        u64::try_from(&value).map_or_else(|_| Self(Natural::Big(Arc::new(value))), Self::from)
    }

    pub(crate) fn to_big(&self) -> Cow<'_, UBig> {
        match &self.0 {
            Natural::Small(value) => Cow::Owned(UBig::from(*value)),
            Natural::Big(value) => Cow::Borrowed(value),
        }
    }

    #[cold]
    fn big_plus(&self, other: &Self) -> Self {
        Self::from_big(&*self.to_big() + &*other.to_big())
    }

    #[cold]
    fn big_times(&self, other: &Self) -> Self {
        Self::from_big(&*self.to_big() * &*other.to_big())
    }
}

impl From<u64> for Counting {
    #[inline]
    fn from(value: u64) -> Self {
        Self(Natural::Small(value))
    }
}

impl Default for Counting {
    #[inline]
    fn default() -> Self {
        Self::zero()
    }
}

impl Semiring for Counting {
    type Positive = True;
    type Idempotent = False;
    type Bipotent = False;
    type Ordered = True;
    type ConstantCost = False;

    #[inline]
    fn zero() -> Self {
        Self::from(0)
    }

    #[inline]
    fn one() -> Self {
        Self::from(1)
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        match self.to_u64().zip(other.to_u64()).and_then(|(a, b)| a.checked_add(b)) {
            Some(sum) => Self::from(sum),
            None => self.big_plus(other),
        }
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        match self.to_u64().zip(other.to_u64()).and_then(|(a, b)| a.checked_mul(b)) {
            Some(product) => Self::from(product),
            None => self.big_times(other),
        }
    }

    #[inline]
    fn is_zero(&self) -> bool {
        matches!(self.0, Natural::Small(0))
    }

    #[inline]
    fn is_one(&self) -> bool {
        matches!(self.0, Natural::Small(1))
    }

    #[inline]
    fn bits(&self) -> usize {
        match &self.0 {
            Natural::Small(value) => (u64::BITS - value.leading_zeros()) as usize,
            Natural::Big(value) => value.bit_len(),
        }
    }
}

impl Ordered for Counting {
    type PositivelyOrdered = True;

    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        self.cmp(other)
    }
}

impl Notation for Counting {
    const NAME: &'static str = "counting";

    fn parse(text: &str) -> Result<Self, ParseWeightError> {
        IBig::read(text)
            .and_then(|value| UBig::try_from(value).map_err(|_| Refusal::Unexpected))
            .map(Self::from_big)
            .map_err(|refusal| {
                refusal.explain::<Self>(text, "a whole number that is not negative, such as 3")
            })
    }
}

impl fmt::Display for Counting {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Natural::Small(value) => value.fmt(f),
            Natural::Big(value) => value.fmt(f),
        }
    }
}

impl fmt::Debug for Counting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Counting({self})")
    }
}
