use std::{fmt, sync::PoisonError};

use wspan_scan::{NO_MARKERS, SINK, Scan, Settled, Slot};
use wspan_semiring::{Semiring, steps};
use wspan_vset::{Error, Span};

use crate::{
    Scanner, Trellis,
    weigh::{self, Weigher},
};

/// Cuts a document into windows, and makes a trellis for the rows that start in each.
///
/// A window ends where rows are *settled*: no live run has placed a marker before that, so nothing that
/// follows can add a row or change a weight there. The text before it is then no longer needed. A query
/// that never settles gets one window, at the end of the document.
pub struct Windows<K> {
    scanner: Scanner<K>,
    /// Borrowed from the scanner's pool until this is dropped.
    scan: Option<Scan>,
    weigher: Weigher<K>,
    trellis: Trellis<K>,
    start: usize,
    /// The states that are alive at `start` without a marker, the idle one first, with their weights.
    carried: Vec<(u32, K)>,
    finished: bool,
    disjoint: bool,
}

impl<K: Semiring> Windows<K> {
    /// Ready for the start of a document.
    pub fn new(scanner: &Scanner<K>) -> Self {
        let core = &scanner.core;
        let pooled = core.pool.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let mut windows = Self {
            scanner: scanner.clone(),
            scan: Some(pooled.unwrap_or_else(|| Scan::new(&core.graph, core.tuning))),
            weigher: Weigher::new(),
            trellis: Trellis::new(core.clone()),
            start: 0,
            carried: Vec::new(),
            finished: false,
            disjoint: false,
        };
        windows.reset();
        windows
    }

    /// Like [`new`](Self::new), but no row reaches from one window into the next. They may be longer for that.
    pub fn disjoint(scanner: &Scanner<K>) -> Self {
        let mut windows = Self::new(scanner);
        windows.disjoint = true;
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
        self.scan.iter_mut().for_each(|scan| scan.restart(states.clone()));
        self.trellis.clear();
        (self.start, self.finished) = (0, false);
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
        std::mem::replace(&mut self.trellis, Trellis::new(self.scanner.core.clone()))
    }

    /// Makes the next window's trellis, or returns `false` if that takes more text, or the document is over.
    ///
    /// `text` is the document from [`start`](Self::start) on, as far as it is known; `complete` says that
    /// this is all of it. After an error the document is over.
    ///
    /// # Panics
    ///
    /// It may, if `text` does not go on from what earlier calls were given.
    pub fn advance(&mut self, text: &str, complete: bool) -> Result<bool, Error> {
        self.trellis.clear();
        let core = &self.scanner.core;
        let Some(scan) = self.scan.as_mut().filter(|_| !self.finished) else { return Ok(false) };
        // A row without variables gets weight from all over the document.
        let settles = !core.variables.is_empty();
        while scan.position() < text.len() {
            scan.advance(&core.graph, text, complete, if settles { core.tuning.block } else { usize::MAX });
            if settles
                && !(complete && scan.position() == text.len())
                && let Some(position) = scan.first_pending_marker(&core.graph, text, self.disjoint)
                && let Some(settled) = scan.settle_at(&core.graph, text, position)
            {
                self.finished = true;
                self.weigh(text, Some(settled.position))?;
                self.carry(text, &settled)?;
                self.finished = false;
                return Ok(true);
            }
        }
        if complete {
            self.finished = true;
            self.weigh(text, None)?;
            self.start += text.len();
        }
        Ok(complete)
    }

    /// Like [`advance`](Self::advance), but returns `total` ⊕ the window's rows that have the `fixed` span for
    /// each variable that has one. It makes no trellis, so its memory does not grow with the window.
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
        weigh::check_size(self.scanner.limits(), &total).inspect_err(|_| self.finished = true)?;
        Ok(advanced?.then_some(total))
    }

    pub(crate) fn into_whole(mut self, document: &str) -> Result<Trellis<K>, Error> {
        let core = self.scanner.core.clone();
        self.scan.iter_mut().for_each(|scan| scan.advance(&core.graph, document, true, usize::MAX));
        self.weigh(document, None)?;
        Ok(self.take_trellis())
    }

    /// Makes the trellis of the rows that start before `cutoff`, or of all rows if the document is over.
    fn weigh(&mut self, text: &str, cutoff: Option<usize>) -> Result<(), Error> {
        let Self { scanner, scan: Some(scan), weigher, trellis, carried, .. } = self else { return Ok(()) };
        weigher.restart(self.start, cutoff.unwrap_or(usize::MAX));
        let weighed = scan.trim(&scanner.core.graph, text, cutoff.is_none(), &mut |events, ops| {
            weigher.run(trellis, &scanner.weights, events, ops)
        });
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
        let (mut next, mut moves) = (Vec::new(), Vec::new());
        while position < settled.position {
            let class;
            (class, position) = core.graph.classes.after(text.as_bytes(), position);
            next.push((core.graph.idle_after[class as usize], K::one()));
            for (state, weight) in self.carried.drain(..) {
                steps::add(1);
                let plain =
                    core.graph.moves(state, class, &mut moves).iter().take_while(|it| it.set == NO_MARKERS);
                for plain in plain.filter(|it| it.target != SINK) {
                    next.push((plain.target, weigh::times(&weight, plain.weights, &self.scanner.weights)));
                }
            }
            next.sort_by_cached_key(|entry| entry.0);
            for (state, weight) in next.drain(..) {
                weigh::check_size(&core.limits, &weight)?;
                match self.carried.last_mut() {
                    Some(last) if last.0 == state => last.1 = last.1.plus(&weight),
                    _ => self.carried.push((state, weight)),
                }
            }
        }
        self.start += settled.position;
        self.scan.iter_mut().for_each(|scan| scan.restart(self.carried.iter().map(|entry| entry.0)));
        Ok(())
    }
}

impl<K> Drop for Windows<K> {
    fn drop(&mut self) {
        // A panic may have left the caches half updated.
        if !std::thread::panicking() {
            self.scanner.core.pool.lock().unwrap_or_else(PoisonError::into_inner).extend(self.scan.take());
        }
    }
}

impl<K> fmt::Debug for Windows<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Windows").field("start", &self.start).finish_non_exhaustive()
    }
}
