use std::fmt;

use wspan_scan::{NO_MARKERS, ONE, SINK, Settled, Slot};
use wspan_semiring::{Bit, Ordered, Semiring, steps};
use wspan_vset::{Error, LetterIndex, Span};

use crate::{
    Floor, Scanner, Trellis, Wanted,
    cutter::{Cutter, Stop},
    shortcut::Window,
    ways::Ways,
    weigh::{self, Weigher},
};

/// What a [step](Windows::step) has come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// There is another window.
    Window,
    /// The next one takes more text, or the document is over.
    Waiting,
    /// The next one has got as long as the caller wanted to wait.
    Stuck,
}

/// Cuts a document into windows, and makes a trellis for the rows that start in each.
///
/// A window ends where rows are *settled*: no live run has placed a marker before that, so nothing that
/// follows can add a row or change a weight there. The text before it is then no longer needed. A query
/// that never settles gets one window, at the end of the document.
pub struct Windows<K> {
    scanner: Scanner<K>,
    cutter: Cutter,
    weigher: Weigher<K>,
    trellis: Trellis<K>,
    start: usize,
    /// The states that are alive at `start` without a marker, the idle one first, with their weights.
    carried: Vec<(u32, K)>,
    finished: bool,
}

impl<K: Semiring> Windows<K> {
    /// Ready for the start of a document.
    pub fn new(scanner: &Scanner<K>) -> Self {
        let core = &scanner.core;
        let mut windows = Self {
            scanner: scanner.clone(),
            cutter: Cutter::new(core),
            weigher: Weigher::new(),
            trellis: Trellis::new(core.clone()),
            start: 0,
            carried: Vec::new(),
            finished: false,
        };
        windows.reset();
        windows
    }

    /// Like [`new`](Self::new), but no row reaches from one window into the next. They may be longer for that.
    pub fn disjoint(scanner: &Scanner<K>) -> Self {
        let mut windows = Self::new(scanner);
        windows.cutter.disjoint = true;
        windows
    }

    /// Whether the document is over, so that there is no further window.
    pub fn is_finished(&self) -> bool {
        self.finished
    }

    /// Starts on another document, keeping the buffers.
    pub fn reset(&mut self) {
        let states = self.scanner.core.graph.initial.iter().copied();
        self.carried.clear();
        self.carried.extend(states.clone().zip(self.scanner.initial.iter().cloned()));
        self.cutter.restart(0, &mut states.clone());
        self.trellis.clear();
        (self.start, self.finished, self.weigher.own) = (0, false, 0..usize::MAX);
    }

    /// Until the next [`reset`](Self::reset), leaves out the rows that do not start at these offsets.
    #[doc(hidden)]
    pub fn restrict(&mut self, own: std::ops::Range<usize>) {
        self.weigher.own = own;
    }

    /// Lets a window have its rows [listed](Trellis::listed), in place of nodes, where that is quicker.
    #[doc(hidden)]
    pub fn take_shortcuts(&mut self, wanted: Wanted) {
        let flat = wanted != Wanted::All && (K::Idempotent::BOOL || self.scanner.has_a_row_for_each_run());
        self.cutter.take_shortcuts(wanted, flat);
    }

    /// Gives up on this document: there are no more windows.
    pub fn abandon(&mut self) {
        self.finished = true;
    }

    /// The offset in the document at which the next window starts.
    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    /// The trellis of the last window. Its positions are offsets in the document.
    #[inline]
    pub fn trellis(&self) -> &Trellis<K> {
        &self.trellis
    }

    /// Takes the [trellis](Self::trellis), and leaves an empty one.
    pub fn take_trellis(&mut self) -> Trellis<K> {
        let next = self.trellis.successor();
        std::mem::replace(&mut self.trellis, next)
    }

    /// Makes the next window's trellis, or returns `false` if that takes more text, or the document is over.
    ///
    /// `text` is the document from [`start`](Self::start) on, as far as it is known; `complete` says that
    /// this is all of it. After an error the document is over.
    ///
    /// # Panics
    ///
    /// It may, if `text` does not go on from what earlier calls were given.
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    pub fn advance(&mut self, text: &str, complete: bool) -> Result<bool, Error> {
        Ok(self.step(text, complete, usize::MAX)? == Progress::Window)
    }

    /// Like [`advance`](Self::advance), but it pauses once the window is `pause_at` bytes long.
    #[doc(hidden)]
    pub fn step(&mut self, text: &str, complete: bool, pause_at: usize) -> Result<Progress, Error> {
        self.trellis.clear();
        if self.finished {
            return Ok(Progress::Waiting);
        }
        match self.cutter.run(text, self.start, complete, pause_at).inspect_err(|_| self.finished = true)? {
            Stop::Stuck => return Ok(Progress::Stuck),
            Stop::Exhausted if !complete => return Ok(Progress::Waiting),
            Stop::Hopeless => {
                (self.start, self.finished) = (self.start + text.len(), complete);
                return Ok(Progress::Waiting);
            }
            Stop::Exhausted => {
                self.finished = true;
                self.weigh(text, None, true)?;
                self.start += text.len();
            }
            Stop::Settled(settled) => self.end(text, &settled)?,
        }
        Ok(Progress::Window)
    }

    fn end(&mut self, text: &str, settled: &Settled) -> Result<(), Error> {
        self.finished = true;
        self.weigh(text, Some(settled.position), true)?;
        self.carry(text, settled)?;
        self.finished = false;
        Ok(())
    }

    /// The trellis of the runs that have been accepted so far in a window that has not ended, of the rows that start
    /// before the offset `cutoff`.
    #[doc(hidden)]
    pub fn peek(&mut self, text: &str, cutoff: usize) -> Result<Trellis<K>, Error> {
        self.weigh(text, Some(cutoff - self.start), false).map(|()| self.take_trellis())
    }

    /// In a window that has not ended, an offset before which all rows are complete.
    #[doc(hidden)]
    pub fn settled_before(&mut self, text: &str) -> Option<usize> {
        Some(self.start + self.cutter.pending_marker(text)?)
    }

    /// Ends the window at that offset or before it, unless that is too little to be worth it.
    #[doc(hidden)]
    pub fn end_at(&mut self, text: &str, offset: usize) -> Result<bool, Error> {
        let settled = self.cutter.scan().settle_at(&self.scanner.core.graph, text, offset - self.start);
        settled.map_or(Ok(false), |settled| self.end(text, &settled).map(|()| true))
    }

    /// Like [`advance`](Self::advance), but returns `total` ⊕ the window's rows that have the `fixed` span for
    /// each variable that has one. It makes no trellis, so its memory does not grow with the window.
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    pub fn add_rows(
        &mut self,
        text: &str,
        complete: bool,
        fixed: &[Option<Span>],
        total: &K,
    ) -> Result<Option<K>, Error> {
        self.weigher.summing = Some(fixed.to_vec());
        let advanced = self.advance(text, complete);
        self.weigher.summing = None;
        let root = std::mem::take(&mut self.trellis.root);
        let total = root.accepted().map_or_else(|| total.clone(), |weight| total.plus(weight));
        let total = self.trellis.listed().fold(total, |total, row| total.plus(row.1));
        self.trellis.listed.clear();
        weigh::check_size(self.scanner.limits(), &total).inspect_err(|_| self.finished = true)?;
        Ok(advanced?.then_some(total))
    }

    pub(crate) fn into_whole(mut self, document: &str) -> Result<Trellis<K>, Error> {
        self.cutter.advance(document, 0, true, usize::MAX)?;
        self.weigh(document, None, false)?;
        Ok(self.take_trellis())
    }

    /// Makes the trellis of the rows that start before `cutoff`, or of all rows if the document is over.
    fn weigh(&mut self, text: &str, cutoff: Option<usize>, may_list: bool) -> Result<(), Error> {
        let Self { scanner, cutter, weigher, trellis, carried, .. } = self;
        trellis.pruned = cutter.is_pruning();
        if cutter.disjoint {
            trellis.letters = LetterIndex::new(self.start, &text[..cutter.scan().position()]);
        }
        weigher.restart(self.start, cutoff.unwrap_or(usize::MAX));
        // The weights of the carried runs are numbered after the graph's own.
        let number = |state: u32| {
            let index = carried.binary_search_by_key(&state, |entry| entry.0).ok()?;
            Some(if carried[index].1.is_one() { ONE } else { (scanner.weights.len() + index) as u32 })
        };
        let window = Window {
            offset: self.start,
            starts: weigher.starts.clone(),
            letters: &trellis.letters,
            may_weigh: K::ConstantCost::BOOL,
        };
        if may_list
            && weigher.summing.iter().flatten().all(Option::is_none)
            && cutter.list((text, cutoff.is_none()), &window, &number, &mut trellis.listed)
        {
            trellis.products.clear();
            trellis.products.push(K::one());
            for &[product, weight] in &trellis.listed.products {
                let weight = scanner
                    .weights
                    .get(weight as usize)
                    .unwrap_or_else(|| &carried[weight as usize - scanner.weights.len()].1);
                trellis.products.push(trellis.products[product as usize].times(weight));
            }
            return Ok(());
        }
        let (scan, hits) = cutter.parts();
        let mut weighed = Ok(());
        scan.trim(&scanner.core.graph, text, cutoff.is_none(), &mut |events, ops| {
            weighed = if scanner.core.signs.lexicons.is_empty() {
                weigher.run(trellis, &scanner.weights, events, ops)
            } else {
                weigher.run_with_hits(trellis, &scanner.weights, events, ops, hits)
            };
            weighed.is_ok()
        });
        weigher.finish();
        weighed.inspect_err(|_| trellis.clear())?;
        weigher.add_root(trellis, Slot::IDLE, &K::one());
        for (state, slot) in scan.live() {
            if let Ok(index) = carried.binary_search_by_key(&state, |entry| entry.0) {
                weigher.add_root(trellis, slot, &carried[index].1);
            }
        }
        Ok(())
    }

    /// Starts the next window, with the weights of the runs that get there without a marker.
    fn carry(&mut self, text: &str, settled: &Settled) -> Result<(), Error> {
        let core = &self.scanner.core;
        let mut position = 0;
        if let Some((origin, idle)) = settled.origin {
            position = origin;
            self.carried.clear();
            self.carried.push((idle, K::one()));
        }
        let (mut next, mut moves, mut ways) = (Vec::new(), Vec::new(), Ways::default());
        let (scan, hits) = self.cutter.parts();
        while position < settled.position {
            let (class, after) = core.graph.classes.after(text.as_bytes(), position);
            let letter = scan.facts().letter(class, position);
            next.push((core.graph.idle_after[class as usize], K::one()));
            for (state, weight) in self.carried.drain(..) {
                steps::add(1);
                let plain =
                    core.graph.moves(state, letter, &mut moves).iter().take_while(|it| it.set == NO_MARKERS);
                for plain in plain.filter(|it| it.target != SINK) {
                    let weight = weigh::times(&weight, plain.weights, &self.scanner.weights);
                    ways.clear();
                    ways.add(&core.signs, hits, self.start + position, 0, (plain.set, plain.guard));
                    next.extend(
                        ways.all.iter().map(|way| {
                            (plain.target, ways.weigh(way, weight.clone(), &self.scanner.weights))
                        }),
                    );
                }
            }
            position = after;
            for (state, weight) in next.drain(..) {
                weigh::check_size(&core.limits, &weight)?;
                match self.carried.binary_search_by_key(&state, |entry| entry.0) {
                    Ok(index) => self.carried[index].1 = self.carried[index].1.plus(&weight),
                    Err(index) => self.carried.insert(index, (state, weight)),
                }
            }
        }
        self.start += settled.position;
        self.cutter.restart(self.start, &mut self.carried.iter().map(|entry| entry.0));
        Ok(())
    }
}

impl<K: Ordered> Windows<K> {
    /// From here on, rows that do not reach the floor may be missing, or weigh too little. Within a document, the
    /// floor may only rise.
    #[doc(hidden)]
    pub fn prune(&mut self, floor: Option<&Floor<K>>) {
        self.cutter.prune(floor.and_then(|floor| Some((self.scanner.outlook()?, floor.boxed()))));
    }

    /// The offset at which a window that has not ended could do so under this floor.
    #[doc(hidden)]
    pub fn cutoff_under(&mut self, floor: &Floor<K>, text: &str) -> Option<usize> {
        Some(self.start + self.cutter.cutoff_under(self.scanner.outlook()?, &floor.boxed(), text)?)
    }
}

impl<K> fmt::Debug for Windows<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Windows").field("start", &self.start).finish_non_exhaustive()
    }
}
