use std::cmp::Ordering;

use typenum::{Bit, True};

use crate::Semiring;

/// A semiring with a linear order that ⊕ preserves, as does ⊗ with a weight that is at least zero.
///
/// The order runs from worst to best, whatever the numbers do: in the tropical semiring 1 is greater than 2.
pub trait Ordered: Semiring<Ordered = True> {
    /// Zero is the worst weight.
    type PositivelyOrdered: Bit;

    /// [`Ordering::Greater`] if `self` is better than `other`.
    fn compare(&self, other: &Self) -> Ordering;

    /// A weight at least as good as anything that `self` might be but for rounding errors. A search
    /// prunes with it, because a float product depends on the order of its factors.
    #[must_use]
    fn with_slack(&self) -> Self {
        self.clone()
    }
}
