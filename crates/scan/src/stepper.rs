//! One forward step, from the states that are alive before a letter to those after it.

use wspan_semiring::steps;

use crate::{
    Letter,
    graph::{Graph, Move, SINK, Targets},
    set_id::Flags,
};

pub(crate) struct Stepper {
    /// For each state, whether each of its ways to acceptance needs one of the literals.
    pub(crate) needs: Vec<bool>,
    /// For each state, the `clock` of the step that last reached it. This keeps a state from being listed twice,
    /// without a set that would have to be emptied at each letter.
    stamps: Vec<u64>,
    clock: u64,
    moves: Vec<Move>,
}

impl Stepper {
    pub(crate) fn new(graph: &Graph) -> Self {
        let states = graph.state_count();
        Self { needs: vec![false; states], stamps: vec![0; states], clock: 0, moves: Vec::new() }
    }

    pub(crate) fn is_quiet(&self, states: &[u32]) -> bool {
        states.iter().all(|&state| self.needs[state as usize])
    }

    /// Writes the states after a letter to `after`, which has room for all of the graph's. `idle` goes
    /// first. Returns how many they are, and their flags.
    #[inline(always)]
    pub(crate) fn step(
        &mut self,
        graph: &Graph,
        before: &[u32],
        letter: Letter,
        idle: u32,
        after: &mut [u32],
    ) -> (usize, Flags) {
        self.clock += 1;
        let (stamps, now, targets) = (&mut self.stamps[..], self.clock, graph.targets(letter));
        after[0] = idle;
        let mut len = 1;
        let mut add = |target: u32| {
            if stamps[target as usize] != now {
                stamps[target as usize] = now;
                // The sink is stamped, but the next state overwrites it: accepted runs are not followed.
                after[len] = target;
                len += usize::from(target != SINK);
            }
        };
        for &state in before {
            steps::add(1);
            match targets.get(state as usize) {
                Some(&Targets { states: [first, second], more: false, .. }) => {
                    if first != graph.nowhere() {
                        add(first);
                        if second != graph.nowhere() {
                            add(second);
                        }
                    }
                }
                _ => graph.moves(state, letter, &mut self.moves).iter().for_each(|it| add(it.target)),
            }
        }
        let accepted = stamps[SINK as usize] == now;
        (len, Flags::ACCEPTED.when(accepted) | Flags::QUIET.when(self.is_quiet(&after[..len])))
    }
}
