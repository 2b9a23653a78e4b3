//! What a construction spends besides the states and transitions of its result.

use wspan_vset::{Error, Limit, Limits, memory};

/// Steps that count as one transition.
const STEPS_PER_TRANSITION: usize = 16;
/// Steps that one stored word counts as. Under the default limit, a construction may then hold about 300 MB.
const STEPS_PER_WORD: usize = 4;

/// The steps after which the limit on memory is checked again.
const BETWEEN_CHECKS: usize = 1 << 22;

/// Charges work to [`Limit::Transitions`]: a search may take long, or hold much, and build little.
pub(crate) struct Budget<'a> {
    limits: &'a Limits,
    spent: usize,
}

impl<'a> Budget<'a> {
    pub(crate) fn new(limits: &'a Limits) -> Self {
        Self { limits, spent: 0 }
    }

    #[inline]
    pub(crate) fn spend(&mut self, count: usize) -> Result<(), Error> {
        let before = self.spent;
        self.spent = self.spent.saturating_add(count);
        if before / BETWEEN_CHECKS != self.spent / BETWEEN_CHECKS {
            // Its tables may be about to double.
            memory::require(self.spent.saturating_mul(size_of::<usize>() / STEPS_PER_WORD), self.limits)?;
        }
        self.limits.check(Limit::Transitions, self.spent / STEPS_PER_TRANSITION)
    }

    /// Charges for memory that stays in use until the construction ends.
    pub(crate) fn hold(&mut self, words: usize) -> Result<(), Error> {
        self.spend(words.saturating_mul(STEPS_PER_WORD))
    }
}
