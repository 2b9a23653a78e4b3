//! The scan under a [sieve](crate::sieve): runs start only where that lets them.
//!
//! At any other position the idle state is replaced by one without moves. So between two starts that are far apart,
//! nothing is alive and nothing is read, and around one, only its own runs are.
//!
//! A threshold brings its sieve. Without one, the scan makes a sieve without losses once it has set its DFA aside.

use std::{ops::Range, sync::Arc};

use crate::{
    Scan,
    graph::{Graph, SINK},
    sieve::{Sieve, starts::Starts},
};

/// In place of the idle state, where no run may start. The sink serves, since it has no moves.
const NO_START: u32 = SINK;
/// With a literal that is rarer than this in hits a byte, skipping to it is faster than any sieve.
const RARE_LITERAL: f64 = 2e-3;

#[derive(Default)]
pub(crate) struct Sifting {
    /// It outlives its use, so that its verdict is kept for the next document with the same threshold.
    starts: Option<Starts>,
    /// The caller has given a sieve.
    wanted: bool,
    /// The scan's own, once it has been asked for.
    without_losses: Option<Option<Arc<Sieve>>>,
    /// The positions at which a run may start, ascending, in the blocks that were sifted and up to `sifted_to`.
    kept: Vec<usize>,
    sifted_to: usize,
    /// If some starts got through only because the text ended too soon after them, its length then.
    pub(crate) doubtful: Option<usize>,
}

impl Sifting {
    pub(crate) fn restart(&mut self) {
        self.kept.clear();
        (self.sifted_to, self.doubtful) = (0, None);
    }

    fn switch_to(&mut self, sieve: &Arc<Sieve>) {
        if self.starts.as_ref().is_none_or(|old| !Arc::ptr_eq(&old.sieve, sieve)) {
            self.starts = Some(Starts::new(sieve.clone()));
        }
    }

    /// Tells whether there is one.
    #[inline(never)]
    fn switch_to_own(&mut self, graph: &Graph) -> bool {
        let sieve = self.without_losses.get_or_insert_with(|| Sieve::without_losses(graph).map(Arc::new));
        sieve.clone().inspect(|sieve| self.switch_to(sieve)).is_some()
    }

    pub(crate) fn passed(&mut self, bytes: usize) {
        self.starts.iter_mut().for_each(|starts| starts.passed(bytes));
    }
}

impl Scan {
    /// Lets the scan drop the runs that the sieve does, from here on, if that pays.
    pub fn set_sieve(&mut self, sieve: Option<&Arc<Sieve>>) {
        self.sifting.wanted = sieve.is_some();
        sieve.inspect(|sieve| self.sifting.switch_to(sieve));
    }

    /// Whether the next block is to be sifted.
    #[inline]
    pub(crate) fn sifts(&mut self, graph: &Graph, text: &str) -> bool {
        let alive = self.strategy.alive;
        if !(self.sifting.wanted || alive > 0 && self.sifting.switch_to_own(graph)) {
            return false;
        }
        let Some(starts) = &mut self.sifting.starts else { return false };
        // What is sifted stays so, which keeps the list of starts in order.
        self.position < self.sifting.sifted_to
            || (self.strategy.rarity > RARE_LITERAL || self.tuning.always_sift)
                && starts.pays(graph, text, self.position, alive, &self.tuning)
    }

    /// Goes to the next start if no run is alive, and scans one block from there. Returns the block's length.
    pub(crate) fn sift_block(&mut self, graph: &Graph, text: &str, complete: bool) -> usize {
        let Sifting { starts: Some(starts), kept, sifted_to, doubtful, .. } = &mut self.sifting else {
            return 0;
        };
        if self.position >= *sifted_to {
            if self.blocks.is_empty() {
                kept.clear();
            }
            *sifted_to = text.ceil_char_boundary(self.position + self.tuning.block);
            starts.sift(graph, text, self.position..*sifted_to, &self.tuning, kept);
            if !complete && kept.last().is_some_and(|last| last + 4 * starts.sieve.depth() > text.len()) {
                doubtful.get_or_insert(text.len());
            }
        }
        let (next, end) =
            (kept.get(kept.partition_point(|&start| start < self.position)).copied(), *sifted_to);
        if self.states.len() == 1 && next != Some(self.position) {
            self.resume_at(graph, text, next.unwrap_or(end));
            if next.is_none() {
                return 0;
            }
        }
        let start = self.position;
        if next != Some(start) {
            self.states[0] = NO_START;
        }
        graph.tabulate();
        self.forward.begin(graph, start, end - start, &self.states, true);
        self.position = self.run_sifted(graph, text, start..end, self.tuning.cache);
        self.end_block(start, true);
        self.keep_last_states(graph);
        self.position - start
    }

    /// Steps sparsely until no run is alive, and at most over `range`. The end of the range has not been sifted,
    /// so a run may start there.
    pub(crate) fn run_sifted(
        &mut self,
        graph: &Graph,
        text: &str,
        range: Range<usize>,
        capacity: usize,
    ) -> usize {
        let kept = &self.sifting.kept;
        let mut later = &kept[kept.partition_point(|&start| start <= range.start)..];
        let (mut position, mut id) = (range.start, self.forward.id(range.start));
        while position < range.end {
            let class;
            (class, position) = graph.classes.after(text.as_bytes(), position);
            let is_start = later.first() == Some(&position);
            later = &later[usize::from(is_start)..];
            let idle =
                if is_start || position == range.end { graph.idle_after[class as usize] } else { NO_START };
            id = self.forward.step_sparse(graph, id, class, idle);
            self.forward.record(position, id);
            if self.forward.states(graph, id) == [NO_START] || self.forward.is_full(capacity) {
                break;
            }
        }
        position
    }
}
