//! The tasks that exist for every ordered semiring, and the choice of an algorithm for each.

use std::{fmt, iter::FusedIterator};

use wspan_enumerate::{Rows, enumerate};
use wspan_semiring::{Bit, Ordered};
use wspan_trellis::{Scanner, Trellis};
use wspan_vset::{Error, Limit, Limits, Relation, Span, Tuple};

use crate::{
    best_first::BestFirst,
    no_overlap::{Kept, NoOverlap, precedence},
    reaches,
    threshold::AtLeast,
};

/// The rows best first, for any ordered semiring.
///
/// The delay is logarithmic if the semiring is [`Tractable`](crate::Tractable), or is positively ordered and
/// the automaton is unambiguous. With an ambiguous automaton the search is exact but may take exponential
/// time, and [`Limit::Search`] bounds it. With negative weights all rows are listed, up to [`Limit::Rows`],
/// and sorted.
pub fn try_ranked<K: Ordered>(scanner: &Scanner<K>, document: &str) -> Result<Search<K>, Error> {
    Ok(if K::PositivelyOrdered::BOOL {
        Search(Method::BestFirst(BestFirst::new(scanner, document)?))
    } else {
        Search::listed(sorted(list(enumerate(scanner, document)?, scanner.limits())?))
    })
}

/// The rows that are at least as good as `threshold`, in the order of where their earliest span starts.
///
/// That takes O(n + kept · log n) where [`try_ranked`] has a logarithmic delay, and otherwise the same
/// budget. With negative weights every row is looked at. Floats are compared as they print.
pub fn at_least<K: Ordered>(scanner: &Scanner<K>, document: &str, threshold: &K) -> Result<Search<K>, Error> {
    Search::at_least_on(scanner.trellis(document)?, threshold)
}

/// The rows best first (on ties the longer, then the earlier), without each whose extent overlaps that of
/// one before it. An empty extent overlaps nothing. The limits are those of [`try_ranked`].
pub fn non_overlapping<K: Ordered>(scanner: &Scanner<K>, document: &str) -> Result<Search<K>, Error> {
    Ok(if K::PositivelyOrdered::BOOL {
        Search(Method::NoOverlap(NoOverlap::new(scanner, document)?))
    } else {
        Search::listed(without_overlaps(sorted(list(enumerate(scanner, document)?, scanner.limits())?)))
    })
}

/// Rows from a search that can run out of budget. It then yields the error and ends; the rows before that
/// are right, and in the right order.
pub struct Search<K>(Method<K>);

enum Method<K> {
    BestFirst(BestFirst<K>),
    AtLeast(AtLeast<K>),
    NoOverlap(NoOverlap<K>),
    Filter(Rows<K>, K),
    Listed(std::vec::IntoIter<(Tuple, K)>),
}

impl<K: Ordered> Search<K> {
    fn listed(rows: Vec<(Tuple, K)>) -> Self {
        Self(Method::Listed(rows.into_iter()))
    }

    /// [`at_least`] for the rows of a trellis, such as one of a [stream](wspan_enumerate::Stream::take_trellis).
    pub fn at_least_on(trellis: Trellis<K>, threshold: &K) -> Result<Self, Error> {
        Ok(Self(if K::PositivelyOrdered::BOOL {
            Method::AtLeast(AtLeast::new(trellis, threshold)?)
        } else {
            Method::Filter(Rows::new(trellis), threshold.clone())
        }))
    }

    /// [`try_ranked`] for rows that are listed already.
    pub fn ranked_in(relation: Relation<K>) -> Self {
        Self::listed(sorted(relation.into_rows().collect()))
    }

    /// [`at_least`] for rows that are listed already.
    pub fn at_least_in(relation: Relation<K>, threshold: &K) -> Self {
        let mut rows: Vec<_> = relation.into_rows().filter(|row| reaches(&row.1, threshold)).collect();
        rows.sort_by_cached_key(|row| Span::extent(&row.0).map(Span::start));
        Self::listed(rows)
    }

    /// [`non_overlapping`] for rows that are listed already.
    pub fn non_overlapping_in(relation: Relation<K>) -> Self {
        Self::listed(without_overlaps(sorted(relation.into_rows().collect())))
    }
}

impl<K: Ordered> Iterator for Search<K> {
    type Item = Result<(Tuple, K), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let row = match &mut self.0 {
            Method::BestFirst(search) => search.next_row(),
            Method::AtLeast(search) => search.next_row(),
            Method::NoOverlap(search) => search.next_row(),
            Method::Filter(rows, threshold) => Ok(rows.find(|row| reaches(&row.1, threshold))),
            Method::Listed(rows) => Ok(rows.next()),
        };
        row.inspect_err(|_| *self = Self::listed(Vec::new())).transpose()
    }
}

impl<K: Ordered> FusedIterator for Search<K> {}

impl<K> fmt::Debug for Search<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").finish_non_exhaustive()
    }
}

fn list<K: Ordered>(rows: Rows<K>, limits: &Limits) -> Result<Vec<(Tuple, K)>, Error> {
    let (mut listed, mut held) = (Vec::new(), crate::completions::Held::default());
    for row in rows {
        held.add(&row.1, limits)?;
        limits.check(Limit::Rows, listed.len() + 1)?;
        listed.push(row);
    }
    Ok(listed)
}

/// Best first; on ties the longer, then the earlier.
fn sorted<K: Ordered>(mut rows: Vec<(Tuple, K)>) -> Vec<(Tuple, K)> {
    rows.iter_mut().for_each(|row| row.1 = row.1.rounded());
    let tie = |tuple: &Tuple| Span::extent(tuple).map(|extent| precedence(extent.start(), extent.end()));
    rows.sort_unstable_by(|a, b| {
        b.1.compare(&a.1).then_with(|| tie(&b.0).cmp(&tie(&a.0))).then_with(|| a.0.cmp(&b.0))
    });
    rows
}

fn without_overlaps<K>(mut rows: Vec<(Tuple, K)>) -> Vec<(Tuple, K)> {
    let mut kept = Kept::default();
    rows.retain(|row| kept.keep(&row.0));
    rows
}
