//! The two passes that need no weights, and so compile once for all semirings.
//!
//! The forward pass cuts the text into *blocks*, and remembers of each only where it lies and which states
//! it starts with. The backward pass replays a block to get its states at each position. So memory does not
//! grow with the text, a block in which nothing is accepted is not read again, and the DFAs can be emptied
//! between any two blocks.
//!
//! Positions count from the start of the text that is passed in, which is the same in all calls between
//! two restarts, except that it may grow.

mod backward;
mod forward;
mod lanes;
mod layout;
mod literals;
mod sets;
mod skip;
mod strategy;

use std::ops::Range;

use backward::Backward;
pub(crate) use backward::Event;
use forward::{Forward, QUIET};
use layout::Goal;
pub(crate) use layout::{IDLE_SLOT, Op, SINK_SLOT};
use strategy::Strategy;
pub use strategy::Tuning;
use wspan_vset::Error;

use crate::graph::Graph;

struct Block {
    range: Range<usize>,
    /// Where in `Scan::block_states` the states at its start are.
    states: Range<usize>,
    sparse: bool,
    accepted: bool,
    /// How many marked states at its start led to a live state when [`Scan::settle`] last came by.
    pending: Option<usize>,
}

/// Takes the operations of some positions.
type Weigh<'a> = dyn FnMut(&[Event], &[Op]) -> Result<(), Error> + 'a;

/// Where a window can end.
pub(crate) struct Settled {
    /// No live run has a marker before this position.
    pub(crate) position: usize,
    /// Where the runs that are unmarked at `position` had not left this idle state yet. With `None`, some
    /// go back to the start of the text.
    pub(crate) origin: Option<(usize, u32)>,
}

/// The state of a scan, with its buffers and caches.
pub(crate) struct Scan {
    tuning: Tuning,
    strategy: Strategy,
    forward: Forward,
    backward: Backward,
    blocks: Vec<Block>,
    block_states: Vec<u32>,
    /// The block whose trace `forward` holds.
    loaded: Option<usize>,
    /// How far the text has been scanned, and the states that are alive there, the idle one first.
    pub(crate) position: usize,
    states: Vec<u32>,
}

impl Scan {
    pub(crate) fn new(graph: &Graph, tuning: Tuning) -> Self {
        Self {
            tuning,
            strategy: Strategy::new(),
            forward: Forward::new(graph, tuning),
            backward: Backward::new(graph),
            blocks: Vec::new(),
            block_states: Vec::new(),
            loaded: None,
            position: 0,
            states: Vec::new(),
        }
    }

    /// Starts on a new text with these states, the idle one first.
    pub(crate) fn restart(&mut self, states: impl Iterator<Item = u32>) {
        self.blocks.clear();
        self.block_states.clear();
        self.states.clear();
        self.states.extend(states);
        (self.position, self.loaded) = (0, None);
    }

    /// Scans on to the end of `text`, or until it has stepped over `budget` bytes. If the text is not
    /// `complete`, more may follow.
    pub(crate) fn advance(&mut self, graph: &Graph, text: &str, complete: bool, budget: usize) {
        if let Some(needs) = self.strategy.sample(graph, &text.as_bytes()[self.position..], &self.tuning) {
            self.forward.set_needs(needs);
            self.loaded = None;
        }
        if self.strategy.hold == 0
            && self.forward.is_quiet(&self.states)
            && let Some(position) = self.find_resumption(graph, text, complete)
        {
            self.resume_at(graph, text, position);
        }
        let mut stepped = 0;
        while self.position < text.len() && stepped < budget {
            stepped += self.scan_block(graph, text, complete);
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
        let states = self.block_states.len()..self.block_states.len() + self.states.len();
        self.block_states.extend(self.states.iter().copied());

        let mut resume = None;
        while resume.is_none() && self.position < end {
            let (until, stop) = match self.strategy.hold {
                _ if self.strategy.skip.is_none() => (end, 0),
                0 => (end, QUIET),
                hold => (end.min(self.position + hold), 0),
            };
            let from = self.position;
            self.position = self.forward.run(graph, text, from..until, stop, self.tuning.cache);
            self.strategy.hold = self.strategy.hold.saturating_sub(self.position - from);
            if stop == QUIET {
                self.strategy.waited(self.position - from);
            }
            if self.strategy.hold == 0 && self.forward.id(self.position) & QUIET != 0 {
                resume = self.find_resumption(graph, text, complete);
            }
            if self.forward.is_full(self.tuning.cache) {
                break;
            }
        }

        let len = self.position - start;
        self.strategy.scanned(graph, len, &self.forward, &self.tuning);
        self.loaded = Some(self.blocks.len());
        let accepted = self.forward.accepted;
        self.blocks.push(Block { range: start..self.position, states, sparse, accepted, pending: None });
        match resume {
            Some(position) => self.resume_at(graph, text, position),
            None => {
                self.states.clear();
                self.states.extend_from_slice(self.forward.states(graph, self.forward.id(self.position)));
            }
        }
        len
    }

    /// With every live run in need of a literal: a later position from which only the idle run matters.
    #[inline]
    fn find_resumption(&mut self, graph: &Graph, text: &str, complete: bool) -> Option<usize> {
        let skip = self.strategy.skip.as_mut().filter(|_| self.position < text.len())?;
        let found = skip.find(text, self.position);
        if found.is_none() && complete {
            return Some(text.len());
        }
        let mut hit = found.unwrap_or(text.len());
        if !complete {
            hit = hit.min(skip.horizon(text)).max(self.position);
        }
        let resume = skip.rewind(graph, text, self.position, hit);
        let from = resume.unwrap_or(self.position);
        self.strategy.hold = found.map_or(text.len(), |found| found + 1) - from;
        self.strategy.skipped(from - self.position, hit - from, &self.tuning);
        resume
    }

    /// Drops the live runs, and the last blocks if they hold nothing else.
    #[inline]
    fn resume_at(&mut self, graph: &Graph, text: &str, position: usize) {
        while let Some(block) = self.blocks.pop_if(|block| !block.accepted) {
            self.block_states.truncate(block.states.start);
            self.loaded = None;
        }
        self.position = position;
        self.states.clear();
        self.states.push(graph.idle_after[graph.classes.before(text.as_bytes(), position).0 as usize]);
    }

    /// Makes `forward` hold the trace of a block.
    fn load(&mut self, graph: &Graph, text: &str, index: usize) {
        if self.loaded.replace(index) != Some(index) {
            let block = &self.blocks[index];
            // The block fitted into the cache once, so this overfills it by that much at most.
            self.forward.make_room();
            let states = &self.block_states[block.states.clone()];
            self.forward.begin(graph, block.range.start, block.range.len(), states, block.sparse);
            self.forward.run(graph, text, block.range.clone(), 0, usize::MAX);
        }
    }

    /// Hands `weigh` the operations of all accepted runs, from the last position to the first. If the text
    /// is `complete`, runs may also be accepted at its end.
    pub(crate) fn trim(
        &mut self,
        graph: &Graph,
        text: &str,
        complete: bool,
        weigh: &mut Weigh,
    ) -> Result<(), Error> {
        self.backward.layout.reset(Goal::Accepted, std::iter::empty());
        let mut report = |backward: &Backward| {
            let (events, ops) = backward.events();
            weigh(events, ops)
        };
        if complete && self.states.iter().any(|&state| graph.can_end[state as usize]) {
            self.backward.step_over_end(graph, &self.states, self.position);
            report(&self.backward)?;
        }
        for index in (0..self.blocks.len()).rev() {
            if self.blocks[index].accepted || !self.backward.layout.is_empty() {
                self.load(graph, text, index);
                let mut position = self.blocks[index].range.end;
                while position > self.forward.start {
                    position = self.backward.walk(graph, &self.forward, text, position, self.tuning.cache);
                    report(&self.backward)?;
                }
            }
        }
        Ok(())
    }

    /// After [`trim`](Self::trim): the states that are live at the start of the text, with their slots.
    pub(crate) fn live(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        self.backward.layout.live()
    }

    /// Finds up to where rows are settled, unless that is too little to be worth a new window. With
    /// `disjoint`, no row that starts before that position may end after it.
    pub(crate) fn settle(&mut self, graph: &Graph, text: &str, disjoint: bool) -> Option<Settled> {
        let marked = self.states.iter().copied().filter(|&state| graph.marked[state as usize]);
        self.backward.layout.reset(if disjoint { Goal::Extents } else { Goal::Marked }, marked);
        let (mut index, mut position) = (self.blocks.len(), self.position);
        while !self.backward.layout.is_empty() {
            index -= 1;
            position = self.follow(graph, text, index, position);
            // The set of pending states at a position only shrinks. If it has not, neither has any before it.
            let pending = Some(self.backward.layout.live().count()).filter(|&count| count > 0);
            if pending.is_some() && std::mem::replace(&mut self.blocks[index].pending, pending) == pending {
                return None;
            }
        }
        // The rest is scanned again, which must not take more than linear time in all.
        if position == 0 || self.position - position > position.max(self.tuning.block) {
            return None;
        }

        let states = if position == self.position { &self.states } else { self.states_at(graph, position) };
        let (idle, others) = (states[0], states[1..].to_vec());
        self.backward
            .layout
            .reset(Goal::Unmarked, others.into_iter().filter(|&it| !graph.marked[it as usize]));
        let mut origin = (position, idle);
        if !self.backward.layout.is_empty() {
            for index in (0..self.blocks.len().min(index + 1)).rev() {
                origin.0 = self.follow(graph, text, index, origin.0);
                origin.1 = self.states_at(graph, origin.0)[0];
                if self.backward.layout.is_empty() {
                    break;
                }
            }
        }
        Some(Settled { position, origin: self.backward.layout.is_empty().then_some(origin) })
    }

    /// Follows the layout's runs back from `position`, until they are gone or at the start of the block.
    fn follow(&mut self, graph: &Graph, text: &str, index: usize, mut position: usize) -> usize {
        self.load(graph, text, index);
        while position > self.forward.start && !self.backward.layout.is_empty() {
            position = self.backward.walk(graph, &self.forward, text, position, self.tuning.cache);
        }
        position
    }

    fn states_at(&self, graph: &Graph, position: usize) -> &[u32] {
        self.forward.states(graph, self.forward.id(position))
    }
}
