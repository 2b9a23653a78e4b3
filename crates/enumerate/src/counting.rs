//! Counting rows, and the choice of how.

use wspan_semiring::{Bit, Boolean, Counting, Semiring};
use wspan_trellis::{Scanner, Trellis, Wanted, Windows, walk::Walk};
use wspan_vset::Error;

use crate::prefixes::count_tuples;

/// The exact number of rows.
///
/// Over a positive semiring no row is listed. That takes one pass if the automaton is unambiguous. If not,
/// the pass follows sets of nodes, of which there may be exponentially many. Over any other semiring the rows are
/// listed, to leave out those that weigh zero, unless the automaton is unambiguous and has no weights.
///
/// # Errors
///
/// If the work is past a limit. [`Limit::Search`](wspan_vset::Limit::Search) bounds the sets of nodes, and the
/// listing.
pub fn count<K: Semiring>(scanner: &Scanner<K>, document: &str) -> Result<Counting, Error> {
    let mut total = Counting::zero();
    Counter::new(scanner).add(document, true, &mut total).map(|()| total)
}

/// Counts the rows of one document after another, window by window.
#[derive(Debug)]
pub enum Counter<K> {
    /// Each run is a row of its own, so the count is the total weight over ℕ.
    Runs(Windows<Counting>),
    /// Each tuple that has a run is a row.
    Tuples(Windows<Boolean>),
    /// Only its weight tells whether a tuple is a row.
    Rows(Windows<K>),
}

impl<K: Semiring> Counter<K> {
    pub fn new(scanner: &Scanner<K>) -> Self {
        if scanner.has_a_row_for_each_run() {
            Self::Runs(windows(&scanner.unweighted()))
        } else if K::Positive::BOOL {
            Self::Tuples(windows(&scanner.unweighted()))
        } else {
            Self::Rows(windows(scanner))
        }
    }

    /// The offset from which the document is still needed.
    pub fn start(&self) -> usize {
        match self {
            Self::Runs(windows) => windows.start(),
            Self::Tuples(windows) => windows.start(),
            Self::Rows(windows) => windows.start(),
        }
    }

    /// Starts on another document.
    pub fn reset(&mut self) {
        match self {
            Self::Runs(windows) => windows.reset(),
            Self::Tuples(windows) => windows.reset(),
            Self::Rows(windows) => windows.reset(),
        }
    }

    /// See [`Windows::restrict`].
    pub fn restrict(&mut self, own: std::ops::Range<usize>) {
        match self {
            Self::Runs(windows) => windows.restrict(own),
            Self::Tuples(windows) => windows.restrict(own),
            Self::Rows(windows) => windows.restrict(own),
        }
    }

    /// Adds the settled rows to `total`. `text` is as in [`Windows::advance`].
    pub fn add(&mut self, text: &str, complete: bool, total: &mut Counting) -> Result<(), Error> {
        let offset = self.start();
        loop {
            let text = &text[self.start() - offset..];
            let rows = match self {
                Self::Runs(windows) => windows.add_rows(text, complete, &[], &Counting::zero())?,
                Self::Tuples(windows) => {
                    windows.advance(text, complete)?.then(|| count_tuples(windows.trellis())).transpose()?
                }
                Self::Rows(windows) => {
                    windows.advance(text, complete)?.then(|| count_listed(windows.trellis())).transpose()?
                }
            };
            let Some(rows) = rows else { return Ok(()) };
            *total = total.plus(&rows);
        }
    }
}

fn windows<K: Semiring>(scanner: &Scanner<K>) -> Windows<K> {
    let mut windows = Windows::new(scanner);
    windows.take_shortcuts(Wanted::All);
    windows
}

pub(crate) fn count_rows<K: Semiring>(trellis: &Trellis<K>) -> Result<Counting, Error> {
    if K::Positive::BOOL { count_tuples(trellis) } else { count_listed(trellis) }
}

fn count_listed<K: Semiring>(trellis: &Trellis<K>) -> Result<Counting, Error> {
    let mut walk = Walk::new(trellis.variables().len());
    walk.start(trellis);
    walk.fuel = trellis.visit_budget();
    let rows = std::iter::from_fn(|| walk.next(trellis)).count();
    if walk.is_done() { Ok(Counting::from(rows as u64)) } else { Err(trellis.out_of_visits()) }
}
