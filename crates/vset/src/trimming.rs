//! Trimming: only the states on a path from an initial to a final state stay.

use bitvec::{bitvec, vec::BitVec};
use wspan_semiring::{Semiring, steps};

use crate::{Automaton, Builder, Lists, StateId};

impl<K: Semiring> Automaton<K> {
    /// The equivalent automaton in which every state lies on an accepting run. Linear time.
    #[must_use]
    pub fn trim(&self) -> Self {
        let useful = self.useful_states();
        let mut builder = Builder::over(&self.variables, 0);
        let states: Vec<_> = useful.iter().map(|keep| keep.then(|| builder.add_state())).collect();
        let kept = |state: StateId| states[state.index()];
        for (state, weight) in &self.initial {
            kept(*state).inspect(|&state| builder.add_initial(state, weight.clone()));
        }
        for (old, state) in self.states().filter_map(|old| Some((old, kept(old)?))) {
            self.final_weight(old).inspect(|&weight| builder.add_final(state, weight.clone()));
            for out in self.transitions(old) {
                if let Some(target) = kept(out.target) {
                    builder.add_weighted(state, out.label.clone(), target, out.weight.clone());
                }
            }
        }
        builder.build_acyclic()
    }

    pub(crate) fn useful_states(&self) -> BitVec {
        let (sources, targets) = self.all_transitions().map(|(source, out)| (source.0, out.target.0)).unzip();
        let initial = self.initial.iter().map(|(state, _)| state.0).collect();
        let finals = self.states().filter(|&state| self.final_weight(state).is_some());
        useful(self.state_count(), sources, targets, initial, finals.map(|state| state.0).collect())
    }
}

/// Which nodes of a graph lie on a path from `initial` to `finals`.
pub(crate) fn useful(
    nodes: usize,
    sources: Vec<u32>,
    targets: Vec<u32>,
    initial: Vec<u32>,
    finals: Vec<u32>,
) -> BitVec {
    let accessible = reachable(&Lists::grouped_copy(nodes, &sources, &targets), initial);
    accessible & reachable(&Lists::grouped_copy(nodes, &targets, &sources), finals)
}

fn reachable(graph: &Lists<u32>, mut stack: Vec<u32>) -> BitVec {
    let mut seen = bitvec![0; graph.len()];
    while let Some(node) = stack.pop() {
        steps::add(1);
        if !seen.replace(node as usize, true) {
            stack.extend(&graph[node as usize]);
        }
    }
    seen
}
