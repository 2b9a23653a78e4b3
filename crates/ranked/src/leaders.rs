//! Finds the candidates for the best k rows, window by window, and prunes by the worst of the best so far.

use wspan_semiring::{Ordered, boxed::Boxed};
use wspan_trellis::{Floor, Progress, Scanner};
use wspan_vset::{Error, Span};

use crate::{
    Search, Selection, Selector,
    best::{Collector, Found},
    listing,
};

/// A window that does not end is probed each time it has grown by this factor, so all probes cost a third more
/// than the last.
const GROWTH: usize = 4;

/// One thread's search, through one document after another.
#[derive(Debug)]
pub struct Top<K> {
    selector: Selector<K>,
    /// What a row of this document must reach. It only rises until the next one begins.
    floor: Option<Floor<K>>,
    /// Whether the scan can make use of a floor. If it cannot, the search may run out of budget. Whether it does
    /// must not depend on the timing of threads, so it then ignores the rows of the others.
    prunes: bool,
    /// The length of a window at which to probe it first, and next.
    first_probe: usize,
    next_probe: usize,
}

impl<K: Ordered> Top<K> {
    pub fn new(scanner: &Scanner<K>, selection: &Selection<K>) -> Self {
        let pruning = scanner.fades();
        let first_probe =
            if pruning == Some(true) && selection.favours_weight() { scanner.block() } else { usize::MAX };
        let (selector, floor) = (Selector::new(scanner, selection), selection.floor());
        Self { selector, floor, prunes: pruning.is_some(), first_probe, next_probe: first_probe }
    }

    /// Starts on another document.
    pub fn reset(&mut self) {
        self.selector.reset();
        (self.floor, self.next_probe) = (self.selector.selection.floor(), self.first_probe);
    }

    /// See [`Selector::restrict`].
    pub fn restrict(&mut self, own: std::ops::Range<usize>) {
        self.selector.restrict(own);
    }

    /// The offset from which the document is still needed.
    pub fn start(&self) -> usize {
        self.selector.windows.start()
    }

    /// Offers `best` the settled rows that may be among the best. `text` is as in [`Selector::next_rows`].
    pub fn run(&mut self, text: &str, complete: bool, best: &mut dyn Collector) -> Result<(), Error> {
        let offset = self.start();
        while best.limit() > 0 && !self.selector.windows.is_finished() {
            let favours_weight = self.selector.selection.favours_weight();
            self.raise(best.floor(self.prunes).filter(|_| favours_weight).map(Floor::unboxed));
            let rest = &text[self.start() - offset..];
            match self.selector.step(rest, complete, self.next_probe)? {
                Progress::Waiting => break,
                Progress::Stuck => self.probe(rest, best.limit())?,
                Progress::Window if self.selector.windows.trellis().is_empty() => {}
                Progress::Window => {
                    let (trellis, no_overlap) =
                        (self.selector.windows.take_trellis(), self.selector.selection.no_overlap);
                    for row in Search::best_of(trellis, self.floor.as_ref(), no_overlap, best.limit())? {
                        let (spans, weight) = row?;
                        if !best.offer(Found { spans: &spans, weight: &Boxed::new(weight), text, offset })? {
                            break;
                        }
                    }
                    self.next_probe = self.first_probe;
                }
            }
        }
        Ok(())
    }

    /// Raises the floor to `floor` if that is higher, and tells whether it is.
    fn raise(&mut self, floor: Option<Floor<K>>) -> bool {
        let floor = floor.filter(|new| self.floor.as_ref().is_none_or(|old| new.is_above(old)));
        let rises = floor.is_some();
        if rises {
            self.floor = floor;
        }
        self.selector.prune(self.floor.as_ref());
        rises
    }

    /// Across a gap that fades, no window ends without a floor, and there is no floor before one has ended. So
    /// this takes a floor from the rows that are accepted so far. Further runs can only make those better.
    fn probe(&mut self, text: &str, count: usize) -> Result<(), Error> {
        self.next_probe = self.next_probe.saturating_mul(GROWTH);
        let trellis = self.selector.windows.peek(text, usize::MAX)?;
        let mut rows = Vec::new();
        if self.selector.selection.no_overlap.is_some() {
            // A row that is kept for now may yet lose to a better one that overlaps it. It is safe if the window
            // could end behind it under a floor that it reaches. Some of the rows will not be, so take more.
            rows = listing::best_without_overlaps(trellis, self.floor.as_ref(), count.saturating_mul(2))?;
            let lowest = rows.last().map(|row| Floor::at_least(&row.1));
            let end = lowest.and_then(|floor| self.selector.windows.cutoff_under(&floor, text)).unwrap_or(0);
            rows.retain(|row| Span::extent(&row.0).is_some_and(|extent| extent.start() < end));
        } else {
            for row in Search::best_of(trellis, self.floor.as_ref(), None, count)? {
                rows.push(row?);
            }
        }
        // Enough rows that raise nothing show that it is not the floor that keeps the window open.
        if let Some((_, weight)) = rows.get(count - 1)
            && !self.raise(Some(Floor::at_least(weight)))
        {
            self.next_probe = usize::MAX;
        }
        Ok(())
    }
}
