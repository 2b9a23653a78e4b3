//! The forward pass: which states are alive at each position of one block of text.

use std::ops::Range;

use wspan_semiring::steps;

use super::sets::Sets;
use crate::graph::{Graph, Move, SINK};

/// A flag on an id: a run entered the sink on the letter before.
pub(super) const ACCEPTED: u32 = 1;
/// A flag on an id: every live run needs one of the literals that the scan can skip to.
pub(super) const QUIET: u32 = 2;
/// In the table: this transition has not been worked out yet.
const UNKNOWN: u32 = 1 << 31;

/// A block is stepped either by a lazy DFA or, when that would thrash, by sparse sets of states. Either
/// way each position gets an *id* of its set, with flags in the two lowest bits. The DFA's ids are the
/// offsets of its rows, flags included, so a step is one addition and one load.
pub(super) struct Forward {
    /// A row has the next id for each class, and then the number of the set.
    table: Vec<u32>,
    /// Each set is its flags, the idle state, and the other states.
    sets: Sets,
    ids: Vec<u32>,
    /// The sets of a sparse block, each after its length.
    arena: Vec<u32>,
    /// The id at each position of the block where a letter starts.
    pub(super) trace: Vec<u32>,
    /// Where the block starts.
    pub(super) start: usize,
    pub(super) sparse: bool,
    /// Whether a run has been accepted in the block.
    pub(super) accepted: bool,
    /// How often the DFA was emptied, which ends the meaning of its ids.
    pub(super) generation: u32,
    /// Transitions that the DFA had to work out.
    pub(super) misses: usize,
    /// For each state, whether it needs a literal.
    needs: Vec<bool>,
    seen: Vec<bool>,
    next: Vec<u32>,
    moves: Vec<Move>,
}

impl Forward {
    pub(super) fn new(graph: &Graph) -> Self {
        Self {
            table: Vec::new(),
            sets: Sets::default(),
            ids: Vec::new(),
            arena: Vec::new(),
            trace: Vec::new(),
            start: 0,
            sparse: false,
            accepted: false,
            generation: 0,
            misses: 0,
            needs: vec![false; graph.state_count()],
            seen: vec![false; graph.state_count()],
            next: Vec::new(),
            moves: Vec::new(),
        }
    }

    pub(super) fn set_needs(&mut self, needs: Vec<bool>) {
        self.needs = needs;
        self.clear();
    }

    pub(super) fn is_quiet(&self, states: &[u32]) -> bool {
        states.iter().all(|&state| self.needs[state as usize])
    }

    /// The memory that the DFA takes.
    pub(super) fn bytes(&self) -> usize {
        4 * self.table.len() + self.sets.bytes()
    }

    /// Whether the block must end for lack of memory.
    #[inline]
    pub(super) fn is_full(&self, capacity: usize) -> bool {
        if self.sparse { 4 * self.arena.len() > capacity / 8 } else { self.bytes() > capacity }
    }

    pub(super) fn clear(&mut self) {
        self.table.clear();
        self.sets.clear();
        self.ids.clear();
        self.generation = self.generation.wrapping_add(1);
    }

    /// Starts a block of up to `len` bytes at `start`, with these states alive.
    pub(super) fn begin(&mut self, graph: &Graph, start: usize, len: usize, states: &[u32], sparse: bool) {
        // The last letter may reach past `len`.
        self.trace.resize(self.trace.len().max(len + 4), 0);
        (self.start, self.sparse, self.accepted) = (start, sparse, false);
        self.arena.clear();
        self.next.clear();
        self.next.push(if self.is_quiet(states) { QUIET } else { 0 });
        self.next.extend_from_slice(states);
        self.trace[0] = if sparse { self.store() } else { self.intern(graph) };
    }

    #[inline]
    pub(super) fn id(&self, position: usize) -> u32 {
        self.trace[position - self.start]
    }

    /// The states behind an id, the idle one first.
    #[inline]
    pub(super) fn states(&self, graph: &Graph, id: u32) -> &[u32] {
        if self.sparse {
            let at = id as usize >> 2;
            &self.arena[at + 1..at + self.arena[at] as usize]
        } else {
            &self.sets.get(self.table[(id + graph.width()) as usize])[1..]
        }
    }

    /// Steps over the letters that start in `range`, and returns the position after the last.
    /// It stops early on an id with a flag in `stop`, or when it has more than `capacity` bytes in use.
    pub(super) fn run(
        &mut self,
        graph: &Graph,
        text: &[u8],
        range: Range<usize>,
        stop: u32,
        capacity: usize,
    ) -> usize {
        let (mut position, end) = (range.start, range.end);
        let mut id = self.id(position);
        while position < end {
            if !self.sparse {
                (position, id) = self.run_known(graph, text, position..end, stop | UNKNOWN);
                if position >= end {
                    break;
                }
            }
            let class;
            (class, position) = graph.classes.after(text, position);
            if self.sparse {
                self.step(graph, id, class);
                id = self.store();
            } else {
                let cell = (id + class) as usize;
                if self.table[cell] == UNKNOWN {
                    self.misses += 1;
                    self.step(graph, id, class);
                    self.table[cell] = self.intern(graph);
                }
                id = self.table[cell];
            }
            self.trace[position - self.start] = id;
            self.accepted |= id & ACCEPTED != 0;
            if id & stop != 0 || self.is_full(capacity) {
                break;
            }
        }
        steps::add(position - range.start);
        position
    }

    /// The hot loop: follows the table until the next transition has a flag in `stop`.
    #[inline(always)]
    fn run_known(&mut self, graph: &Graph, text: &[u8], range: Range<usize>, stop: u32) -> (usize, u32) {
        let (text, table, trace) = (&text[self.start..], &self.table[..], &mut self.trace[..]);
        let (mut at, end) = (range.start - self.start, range.end - self.start);
        let (mut id, mut flags) = (trace[at], 0);
        while at < end {
            let (class, after) = graph.classes.after(text, at);
            let next = table[id as usize + class as usize];
            if next & stop != 0 {
                break;
            }
            (id, at) = (next, after);
            trace[at] = id;
            flags |= id;
        }
        self.accepted |= flags & ACCEPTED != 0;
        (self.start + at, id)
    }

    /// Puts the flags and states that follow `id` on `class` into `self.next`.
    #[inline]
    fn step(&mut self, graph: &Graph, id: u32, class: u32) {
        let (mut next, mut moves) = (std::mem::take(&mut self.next), std::mem::take(&mut self.moves));
        let mut seen = std::mem::take(&mut self.seen);
        let idle = graph.idle_after[class as usize];
        next.clear();
        next.extend([0, idle]);
        let (mut accepted, mut quiet) = (false, self.needs[idle as usize]);
        for &state in self.states(graph, id) {
            steps::add(1);
            for &Move { target, .. } in graph.moves(state, class, &mut moves) {
                if target == SINK {
                    accepted = true;
                } else if !std::mem::replace(&mut seen[target as usize], true) {
                    quiet &= self.needs[target as usize];
                    next.push(target);
                }
            }
        }
        next[2..].iter().for_each(|&state| seen[state as usize] = false);
        next[0] = u32::from(accepted) * ACCEPTED + u32::from(quiet) * QUIET;
        (self.next, self.moves, self.seen) = (next, moves, seen);
    }

    /// The id of `self.next` in a sparse block.
    #[inline]
    fn store(&mut self) -> u32 {
        let at = self.arena.len();
        self.arena.extend_from_slice(&self.next);
        self.arena[at] = self.next.len() as u32;
        (at as u32) << 2 | self.next[0]
    }

    /// The id of `self.next` in the DFA.
    fn intern(&mut self, graph: &Graph) -> u32 {
        self.next[2..].sort_unstable();
        let (number, new) = self.sets.intern(&self.next);
        if new {
            let id = self.table.len().next_multiple_of(4) + self.next[0] as usize;
            self.table.resize(id + graph.width() as usize, UNKNOWN);
            self.table.push(number);
            self.ids.push(id as u32);
        }
        self.ids[number as usize]
    }
}
