//! The tasks that exist for every ordered semiring, and the choice of an algorithm for each.

use std::{fmt, iter::FusedIterator};

use wspan_enumerate::Rows;
use wspan_semiring::{Bit, Ordered};
use wspan_trellis::{Scanner, Trellis, Windows};
use wspan_vset::{Error, Limit, Relation, Tuple};

use crate::{best_first::BestFirst, listing, no_overlap::NoOverlap, reaches, threshold::AtLeast};

/// The rows best first, for any ordered semiring.
///
/// The delay is logarithmic if the semiring is [`Tractable`](crate::Tractable), or is positively ordered and
/// the automaton is unambiguous. With an ambiguous automaton the search is exact but may take exponential
/// time, and [`Limit::Search`] bounds it. With negative weights all rows are listed, up to [`Limit::Rows`],
/// and sorted.
pub fn try_ranked<K: Ordered>(scanner: &Scanner<K>, document: &str) -> Result<Search<K>, Error> {
    Search::ranked_on(scanner.trellis(document)?)
}

/// The first `count` rows of [`try_ranked`].
///
/// It ranks [window by window](Windows), so it needs far less memory on a long document whose rows are short.
pub fn top<K: Ordered>(scanner: &Scanner<K>, document: &str, count: usize) -> Result<Search<K>, Error> {
    let (mut windows, mut best) = (Windows::new(scanner), Vec::new());
    // A weight that `count` rows have reached.
    let mut floor: Option<K> = None;
    while count > 0 && windows.advance(&document[windows.start()..], true)? {
        let trellis = windows.take_trellis();
        if best.is_empty() && windows.is_finished() {
            return Ok(Search { remaining: count, ..Search::ranked_on(trellis)? });
        }
        for row in Search::ranked_on(trellis)?.take(count) {
            let row = row?;
            if floor.as_ref().is_some_and(|floor| reaches(floor, &row.1)) {
                break;
            }
            best.push(row);
        }
        if best.len() >= count.saturating_add(count / 2) {
            best = listing::sorted(best);
            best.truncate(count);
            floor = best.last().map(|row| row.1.clone());
        }
        scanner.limits().check(Limit::Rows, best.len().min(count))?;
    }
    Ok(Search { remaining: count, ..Search::listed(listing::sorted(best)) })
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
    let (mut windows, mut kept) = (Windows::disjoint(scanner), Vec::new());
    while windows.advance(&document[windows.start()..], true)? {
        let trellis = windows.take_trellis();
        if kept.is_empty() && windows.is_finished() {
            return Search::best_without_overlaps(trellis);
        }
        for row in Search::non_overlapping_on(trellis, None)? {
            kept.push(row?);
        }
    }
    Ok(Search::listed(listing::sorted(kept)))
}

/// Rows from a search that can run out of budget. It then yields the error and ends; the rows before that
/// are right, and in the right order.
pub struct Search<K> {
    method: Method<K>,
    remaining: usize,
}

enum Method<K> {
    BestFirst(BestFirst<K>),
    AtLeast(AtLeast<K>),
    NoOverlap(NoOverlap<K>),
    Filter(Rows<K>, K),
    Listed(std::vec::IntoIter<(Tuple, K)>),
}

impl<K: Ordered> Search<K> {
    fn new(method: Method<K>) -> Self {
        Self { method, remaining: usize::MAX }
    }

    fn listed(rows: Vec<(Tuple, K)>) -> Self {
        Self::new(Method::Listed(rows.into_iter()))
    }

    fn ranked_on(trellis: Trellis<K>) -> Result<Self, Error> {
        Ok(if K::PositivelyOrdered::BOOL {
            Self::new(Method::BestFirst(BestFirst::new(trellis)?))
        } else {
            Self::listed(listing::sorted(listing::all(trellis)?))
        })
    }

    fn best_without_overlaps(trellis: Trellis<K>) -> Result<Self, Error> {
        Ok(if K::PositivelyOrdered::BOOL {
            Self::new(Method::NoOverlap(NoOverlap::new(trellis)?))
        } else {
            Self::listed(listing::without_overlaps(listing::all(trellis)?))
        })
    }

    /// The rows of [`non_overlapping`] that reach `threshold`, in the order of the document, for a trellis
    /// such as one of a [disjoint stream](wspan_enumerate::Stream::disjoint).
    #[doc(hidden)]
    pub fn non_overlapping_on(trellis: Trellis<K>, threshold: Option<&K>) -> Result<Self, Error> {
        let good = |row: &(Tuple, K)| threshold.is_none_or(|threshold| reaches(&row.1, threshold));
        let mut kept = match listing::without_overlaps_if_few(trellis) {
            Ok(kept) => kept,
            Err(trellis) => {
                let rows = Self::best_without_overlaps(*trellis)?;
                rows.take_while(|row| row.as_ref().map_or(true, good)).collect::<Result<_, _>>()?
            }
        };
        kept.retain(good);
        Ok(Self::listed(listing::in_document_order(kept)))
    }

    /// [`at_least`] for the rows of a trellis, such as one of a [stream](wspan_enumerate::Stream::take_trellis).
    #[doc(hidden)]
    pub fn at_least_on(trellis: Trellis<K>, threshold: &K) -> Result<Self, Error> {
        Ok(Self::new(if K::PositivelyOrdered::BOOL {
            Method::AtLeast(AtLeast::new(trellis, threshold)?)
        } else {
            Method::Filter(Rows::new(trellis), threshold.clone())
        }))
    }

    /// [`top`] for rows that are listed already.
    #[doc(hidden)]
    pub fn top_in(relation: Relation<K>, count: usize) -> Self {
        Self { remaining: count, ..Self::listed(listing::sorted(relation.into_rows().collect())) }
    }

    /// [`non_overlapping`] for rows that are listed already.
    #[doc(hidden)]
    pub fn non_overlapping_in(relation: Relation<K>) -> Self {
        Self::listed(listing::without_overlaps(relation.into_rows().collect()))
    }

    /// [`at_least`] for rows that are listed already, or all of them in that order.
    #[doc(hidden)]
    pub fn at_least_in(rows: impl IntoIterator<Item = (Tuple, K)>, threshold: Option<&K>) -> Self {
        let rows =
            rows.into_iter().filter(|row| threshold.is_none_or(|threshold| reaches(&row.1, threshold)));
        Self::listed(listing::in_document_order(rows.collect()))
    }
}

impl<K: Ordered> Iterator for Search<K> {
    type Item = Result<(Tuple, K), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.remaining = self.remaining.checked_sub(1)?;
        let row = match &mut self.method {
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
