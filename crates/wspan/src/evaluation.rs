//! Runs a plan that is not one automaton: feeds the document to its scans in slices, and their rows to its operators.

use std::ops::Range;

use wspan_ranked::{Selection, Selector};
use wspan_semiring::{Bit, Ordered, Semiring, boxed::Boxed};
use wspan_syntax::{Run, Wanted};
use wspan_trellis::{Scanner, Windows, takes_best, walk::Walk};
use wspan_vset::{Limit, Limits, Tuple, memory::Held};

use crate::{Error, Query};

/// The bytes for each round of a plan.
const SLICE: usize = 1 << 16;

pub(crate) type Rows = Vec<(Tuple, Boxed)>;

/// The scan of one automaton.
trait Scan: Send {
    fn reset(&mut self);
    /// Offers the settled rows of `text`, which starts at `offset`, and returns where the next ones start.
    fn advance(
        &mut self,
        text: &str,
        offset: usize,
        complete: bool,
        wanted: &mut Wanted,
    ) -> Result<usize, wspan_vset::Error>;
    /// It may leave out the rows that are worse than this.
    fn prune(&mut self, _threshold: &Boxed) {}
}

impl<K: Semiring> Scan for (Windows<K>, Walk<K>) {
    fn reset(&mut self) {
        self.0.reset();
    }

    fn advance(
        &mut self,
        text: &str,
        offset: usize,
        complete: bool,
        wanted: &mut Wanted,
    ) -> Result<usize, wspan_vset::Error> {
        let (windows, walk) = self;
        while windows.advance(&text[windows.start() - offset..], complete)? {
            walk.start(windows.trellis());
            while let Some(weight) = walk.next_within_budget(windows.trellis())? {
                windows.trellis().limits().check(Limit::WeightBits, weight.bits())?;
                wanted.offer(walk.spans(), || Boxed::new(weight))?;
            }
        }
        Ok(windows.start())
    }
}

/// A scan under a threshold, which rises from the given one within a document.
struct Pruned<K> {
    selector: Selector<K>,
    given: Option<K>,
    threshold: Option<K>,
}

impl<K: Ordered> Scan for Pruned<K> {
    fn reset(&mut self) {
        self.selector.reset();
        self.threshold.clone_from(&self.given);
        self.selector.set_threshold(self.threshold.clone());
    }

    fn advance(
        &mut self,
        text: &str,
        offset: usize,
        complete: bool,
        wanted: &mut Wanted,
    ) -> Result<usize, wspan_vset::Error> {
        while let Some(rows) = self.selector.next_rows(&text[self.selector.start() - offset..], complete)? {
            for row in rows {
                let (cells, weight) = row?;
                wanted.offer(&cells, || Boxed::new(weight))?;
            }
        }
        Ok(self.selector.start())
    }

    fn prune(&mut self, threshold: &Boxed) {
        let threshold: K = threshold.get();
        if self.threshold.as_ref().is_none_or(|old| threshold.compare(old).is_gt()) {
            self.selector.set_threshold(Some(self.threshold.insert(threshold).clone()));
        }
    }
}

pub(crate) struct Evaluation {
    run: Run,
    scans: Vec<Box<dyn Scan>>,
    /// The offset up to which the scans have had the document, until it is over.
    fed: Option<usize>,
}

fn plain<K: Semiring>(scanner: &Scanner<K>) -> Box<dyn Scan> {
    let mut windows = Windows::new(scanner);
    windows.take_shortcuts(wspan_trellis::Wanted::All);
    Box::new((windows, Walk::<K>::new(scanner.variables().len())))
}

impl<K: Semiring> Query<K> {
    pub(crate) fn evaluation(&self) -> Evaluation {
        Evaluation {
            run: Run::new(self.program().plan.steps(), false),
            scans: self.scanners().iter().map(plain).collect(),
            fed: Some(0),
        }
    }
}

impl<K: Ordered> Query<K> {
    /// For each automaton of the plan, whether a threshold on the plan's rows holds for its own.
    pub(crate) fn prunable(&self) -> Vec<bool> {
        let (scanners, is_no_gain) =
            (self.scanners(), |weight: &Boxed| weight.get::<K>().compare(&K::one()).is_le());
        self.program().plan.steps().prunable(
            scanners.len(),
            K::PositivelyOrdered::BOOL && takes_best::<K>(),
            &|index| scanners[index].is_at_most_one(),
            &is_no_gain,
        )
    }

    /// An evaluation whose rows have all that are selected, and in each of whose batches the selection can be made for
    /// itself. With `rising`, it can be given better thresholds.
    pub(crate) fn evaluation_for(&self, selection: &Selection<K>, rising: bool) -> Evaluation {
        let (given, mut scans) = (selection.least().cloned(), Vec::new());
        let prunable = if rising || given.is_some() { self.prunable() } else { Vec::new() };
        for (index, scanner) in self.scanners().iter().enumerate() {
            let pruned = || Pruned {
                selector: Selector::new(scanner, &Selection::default()),
                given: given.clone(),
                threshold: None,
            };
            scans.push(if prunable.get(index) == Some(&true) { Box::new(pruned()) } else { plain(scanner) });
        }
        let mut evaluation = Evaluation {
            run: Run::new(self.program().plan.steps(), selection.policy().is_some()),
            scans,
            fed: None,
        };
        evaluation.reset();
        evaluation
    }
}

impl Evaluation {
    /// Starts on another document.
    pub(crate) fn reset(&mut self) {
        self.run.reset();
        self.scans.iter_mut().for_each(|scan| scan.reset());
        (self.fed, self.run.own) = (Some(0), 0..usize::MAX);
    }

    pub(crate) fn restrict(&mut self, own: Range<usize>) {
        self.run.own = own;
    }

    pub(crate) fn prune(&mut self, threshold: &Boxed) {
        self.scans.iter_mut().for_each(|scan| scan.prune(threshold));
    }

    /// The offset from which the document is still needed.
    pub(crate) fn start(&self) -> usize {
        self.run.start()
    }

    /// The next settled rows, if there are any yet. `text` is the document from [`start`](Self::start) on.
    pub(crate) fn next_rows(&mut self, text: &str, complete: bool) -> Result<Option<Rows>, Error> {
        let offset = self.start();
        while let Some(fed) = self.fed.filter(|&fed| complete || fed < offset + text.len()) {
            // What is held is looked at again in each round, so the slices grow with it.
            let slice = &text[..text.ceil_char_boundary(fed - offset + SLICE.max((fed - self.start()) / 16))];
            let (last, scans) = (complete && slice.len() == text.len(), &mut self.scans);
            self.fed = None;
            let rows = self.run.advance(
                &mut |index, wanted| scans[index].advance(slice, offset, last, wanted),
                (slice, offset),
                last,
            )?;
            self.fed = (!last).then_some(offset + slice.len());
            if !rows.is_empty() {
                return Ok(Some(rows));
            }
        }
        Ok(None)
    }

    /// Shows `visit` all rows of a whole document, in batches.
    pub(crate) fn each(
        mut self,
        document: &str,
        visit: &mut dyn FnMut(Rows) -> Result<(), Error>,
    ) -> Result<(), Error> {
        while let Some(rows) = self.next_rows(&document[self.start()..], true)? {
            visit(rows)?;
        }
        Ok(())
    }

    pub(crate) fn all(self, document: &str, limits: &Limits) -> Result<Rows, Error> {
        let (mut all, mut held) = (Rows::new(), Held::default());
        self.each(document, &mut |mut rows| {
            limits.check(Limit::Rows, all.len() + rows.len())?;
            held.reserve(&mut all, rows.len(), limits)?;
            all.append(&mut rows);
            Ok(())
        })?;
        Ok(all)
    }
}

pub(crate) fn unboxed<K: Semiring>(rows: Rows) -> Vec<(Tuple, K)> {
    rows.into_iter().map(|(cells, weight)| (cells, weight.get())).collect()
}
