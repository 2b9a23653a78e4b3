//! One backward step: from the states that are live after a letter to those before it, and the
//! operations on weights that this takes.
//!
//! Each live state owns a *slot*, which will hold the weighted rest of its runs. A state that only hands
//! that on inherits its successor's slot, so most letters need no operation, or one multiplication.

use wspan_semiring::steps;

use crate::{
    Letter,
    graph::{Graph, Move, NO_MARKERS, ONE, SINK, Targets},
    op::{Effect, Op, Slot},
};

/// In place of a slot's owner, or of a state's slot: there is none. It is greater than any that there is.
const FREE: u32 = u32::MAX;
/// In place of a slot's owner: there is none, but an operation has yet to read the slot.
const IN_USE: u32 = u32::MAX - 1;

/// Which runs a backward walk follows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Goal {
    /// Those that are accepted.
    Accepted,
    /// The given ones, back to their first marker.
    Marked,
    /// The given ones and those that are accepted, back to where none has a marker.
    Extents,
    /// The given ones, back to where they stopped being idle.
    Unmarked,
}

/// The live states at one position, each with its slot.
pub(crate) struct Layout {
    pub(crate) goal: Goal,
    /// The state that owns each slot. The [reserved](Slot::RESERVED) ones are listed as free, and the last of the
    /// others has an owner, so that equal layouts are equal lists.
    pub(crate) owners: Vec<u32>,
    /// During a step, the inverse of `owners`. Between steps no state has a slot here.
    slot_of: Vec<u32>,
    /// During a step, the owners before the letter.
    next: Vec<u32>,
    /// The states that have operations in this step, and where those end.
    writers: Vec<(u32, usize)>,
    scalings: Vec<Op>,
    moves: Vec<Move>,
}

impl Layout {
    pub(crate) fn new(graph: &Graph) -> Self {
        let slot_of = vec![FREE; graph.state_count() + 1];
        Self {
            goal: Goal::Accepted,
            owners: Vec::new(),
            slot_of,
            next: Vec::new(),
            writers: Vec::new(),
            scalings: Vec::new(),
            moves: Vec::new(),
        }
    }

    pub(crate) fn reset(&mut self, goal: Goal, states: impl Iterator<Item = u32>) {
        self.goal = goal;
        self.owners.clear();
        self.owners.extend([FREE; Slot::RESERVED].into_iter().chain(states));
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.owners.len() == Slot::RESERVED
    }

    #[inline]
    pub(crate) fn follows_accepted(&self) -> bool {
        self.goal == Goal::Accepted
    }

    /// Each live state with its slot.
    pub(crate) fn live(&self) -> impl Iterator<Item = (u32, Slot)> + '_ {
        self.owners
            .iter()
            .copied()
            .zip((0..).map(Slot))
            .skip(Slot::RESERVED)
            .filter(|&(state, _)| state != FREE)
    }

    /// Steps back over a letter, before which `states` are alive, the idle one first.
    #[inline]
    pub(crate) fn step(&mut self, graph: &Graph, states: &[u32], letter: Letter, ops: &mut Vec<Op>) {
        let (accepted, marked) = (self.follows_accepted(), self.goal != Goal::Unmarked);
        self.slot_of[SINK as usize] =
            if accepted || self.goal == Goal::Extents { Slot::SINK.0 } else { FREE };
        self.next.clear();
        self.next.resize(self.owners.len(), FREE);
        // To spare a branch, free slots are entered as those of the state "nowhere", which is then reset.
        let nowhere = graph.nowhere();
        for (slot, &state) in self.owners.iter().enumerate().skip(Slot::RESERVED) {
            steps::add(1);
            self.slot_of[nowhere.min(state) as usize] = slot as u32;
        }
        self.slot_of[nowhere as usize] = FREE;

        let (first, targets) = (ops.len(), graph.targets(letter));
        self.writers.clear();
        // A state with one live move, and that plain, has the runs of its successor times a weight. So it takes
        // over that slot, unless another state has done so first.
        let mut inherit = |state: u32, slot: u32, weight: u32| {
            let free = self.next[slot as usize] == FREE;
            if free {
                self.next[slot as usize] = state;
                if weight != ONE {
                    self.scalings.push(Op {
                        slot: Slot(slot),
                        weights: [weight, ONE],
                        effect: Effect::Scale,
                        ..Op::default()
                    });
                }
            }
            free
        };
        for &state in states {
            steps::add(1);
            // The table settles the two common cases, a dead state and an heir, without listing the moves.
            if let Some(&Targets { states, weights, more: false, plain }) = targets.get(state as usize) {
                let [a, b] = states.map(|target| self.slot_of[target as usize]);
                let (slot, weight) = if a < b { (a, weights[0]) } else { (b, weights[1]) };
                if slot == FREE || plain && accepted && a.max(b) == FREE && inherit(state, slot, weight) {
                    continue;
                }
            }
            let idle = state < graph.first_busy;
            // A walk that follows given runs lets go of each where it crosses its first marker, or turns idle.
            if !accepted && (idle || graph.marked[state as usize] != marked) {
                continue;
            }
            let moves = graph.moves(state, letter, &mut self.moves);
            let slot_of = |it: &Move| self.slot_of[it.target as usize];
            let mut live = moves.iter().filter(|it| slot_of(it) != FREE);
            let Some(one) = live.next() else { continue };
            if let (false, None, Some(weight)) = (idle, live.next(), one.plain_weight())
                && inherit(state, slot_of(one), weight)
            {
                continue;
            }
            // The graph leaves out the idle state's own loop, by which it keeps the matches that start later.
            ops.extend(idle.then_some(Op { slot: Slot::IDLE, ..Op::default() }));
            ops.extend(moves.iter().filter(|it| slot_of(it) != FREE).map(|it| Op {
                slot: Slot(slot_of(it)),
                set: it.set,
                weights: it.weights,
                guard: it.guard,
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

        for &state in &self.owners[Slot::RESERVED..] {
            self.slot_of[nowhere.min(state) as usize] = FREE;
        }
        while self.next.len() > Slot::RESERVED && self.next.last() == Some(&FREE) {
            self.next.pop();
        }
        std::mem::swap(&mut self.owners, &mut self.next);
    }

    /// Gives each writer the lowest slot that no later one reads, so that slots are updated in place. It goes
    /// through the writers from the last, and so has seen all later reads when it chooses.
    fn allot(&mut self, graph: &Graph, first: usize, ops: &mut [Op]) {
        let mut free = Slot::RESERVED;
        for (index, &(state, end)) in self.writers.iter().enumerate().rev() {
            ops[end - 1].effect = Effect::Store(Slot::IDLE);
            if state >= graph.first_busy {
                while self.next.get(free).is_some_and(|&owner| owner != FREE) {
                    free += 1;
                }
                self.next.resize(self.next.len().max(free + 1), FREE);
                self.next[free] = state;
                ops[end - 1].effect = Effect::Store(Slot::new(free));
            }
            let start = index.checked_sub(1).map_or(first, |before| self.writers[before].1);
            for op in &ops[start..end] {
                if self.next[op.slot.index()] == FREE {
                    self.next[op.slot.index()] = IN_USE;
                }
            }
        }
        self.next.iter_mut().filter(|owner| **owner == IN_USE).for_each(|owner| *owner = FREE);
    }
}
