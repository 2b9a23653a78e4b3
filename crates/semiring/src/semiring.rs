use std::fmt::Debug;

use typenum::Bit;

/// A commutative semiring (K, ⊕, ⊗, 0, 1). A value of the type is one weight.
///
/// Each property is [`True`](crate::True) or [`False`](crate::False), so an algorithm is chosen, or
/// refused, at compile time. `False` is always safe: it only forgoes an algorithm.
pub trait Semiring: Clone + PartialEq + Debug + Send + Sync + 'static {
    /// 0 ≠ 1, and neither a sum nor a product of non-zero weights is zero.
    type Positive: Bit;
    /// a ⊕ a = a. If zero is also the worst weight of an order, it follows that ⊕ takes the better of two
    /// weights, and ranking and thresholds make use of that.
    type Idempotent: Bit;
    /// a ⊕ b is a or b.
    type Bipotent: Bit;
    /// The type implements [`Ordered`](crate::Ordered).
    type Ordered: Bit;
    /// Every weight has the same size, so ⊕ and ⊗ take constant time.
    type ConstantCost: Bit;

    /// The identity of ⊕: the weight of a row that does not exist.
    fn zero() -> Self;

    /// The identity of ⊗.
    fn one() -> Self;

    /// `self ⊕ other`: combines alternative derivations.
    #[must_use]
    fn plus(&self, other: &Self) -> Self;

    /// `self ⊗ other`: combines the parts of one derivation.
    #[must_use]
    fn times(&self, other: &Self) -> Self;

    /// Whether this is [`zero`](Self::zero).
    fn is_zero(&self) -> bool {
        *self == Self::zero()
    }

    /// Whether this is [`one`](Self::one).
    fn is_one(&self) -> bool {
        *self == Self::one()
    }

    /// Roughly how many bits the weight takes. The limit on a weight's size is checked against it, so
    /// a semiring whose weights grow should override it.
    fn bits(&self) -> usize {
        8 * size_of::<Self>()
    }

    /// The weight as it prints. Thresholds and ties compare these; only floats differ from `self`.
    #[must_use]
    fn rounded(&self) -> Self {
        self.clone()
    }

    /// Whether the two are equal but for rounding errors. Only floats differ from `==`.
    fn is_close(&self, other: &Self) -> bool {
        self == other
    }
}

/// The [`Semiring::bits`] of a weight with a runaway exponent: past any limit, yet safe to add up.
pub(crate) const OVERSIZE: usize = usize::MAX >> (usize::BITS / 4);
