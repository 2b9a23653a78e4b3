//! One backward step: from the states that are live after a letter to those before it, and the
//! operations on weights that this takes.
//!
//! Each live state owns a *slot*, which will hold the weighted rest of its runs. A state that only hands
//! that on inherits its successor's slot, so most letters need no operation, or one multiplication.

use wspan_semiring::steps;

use crate::graph::{Graph, Move, NO_MARKERS, ONE, SINK, Targets};

/// The slot of the sink. In a layout this place holds the [`Goal`] instead.
pub(crate) const SINK_SLOT: u32 = 0;
/// The slot of whichever idle state is alive.
pub(crate) const IDLE_SLOT: u32 = 1;
/// The length of a layout in which no other state is live.
pub(super) const RESERVED: usize = 2;

const FREE: u32 = u32::MAX;
/// A slot without an owner that an operation has yet to read.
const IN_USE: u32 = u32::MAX - 1;

/// Which runs a backward walk follows.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// Those that are accepted.
    Accepted,
    /// The given ones, back to their first marker.
    Marked,
    /// The given ones and those that are accepted, back to where none has a marker.
    Extents,
    /// The given ones, back to where they stopped being idle.
    Unmarked,
}

/// One live move. The operations of a state follow each other, and the last names the slot to fill.
#[derive(Clone, Copy, Default)]
pub(crate) struct Op {
    /// The slot of the move's target.
    pub(crate) slot: u32,
    pub(crate) set: u32,
    pub(crate) weights: [u32; 2],
    /// The slot of the move's source, or 0 if more operations for it follow.
    pub(crate) result: u32,
    /// The move places a run's first markers.
    pub(crate) first_markers: bool,
    /// The operation only multiplies `slot` by its first weight.
    pub(crate) scales: bool,
    /// This is the last operation at its position.
    pub(crate) last: bool,
}

/// The owner of each slot.
pub(super) struct Layout {
    pub(super) owners: Vec<u32>,
    slot_of: Vec<u32>,
    next: Vec<u32>,
    /// The states that have operations in this step, and where those end.
    writers: Vec<(u32, usize)>,
    scalings: Vec<Op>,
    moves: Vec<Move>,
}

impl Layout {
    pub(super) fn new(graph: &Graph) -> Self {
        let slot_of = vec![FREE; graph.state_count() + 1];
        Self {
            owners: Vec::new(),
            slot_of,
            next: Vec::new(),
            writers: Vec::new(),
            scalings: Vec::new(),
            moves: Vec::new(),
        }
    }

    pub(super) fn reset(&mut self, goal: Goal, states: impl Iterator<Item = u32>) {
        self.owners.clear();
        self.owners.extend([goal as u32, FREE].into_iter().chain(states));
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.owners.len() == RESERVED
    }

    #[inline]
    pub(super) fn follows_accepted(&self) -> bool {
        self.owners[0] == Goal::Accepted as u32
    }

    /// Each live state with its slot.
    pub(super) fn live(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        self.owners.iter().copied().zip(0..).skip(RESERVED).filter(|&(state, _)| state != FREE)
    }

    /// Steps back over a letter of `class`, before which `states` are alive, the idle one first.
    #[inline]
    pub(super) fn step(&mut self, graph: &Graph, states: &[u32], class: u32, ops: &mut Vec<Op>) {
        let accepted = self.follows_accepted();
        let marked = self.owners[0] != Goal::Unmarked as u32;
        self.slot_of[SINK as usize] =
            if accepted || self.owners[0] == Goal::Extents as u32 { SINK_SLOT } else { FREE };
        self.next.clear();
        self.next.resize(self.owners.len(), FREE);
        self.next[0] = self.owners[0];
        // A free slot is filed under the missing target, which is put right after.
        let missing = graph.state_count();
        for (slot, &state) in self.owners.iter().enumerate().skip(RESERVED) {
            self.slot_of[missing.min(state as usize)] = slot as u32;
        }
        self.slot_of[missing] = FREE;

        let (first, targets) = (ops.len(), graph.targets(class));
        self.writers.clear();
        let mut inherit = |state: u32, slot: u32, weight: u32| {
            let free = self.next[slot as usize] == FREE;
            if free {
                self.next[slot as usize] = state;
                if weight != ONE {
                    self.scalings.push(Op { slot, weights: [weight, ONE], scales: true, ..Op::default() });
                }
            }
            free
        };
        for &state in states {
            steps::add(1);
            if let Some(&Targets { states, weights, more: false, plain }) = targets.get(state as usize) {
                let [a, b] = states.map(|target| self.slot_of[target as usize]);
                let (slot, weight) = if a < b { (a, weights[0]) } else { (b, weights[1]) };
                if slot == FREE || plain && accepted && a.max(b) == FREE && inherit(state, slot, weight) {
                    continue;
                }
            }
            let idle = state < graph.first_busy;
            if !accepted && (idle || graph.marked[state as usize] != marked) {
                continue;
            }
            let moves = graph.moves(state, class, &mut self.moves);
            let slot_of = |it: &Move| self.slot_of[it.target as usize];
            let mut live = moves.iter().filter(|it| slot_of(it) != FREE);
            let Some(one) = live.next() else { continue };
            if let (false, None, Some(weight)) = (idle, live.next(), one.plain_weight())
                && inherit(state, slot_of(one), weight)
            {
                continue;
            }
            ops.extend(idle.then_some(Op { slot: IDLE_SLOT, ..Op::default() }));
            ops.extend(moves.iter().filter(|it| slot_of(it) != FREE).map(|it| Op {
                slot: slot_of(it),
                set: it.set,
                weights: it.weights,
                first_markers: it.set != NO_MARKERS && !graph.marked[state as usize],
                ..Op::default()
            }));
            self.writers.push((state, ops.len()));
        }
        if !self.writers.is_empty() {
            self.allot(graph, first, ops);
        }
        // Scalings come last, so that the other operations read their slots as they were.
        if !self.scalings.is_empty() {
            ops.append(&mut self.scalings);
        }
        ops[first..].last_mut().into_iter().for_each(|op| op.last = true);

        for &state in &self.owners[RESERVED..] {
            self.slot_of[missing.min(state as usize)] = FREE;
        }
        while self.next.len() > RESERVED && self.next.last() == Some(&FREE) {
            self.next.pop();
        }
        std::mem::swap(&mut self.owners, &mut self.next);
    }

    /// Gives each writer the lowest slot that no later one reads, so that slots are updated in place.
    fn allot(&mut self, graph: &Graph, first: usize, ops: &mut [Op]) {
        let mut free = RESERVED;
        for (index, &(state, end)) in self.writers.iter().enumerate().rev() {
            ops[end - 1].result = IDLE_SLOT;
            if state >= graph.first_busy {
                while self.next.get(free).is_some_and(|&owner| owner != FREE) {
                    free += 1;
                }
                self.next.resize(self.next.len().max(free + 1), FREE);
                self.next[free] = state;
                ops[end - 1].result = free as u32;
            }
            let start = index.checked_sub(1).map_or(first, |before| self.writers[before].1);
            for op in &ops[start..end] {
                if self.next[op.slot as usize] == FREE {
                    self.next[op.slot as usize] = IN_USE;
                }
            }
        }
        self.next.iter_mut().filter(|owner| **owner == IN_USE).for_each(|owner| *owner = FREE);
    }
}
