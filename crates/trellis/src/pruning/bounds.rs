//! How good a run can be before each state, and how good after it, on any text: two shortest-distance problems.

use std::{cmp::Reverse, collections::BinaryHeap};

use wspan_scan::{Graph, SINK};
use wspan_semiring::{Semiring, boxed::Boxed, steps};
use wspan_vset::Lists;

use super::Order;

/// A node whose bound has improved this often is taken to lie on a cycle that improves. If it does not, that only
/// forgoes pruning.
const IMPROVEMENTS: u8 = 32;

/// A weight that no run beats, or `None` if runs can get better without end.
#[derive(Clone, Debug)]
pub(super) struct Bound(pub(super) Option<Boxed>);

impl Bound {
    pub(super) fn one() -> Self {
        Self(Some(Boxed::one()))
    }

    pub(super) fn times(&self, weight: &Boxed) -> Self {
        Self(self.0.as_ref().map(|bound| bound.times(weight)))
    }

    pub(super) fn then(&self, other: &Self) -> Self {
        other.0.as_ref().map_or(Self(None), |weight| self.times(weight))
    }

    /// Makes it the better of the two, and tells whether that changed it.
    pub(super) fn raise(&mut self, other: Self, order: Order) -> bool {
        let raises = self
            .0
            .as_ref()
            .is_some_and(|old| other.0.as_ref().is_none_or(|new| order.compare(new, old).is_gt()));
        if raises {
            *self = other;
        }
        raises
    }
}

pub(super) struct Bounds {
    /// For each state, on the runs from the start of a document, or from an idle state, to it.
    pub(super) before: Vec<Bound>,
    /// For each state, on the runs from it to the sink.
    pub(super) after: Vec<Bound>,
    /// On all runs.
    pub(super) best: Bound,
    pub(super) has_cycle: bool,
}

impl Bounds {
    pub(super) fn new(
        graph: &Graph,
        weights: &[Boxed],
        guards: &[Boxed],
        initial: &[Boxed],
        order: Order,
    ) -> Self {
        let mut weights = weights.to_vec();
        // The nodes are the states, and then the letter states.
        let states = graph.state_count() as u32;
        let mut forward = Lists::default();
        for state in graph.marks.keys() {
            forward.push(graph.marks.get(state).iter().map(|mark| {
                if mark.guard == 0 {
                    return (states + mark.target, mark.weight);
                }
                weights.push(weights[mark.weight as usize].times(&guards[mark.guard as usize]));
                (states + mark.target, weights.len() as u32 - 1)
            }));
        }
        for state in graph.reads.keys() {
            forward.push(graph.reads.get(state).iter().map(|read| (read.target, read.weight)));
        }
        let edges =
            || forward.keys().flat_map(|from| forward.get(from).iter().map(move |&edge| (from, edge)));
        let (targets, reversed): (Vec<_>, Vec<_>) =
            edges().map(|(from, (to, weight))| (to, (from, weight))).unzip();
        let backward = Lists::grouped_copy(forward.keys().len(), &targets, &reversed);

        let idle = (1..graph.first_busy).map(|state| (state, Boxed::one()));
        let sources: Vec<_> =
            idle.chain(graph.initial.iter().copied().zip(initial.iter().cloned())).collect();
        let finish = finishing_times(&forward, sources.iter().map(|source| source.0));
        let reached = |node: u32| finish[node as usize] > 0;
        let has_cycle =
            edges().any(|(from, (to, _))| reached(from) && finish[to as usize] >= finish[from as usize]);

        let mut before = spread(&forward, &weights, &sources, order, &|node| !finish[node as usize]);
        let mut after =
            spread(&backward, &weights, &[(SINK, Boxed::one())], order, &|node| finish[node as usize]);
        before.truncate(states as usize);
        after.truncate(states as usize);
        Self { best: before[SINK as usize].clone(), before, after, has_cycle }
    }
}

/// When a depth-first search from `roots` is done with each node, counted from 1. An edge leads to a node that is
/// done earlier, unless it closes a cycle.
fn finishing_times(edges: &Lists<(u32, u32)>, roots: impl Iterator<Item = u32>) -> Vec<u32> {
    let (mut finish, mut seen) = (vec![0; edges.keys().len()], vec![false; edges.keys().len()]);
    let (mut clock, mut path) = (0, Vec::new());
    for root in roots {
        path.extend(
            (!std::mem::replace(&mut seen[root as usize], true)).then(|| (root, edges.get(root).iter())),
        );
        while let Some((node, rest)) = path.last_mut() {
            steps::add(1);
            match rest.next() {
                Some(&(next, _)) if std::mem::replace(&mut seen[next as usize], true) => {}
                Some(&(next, _)) => path.push((next, edges.get(next).iter())),
                None => {
                    clock += 1;
                    finish[*node as usize] = clock;
                    path.pop();
                }
            }
        }
    }
    finish
}

/// The best path from the sources to each node, after Bellman and Ford. Nodes are taken by their `turn`, which is a
/// topological order but for cycles. So outside of those, each is taken once.
fn spread(
    edges: &Lists<(u32, u32)>,
    weights: &[Boxed],
    sources: &[(u32, Boxed)],
    order: Order,
    turn: &dyn Fn(u32) -> u32,
) -> Vec<Bound> {
    let nodes = edges.keys().len();
    let (mut best, mut visits, mut queued) =
        (vec![Bound(Some(Boxed::zero())); nodes], vec![0; nodes], vec![false; nodes]);
    let mut queue = BinaryHeap::new();
    let mut arrivals: Vec<_> =
        sources.iter().map(|(node, weight)| (*node, Bound(Some(weight.clone())))).collect();
    loop {
        for (node, bound) in arrivals.drain(..) {
            steps::add(1);
            if best[node as usize].raise(bound, order) && !std::mem::replace(&mut queued[node as usize], true)
            {
                queue.push(Reverse((turn(node), node)));
            }
        }
        let Some(Reverse((_, node))) = queue.pop() else { return best };
        queued[node as usize] = false;
        visits[node as usize] += 1;
        if visits[node as usize] == IMPROVEMENTS {
            best[node as usize] = Bound(None);
        }
        let bound = &best[node as usize];
        arrivals.extend(
            edges.get(node).iter().map(|&(next, weight)| (next, bound.times(&weights[weight as usize]))),
        );
    }
}
