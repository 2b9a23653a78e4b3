//! Runs the scan, and decides where each window ends. It is the part of [`Windows`](crate::Windows) that does no
//! arithmetic of its own, and so is compiled once.

use std::sync::Arc;

use wspan_scan::{Scan, Settled, Sieve};
use wspan_semiring::boxed::Boxed;
use wspan_vset::Error;

use crate::{
    hits::Hits,
    pruning::{Floor, Outlook},
    scanner::{Core, lock},
    shortcut::{Listed, Shortcut, Wanted, Window},
};

/// While a window is shorter than this, each new piece of text is worth a try to end it by weight.
const ALWAYS_TRY: usize = 1 << 10;

/// Why the scan has stopped.
pub(crate) enum Stop {
    /// A window can end.
    Settled(Settled),
    /// All of the text has been scanned.
    Exhausted,
    /// The window has got as long as the caller wanted to wait.
    Stuck,
    /// No row can reach the floor, so the text need not be read.
    Hopeless,
}

pub(crate) struct Cutter {
    core: Arc<Core>,
    /// Borrowed from the pool until this is dropped.
    scan: Option<(Scan, Hits)>,
    pub(crate) disjoint: bool,
    pruning: Option<Pruning>,
    shortcut: Option<Shortcut>,
    /// The length that the window must have before the next try to end it by weight.
    next_try: usize,
    /// The offset in the document up to which text has counted towards a sieve.
    counted: usize,
}

struct Pruning {
    outlook: Arc<Outlook>,
    floor: Floor<Boxed>,
    hopeless: bool,
    sieve: Option<Arc<Sieve>>,
    /// The sieve, if there is one, is for a lower floor.
    stale: bool,
}

impl Cutter {
    pub(crate) fn new(core: &Arc<Core>) -> Self {
        let pooled = lock(&core.pool).and_then(|mut pool| pool.pop());
        let mut scan =
            pooled.unwrap_or_else(|| (Scan::new(&core.graph, core.tuning), Hits::new(&core.signs)));
        scan.0.set_sieve(None);
        Self {
            core: core.clone(),
            scan: Some(scan),
            disjoint: false,
            pruning: None,
            shortcut: None,
            next_try: 0,
            counted: 0,
        }
    }

    #[inline]
    pub(crate) fn parts(&mut self) -> &mut (Scan, Hits) {
        self.scan.as_mut().expect("the scan is given back only when this is dropped")
    }

    #[inline]
    pub(crate) fn scan(&mut self) -> &mut Scan {
        &mut self.parts().0
    }

    /// Starts a window, at this offset of the document and with these states alive.
    pub(crate) fn restart(&mut self, offset: usize, states: &mut dyn Iterator<Item = u32>) {
        let (scan, hits) = self.parts();
        scan.restart(states);
        scan.facts().start_at(offset);
        hits.start_at(offset);
        self.next_try = 0;
        self.counted = if offset == 0 { 0 } else { self.counted };
    }

    pub(crate) fn take_shortcuts(&mut self, wanted: Wanted, flat: bool) {
        let Core { signs, variables, tuning, .. } = &*self.core;
        if self.shortcut.is_none() && tuning.shortcuts {
            self.shortcut = Shortcut::new(signs, variables.len(), wanted, flat);
        }
    }

    /// See [`Shortcut::list`].
    pub(crate) fn list(
        &mut self,
        (text, complete): (&str, bool),
        window: &Window,
        weight: &dyn Fn(u32) -> Option<u32>,
        listed: &mut Listed,
    ) -> bool {
        let Self { core, scan: Some((scan, _)), shortcut: Some(shortcut), .. } = self else { return false };
        shortcut.list((scan, &core.graph, text, complete), window, weight, listed)
    }

    pub(crate) fn is_pruning(&self) -> bool {
        self.pruning.is_some()
    }

    /// Within a document, the floor may only rise.
    pub(crate) fn prune(&mut self, to: Option<(&Arc<Outlook>, Floor<Boxed>)>) {
        let old = self.pruning.take();
        self.pruning = to.map(|(outlook, floor)| {
            let old = old.filter(|old| outlook.order.compare(&old.floor.weight, &floor.weight).is_le());
            let stale = old.as_ref().is_none_or(|old| old.stale || old.floor.weight != floor.weight);
            let (hopeless, sieve) = (outlook.excludes_all(&floor), old.and_then(|old| old.sieve));
            Pruning { outlook: outlook.clone(), floor, hopeless, sieve, stale }
        });
        let sieve = self.pruning.as_ref().and_then(|pruning| pruning.sieve.clone());
        self.scan().set_sieve(sieve.as_ref());
        self.next_try = 0;
    }

    /// Scans on in the window's `text`, which starts at `offset` in the document.
    pub(crate) fn run(
        &mut self,
        text: &str,
        offset: usize,
        complete: bool,
        pause_at: usize,
    ) -> Result<Stop, Error> {
        if self.pruning.as_ref().is_some_and(|pruning| pruning.hopeless) {
            return Ok(Stop::Hopeless);
        }
        self.renew_sieve(offset + text.len());
        // A row without variables gets weight from all over the document.
        let settles = !self.core.variables.is_empty();
        loop {
            let position = self.scan().position();
            if position >= pause_at && position < text.len() {
                return Ok(Stop::Stuck);
            }
            let scanned = self.advance(
                text,
                offset,
                complete,
                if settles { self.core.tuning.block } else { usize::MAX },
            )?;
            if scanned.is_none_or(|scanned| complete && scanned == text.len()) {
                return Ok(Stop::Exhausted);
            }
            if settles && let Some(settled) = self.settle(text) {
                return Ok(Stop::Settled(settled));
            }
        }
    }

    /// Steps over about `budget` more bytes, as far as the lexicons have decided, and returns the position, unless there
    /// was nothing to scan. The position may be the same as before, since a scan under a sieve can start over.
    pub(crate) fn advance(
        &mut self,
        text: &str,
        offset: usize,
        complete: bool,
        budget: usize,
    ) -> Result<Option<usize>, Error> {
        let Self { core, scan: Some((scan, hits)), .. } = self else { return Ok(None) };
        let known = hits.advance(
            (text, offset),
            scan.position().saturating_add(budget),
            complete,
            scan.facts(),
            &core.limits,
        )?;
        Ok((scan.position() < known).then(|| {
            scan.advance(&core.graph, &text[..known], complete && known == text.len(), budget);
            scan.position()
        }))
    }

    fn renew_sieve(&mut self, known: usize) {
        let Self {
            core,
            scan: Some((scan, _)),
            pruning: Some(pruning @ Pruning { stale: true, .. }),
            counted,
            ..
        } = self
        else {
            return;
        };
        let (outlook, threshold) = (&pruning.outlook, &pruning.floor.weight);
        let sieve;
        (sieve, pruning.stale) = if core.tuning.always_sift {
            (outlook.new_sieve(&core.graph, threshold), false)
        } else {
            outlook.sieve(&core.graph, threshold, known.saturating_sub(std::mem::replace(counted, known)))
        };
        pruning.sieve = sieve.or(pruning.sieve.take());
        scan.set_sieve(pruning.sieve.as_ref());
    }

    fn settle(&mut self, text: &str) -> Option<Settled> {
        match self.pruning.as_ref().map(|pruning| &pruning.outlook).filter(|outlook| outlook.has_weights()) {
            None => self.settle_plainly(text),
            // Runs that fade stay alive, so following them without weights would be in vain.
            Some(outlook) if outlook.fades() => {
                self.settle_by_weight(text).or_else(|| self.settle_plainly(text))
            }
            Some(_) => self.settle_plainly(text).or_else(|| self.settle_by_weight(text)),
        }
    }

    fn settle_plainly(&mut self, text: &str) -> Option<Settled> {
        let (scan, graph) = (&mut self.scan.as_mut()?.0, &self.core.graph);
        let position = scan.first_pending_marker(graph, text, self.disjoint)?;
        scan.settle_at(graph, text, position)
    }

    /// Following runs with their weights is slow, and fails if they do not fade. So in a window that keeps growing,
    /// the tries get rarer, and each looks at a small share of it.
    fn settle_by_weight(&mut self, text: &str) -> Option<Settled> {
        let (scan, pruning, graph) = (&mut self.scan.as_mut()?.0, self.pruning.as_ref()?, &self.core.graph);
        let (held, block) = (scan.position(), self.core.tuning.block);
        if held < self.next_try {
            return None;
        }
        self.next_try =
            if held <= ALWAYS_TRY { 0 } else { held + if held <= block { held / 8 } else { held } };
        let position = pruning.outlook.cutoff(
            (scan, graph, text),
            &pruning.floor,
            self.disjoint,
            block.max(held / 16),
        )?;
        scan.settle_at(graph, text, position)
    }

    /// The earliest marker of a run that is alive and may reach the floor, whatever rows lie across it.
    pub(crate) fn pending_marker(&mut self, text: &str) -> Option<usize> {
        let (scan, graph) = (&mut self.scan.as_mut()?.0, &self.core.graph);
        let by_weight = self.pruning.as_ref().filter(|pruning| pruning.outlook.fades());
        let by_weight = by_weight
            .and_then(|it| it.outlook.cutoff((scan, graph, text), &it.floor, false, self.core.tuning.block));
        by_weight.or_else(|| scan.first_pending_marker(graph, text, false))
    }

    /// Where the window could end under another floor.
    pub(crate) fn cutoff_under(
        &mut self,
        outlook: &Outlook,
        floor: &Floor<Boxed>,
        text: &str,
    ) -> Option<usize> {
        outlook.cutoff((&mut self.scan.as_mut()?.0, &self.core.graph, text), floor, self.disjoint, usize::MAX)
    }
}

impl Drop for Cutter {
    fn drop(&mut self) {
        // A panic may have left the caches half updated.
        if !std::thread::panicking()
            && let Some(mut pool) = lock(&self.core.pool)
        {
            pool.extend(self.scan.take());
        }
    }
}
