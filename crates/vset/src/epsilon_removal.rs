//! ε-removal, after Mohri, and the closure that the conversion to extended automata shares with it.

use std::collections::BTreeMap;

use petgraph::{algo::toposort, graph::DiGraph};
use wspan_semiring::{Semiring, steps};

use crate::{Automaton, Builder, Error, Label, Limit, Limits, StateId, Transition};

impl<K: Semiring> Automaton<K> {
    /// The equivalent trimmed automaton without ε-transitions, which is functional if this one is.
    ///
    /// Each state takes over the transitions of its ε-closure: O(nm) for n states and m transitions.
    ///
    /// # Errors
    ///
    /// If the result is past a limit.
    pub fn remove_epsilons(&self, limits: &Limits) -> Result<Self, Error> {
        let mut closure = Closure::new(self, |label| *label == Label::Epsilon, limits)?;
        let mut builder = Builder::over(&self.variables, self.state_count());
        let mut entered = vec![false; self.state_count()];
        for (state, weight) in &self.initial {
            builder.add_initial(*state, weight.clone());
            entered[state.index()] = true;
        }
        for (_, out) in self.all_transitions().filter(|(_, out)| out.label != Label::Epsilon) {
            entered[out.target.index()] = true;
        }
        for source in self.states().filter(|state| entered[state.index()]) {
            for (state, _, weight) in closure.of(source, |set, _| set)? {
                self.final_weight(state).inspect(|last| builder.add_final(source, weight.times(last)));
                for out in self.transitions(state).iter().filter(|out| out.label != Label::Epsilon) {
                    steps::add(1);
                    builder.add_weighted(source, out.label.clone(), out.target, weight.times(&out.weight));
                }
                builder.check(limits)?;
            }
        }
        Ok(builder.build_acyclic().trim())
    }
}

/// Each state's rank in a topological order of the transitions whose label is `silent`.
pub(crate) fn order<K: Semiring>(
    automaton: &Automaton<K>,
    silent: fn(&Label) -> bool,
) -> Result<Vec<u32>, Error> {
    let edges = automaton.all_transitions().filter(|(_, out)| silent(&out.label));
    rank(automaton.state_count(), edges.map(|(source, out)| (source.0, out.target.0)).collect())
}

fn rank(states: usize, edges: Vec<(u32, u32)>) -> Result<Vec<u32>, Error> {
    let mut graph = DiGraph::<(), ()>::with_capacity(states, edges.len());
    for _ in 0..states {
        graph.add_node(());
    }
    graph.extend_with_edges(edges);
    let order = toposort(&graph, None).map_err(|cycle| Error::EpsilonCycle(cycle.node_id().index()))?;
    let mut ranks = vec![0; states];
    for (rank, node) in order.into_iter().enumerate() {
        ranks[node.index()] = rank as u32;
    }
    Ok(ranks)
}

/// Sums the paths of silent transitions out of a state, in topological order so that each is taken once.
pub(crate) struct Closure<'a, K> {
    automaton: &'a Automaton<K>,
    silent: fn(&Label) -> bool,
    limits: &'a Limits,
    ranks: Vec<u32>,
    /// By rank and set of markers.
    pending: BTreeMap<(u32, u32), (StateId, K)>,
    /// Transitions taken by all closures so far. They may be quadratically many with few results.
    taken: usize,
}

impl<'a, K: Semiring> Closure<'a, K> {
    pub(crate) fn new(
        automaton: &'a Automaton<K>,
        silent: fn(&Label) -> bool,
        limits: &'a Limits,
    ) -> Result<Self, Error> {
        let ranks = order(automaton, silent)?;
        Ok(Self { automaton, silent, limits, ranks, pending: BTreeMap::new(), taken: 0 })
    }

    /// Each state that `source` reaches, with the number of the set of markers on the way, and the sum
    /// of the paths. `place` numbers a set after one more transition. In a trimmed functional automaton, all
    /// paths between two states place the same markers, so each state comes once.
    pub(crate) fn of(
        &mut self,
        source: StateId,
        mut place: impl FnMut(u32, &Transition<K>) -> u32,
    ) -> Result<Vec<(StateId, u32, K)>, Error> {
        let mut reached = Vec::new();
        let mut next = Some((source, 0, K::one()));
        while let Some((state, set, weight)) = next {
            self.limits.check(Limit::WeightBits, weight.bits())?;
            for out in self.automaton.transitions(state).iter().filter(|out| (self.silent)(&out.label)) {
                steps::add(1);
                self.taken += 1;
                let path = weight.times(&out.weight);
                self.pending
                    .entry((self.ranks[out.target.index()], place(set, out)))
                    .and_modify(|known| known.1 = known.1.plus(&path))
                    .or_insert((out.target, path));
            }
            self.limits.check(Limit::Transitions, self.taken / 2)?;
            reached.push((state, set, weight));
            next = self.pending.pop_first().map(|((_, set), (state, weight))| (state, set, weight));
        }
        Ok(reached)
    }
}
