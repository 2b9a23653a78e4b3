//! Drives the two passes over a text, block by block.
//!
//! The forward pass remembers of each block only where it lies and which states it starts with. The backward pass
//! replays a block to get its trace. So memory hardly grows with the text, a block in which nothing is accepted is
//! not read again, and the DFAs can be emptied between any two blocks.
//!
//! Positions count from the start of the text that is passed in. That is the same in all calls between two
//! restarts, except that it may grow.

use std::{fmt, ops::Range};

use crate::{
    Event, Facts, Op, Slot, Tuning,
    backward::Backward,
    forward::Forward,
    graph::Graph,
    layout::Goal,
    set_id::Flags,
    sifting::Sifting,
    strategy::{PATIENCE, Strategy},
};

pub(crate) struct Block {
    pub(crate) range: Range<usize>,
    /// Where in `Scan::block_states` the states at its start are.
    states: Range<usize>,
    sparse: bool,
    sifted: bool,
    accepted: bool,
    /// How many marked states at its start led to an alive one when [`Scan::first_pending_marker`] last came by.
    pub(crate) pending: Option<usize>,
}

/// Takes the operations of some positions, and tells whether to go on.
type Weigh<'a> = dyn FnMut(&[Event], &[Op]) -> bool + 'a;

/// The state of a scan, with its buffers and caches.
pub struct Scan {
    pub(crate) tuning: Tuning,
    pub(crate) strategy: Strategy,
    pub(crate) sifting: Sifting,
    pub(crate) forward: Forward,
    pub(crate) backward: Backward,
    /// In the order of the text. Between two that do not touch, only the idle state was alive.
    pub(crate) blocks: Vec<Block>,
    block_states: Vec<u32>,
    /// The block whose trace `forward` holds.
    loaded: Option<usize>,
    /// How far the text has been scanned, and the states that are alive there, the idle one first.
    pub(crate) position: usize,
    pub(crate) states: Vec<u32>,
    /// The states at the start of the text.
    initial: Vec<u32>,
}

impl Scan {
    /// A scan for this graph, which all later calls must be given again.
    pub fn new(graph: &Graph, tuning: Tuning) -> Self {
        Self {
            tuning,
            strategy: Strategy::new(),
            sifting: Sifting::default(),
            initial: Vec::new(),
            forward: Forward::new(graph, tuning),
            backward: Backward::new(graph),
            blocks: Vec::new(),
            block_states: Vec::new(),
            loaded: None,
            position: 0,
            states: Vec::new(),
        }
    }

    /// How far the text has been scanned.
    #[inline]
    pub fn position(&self) -> usize {
        self.position
    }

    /// The facts, which must be complete for each position that is scanned.
    pub fn facts(&mut self) -> &mut Facts {
        &mut self.forward.facts
    }

    /// Starts on a new text with these states, the idle one first.
    pub fn restart(&mut self, states: impl Iterator<Item = u32>) {
        self.initial.clear();
        self.initial.extend(states);
        self.start_over();
    }

    fn start_over(&mut self) {
        self.blocks.clear();
        self.block_states.clear();
        self.states.clone_from(&self.initial);
        self.sifting.restart();
        (self.position, self.loaded) = (0, None);
    }

    /// The states that are alive at the [position](Self::position), the idle one first.
    pub fn states(&self) -> &[u32] {
        &self.states
    }

    /// Scans on to the end of `text`, or until it has stepped over `budget` bytes. If the text is not
    /// `complete`, more may follow.
    pub fn advance(&mut self, graph: &Graph, text: &str, complete: bool, budget: usize) {
        // Runs that the sieve let start for lack of text may be long and costly. With at least as much new text as
        // old, it is cheaper to sift that again.
        if self.sifting.doubtful.is_some_and(|then| then < text.len())
            && text.len() - self.position >= self.position
        {
            self.start_over();
        }
        if let Some(needs) = self.strategy.sample(graph, &text.as_bytes()[self.position..], &self.tuning) {
            self.forward.set_needs(needs);
            self.loaded = None;
        }
        if self.strategy.hold == 0
            && self.forward.stepper.is_quiet(&self.states)
            && let Some(position) = self.find_resumption(graph, text, complete)
        {
            self.resume_at(graph, text, position);
        }
        let mut stepped = 0;
        while self.position < text.len() && stepped < budget {
            let from = self.position;
            if self.sifts(graph, text) {
                stepped += self.sift_block(graph, text, complete);
                self.strategy.sifted(self.position - from, &self.tuning);
            } else {
                stepped += self.scan_block(graph, text, complete);
            }
            self.sifting.passed(self.position - from);
        }
    }

    /// Scans one block, skips what it can after it, and returns the block's length.
    fn scan_block(&mut self, graph: &Graph, text: &str, complete: bool) -> usize {
        let start = self.position;
        let end = text.len().min(start + self.tuning.block);
        let sparse = self.strategy.wants_sparse(&self.tuning);
        if sparse {
            graph.tabulate();
        }
        self.forward.make_room();
        self.forward.begin(graph, start, end - start, &self.states, sparse);
        let mut resume = None;
        while resume.is_none() && self.position < end {
            // While skipping is on hold, nothing needs to stop at a quiet position, and so lanes can run.
            let (until, stop) = match self.strategy.hold {
                _ if self.strategy.skip.is_none() => (end, Flags::NONE),
                0 => (end.min(self.position + PATIENCE), Flags::QUIET),
                hold => (end.min(self.position + hold), Flags::NONE),
            };
            let from = self.position;
            self.position = self.forward.run(graph, text, from..until, stop, self.tuning.cache);
            self.strategy.hold = self.strategy.hold.saturating_sub(self.position - from);
            if stop == Flags::QUIET {
                self.strategy.waited(
                    self.position - from,
                    self.forward.id(self.position).has(Flags::QUIET),
                    &self.tuning,
                );
            }
            if self.strategy.hold == 0 && self.forward.id(self.position).has(Flags::QUIET) {
                resume = self.find_resumption(graph, text, complete);
            }
            if self.forward.is_full(self.tuning.cache) {
                break;
            }
        }

        let len = self.position - start;
        self.strategy.scanned(graph, len, &self.forward, &self.tuning);
        self.end_block(start, false);
        match resume {
            Some(position) => self.resume_at(graph, text, position),
            None => self.keep_last_states(graph),
        }
        len
    }

    /// Notes the block that `forward` has just scanned from `start`, where `states` were alive.
    #[inline]
    pub(crate) fn end_block(&mut self, start: usize, sifted: bool) {
        let states = self.block_states.len()..self.block_states.len() + self.states.len();
        self.block_states.extend_from_slice(&self.states);
        self.loaded = Some(self.blocks.len());
        let Forward { sparse, accepted, .. } = self.forward;
        self.blocks.push(Block {
            range: start..self.position,
            states,
            sparse,
            sifted,
            accepted,
            pending: None,
        });
    }

    #[inline]
    pub(crate) fn keep_last_states(&mut self, graph: &Graph) {
        self.states.clear();
        self.states.extend_from_slice(self.forward.states(graph, self.forward.id(self.position)));
    }

    /// A later position at which only the idle run matters. The present one must be quiet.
    #[inline]
    fn find_resumption(&mut self, graph: &Graph, text: &str, complete: bool) -> Option<usize> {
        let skip = self.strategy.skip.as_mut().filter(|_| self.position < text.len())?;
        let found = skip.finder.find(text, self.position);
        if found.is_none() && complete {
            return Some(text.len());
        }
        let mut hit = found.unwrap_or(text.len());
        // The text may end in the first bytes of a literal.
        if !complete {
            hit = hit.min(skip.horizon(text)).max(self.position);
        }
        let resume = skip.rewind(graph, text, self.position, hit);
        let from = resume.unwrap_or(self.position);
        // Another attempt before the hit is passed would find the same one, and rewind over the same text.
        self.strategy.hold = found.map_or(text.len(), |found| found + 1) - from;
        self.strategy.skipped(from - self.position, hit - from, &self.tuning);
        resume
    }

    /// Drops the alive runs, and the last blocks if they hold nothing else.
    #[inline]
    pub(crate) fn resume_at(&mut self, graph: &Graph, text: &str, position: usize) {
        while let Some(block) = self.blocks.pop_if(|block| !block.accepted) {
            self.block_states.truncate(block.states.start);
            self.loaded = None;
        }
        self.position = position;
        self.states.clear();
        self.states.push(graph.idle_after[graph.classes.before(text.as_bytes(), position).0 as usize]);
    }

    /// Makes `forward` hold the trace of a block.
    pub(crate) fn load(&mut self, graph: &Graph, text: &str, index: usize) {
        if self.loaded.replace(index) != Some(index) {
            let block = &self.blocks[index];
            // The block fitted into the cache once, so this overfills it by that much at most.
            self.forward.make_room();
            let states = &self.block_states[block.states.clone()];
            self.forward.begin(graph, block.range.start, block.range.len(), states, block.sparse);
            if block.sifted {
                self.run_sifted(graph, text, block.range.clone(), usize::MAX);
            } else {
                self.forward.run(graph, text, block.range.clone(), Flags::NONE, usize::MAX);
            }
        }
    }

    /// Hands `weigh` the operations of all accepted runs, from the last position to the first. If the text
    /// is `complete`, runs may also be accepted at its end. Tells whether `weigh` took them all.
    pub fn trim(&mut self, graph: &Graph, text: &str, complete: bool, weigh: &mut Weigh) -> bool {
        self.backward.layout.reset(Goal::Accepted, std::iter::empty());
        let mut report = |backward: &Backward| {
            let (events, ops) = backward.events();
            weigh(events, ops)
        };
        if complete && self.states.iter().any(|&state| graph.can_end[state as usize]) {
            let end = self.forward.facts.letter(graph.classes.end(), self.position);
            self.backward.step_over_end(graph, &self.states, end, self.position);
            if !report(&self.backward) {
                return false;
            }
        }
        for index in (0..self.blocks.len()).rev() {
            // A block matters if a run ends in it, or one that ends later passes through it.
            if self.blocks[index].accepted || !self.backward.layout.is_empty() {
                self.load(graph, text, index);
                let mut position = self.blocks[index].range.end;
                while position > self.forward.start {
                    position = self.backward.walk(graph, &self.forward, text, position, self.tuning.cache);
                    if !report(&self.backward) {
                        return false;
                    }
                }
            }
        }
        true
    }

    /// After [`trim`](Self::trim): the states that are live at the start of the text, with their slots.
    pub fn live(&self) -> impl Iterator<Item = (u32, Slot)> + '_ {
        self.backward.layout.live()
    }
}

impl fmt::Debug for Scan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scan").field("position", &self.position).finish_non_exhaustive()
    }
}
