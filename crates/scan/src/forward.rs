//! The forward pass: which states are alive at each position of one block of text.
//!
//! A block is stepped either by a lazy DFA or, where that would keep missing its cache, sparsely. Either way the
//! result is a trace with a [`SetId`] for each position, so the backward pass need not care which it was.

use std::ops::Range;

use hashbrown::HashMap;
use wspan_semiring::steps;

use crate::{
    Facts, Letter, Tuning,
    graph::Graph,
    set_id::{Flags, SetId},
    sets::Sets,
    stepper::Stepper,
};

pub(crate) struct Forward {
    tuning: Tuning,
    pub(crate) stepper: Stepper,
    /// The DFA's transitions: a row for each of `sets`, with a cell for each class.
    pub(crate) table: Vec<SetId>,
    /// The DFA's states. Each has the idle state first, and then the others ascending.
    sets: Sets<Flags>,
    /// For each idle state, the DFA's state that has only it.
    idle_ids: Vec<Option<SetId>>,
    pile: Pile,
    pub(crate) facts: Facts,
    /// The transitions where there are facts, by their cell and the number of the list of facts.
    with_facts: HashMap<(usize, u32), SetId>,
    /// The id at each position of the block where a letter starts. Inside a letter, it has what some earlier
    /// block left there.
    pub(crate) trace: Vec<SetId>,
    /// Where the block starts.
    pub(crate) start: usize,
    pub(crate) sparse: bool,
    /// Whether a run has been accepted in the block.
    pub(crate) accepted: bool,
    /// How often the DFA was emptied, which ends the meaning of its ids.
    pub(crate) generation: u32,
    /// Transitions that the DFA had to work out.
    pub(crate) misses: usize,
    /// Whether it has ever outgrown its cache.
    pub(crate) overflowed: bool,
}

/// The sets of a sparse block, one after another. A step writes its result straight behind the last.
struct Pile {
    /// Longer than what is in use, so that a step need not ask for room state by state.
    states: Vec<u32>,
    /// Where each set starts, and then where the last one ends.
    starts: Vec<u32>,
}

impl Pile {
    #[inline(always)]
    fn used(&self) -> usize {
        self.starts[self.starts.len() - 1] as usize
    }

    #[inline(always)]
    fn range(&self, id: SetId) -> Range<usize> {
        self.starts[id.place()] as usize..self.starts[id.place() + 1] as usize
    }

    /// The states of all sets, and room for one more set.
    #[inline(always)]
    fn split(&mut self, graph: &Graph) -> (&mut [u32], &mut [u32]) {
        let (used, needed) = (self.used(), self.used() + graph.state_count() + 1);
        if self.states.len() < needed {
            self.states.resize(needed + needed / 2, 0);
        }
        self.states.split_at_mut(used)
    }

    /// Makes the first `len` states of that room a set.
    #[inline(always)]
    fn keep(&mut self, len: usize, flags: Flags) -> SetId {
        self.starts.push((self.used() + len) as u32);
        SetId::new(self.starts.len() - 2, flags)
    }
}

impl Forward {
    pub(crate) fn new(graph: &Graph, tuning: Tuning) -> Self {
        Self {
            tuning,
            stepper: Stepper::new(graph),
            table: Vec::new(),
            sets: Sets::new(),
            idle_ids: vec![None; graph.first_busy as usize],
            pile: Pile { states: Vec::new(), starts: vec![0] },
            facts: Facts::new(),
            with_facts: HashMap::new(),
            trace: Vec::new(),
            start: 0,
            sparse: false,
            accepted: false,
            generation: 0,
            misses: 0,
            overflowed: false,
        }
    }

    /// Says which states need a literal. The DFA's flags depend on that, so it starts anew.
    pub(crate) fn set_needs(&mut self, needs: Vec<bool>) {
        self.stepper.needs = needs;
        self.clear();
    }

    /// The memory that the DFA takes.
    fn bytes(&self) -> usize {
        size_of_val(&self.table[..]) + self.sets.bytes() + 32 * self.with_facts.len()
    }

    /// Whether the block must end for lack of memory. The sets of a sparse block are never used twice, so they
    /// get only an eighth of `capacity`.
    #[inline]
    pub(crate) fn is_full(&self, capacity: usize) -> bool {
        if self.sparse { size_of::<u32>() * self.pile.used() > capacity / 8 } else { self.bytes() > capacity }
    }

    /// The states of all sets of a sparse block. A block of the DFA has none.
    #[inline]
    pub(crate) fn piled(&self) -> usize {
        self.pile.used()
    }

    /// Empties the DFA if it is past its size. That voids the trace, so it happens between blocks only.
    #[inline]
    pub(crate) fn make_room(&mut self) {
        if self.bytes() > self.tuning.cache {
            self.overflowed = true;
            self.clear();
        }
    }

    fn clear(&mut self) {
        self.table.clear();
        self.with_facts = HashMap::new();
        self.sets.clear();
        self.idle_ids.fill(None);
        self.generation = self.generation.wrapping_add(1);
    }

    /// Starts a block of up to `len` bytes at `start`, with these states alive.
    #[inline]
    pub(crate) fn begin(&mut self, graph: &Graph, start: usize, len: usize, states: &[u32], sparse: bool) {
        // The last letter may reach past `len`.
        if self.trace.len() < len + char::MAX.len_utf8() {
            self.trace.resize(len + char::MAX.len_utf8(), SetId::default());
        }
        (self.start, self.sparse, self.accepted) = (start, sparse, false);
        self.pile.starts.truncate(1);
        // After each skip only an idle state is alive, and hashing even that would cost more than the skip.
        let idle = if let (&[idle], false) = (states, sparse) { Some(idle as usize) } else { None };
        if let Some(id) = idle.and_then(|idle| self.idle_ids[idle]) {
            self.trace[0] = id;
            return;
        }
        self.pile.split(graph).1[..states.len()].copy_from_slice(states);
        let flags = Flags::QUIET.when(self.stepper.is_quiet(states));
        self.trace[0] = if sparse {
            self.pile.keep(states.len(), flags)
        } else {
            self.intern(graph, states.len(), flags)
        };
        idle.inspect(|&idle| self.idle_ids[idle] = Some(self.trace[0]));
    }

    #[inline]
    pub(crate) fn id(&self, position: usize) -> SetId {
        self.trace[position - self.start]
    }

    /// The states behind an id, the idle one first.
    #[inline]
    pub(crate) fn states(&self, graph: &Graph, id: SetId) -> &[u32] {
        if self.sparse {
            &self.pile.states[self.pile.range(id)]
        } else {
            self.sets.get(set_number(graph, id))
        }
    }

    /// Steps over the letters that start in `range`, and returns the position after the last. It stops early
    /// on an id with a flag in `stop`, or when it [is full](Self::is_full).
    #[inline]
    pub(crate) fn run(
        &mut self,
        graph: &Graph,
        text: &str,
        range: Range<usize>,
        stop: Flags,
        capacity: usize,
    ) -> usize {
        if self.facts.is_empty() {
            return self.run_plain(graph, text, range, stop, capacity);
        }
        let (mut position, mut next) = (range.start, self.facts.index_from(range.start));
        while position < range.end && (position == range.start || !self.is_full(capacity)) {
            position = match self.facts.place(next) {
                Some((at, list)) if at == position => {
                    next += 1;
                    self.step_with_facts(graph, text, position, list)
                }
                // A graph with guards has no literals, so there is no flag to stop at.
                later => self.run_plain(
                    graph,
                    text,
                    position..later.map_or(range.end, |it| it.0.min(range.end)),
                    Flags::NONE,
                    capacity,
                ),
            };
        }
        position
    }

    /// Steps over the letter at `position`, which has this list of facts, and returns the position after it.
    fn step_with_facts(&mut self, graph: &Graph, text: &str, position: usize, list: u32) -> usize {
        steps::add(1);
        let ((class, after), id) = (graph.classes.after(text.as_bytes(), position), self.id(position));
        let (letter, idle) = (self.facts.letter_with(class, list), graph.idle_after[class as usize]);
        let next = if self.sparse {
            let before = self.pile.range(id);
            let (sets, room) = self.pile.split(graph);
            let (len, flags) = self.stepper.step(graph, &sets[before], letter, idle, room);
            self.pile.keep(len, flags)
        } else if let Some(&known) = self.with_facts.get(&(id.cell(class), list)) {
            known
        } else {
            self.misses += 1;
            let (before, room) = (self.sets.get(set_number(graph, id)), self.pile.split(graph).1);
            let (len, flags) = self.stepper.step(graph, before, letter, idle, room);
            let next = self.intern(graph, len, flags);
            *self.with_facts.entry((id.cell(class), list)).or_insert(next)
        };
        self.record(after, next);
        after
    }

    /// [`run`](Self::run) over letters without facts.
    #[inline(never)]
    fn run_plain(
        &mut self,
        graph: &Graph,
        text: &str,
        range: Range<usize>,
        stop: Flags,
        capacity: usize,
    ) -> usize {
        let (mut position, end) = (range.start, range.end);
        // Lanes run ahead of the true position, so they cannot stop at a flag.
        if range.len() >= self.tuning.lanes && stop == Flags::NONE && !self.sparse {
            position = self.run_lanes(graph, text, range.clone(), self.tuning.cache);
        }
        let (text, mut id) = (text.as_bytes(), self.id(position));
        while position < end {
            if !self.sparse {
                (position, id) = self.run_known(graph, text, position..end, stop);
                // The flags at the start are old news: the caller has chosen to go on in spite of them.
                if position >= end || position > range.start && id.has(stop) {
                    break;
                }
            }
            let class;
            (class, position) = graph.classes.after(text, position);
            id = if self.sparse {
                self.step_sparse(graph, id, class, graph.idle_after[class as usize])
            } else {
                self.follow(graph, id, class)
            };
            self.record(position, id);
            if id.has(stop) || self.is_full(capacity) {
                break;
            }
        }
        position
    }

    #[inline(always)]
    pub(crate) fn record(&mut self, position: usize, id: SetId) {
        self.trace[position - self.start] = id;
        self.accepted |= id.has(Flags::ACCEPTED);
    }

    /// The hot loop: follows the table up to an unknown transition, or through one with a flag in `stop`.
    #[inline(always)]
    fn run_known(&mut self, graph: &Graph, text: &[u8], range: Range<usize>, stop: Flags) -> (usize, SetId) {
        let (text, table, trace) = (&text[self.start..], &self.table[..], &mut self.trace[..]);
        let (mut at, end) = (range.start - self.start, range.end - self.start);
        let (mut id, mut seen) = (trace[at], SetId::default());
        while at < end {
            steps::add(1);
            let (class, after) = graph.classes.after(text, at);
            let next = table[id.cell(class)];
            if next.is_unknown() {
                break;
            }
            (id, at) = (next, after);
            trace[at] = id;
            seen = seen.merge(id);
            if id.has(stop) {
                break;
            }
        }
        self.accepted |= seen.has(Flags::ACCEPTED);
        (self.start + at, id)
    }

    /// One step in a sparse block, after which `idle` is the idle state.
    #[inline(always)]
    pub(crate) fn step_sparse(&mut self, graph: &Graph, id: SetId, class: u32, idle: u32) -> SetId {
        let before = self.pile.range(id);
        let (sets, room) = self.pile.split(graph);
        let (len, flags) = self.stepper.step(graph, &sets[before], Letter::plain(class), idle, room);
        self.pile.keep(len, flags)
    }

    /// One step of the DFA.
    #[inline]
    pub(crate) fn follow(&mut self, graph: &Graph, id: SetId, class: u32) -> SetId {
        steps::add(1);
        match self.table[id.cell(class)] {
            SetId::UNKNOWN => self.work_out(graph, id, class),
            known => known,
        }
    }

    #[inline(never)]
    fn work_out(&mut self, graph: &Graph, id: SetId, class: u32) -> SetId {
        self.misses += 1;
        // A block of the DFA keeps no set in the pile, so its room serves as a buffer.
        let (before, room) = (self.sets.get(set_number(graph, id)), self.pile.split(graph).1);
        let (len, flags) =
            self.stepper.step(graph, before, Letter::plain(class), graph.idle_after[class as usize], room);
        let next = self.intern(graph, len, flags);
        self.table[id.cell(class)] = next;
        next
    }

    /// The DFA's state for the first `len` states in the pile's room.
    fn intern(&mut self, graph: &Graph, len: usize, flags: Flags) -> SetId {
        let set = &mut self.pile.split(graph).1[..len];
        set[1..].sort_unstable();
        let (number, places) = (self.sets.intern(flags, set) as usize, places_in_row(graph));
        self.table.resize(self.table.len().max((number + 1) * places * SetId::PLACE), SetId::UNKNOWN);
        SetId::new(number * places, flags)
    }
}

/// A row has a cell for each class, and starts as many cells late as its flags say.
fn places_in_row(graph: &Graph) -> usize {
    (graph.width() as usize + SetId::PLACE - 1).div_ceil(SetId::PLACE)
}

#[inline]
fn set_number(graph: &Graph, id: SetId) -> u32 {
    id.place() as u32 / places_in_row(graph) as u32
}
