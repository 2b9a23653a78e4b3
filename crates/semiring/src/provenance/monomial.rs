use std::{cmp::Ordering, sync::Arc};

use crate::{Counting, Semiring, semiring::OVERSIZE};

/// A name and its exponent, which is not zero. The exponent has any size, so it cannot overflow.
pub(super) type Power = (Arc<str>, Counting);

/// A product of powers, sorted by name, with each name once.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Monomial(Arc<[Power]>);

impl Monomial {
    pub(super) fn new(mut powers: Vec<Power>) -> Self {
        powers.retain(|(_, exponent)| !exponent.is_zero());
        super::combine_like(&mut powers);
        Self(powers.into())
    }

    pub(super) fn powers(&self) -> &[Power] {
        &self.0
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        match (self.powers(), other.powers()) {
            ([], _) => other.clone(),
            (_, []) => self.clone(),
            (left, right) => Self::new([left, right].concat()),
        }
    }

    /// An exponent past 64 bits cannot be typed, so it counts as past every limit.
    pub(super) fn bits(&self) -> usize {
        let bits = |(name, exponent): &Power| exponent.to_u64().map_or(OVERSIZE, |_| 64 + 8 * name.len());
        self.0.iter().map(bits).fold(0, usize::saturating_add)
    }
}

/// The order of printing, which is lexicographic: a², ab, a, b, 1.
impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        let pairs = self.0.iter().zip(other.0.iter());
        let difference = pairs.map(|((a, m), (b, n))| a.cmp(b).then(n.cmp(m))).find(|order| order.is_ne());
        difference.unwrap_or(other.0.len().cmp(&self.0.len()))
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
