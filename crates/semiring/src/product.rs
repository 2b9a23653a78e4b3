use std::{fmt, ops::BitAnd};

use typenum::{And, Bit, False};

use crate::{Notation, ParseWeightError, Semiring};

/// Two semirings side by side, so that one pass computes both weights. Typed as `<3,0.9>`.
///
/// It is idempotent, or of constant cost, when both are. It is never positive, because
/// (1, 0) ⊗ (0, 1) is zero; nor bipotent or ordered, because those two are incomparable.
///
/// ```
/// use wspan_semiring::{Counting, Notation, Product, Semiring, Viterbi};
///
/// let [a, b] = ["<1,0.9>", "<2,0.5>"].map(|text| Product::<Counting, Viterbi>::parse(text).unwrap());
/// assert_eq!(a.plus(&b).to_string(), "<3,0.9>");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Product<A, B>(pub A, pub B);

impl<A: Semiring, B: Semiring> Semiring for Product<A, B>
where
    A::Idempotent: BitAnd<B::Idempotent, Output: Bit>,
    A::ConstantCost: BitAnd<B::ConstantCost, Output: Bit>,
{
    type Positive = False;
    type Idempotent = And<A::Idempotent, B::Idempotent>;
    type Bipotent = False;
    type Ordered = False;
    type ConstantCost = And<A::ConstantCost, B::ConstantCost>;

    fn zero() -> Self {
        Self(A::zero(), B::zero())
    }

    fn one() -> Self {
        Self(A::one(), B::one())
    }

    fn plus(&self, other: &Self) -> Self {
        Self(self.0.plus(&other.0), self.1.plus(&other.1))
    }

    fn times(&self, other: &Self) -> Self {
        Self(self.0.times(&other.0), self.1.times(&other.1))
    }

    fn is_zero(&self) -> bool {
        self.0.is_zero() && self.1.is_zero()
    }

    fn is_one(&self) -> bool {
        self.0.is_one() && self.1.is_one()
    }

    fn bits(&self) -> usize {
        self.0.bits().saturating_add(self.1.bits())
    }

    fn rounded(&self) -> Self {
        Self(self.0.rounded(), self.1.rounded())
    }

    fn is_close(&self, other: &Self) -> bool {
        self.0.is_close(&other.0) && self.1.is_close(&other.1)
    }
}

impl<A: Notation, B: Notation> Notation for Product<A, B>
where
    Self: Semiring,
{
    const NAME: &'static str = "product";

    fn parse(text: &str) -> Result<Self, ParseWeightError> {
        let (first, second) = split_pair(text).ok_or_else(|| {
            ParseWeightError::new::<Self>(text, format!("expected a pair, <{},{}>", A::NAME, B::NAME))
        })?;
        Ok(Self(A::parse(first)?, B::parse(second)?))
    }
}

/// Splits at the comma that is in no nested pair.
fn split_pair(text: &str) -> Option<(&str, &str)> {
    let inner = text.strip_prefix('<')?.strip_suffix('>')?;
    let mut depth = 0isize;
    let comma = inner.bytes().position(|byte| {
        depth += isize::from(byte == b'<') - isize::from(byte == b'>');
        depth == 0 && byte == b','
    })?;
    Some((inner[..comma].trim(), inner[comma + 1..].trim()))
}

impl<A: fmt::Display, B: fmt::Display> fmt::Display for Product<A, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("<{},{}>", self.0, self.1))
    }
}
