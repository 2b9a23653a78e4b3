use crate::{
    Error,
    memory::{self, Ledger},
};

/// One bound on what a query may cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// States of any one automaton.
    States,
    /// Transitions of any one automaton.
    Transitions,
    /// Variables of any one automaton.
    Variables,
    /// Bits of one weight.
    WeightBits,
    /// Rows that are held in memory at once: by a plan on K-relations, or to be sorted.
    Rows,
    /// Steps of work that has no bound in the size of the document and of the result: a ranking that is NP-hard,
    /// counting by sets of states, or passing tuples that weigh zero.
    Search,
    /// Bytes of all that grows with the documents, on all threads that share these limits or clones of them. The
    /// default is most of what the machine, the control group and the resource limits of the process leave.
    Memory,
}

/// In place of a value for [`Limit::Memory`]: the system is asked whenever much more is needed.
const AUTOMATIC: usize = usize::MAX;

impl Limit {
    /// Every limit.
    pub const ALL: &[Self] = &[
        Self::States,
        Self::Transitions,
        Self::Variables,
        Self::WeightBits,
        Self::Rows,
        Self::Search,
        Self::Memory,
    ];

    /// The limit's name, such as `weight-bits`.
    pub fn name(self) -> &'static str {
        match self {
            Self::States => "states",
            Self::Transitions => "transitions",
            Self::Variables => "variables",
            Self::WeightBits => "weight-bits",
            Self::Rows => "rows",
            Self::Search => "search",
            Self::Memory => "memory",
        }
    }

    fn default_value(self) -> usize {
        match self {
            Self::States => 4_000_000,
            Self::Transitions => 10_000_000,
            Self::Variables => 1_000,
            Self::WeightBits => 400_000,
            Self::Rows => 5_000_000,
            Self::Search => 2_000_000,
            Self::Memory => AUTOMATIC,
        }
    }

    pub(crate) fn refusal(self, value: usize) -> String {
        match self {
            Self::States => format!("the automaton grows past the limit of {value} states"),
            Self::Transitions => format!("the automaton grows past the limit of {value} transitions"),
            Self::Variables => format!("the query is past the limit of {value} variables"),
            Self::WeightBits => format!("the weights grow past the limit of {value} bits"),
            Self::Rows => format!("the rows to hold in memory are past the limit of {value}"),
            Self::Search => format!(
                "the search used up its budget, a limit of {value} steps: ranking is NP-hard if the query \
                 derives a row in several ways, and counting, or passing rows that weigh zero, can take as long"
            ),
            Self::Memory if value < 10 << 20 => {
                format!("the work needs more memory than the limit of {value} bytes")
            }
            Self::Memory => format!("the work needs more memory than the limit of {} MB", value / 1_000_000),
        }
    }
}

/// A value for each [`Limit`]. Past one, work stops with [`Error::Limit`].
///
/// ```
/// use wspan_vset::{Limit, Limits};
///
/// let limits = Limits::default().with(Limit::States, 10);
/// assert!(limits.check(Limit::States, 10).is_ok());
/// assert!(limits.check(Limit::States, 11).is_err());
/// ```
#[derive(Clone, Debug)]
pub struct Limits([usize; Limit::ALL.len()], Ledger);

impl PartialEq for Limits {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Limits {}

impl Default for Limits {
    fn default() -> Self {
        Self(std::array::from_fn(|index| Limit::ALL[index].default_value()), Ledger::default())
    }
}

impl Limits {
    /// The value of a limit.
    #[inline]
    pub fn get(&self, limit: Limit) -> usize {
        if limit == Limit::Memory {
            self.memory().unwrap_or_else(memory::default_limit)
        } else {
            self.0[limit as usize]
        }
    }

    /// The limit on memory, if one was chosen.
    pub(crate) fn memory(&self) -> Option<usize> {
        Some(self.0[Limit::Memory as usize]).filter(|&value| value != AUTOMATIC)
    }

    pub(crate) fn ledger(&self) -> &Ledger {
        &self.1
    }

    /// These limits with one changed. States and transitions have 32-bit indices, so they stop at 2^30.
    #[must_use]
    pub fn with(mut self, limit: Limit, value: usize) -> Self {
        let indexed = matches!(limit, Limit::States | Limit::Transitions | Limit::Variables);
        self.0[limit as usize] = if indexed { value.min(1 << 30) } else { value };
        if limit == Limit::Memory {
            (self.0[limit as usize], self.1) = (value.min(AUTOMATIC - 1), Ledger::default());
        }
        self
    }

    /// An error if `used` is past the limit.
    ///
    /// # Errors
    ///
    /// [`Error::Limit`], with the limit and its value.
    #[inline]
    pub fn check(&self, limit: Limit, used: usize) -> Result<(), Error> {
        let value = self.get(limit);
        if used > value { Err(Error::Limit(limit, value)) } else { Ok(()) }
    }
}
