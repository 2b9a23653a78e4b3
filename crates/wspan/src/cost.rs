//! Which guarantee each task has on a query.

use wspan_semiring::{Bit, Ordered, Semiring};

use crate::{Limit, Query};

/// What a task costs, in operations on weights, as the document grows.
///
/// ```
/// use wspan::{Cost, Query, semiring::Counting};
///
/// assert_eq!(Query::<Counting>::pattern("a+")?.ranking_cost(), Cost::Linear);
/// assert_eq!(Query::<Counting>::pattern("a+a+")?.ranking_cost(), Cost::Search);
/// # Ok::<(), wspan::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cost {
    /// Linear in the document. After that, a listing has a constant delay, and a ranking a logarithmic one.
    Linear,
    /// A search that may take time exponential in the query, because that derives a row in several ways.
    Search,
    /// Each tuple that has a derivation is visited, because only its weight tells whether it is a row.
    EveryTuple,
    /// All rows are made and held first.
    EveryRow,
}

impl Cost {
    /// The limit that bounds the work which is not linear.
    pub fn limit(self) -> Option<Limit> {
        match self {
            Self::Linear => None,
            Self::Search | Self::EveryTuple => Some(Limit::Search),
            Self::EveryRow => Some(Limit::Rows),
        }
    }
}

impl<K: Semiring> Query<K> {
    /// The cost of [`extract`](Self::extract).
    pub fn listing_cost(&self) -> Cost {
        match self.one_scanner() {
            None => Cost::EveryRow,
            Some(_) if K::Positive::BOOL => Cost::Linear,
            Some(_) => Cost::EveryTuple,
        }
    }

    /// The cost of [`count`](Self::count). It may run the test of ambiguity, which is quadratic in the query.
    pub fn counting_cost(&self) -> Cost {
        match (self.one_scanner(), self.listing_cost()) {
            (Some(scanner), _) if scanner.has_a_row_for_each_run() => Cost::Linear,
            (Some(scanner), Cost::Linear) if scanner.is_unambiguous() != Some(true) => Cost::Search,
            (_, cost) => cost,
        }
    }
}

impl<K: Ordered> Query<K> {
    /// The cost of [`try_ranked`](Self::try_ranked). It may run the test of ambiguity, which is quadratic in the query.
    pub fn ranking_cost(&self) -> Cost {
        match Self::ranking_cost_of(self.one_scanner()) {
            Cost::Search if self.one_scanner().and_then(|it| it.is_unambiguous()) == Some(true) => {
                Cost::Linear
            }
            cost => cost,
        }
    }

    /// That of the plan, without the test: a query that has not had it counts as ambiguous.
    #[doc(hidden)]
    pub fn known_ranking_cost(&self) -> Cost {
        Self::ranking_cost_of(self.engine())
    }

    fn ranking_cost_of(scanner: Option<&wspan_trellis::Scanner<K>>) -> Cost {
        match scanner.filter(|_| K::PositivelyOrdered::BOOL) {
            None => Cost::EveryRow,
            Some(scanner) if wspan_trellis::takes_best::<K>() || scanner.is_known_unambiguous() => {
                Cost::Linear
            }
            Some(_) => Cost::Search,
        }
    }
}
