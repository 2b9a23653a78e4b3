//! How large the products of automata may grow before the plan turns to K-relations.

use wspan_vset::{Error, Limit, Limits};

/// One product may take this fraction of the limit on transitions…
const SHARE_OF_LIMIT: usize = 10;
/// …and this many times the transitions of the patterns. A dictionary is copied once for each state that
/// a small partner may be in, which is growth but no blow-up.
const GROWTH: usize = 16;
/// All patterns together may have this many times the transitions that one may have.
const PATTERNS_AT_LIMIT: usize = 2;

/// Counts transitions.
pub(super) struct Budget<'a> {
    limits: &'a Limits,
    patterns: usize,
    /// Built by the algebra so far, in vain or not.
    spent: usize,
}

impl<'a> Budget<'a> {
    pub(super) fn new(limits: &'a Limits) -> Self {
        Self { limits, patterns: 0, spent: 0 }
    }

    /// Counts a pattern's automaton, for which there is no fallback.
    pub(super) fn admit(&mut self, transitions: usize) -> Result<(), Error> {
        self.patterns += transitions;
        self.limits.check(Limit::Transitions, self.patterns / PATTERNS_AT_LIMIT)
    }

    pub(super) fn spend(&mut self, transitions: usize) {
        self.spent += transitions;
    }

    /// The limits of the next construction, unless the program has used up its whole budget.
    pub(super) fn next(&self, most: Option<usize>) -> Option<Limits> {
        let limit = self.limits.get(Limit::Transitions);
        let left = (limit + self.patterns).checked_sub(self.spent)?;
        let allowed =
            (limit / SHARE_OF_LIMIT + GROWTH * self.patterns).min(limit).min(left).min(most.unwrap_or(limit));
        Some(self.limits.clone().with(Limit::Transitions, allowed))
    }
}
