//! Chooses the rarest things to search for of which every match needs one.
//!
//! The runs from each letter state start with some [literals](crate::literals), and fit a [stencil](crate::stencil).
//! A sample of the document estimates how frequent those are. Every match passes any set of letter states that
//! separates the idle states from the sink, at its start or further on. So the rarest such set is a minimum cut.

use std::collections::VecDeque;

use petgraph::{
    Direction,
    algo::ford_fulkerson,
    graph::{DiGraph, NodeIndex},
    visit::EdgeRef,
};

use crate::{
    Finder, Tuning,
    graph::{Graph, SINK},
    literals,
    stencil::{self, Stencil, Stencils},
};

/// Larger automata have more literals than SIMD can search for, and would take long to analyse.
const MAX_STATES: usize = 4096;
/// Costs are in expected hits per byte. Past this one, skipping cannot pay.
pub(crate) const MAX_COST: f64 = 0.25;

/// Letter states that every accepting run passes, and the search for where one may.
pub(crate) struct Cut {
    pub(crate) finder: Finder,
    /// For each letter state, whether it is in the cut.
    pub(crate) member: Vec<bool>,
    /// What the search costs, in expected hits a byte.
    pub(crate) cost: f64,
}

/// How often each byte occurs in some text.
pub(crate) struct Sample {
    counts: [u32; 256],
    total: u32,
}

impl Sample {
    pub(crate) fn new() -> Self {
        Self { counts: [0; 256], total: 1 }
    }

    /// Adds a few thousand bytes of the text.
    pub(crate) fn add(&mut self, text: &[u8]) {
        // An odd stride does not keep meeting the same byte of a letter or of a record.
        for &byte in text.iter().step_by((text.len() / 4096) | 1) {
            self.counts[usize::from(byte)] += 1;
            self.total += 1;
        }
    }

    pub(crate) fn share(&self, byte: u8) -> f64 {
        (f64::from(self.counts[usize::from(byte)]) + 0.5) / f64::from(self.total)
    }

    /// The share of the bytes that were seen and are not ASCII.
    pub(crate) fn wide_share(&self) -> f64 {
        f64::from(self.counts[0x80..].iter().sum::<u32>()) / f64::from(self.total)
    }

    /// The chance that letters with these shares stand in a row. Letters that stand together in a query tend to do so in
    /// the text too, so those after the first count for less.
    pub(crate) fn chance(shares: impl Iterator<Item = f64>) -> f64 {
        shares.enumerate().map(|(index, share)| if index == 0 { share } else { share.powf(0.7) }).product()
    }
}

pub(crate) fn rarest_cut(graph: &Graph, sample: &Sample, tuning: &Tuning) -> Option<Cut> {
    // With guards, the lexicons read all of the text anyway.
    if graph.state_count() > MAX_STATES || !graph.guards.is_empty() {
        return None;
    }
    let by_literals = by_literals(graph, sample);
    let cost = by_literals.as_ref().map_or(MAX_COST, |cut| cut.cost);
    if tuning.always_sift || stencil::cost_without_hits(sample) < cost {
        by_stencils(graph, sample, tuning).filter(|cut| tuning.always_sift || cut.cost < cost).or(by_literals)
    } else {
        by_literals
    }
}

fn by_literals(graph: &Graph, sample: &Sample) -> Option<Cut> {
    let choices = literals::choices(graph, sample);
    let (member, cost) = minimum_cut(graph, &|state| choices[state].as_ref().map(|choice| choice.1))?;
    let chosen = choices.into_iter().zip(&member).filter_map(|(choice, &member)| choice.filter(|_| member));
    Some(Cut {
        finder: Finder::of_literals(&literals::merged(chosen.flat_map(|choice| choice.0).collect())),
        member,
        cost,
    })
}

fn by_stencils(graph: &Graph, sample: &Sample, tuning: &Tuning) -> Option<Cut> {
    let all = Stencil::all(graph, sample);
    let (member, _) = minimum_cut(graph, &|state| all[state].cost())?;
    let chosen = all.into_iter().zip(&member).filter_map(|(stencil, &member)| member.then_some(stencil));
    let (stencils, cost) = Stencils::new(chosen.collect(), tuning.portable)?;
    Some(Cut {
        finder: Finder::of_stencils(stencils),
        member,
        cost: cost + stencil::cost_without_hits(sample),
    })
}

/// For each letter state whether it is in the cut, and the cut's cost. A letter state without a cost is in no cut.
fn minimum_cut(graph: &Graph, cost: &dyn Fn(usize) -> Option<f64>) -> Option<(Vec<bool>, f64)> {
    // Nodes: the states, then an entrance and an exit for each letter state, then the source.
    let states = graph.state_count() as u32;
    let entrance = |letter_state: u32| states + 2 * letter_state;
    let source = entrance(graph.reads.keys().end);
    let capacity = |cost: f64| (cost.min(MAX_COST) * 1e9) as u64;
    let (full, unbounded) = (capacity(MAX_COST), 2 * capacity(MAX_COST));
    let mut edges = vec![(source + 1, source, full)];
    edges.extend(
        (1..graph.first_busy).chain(graph.initial.iter().copied()).map(|state| (source, state, unbounded)),
    );
    for state in graph.marks.keys() {
        edges.extend(graph.marks.get(state).iter().map(|mark| (state, entrance(mark.target), unbounded)));
    }
    for (state, depth) in graph.reads.keys().zip(depths(graph)) {
        // The deeper a hit lies in a match, the further the scan must go back from it.
        let cost = cost(state as usize).map(|cost| cost * (1.0 + depth as f64 / 64.0));
        edges.push((entrance(state), entrance(state) + 1, cost.map_or(unbounded, capacity)));
        edges.extend(graph.reads.get(state).iter().map(|read| (entrance(state) + 1, read.target, unbounded)));
    }
    let network = DiGraph::<(), u64>::from_edges(edges);
    let (flow, flows) = ford_fulkerson(&network, (source + 1).into(), SINK.into());
    let near = (flow < full).then(|| residual_reach(&network, &flows, source.into()))?;
    let is_cut = |state: u32| near[entrance(state) as usize] && !near[entrance(state) as usize + 1];
    Some((graph.reads.keys().map(is_cut).collect(), flow as f64 / 1e9))
}

/// The nodes that more flow could get to from `source`.
fn residual_reach(network: &DiGraph<(), u64>, flows: &[u64], source: NodeIndex) -> Vec<bool> {
    let mut reached = vec![false; network.node_count()];
    let mut pending = vec![source];
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut reached[node.index()], true) {
            let forward = network.edges(node).filter(|edge| flows[edge.id().index()] < *edge.weight());
            let backward =
                network.edges_directed(node, Direction::Incoming).filter(|edge| flows[edge.id().index()] > 0);
            pending.extend(forward.map(|edge| edge.target()).chain(backward.map(|edge| edge.source())));
        }
    }
    reached
}

/// For each letter state, the fewest letters that a match reads before it.
fn depths(graph: &Graph) -> Vec<usize> {
    let mut depths = vec![None; graph.reads.keys().len()];
    let mut pending: VecDeque<_> = (1..graph.first_busy).map(|state| (state, 0)).collect();
    while let Some((state, depth)) = pending.pop_front() {
        for mark in graph.marks.get(state) {
            depths[mark.target as usize].get_or_insert_with(|| {
                pending.extend(graph.reads.get(mark.target).iter().map(|read| (read.target, depth + 1)));
                depth
            });
        }
    }
    depths.into_iter().map(Option::unwrap_or_default).collect()
}
