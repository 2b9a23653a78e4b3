use std::{fmt, hash, marker::PhantomData};

use typenum::{False, NonZero, True, Unsigned};

use crate::{Notation, ParseWeightError, Semiring};

/// ℤ/n: the integers modulo `N`. Weights cancel, and unless `N` is prime they multiply to zero.
///
/// ```
/// use wspan_semiring::{Modular, Semiring, typenum::U6};
///
/// assert!(Modular::<U6>::from(2).times(&Modular::from(3)).is_zero());
/// ```
#[derive(Clone, Copy)]
pub struct Modular<N>(u64, PhantomData<fn() -> N>);

impl<N: Unsigned + NonZero> Modular<N> {
    /// The representative from 0 to `N` − 1.
    pub fn residue(&self) -> u64 {
        self.0
    }

    fn reduce(value: u128) -> Self {
        Self((value % u128::from(N::U64)) as u64, PhantomData)
    }
}

impl<N: Unsigned + NonZero> From<u64> for Modular<N> {
    fn from(value: u64) -> Self {
        Self::reduce(value.into())
    }
}

impl<N: Unsigned + NonZero> Semiring for Modular<N> {
    type Positive = False;
    type Idempotent = False;
    type Bipotent = False;
    type Ordered = False;
    type ConstantCost = True;

    fn zero() -> Self {
        Self::from(0)
    }

    fn one() -> Self {
        Self::from(1)
    }

    fn plus(&self, other: &Self) -> Self {
        Self::reduce(u128::from(self.0) + u128::from(other.0))
    }

    fn times(&self, other: &Self) -> Self {
        Self::reduce(u128::from(self.0) * u128::from(other.0))
    }
}

impl<N: Unsigned + NonZero> Notation for Modular<N> {
    const NAME: &'static str = "modular";

    fn parse(text: &str) -> Result<Self, ParseWeightError> {
        text.parse().ok().filter(|&residue: &u64| residue < N::U64).map(Self::from).ok_or_else(|| {
            ParseWeightError::new::<Self>(text, format!("expected a whole number from 0 to {}", N::U64 - 1))
        })
    }
}

// Deriving these would demand the same traits of `N`.
impl<N> PartialEq for Modular<N> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<N> Eq for Modular<N> {}

impl<N> hash::Hash for Modular<N> {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<N> fmt::Display for Modular<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<N: Unsigned> fmt::Debug for Modular<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Modular({} mod {})", self.0, N::U64)
    }
}
