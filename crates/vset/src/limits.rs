use crate::Error;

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
    /// Sub-problems that a search for an intractable task may open without finding a row.
    Search,
}

impl Limit {
    /// Every limit.
    pub const ALL: &[Self] =
        &[Self::States, Self::Transitions, Self::Variables, Self::WeightBits, Self::Rows, Self::Search];

    /// The limit's name, such as `weight-bits`.
    pub fn name(self) -> &'static str {
        match self {
            Self::States => "states",
            Self::Transitions => "transitions",
            Self::Variables => "variables",
            Self::WeightBits => "weight-bits",
            Self::Rows => "rows",
            Self::Search => "search",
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
                "the search used up its budget, a limit of {value} steps: the query derives a row in \
                 several ways, and then this task is NP-hard; an unambiguous query needs no search"
            ),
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
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limits([usize; Limit::ALL.len()]);

impl Default for Limits {
    fn default() -> Self {
        Self(std::array::from_fn(|index| Limit::ALL[index].default_value()))
    }
}

impl Limits {
    /// The value of a limit.
    #[inline]
    pub fn get(&self, limit: Limit) -> usize {
        self.0[limit as usize]
    }

    /// These limits with one changed. States and transitions have 32-bit indices, so they stop at 2^30.
    #[must_use]
    pub fn with(mut self, limit: Limit, value: usize) -> Self {
        let indexed = matches!(limit, Limit::States | Limit::Transitions | Limit::Variables);
        self.0[limit as usize] = if indexed { value.min(1 << 30) } else { value };
        self
    }

    /// An error if `used` is past the limit.
    #[inline]
    pub fn check(&self, limit: Limit, used: usize) -> Result<(), Error> {
        let value = self.get(limit);
        if used > value { Err(Error::Limit(limit, value)) } else { Ok(()) }
    }
}
