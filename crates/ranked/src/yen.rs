//! The paper's own method, as a baseline to read and to measure against: the DAG G,
//! BestWeightEvaluation, and BestWeightEnumeration after Yen.
//!
//! The printed enumeration deviates from prefixes of *nodes*, so it never leaves the first run's
//! nondeterministic choices, and loses tuples. This one deviates from prefixes of *labels*, and lets every
//! run with those labels take part. Its delay is O(n · |G|), so quadratic in the document.

use std::{cmp::Ordering, collections::BinaryHeap};

use petgraph::{
    graph::{DiGraph, EdgeReference, NodeIndex},
    visit::EdgeRef,
};
use wspan_semiring::{Ordered, steps};
use wspan_vset::{
    Error, Extended, Limit, Limits, Marker, MarkerSet, Span, Tuple,
    extended::{LetterState, MarkerSetId, VariableState},
};

use crate::Tractable;

/// An edge's label (T, i), or ε, and its weight.
type Edge<K> = (Option<(MarkerSetId, usize)>, K);

/// The DAG G: a node for each state and position, a source s and a sink t. Its paths from s to t are the
/// automaton's runs on the document.
#[derive(Debug)]
pub struct Dag<K> {
    /// The nodes are numbered in a topological order, from s to t.
    graph: DiGraph<(), Edge<K>>,
    /// The offset of each position.
    offsets: Vec<usize>,
    marker_sets: Vec<MarkerSet>,
    variables: usize,
}

/// A path's set of markers at each position, and its weight.
type Path<K> = (Vec<MarkerSetId>, K);

impl<K: Tractable> Dag<K> {
    /// Builds G, whose nodes and edges count against the limits on states and transitions.
    ///
    /// # Errors
    ///
    /// If G is past either limit.
    pub fn new(automaton: &Extended<K>, document: &str, limits: &Limits) -> Result<Self, Error> {
        let offsets: Vec<_> =
            document.char_indices().map(|(offset, _)| offset).chain([document.len()]).collect();
        let (layer, letter_states) = (automaton.state_count(), automaton.variable_states().len());
        limits.check(Limit::States, layer.saturating_mul(offsets.len()))?;
        limits.check(Limit::Transitions, automaton.transition_count().saturating_mul(offsets.len()))?;
        let before = |state: VariableState, i: usize| NodeIndex::new(1 + i * layer + state.index());
        let after =
            |state: LetterState, i: usize| NodeIndex::new(1 + i * layer + letter_states + state.index());

        let mut graph = DiGraph::new();
        let s = graph.add_node(());
        let t = (0..=layer * offsets.len()).fold(s, |_, _| graph.add_node(()));
        for (state, weight) in automaton.initial() {
            graph.add_edge(s, before(*state, 0), (None, weight.clone()));
        }
        for (i, letter) in document.chars().map(Some).chain([None]).enumerate() {
            for state in automaton.variable_states() {
                for mark in automaton.marks(state) {
                    steps::add(1);
                    graph.add_edge(
                        before(state, i),
                        after(mark.target(), i),
                        (Some((mark.set(), i)), mark.weight().clone()),
                    );
                }
            }
            for state in automaton.letter_states() {
                let reads = automaton
                    .reads(state)
                    .iter()
                    .filter(|read| letter.is_some_and(|it| read.letters().contains(it)));
                for read in reads {
                    steps::add(1);
                    graph.add_edge(
                        after(state, i),
                        before(read.target(), i + 1),
                        (None, read.weight().clone()),
                    );
                }
                if let Some(weight) = automaton.final_weight(state).filter(|_| letter.is_none()) {
                    graph.add_edge(after(state, i), t, (None, weight.clone()));
                }
            }
        }

        Ok(Self {
            graph,
            offsets,
            marker_sets: automaton.marker_sets().to_vec(),
            variables: automaton.variables().len(),
        })
    }

    /// BestWeightEvaluation: the tuple of a best path from s to t, in time O(|G|).
    pub fn best_weight_evaluation(&self) -> Option<(Tuple, K)> {
        self.best_path(|_, _| true).map(|(labels, weight)| (self.tuple(&labels), weight))
    }

    /// BestWeightEnumeration: each tuple once, best first.
    pub fn best_weight_enumeration(&self) -> impl Iterator<Item = (Tuple, K)> + '_ {
        let first = self.best_path(|_, _| true).map(|path| Candidate { path, spur: 0, taken: Vec::new() });
        let mut candidates: BinaryHeap<_> = first.into_iter().collect();
        std::iter::from_fn(move || {
            let Candidate { path: (labels, weight), spur, mut taken } = candidates.pop()?;
            for spur in spur..labels.len() {
                taken.push(labels[spur]);
                let deviates = |set, i: usize| match i.cmp(&spur) {
                    Ordering::Less => set == labels[i],
                    Ordering::Equal => !taken.contains(&set),
                    Ordering::Greater => true,
                };
                let path = self.best_path(deviates);
                let taken = std::mem::take(&mut taken);
                candidates.extend(path.map(|path| Candidate { path, spur, taken }));
            }
            Some((self.tuple(&labels), weight))
        })
    }

    /// A best path among those whose labels are all `allowed`.
    fn best_path(&self, allowed: impl Fn(MarkerSetId, usize) -> bool) -> Option<Path<K>> {
        // For each node, the weight of a best path from s, and that path's last edge.
        let mut best: Vec<(K, Option<EdgeReference<Edge<K>>>)> =
            vec![(K::zero(), None); self.graph.node_count()];
        best[0].0 = K::one();
        for edge in self.graph.node_indices().flat_map(|node| self.graph.edges(node)) {
            steps::add(1);
            let (label, weight) = edge.weight();
            let weight = best[edge.source().index()].0.times(weight);
            if label.is_none_or(|(set, i)| allowed(set, i))
                && weight.compare(&best[edge.target().index()].0).is_gt()
            {
                best[edge.target().index()] = (weight, Some(edge));
            }
        }
        let (weight, last) = best.last()?.clone();
        let edges = std::iter::successors(Some(last?), |edge| best[edge.source().index()].1);
        let mut labels: Vec<_> = edges.filter_map(|edge| edge.weight().0.map(|(set, _)| set)).collect();
        labels.reverse();
        Some((labels, weight))
    }

    fn tuple(&self, labels: &[MarkerSetId]) -> Tuple {
        let mut bounds = vec![(0, 0); self.variables];
        for (set, &offset) in labels.iter().zip(&self.offsets) {
            for marker in self.marker_sets[set.index()].iter() {
                match marker {
                    Marker::Open(variable) => bounds[variable.index()].0 = offset,
                    Marker::Close(variable) => bounds[variable.index()].1 = offset,
                }
            }
        }
        bounds.into_iter().map(|(start, end)| Span::new(start, end)).collect()
    }
}

/// The best path that shares its labels before `spur` with an earlier one, and at `spur` has none of `taken`.
struct Candidate<K> {
    path: Path<K>,
    spur: usize,
    taken: Vec<MarkerSetId>,
}

impl<K: Ordered> Ord for Candidate<K> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.path.1.compare(&other.path.1)
    }
}

order_by_cmp!(Candidate);
