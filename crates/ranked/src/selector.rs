//! Cuts a document into windows in each of which a selection can be made for itself.
//!
//! For overlaps, that is wherever no row crosses. Where rows overlap in a chain without end, as all triples of letters
//! do, it is also wherever no *kept* row crosses: make the selection among the rows that start before some offset. If
//! it keeps none that reaches past the offset, then later rows overlap only ones that are dropped anyway.

use wspan_semiring::Ordered;
use wspan_trellis::{Floor, Progress, Scanner, Wanted, Windows};
use wspan_vset::{Error, Span};

use crate::{Policy, Search, Selection, listing};

/// The offsets that are tried in one window, each at the start of the row that crossed the one before.
const TRIES: usize = 3;

#[derive(Debug)]
pub struct Selector<K> {
    pub(crate) windows: Windows<K>,
    pub(crate) selection: Selection<K>,
    /// The floor that `windows` has. Rows below it may be incomplete.
    floor: Option<Floor<K>>,
    /// The length of a window at which to look for such an offset first, and next.
    first_try: usize,
    next_try: usize,
}

impl<K: Ordered> Selector<K> {
    pub fn new(scanner: &Scanner<K>, selection: &Selection<K>) -> Self {
        let scanner = &selection.floor().map_or_else(|| scanner.clone(), |floor| scanner.unfolded(&floor));
        let (mut windows, first_try) = match selection.no_overlap {
            Some(_) => (Windows::disjoint(scanner), 2 * scanner.block()),
            None => (Windows::new(scanner), usize::MAX),
        };
        windows.prune(selection.floor().as_ref());
        Self {
            windows,
            selection: selection.clone(),
            floor: selection.floor(),
            first_try,
            next_try: first_try,
        }
    }

    /// Starts on another document.
    pub fn reset(&mut self) {
        self.windows.reset();
        self.next_try = self.first_try;
    }

    /// See [`Windows::restrict`].
    pub fn restrict(&mut self, own: std::ops::Range<usize>) {
        self.windows.restrict(own);
    }

    /// The offset from which the document is still needed.
    pub fn start(&self) -> usize {
        self.windows.start()
    }

    /// The selected rows of the next window that has any, in the order of the document. `text` is as in
    /// [`Windows::advance`].
    pub fn next_rows(&mut self, text: &str, complete: bool) -> Result<Option<Search<K>>, Error> {
        let offset = self.start();
        self.windows.take_shortcuts(match self.selection.no_overlap {
            None => Wanted::All,
            Some(Policy::Best | Policy::Longest) => Wanted::Longest,
            Some(Policy::Leftmost) => Wanted::Leftmost,
            Some(Policy::Shortest) => Wanted::Shortest,
        });
        while !self.windows.is_finished()
            && self.step(&text[self.start() - offset..], complete, usize::MAX)? == Progress::Window
        {
            if self.windows.trellis().listed().len() > 0 {
                return Ok(Some(Search::of_shortcut(self.windows.trellis(), &self.selection)));
            } else if !self.windows.trellis().is_empty() {
                return Search::in_window(self.windows.take_trellis(), &self.selection).map(Some);
            }
        }
        Ok(None)
    }

    /// Replaces the threshold. It must reach that of the selection which this began with, and within a
    /// document it may only rise.
    pub fn set_threshold(&mut self, threshold: Option<K>) {
        self.selection.threshold = threshold;
        self.prune(self.selection.floor().as_ref());
    }

    /// As [`Windows::prune`].
    pub(crate) fn prune(&mut self, floor: Option<&Floor<K>>) {
        if self.floor.as_ref() != floor {
            self.floor = floor.cloned();
            self.windows.prune(floor);
        }
    }

    /// As [`Windows::step`].
    pub(crate) fn step(&mut self, text: &str, complete: bool, pause_at: usize) -> Result<Progress, Error> {
        loop {
            match (self.windows.step(text, complete, pause_at.min(self.next_try))?, self.selection.no_overlap)
            {
                (Progress::Stuck, Some(policy)) if self.next_try < pause_at => {
                    self.next_try = self.next_try.saturating_mul(4);
                    if self.cut_chain(text, policy)? {
                        break;
                    }
                }
                (Progress::Window, _) => break,
                (other, _) => return Ok(other),
            }
        }
        self.next_try = self.first_try;
        Ok(Progress::Window)
    }

    fn cut_chain(&mut self, text: &str, policy: Policy) -> Result<bool, Error> {
        let mut offset = self.windows.settled_before(text).unwrap_or(0);
        for _ in 0..TRIES {
            if offset <= self.start() {
                break;
            }
            let trellis = self.windows.peek(text, offset)?;
            let kept = listing::without_overlaps(trellis, self.floor.as_ref(), policy, usize::MAX)?;
            match kept.iter().filter_map(|row| Span::extent(&row.0)).rfind(|extent| extent.end() > offset) {
                Some(crossing) => offset = crossing.start(),
                None => return self.windows.end_at(text, offset),
            }
        }
        Ok(false)
    }
}
