//! A weight that rows must reach, and the order by which boxed weights are compared with it.

use std::cmp::Ordering;

use wspan_semiring::{Ordered, boxed::Boxed};

/// A threshold, or the weight of the last of the best rows so far. Weights are compared with it as they print.
#[derive(Clone, Debug, PartialEq)]
pub struct Floor<K> {
    /// It is rounded.
    pub weight: K,
    /// A row must be better than the weight, since one that ties comes too late.
    pub strict: bool,
}

impl<K: Ordered> Floor<K> {
    pub fn at_least(weight: &K) -> Self {
        Self { weight: weight.rounded(), strict: false }
    }

    /// Whether a row of this weight is wanted.
    #[inline]
    pub fn admits(&self, weight: &K) -> bool {
        // Rounding is slow. It keeps the order, so it matters only for a weight just on the wrong side.
        match (weight.compare(&self.weight), self.strict) {
            (Ordering::Equal, strict) => !strict,
            (Ordering::Greater, false) => true,
            (Ordering::Less, true) => false,
            (Ordering::Less, false) if !self.may_admit(weight) => false,
            _ => self.admits_rounded(weight),
        }
    }

    #[inline(never)]
    fn admits_rounded(&self, weight: &K) -> bool {
        let order = weight.rounded().compare(&self.weight);
        if self.strict { order.is_gt() } else { order.is_ge() }
    }

    /// Whether a row may be wanted that weighs at most `bound`, but for the order in which floats are multiplied.
    #[inline]
    pub fn may_admit(&self, bound: &K) -> bool {
        match bound.compare(&self.weight) {
            Ordering::Greater if self.strict => self.admits_rounded(bound),
            _ if self.strict => false,
            Ordering::Less => bound.with_slack().compare(&self.weight).is_ge(),
            _ => true,
        }
    }

    /// Whether it admits fewer weights than `other`.
    pub fn is_above(&self, other: &Self) -> bool {
        self.weight.compare(&other.weight).then(self.strict.cmp(&other.strict)).is_gt()
    }

    pub fn boxed(&self) -> Floor<Boxed> {
        Floor { weight: Boxed::new(self.weight.clone()), strict: self.strict }
    }
}

impl Floor<Boxed> {
    pub fn unboxed<K: Ordered>(&self) -> Floor<K> {
        Floor { weight: self.weight.get(), strict: self.strict }
    }
}

/// The order of one semiring, on its boxed weights.
#[derive(Clone, Copy, Debug)]
pub struct Order {
    compare: fn(&Boxed, &Boxed) -> Ordering,
    rounded: fn(&Boxed) -> Boxed,
    may_admit: fn(&Floor<Boxed>, &Boxed) -> bool,
}

impl Order {
    pub fn of<K: Ordered>() -> Self {
        Self {
            compare: |a, b| a.with(|a: &K| b.with(|b| a.compare(b))),
            rounded: |weight| Boxed::new(weight.with(K::rounded)),
            may_admit: |floor, bound| bound.with(|bound| floor.unboxed::<K>().may_admit(bound)),
        }
    }

    /// [`Ordering::Greater`] if `a` is better.
    #[inline]
    pub fn compare(self, a: &Boxed, b: &Boxed) -> Ordering {
        (self.compare)(a, b)
    }

    pub fn rounded(self, weight: &Boxed) -> Boxed {
        (self.rounded)(weight)
    }

    /// See [`Floor::may_admit`].
    pub fn may_admit(self, floor: &Floor<Boxed>, bound: &Boxed) -> bool {
        (self.may_admit)(floor, bound)
    }
}
