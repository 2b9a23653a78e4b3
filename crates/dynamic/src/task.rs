use crate::{Policy, Weight};

/// Which rows to list, and in what order. By default: all, in the order of where their earliest span starts.
#[derive(Clone, Debug, Default)]
pub struct Task {
    pub(crate) ranked: bool,
    pub(crate) limit: Option<usize>,
    pub(crate) threshold: Option<Weight>,
    pub(crate) no_overlap: Option<Policy>,
}

impl Task {
    /// Best first.
    #[must_use]
    pub fn ranked(self) -> Self {
        Self { ranked: true, ..self }
    }

    /// Only the rows that are at least as good as `weight`, which is from [`Query::parse_weight`](crate::Query::parse_weight).
    #[must_use]
    pub fn threshold(self, weight: Weight) -> Self {
        Self { threshold: Some(weight), ..self }
    }

    /// Only the rows whose extent overlaps that of no better row that is kept.
    #[must_use]
    pub fn no_overlap(self) -> Self {
        self.no_overlap_by(Policy::Best)
    }

    /// The same, with another order in which rows claim their place.
    #[must_use]
    pub fn no_overlap_by(self, policy: Policy) -> Self {
        Self { no_overlap: Some(policy), ..self }
    }

    /// Says that at most this many rows will be taken, which lets a ranking prune, and end there.
    #[must_use]
    pub fn at_most(self, limit: Option<usize>) -> Self {
        Self { limit, ..self }
    }

    /// Whether the task needs an order on weights.
    pub fn needs_order(&self) -> bool {
        self.ranked || self.no_overlap.is_some() || self.threshold.is_some()
    }
}
