//! The forward pass: which states are alive at each position of one block of text.

use std::ops::Range;

use wspan_semiring::steps;

use super::{Tuning, sets::Sets};
use crate::graph::{Graph, Move, SINK, Targets};

/// A flag on an id: a run entered the sink on the letter before.
pub(super) const ACCEPTED: u32 = 1;
/// A flag on an id: every live run needs one of the literals that the scan can skip to.
pub(super) const QUIET: u32 = 2;
/// In the table: this transition has not been worked out yet.
pub(super) const UNKNOWN: u32 = 1 << 31;

/// A block is stepped either by a lazy DFA or, when that would thrash, by sparse sets of states. Either
/// way each position gets an *id* of its set, with flags in the two lowest bits. The DFA's ids are the
/// offsets of its rows, flags included, so a step is one addition and one load.
pub(super) struct Forward {
    tuning: Tuning,
    /// A row has the next id for each class, and then the number of the set.
    pub(super) table: Vec<u32>,
    /// Each set is its flags, the idle state, and the other states.
    sets: Sets,
    ids: Vec<u32>,
    /// For each idle state, the id of the set that has only it.
    idle_ids: Vec<Option<u32>>,
    /// Up to `used`, the sets of a sparse block, each after its number of states.
    arena: Vec<u32>,
    used: usize,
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
    /// Whether it has ever outgrown its cache.
    pub(super) overflowed: bool,
    /// For each state, whether it needs a literal.
    needs: Vec<bool>,
    /// For each state, the `clock` of the step that last reached it.
    stamps: Vec<u64>,
    clock: u64,
    moves: Vec<Move>,
}

impl Forward {
    pub(super) fn new(graph: &Graph, tuning: Tuning) -> Self {
        Self {
            tuning,
            table: Vec::new(),
            sets: Sets::default(),
            ids: Vec::new(),
            idle_ids: vec![None; graph.first_busy as usize],
            arena: Vec::new(),
            used: 0,
            trace: Vec::new(),
            start: 0,
            sparse: false,
            accepted: false,
            generation: 0,
            misses: 0,
            overflowed: false,
            needs: vec![false; graph.state_count()],
            stamps: vec![0; graph.state_count()],
            clock: 0,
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
    fn bytes(&self) -> usize {
        4 * self.table.len() + self.sets.bytes()
    }

    /// Whether the block must end for lack of memory.
    #[inline]
    pub(super) fn is_full(&self, capacity: usize) -> bool {
        if self.sparse { 4 * self.used > capacity / 8 } else { self.bytes() > capacity }
    }

    /// Empties the DFA if it is past its size.
    #[inline]
    pub(super) fn make_room(&mut self) {
        if self.bytes() > self.tuning.cache {
            self.overflowed = true;
            self.clear();
        }
    }

    fn clear(&mut self) {
        self.table.clear();
        self.sets.clear();
        self.ids.clear();
        self.idle_ids.fill(None);
        self.generation = self.generation.wrapping_add(1);
    }

    /// Starts a block of up to `len` bytes at `start`, with these states alive.
    #[inline]
    pub(super) fn begin(&mut self, graph: &Graph, start: usize, len: usize, states: &[u32], sparse: bool) {
        // The last letter may reach past `len`.
        if self.trace.len() < len + 4 {
            self.trace.resize(len + 4, 0);
        }
        (self.start, self.sparse, self.accepted, self.used) = (start, sparse, false, 0);
        // After each skip only an idle state is alive.
        let idle = if let (&[idle], false) = (states, sparse) { Some(idle as usize) } else { None };
        if let Some(id) = idle.and_then(|idle| self.idle_ids[idle]) {
            self.trace[0] = id;
            return;
        }
        self.arena.resize(self.arena.len().max(2 + states.len()), 0);
        self.arena[0] = states.len() as u32;
        self.arena[1] = if self.is_quiet(states) { QUIET } else { 0 };
        self.arena[2..][..states.len()].copy_from_slice(states);
        self.trace[0] = if sparse { self.keep() } else { self.intern(graph) };
        idle.inspect(|&idle| self.idle_ids[idle] = Some(self.trace[0]));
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
            &self.arena[at + 2..][..self.arena[at] as usize]
        } else {
            &self.sets.get(self.table[(id + graph.width()) as usize])[1..]
        }
    }

    /// Steps over the letters that start in `range`, and returns the position after the last. It stops early
    /// on an id with a flag in `stop`, or when it [is full](Self::is_full).
    #[inline]
    pub(super) fn run(
        &mut self,
        graph: &Graph,
        text: &str,
        range: Range<usize>,
        stop: u32,
        capacity: usize,
    ) -> usize {
        let (mut position, end) = (range.start, range.end);
        if range.len() >= self.tuning.lanes && stop == 0 && !self.sparse {
            position = self.run_lanes(graph, text, range.clone(), self.tuning.cache);
        }
        let (text, mut id) = (text.as_bytes(), self.id(position));
        while position < end {
            if !self.sparse {
                (position, id) = self.run_known(graph, text, position..end, stop);
                if position >= end || position > range.start && id & stop != 0 {
                    break;
                }
            }
            let class;
            (class, position) = graph.classes.after(text, position);
            id = if self.sparse {
                self.step(graph, id as usize >> 2, class);
                self.keep()
            } else {
                self.follow(graph, id, class)
            };
            self.trace[position - self.start] = id;
            self.accepted |= id & ACCEPTED != 0;
            if id & stop != 0 || self.is_full(capacity) {
                break;
            }
        }
        steps::add(position - range.start);
        position
    }

    /// The hot loop: follows the table up to an unknown transition, or through one with a flag in `stop`.
    #[inline(always)]
    fn run_known(&mut self, graph: &Graph, text: &[u8], range: Range<usize>, stop: u32) -> (usize, u32) {
        let (text, table, trace) = (&text[self.start..], &self.table[..], &mut self.trace[..]);
        let (mut at, end) = (range.start - self.start, range.end - self.start);
        let (mut id, mut flags) = (trace[at], 0);
        while at < end {
            let (class, after) = graph.classes.after(text, at);
            let next = table[id as usize + class as usize];
            if next & UNKNOWN != 0 {
                break;
            }
            (id, at) = (next, after);
            trace[at] = id;
            flags |= id;
            if id & stop != 0 {
                break;
            }
        }
        self.accepted |= flags & ACCEPTED != 0;
        (self.start + at, id)
    }

    /// One step of the DFA.
    #[inline]
    pub(super) fn follow(&mut self, graph: &Graph, id: u32, class: u32) -> u32 {
        match self.table[(id + class) as usize] {
            UNKNOWN => self.work_out(graph, id, class),
            known => known,
        }
    }

    #[inline(never)]
    fn work_out(&mut self, graph: &Graph, id: u32, class: u32) -> u32 {
        self.misses += 1;
        // The arena is free in a block of the DFA, so the set takes one sparse step there.
        let set = self.sets.get(self.table[(id + graph.width()) as usize]);
        self.used = 1 + set.len();
        self.arena.resize(self.arena.len().max(self.used), 0);
        self.arena[0] = set.len() as u32 - 1;
        self.arena[1..self.used].copy_from_slice(set);
        self.step(graph, 0, class);
        self.table[(id + class) as usize] = self.intern(graph);
        self.table[(id + class) as usize]
    }

    /// Writes what follows the arena's set at `from` on `class` after the sets that are in use.
    #[inline(always)]
    fn step(&mut self, graph: &Graph, from: usize, class: u32) {
        let room = self.used + graph.state_count() + 3;
        if self.arena.len() < room {
            self.arena.resize(room + room / 2, 0);
        }
        let (old, new) = self.arena.split_at_mut(self.used);
        let (stamps, targets) = (&mut self.stamps[..], graph.targets(class));
        self.clock += 1;
        let (now, missing) = (self.clock, graph.state_count() as u32);
        new[2] = graph.idle_after[class as usize];
        let mut len = 3;
        let mut add = |target: u32| {
            if stamps[target as usize] != now {
                stamps[target as usize] = now;
                new[len] = target;
                len += usize::from(target != SINK);
            }
        };
        for &state in &old[from + 2..][..old[from] as usize] {
            steps::add(1);
            match targets.get(state as usize) {
                Some(&Targets { states: [a, b], more: false, .. }) => {
                    if a != missing {
                        add(a);
                        if b != missing {
                            add(b);
                        }
                    }
                }
                _ => graph.moves(state, class, &mut self.moves).iter().for_each(|it| add(it.target)),
            }
        }
        let quiet = new[2..len].iter().all(|&state| self.needs[state as usize]);
        new[0] = len as u32 - 2;
        new[1] = u32::from(stamps[SINK as usize] == now) * ACCEPTED + u32::from(quiet) * QUIET;
    }

    /// The id of the set that was written last, in a sparse block.
    #[inline(always)]
    fn keep(&mut self) -> u32 {
        let at = self.used;
        self.used += 2 + self.arena[at] as usize;
        (at as u32) << 2 | self.arena[at + 1]
    }

    /// The id of the set that was written last, in the DFA.
    fn intern(&mut self, graph: &Graph) -> u32 {
        let len = self.arena[self.used] as usize;
        let set = &mut self.arena[self.used + 1..][..1 + len];
        set[2..].sort_unstable();
        let (number, new) = self.sets.intern(set);
        if new {
            let id = self.table.len().next_multiple_of(4) + set[0] as usize;
            self.table.resize(id + graph.width() as usize, UNKNOWN);
            self.table.push(number);
            self.ids.push(id as u32);
        }
        self.ids[number as usize]
    }
}
