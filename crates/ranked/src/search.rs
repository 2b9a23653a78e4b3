//! The tasks that exist for every ordered semiring, and the choice of an algorithm for each.

use std::{fmt, iter::FusedIterator};

use wspan_semiring::{Bit, Ordered, boxed::Boxed};
use wspan_trellis::{Floor, Order, Progress, Scanner, Trellis};
use wspan_vset::{Error, LetterIndex, Span, Tuple, memory::Held};

use crate::{
    Best, Merge, Policy, Selection, Selector, Top,
    best_first::BestFirst,
    completions::Completions,
    listing::{self, Rows},
    no_overlap::NoOverlap,
    threshold::AtLeast,
};

/// Holding more rows than this takes about as much memory as ranking a whole document at once.
const MANY: usize = 1_000_000;

/// The rows best first, for any ordered semiring. Rows whose weights print alike come in the order of
/// [`enumerate`](wspan_enumerate::enumerate), so the one that starts earliest comes first.
///
/// The delay is logarithmic if the semiring is [`Tractable`](crate::Tractable), or is positively ordered and
/// the automaton is unambiguous. With an ambiguous automaton the search is exact but may take exponential
/// time, and [`Limit::Search`](wspan_vset::Limit::Search) bounds it. With negative weights all rows are listed, up
/// to [`Limit::Rows`](wspan_vset::Limit::Rows), and sorted.
///
/// # Errors
///
/// If the work is past a limit.
pub fn try_ranked<K: Ordered>(scanner: &Scanner<K>, document: &str) -> Result<Search<K>, Error> {
    Search::best_of(scanner.trellis(document)?, None, None, usize::MAX)
}

/// The first `count` rows of [`try_ranked`].
///
/// It goes through the document window by window, and the worst of the best rows so far prunes as the threshold of
/// [`at_least`] does. So it needs memory for `count` rows and one window.
///
/// # Errors
///
/// If the work is past a limit.
pub fn top<K: Ordered>(scanner: &Scanner<K>, document: &str, count: usize) -> Result<Search<K>, Error> {
    Search::ranking(scanner, document, &Selection::default(), count)
}

/// The rows that are at least as good as `threshold`, in the order of where their earliest span starts. Floats are
/// compared as they print.
///
/// Where [`try_ranked`] has a logarithmic delay, runs that cannot reach the threshold are dropped during the scan,
/// and the whole takes O(n + kept · log n). Otherwise it has the same budget. With negative weights every row is
/// looked at.
///
/// # Errors
///
/// If the work is past a limit.
pub fn at_least<K: Ordered>(scanner: &Scanner<K>, document: &str, threshold: &K) -> Result<Search<K>, Error> {
    let mut trellises = Vec::new();
    each_window(
        scanner,
        document,
        &Selection::default().threshold(threshold.clone()),
        &mut |mut trellis, _| {
            trellis.shrink();
            trellises.push(trellis);
            Ok(())
        },
    )?;
    Ok(Search::new(Method::AtLeast(None, trellises.into_iter(), Some(Floor::at_least(threshold)))))
}

/// The rows best first (on ties the longer, then the earlier), without each whose extent overlaps that of
/// one before it. An empty extent overlaps nothing. The limits are those of [`try_ranked`].
///
/// # Errors
///
/// If the work is past a limit.
pub fn non_overlapping<K: Ordered>(scanner: &Scanner<K>, document: &str) -> Result<Search<K>, Error> {
    let (mut kept, mut held, mut lazy) = (Vec::new(), Held::default(), None);
    each_window(scanner, document, &Selection::default().no_overlap(), &mut |trellis, last| {
        if last && kept.is_empty() && K::PositivelyOrdered::BOOL {
            lazy =
                Some(Method::NoOverlap(Box::new(NoOverlap::new(Completions::new(trellis), Policy::Best)?)));
            return Ok(());
        }
        let rows = listing::without_overlaps(trellis, None, Policy::Best, usize::MAX)?;
        held.add(3 * size_of_val(&rows[..]), scanner.limits())?;
        kept.extend(rows);
        Ok(())
    })?;
    Ok(lazy
        .map_or_else(|| Search::listed(listing::by_claim(kept, &LetterIndex::new(0, document))), Search::new))
}

/// Takes the trellis of a window that has rows, and whether it is the last.
type Take<'a, K> = dyn FnMut(Trellis<K>, bool) -> Result<(), Error> + 'a;

fn each_window<K: Ordered>(
    scanner: &Scanner<K>,
    document: &str,
    selection: &Selection<K>,
    take: &mut Take<K>,
) -> Result<(), Error> {
    let mut selector = Selector::new(scanner, selection);
    while selector.step(&document[selector.start()..], true, usize::MAX)? == Progress::Window {
        if !selector.windows.trellis().is_empty() {
            take(selector.windows.take_trellis(), selector.windows.is_finished())?;
        }
    }
    Ok(())
}

/// Rows from a search that can run out of budget. It then yields the error and ends; the rows before that
/// are right, and in the right order.
pub struct Search<K> {
    method: Method<K>,
    remaining: usize,
}

/// Rows with boxed weights, so that what merges them is compiled once.
type Ranking = Box<dyn Iterator<Item = Result<(Boxed, (Tuple, Boxed)), Error>> + Send + Sync>;

enum Method<K> {
    BestFirst(Box<BestFirst<K>>, Option<Floor<K>>),
    /// The search in one trellis, and those after it.
    AtLeast(Option<Box<AtLeast<K>>>, std::vec::IntoIter<Trellis<K>>, Option<Floor<K>>),
    NoOverlap(Box<NoOverlap<K>>),
    /// Rows that weigh one: their spans, how many each has, and how many have been given.
    Ones(Vec<Span>, usize, usize),
    /// The rows, and their memory.
    Listed(
        std::vec::IntoIter<(Tuple, K)>,
        #[expect(dead_code, reason = "it counts until it is dropped")] Held,
    ),
    Merged(Merge<Ranking, (Tuple, Boxed), Error>),
}

impl<K: Ordered> Search<K> {
    fn new(method: Method<K>) -> Self {
        Self { method, remaining: usize::MAX }
    }

    #[doc(hidden)]
    pub fn listed(rows: Rows<K>) -> Self {
        Self::new(Method::Listed(rows.into_iter(), Held::default()))
    }

    /// The first `count` rows of a trellis's ranking that reach the floor.
    pub(crate) fn best_of(
        trellis: Trellis<K>,
        floor: Option<&Floor<K>>,
        no_overlap: Option<Policy>,
        count: usize,
    ) -> Result<Self, Error> {
        let limits = trellis.limits().clone();
        let few = if let Some(policy) = no_overlap {
            Ok(listing::without_overlaps(trellis, floor, policy, count)?)
        } else if floor.is_none() && K::PositivelyOrdered::BOOL {
            Err(Completions::new(trellis))
        } else {
            listing::few(trellis, floor, count.saturating_mul(4).saturating_add(64))?
        };
        let method = match few {
            Ok(rows) => {
                let mut held = Held::default();
                held.add(size_of_val(&rows[..]), &limits)?;
                Method::Listed(listing::by_weight(rows).into_iter(), held)
            }
            Err(completions) => Method::BestFirst(Box::new(BestFirst::new(completions)?), floor.cloned()),
        };
        Ok(Self { method, remaining: count })
    }

    /// The first `count` rows of a document's ranking.
    #[doc(hidden)]
    pub fn ranking(
        scanner: &Scanner<K>,
        document: &str,
        selection: &Selection<K>,
        count: usize,
    ) -> Result<Self, Error> {
        let (floor, no_overlap) = (selection.floor(), selection.no_overlap);
        if count <= MANY.min(scanner.limits().get(wspan_vset::Limit::Rows)) {
            let mut best = Best::new(count, Order::of::<K>(), scanner.limits());
            Top::new(scanner, selection).run(document, true, &mut best.of_tuples())?;
            return Ok(Self::listed(
                best.into_rows().into_iter().map(|(tuple, weight)| (tuple, weight.get())).collect(),
            ));
        } else if floor.is_none() && no_overlap.is_none() {
            return Ok(Self { remaining: count, ..try_ranked(scanner, document)? });
        }
        let mut merge = Merge::<Ranking, _, _>::new(Order::of::<K>());
        each_window(scanner, document, selection, &mut |trellis, _| {
            let boxed = |(tuple, weight)| {
                let weight = Boxed::new::<K>(weight);
                (weight.clone(), (tuple, weight))
            };
            merge.push(Box::new(
                Self::best_of(trellis, floor.as_ref(), no_overlap, count)?.map(move |row| row.map(boxed)),
            ))
        })?;
        Ok(Self { method: Method::Merged(merge), remaining: count })
    }

    /// The selected rows of a [`Selector`]'s window, in the order of the document.
    pub(crate) fn in_window(trellis: Trellis<K>, selection: &Selection<K>) -> Result<Self, Error> {
        let floor = selection.floor();
        Ok(match selection.no_overlap {
            Some(policy) => {
                Self::listed(listing::without_overlaps(trellis, floor.as_ref(), policy, usize::MAX)?)
            }
            None => Self::new(Method::AtLeast(
                Some(Box::new(AtLeast::new(trellis, floor.as_ref())?)),
                Default::default(),
                floor,
            )),
        })
    }

    /// The same for a window whose rows a shortcut has listed.
    pub(crate) fn of_shortcut(trellis: &Trellis<K>, selection: &Selection<K>) -> Self {
        match trellis.chosen().filter(|_| selection.floor().is_none_or(|floor| floor.admits(&K::one()))) {
            Some(spans) => Self::new(Method::Ones(spans.to_vec(), trellis.variables().len(), 0)),
            None => Self::listed(listing::of_shortcut(trellis, selection)),
        }
    }

    /// See [`Walk::take_alike`](wspan_trellis::walk::Walk::take_alike).
    #[doc(hidden)]
    pub fn take_alike(&mut self) -> &[Span] {
        let Method::Ones(spans, _, given) = &mut self.method else { return &[] };
        &spans[std::mem::replace(given, spans.len())..]
    }

    /// The selected ones of rows that are listed already, in the order of the document. They keep it unless `ranked`
    /// says how many of the best are wanted. `text` is the document from `offset` on.
    #[doc(hidden)]
    pub fn among(
        mut rows: Rows<K>,
        (text, offset): (&str, usize),
        selection: &Selection<K>,
        ranked: Option<usize>,
    ) -> Self {
        selection.floor().inspect(|floor| rows.retain(|row| floor.admits(&row.1)));
        if let Some(policy) = selection.no_overlap {
            let extents = rows.iter().filter_map(|row| Span::extent(&row.0));
            let all = extents
                .reduce(|a, b| Span::new(a.start().min(b.start()), a.end().max(b.end())))
                .unwrap_or(Span::new(offset, offset));
            listing::drop_overlaps(
                &mut rows,
                policy,
                &LetterIndex::new(all.start(), &text[all.start() - offset..all.end() - offset]),
            );
            rows = listing::by_start(rows);
        }
        match ranked {
            Some(count) => Self { remaining: count, ..Self::listed(listing::by_weight(rows)) },
            None => Self::listed(rows),
        }
    }

    /// [`non_overlapping`] for rows that are listed already.
    #[doc(hidden)]
    pub fn non_overlapping_among(mut rows: Rows<K>, document: &str) -> Self {
        let letters = LetterIndex::new(0, document);
        listing::drop_overlaps(&mut rows, Policy::Best, &letters);
        Self::listed(listing::by_claim(rows, &letters))
    }

    fn next_row(&mut self) -> Result<Option<(Tuple, K)>, Error> {
        match &mut self.method {
            Method::BestFirst(search, floor) => search.next_row(floor.as_ref()),
            Method::AtLeast(search, later, floor) => loop {
                if let Some(row) = search.as_mut().map_or(Ok(None), |search| search.next_row())? {
                    return Ok(Some(row));
                }
                let Some(trellis) = later.next() else { return Ok(None) };
                *search = Some(Box::new(AtLeast::new(trellis, floor.as_ref())?));
            },
            Method::NoOverlap(search) => search.next_row(None),
            Method::Ones(spans, width, given) => {
                let row = spans[*given..].get(..*width).map(|row| (row.into(), K::one()));
                *given = spans.len().min(*given + *width);
                Ok(row)
            }
            Method::Listed(rows, _) => Ok(rows.next()),
            Method::Merged(rows) => Ok(rows.next().transpose()?.map(|(tuple, weight)| (tuple, weight.get()))),
        }
    }

    /// Lifts the limit on the memory of a tractable ranking's heap, for an iterator that has no way to report it.
    #[doc(hidden)]
    pub fn make_infallible(&mut self) {
        if let Method::BestFirst(search, _) = &mut self.method {
            search.held = None;
        }
    }

    /// How many rows are left, if that is known without work.
    fn known_len(&self) -> Option<usize> {
        if let Method::Listed(rows, _) = &self.method { Some(rows.len().min(self.remaining)) } else { None }
    }
}

impl<K: Ordered> Iterator for Search<K> {
    type Item = Result<(Tuple, K), Error>;

    #[inline(never)]
    fn next(&mut self) -> Option<Self::Item> {
        self.remaining = self.remaining.checked_sub(1)?;
        self.next_row().inspect_err(|_| *self = Self::listed(Vec::new())).transpose()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.known_len().unwrap_or(0), self.known_len())
    }
}

impl<K: Ordered> FusedIterator for Search<K> {}

impl<K> fmt::Debug for Search<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").finish_non_exhaustive()
    }
}
