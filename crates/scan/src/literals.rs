//! Chooses the rarest set of literals of which every match needs one.
//!
//! Each letter state starts some literals, whose frequency a sample of the document estimates. A set of
//! letter states that separates the idle states from the sink is a required set, prefix or inner, so the
//! rarest one is a minimum cut.

use std::collections::{BTreeMap, VecDeque};

use petgraph::{
    Direction,
    algo::ford_fulkerson,
    graph::{DiGraph, NodeIndex},
    visit::EdgeRef,
};

use wspan_vset::Letters;

use crate::graph::{Graph, SINK};

/// Larger automata have more literals than SIMD can search for, and would take long to analyse.
const MAX_STATES: usize = 4096;
const MAX_LITERALS: usize = 64;
const MAX_LETTERS: usize = 12;
/// Costs are in expected hits per byte. Past this one, skipping cannot pay.
const MAX_COST: f64 = 0.25;
/// What searching for one more literal costs, hits aside.
const COST_PER_LITERAL: f64 = 3e-4;

/// What searching for any of a set of bytes costs, hits aside.
const COST_OF_BYTE_SET: f64 = 8e-3;

/// Letter states that every accepting run passes, and what it reads there.
pub(crate) struct Cut {
    /// Each starts where a letter does, but may end inside one.
    pub(crate) literals: Vec<Vec<u8>>,
    /// For each letter state, whether it is in the cut.
    pub(crate) member: Vec<bool>,
    /// What searching for the literals costs, in expected hits a byte.
    pub(crate) cost: f64,
}

/// How often each byte occurs in a sample.
pub(crate) type Frequencies = [u32; 256];

/// Adds a few thousand bytes of the text to a sample.
pub(crate) fn count(text: &[u8], frequencies: &mut Frequencies) {
    // An odd stride does not keep meeting the same byte of a letter or of a record.
    text.iter().step_by((text.len() / 4096) | 1).for_each(|&byte| frequencies[usize::from(byte)] += 1);
}

pub(crate) fn rarest_cut(graph: &Graph, frequencies: &Frequencies) -> Option<Cut> {
    // With guards, the lexicons read all of the text anyway.
    if graph.state_count() > MAX_STATES || !graph.guards.is_empty() {
        return None;
    }
    let classes = graph.classes.alphabet.classes();
    let leads = classes.iter().map(lead_bytes).collect();
    let letters: Vec<Option<Vec<char>>> = (classes.iter())
        .map(|class| {
            let letters: Vec<_> =
                class.ranges().iter().flat_map(|&(low, high)| low..=high).take(17).collect();
            (letters.len() <= 16).then_some(letters)
        })
        .chain([None])
        .collect();
    let total = frequencies.iter().sum::<u32>() + 1;
    let model = Model { graph, letters, leads, frequencies, total: f64::from(total) };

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
    let depths = depths(graph);
    let mut choices = Vec::new();
    for state in graph.reads.keys() {
        let choices_here = model.literals(state).into_iter().chain(model.first_bytes(state));
        let choice = choices_here.min_by(|a, b| a.1.total_cmp(&b.1));
        // The deeper a literal lies in a match, the further the scan must go back from each hit.
        let cost = choice.as_ref().map(|(_, cost)| cost * (1.0 + depths[state as usize] as f64 / 64.0));
        edges.push((entrance(state), entrance(state) + 1, cost.map_or(unbounded, capacity)));
        edges.extend(graph.reads.get(state).iter().map(|read| (entrance(state) + 1, read.target, unbounded)));
        choices.push(choice);
    }
    let network = DiGraph::<(), u64>::from_edges(edges);
    let (flow, flows) = ford_fulkerson(&network, (source + 1).into(), SINK.into());
    if flow >= full {
        return None;
    }

    let near = residual_reach(&network, &flows, source.into());
    let cut = |state: u32| near[entrance(state) as usize] && !near[entrance(state) as usize + 1];
    let member: Vec<bool> = graph.reads.keys().map(cut).collect();
    let chosen = choices.into_iter().zip(&member).filter_map(|(choice, &member)| choice.filter(|_| member));
    let mut literals: Vec<_> = chosen.flat_map(|(literals, _)| literals).collect();
    literals.sort();
    literals.dedup_by(|longer, prefix| longer.starts_with(prefix));
    if literals.len() > MAX_LITERALS {
        literals.iter_mut().for_each(|literal| literal.truncate(1));
        literals.dedup();
    }
    Some(Cut { literals, member, cost: flow as f64 / 1e9 })
}

fn lead_bytes(letters: &Letters) -> Vec<u8> {
    let lead = |letter: char| letter.encode_utf8(&mut [0; 4]).as_bytes()[0];
    let bytes = letters.ranges().iter().flat_map(|&(low, high)| lead(low)..=lead(high));
    let mut bytes: Vec<_> = bytes.filter(|byte| !(0x80..0xc0).contains(byte)).collect();
    bytes.dedup();
    bytes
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

/// Literals, and their cost.
type Choice = (Vec<Vec<u8>>, f64);

struct Model<'a> {
    graph: &'a Graph,
    /// The letters of each class that has few.
    letters: Vec<Option<Vec<char>>>,
    /// The bytes with which the letters of each class start.
    leads: Vec<Vec<u8>>,
    frequencies: &'a Frequencies,
    total: f64,
}

impl Model<'_> {
    /// The cheapest set of literals of which each run from `letter_state` starts with one, and its cost.
    fn literals(&self, letter_state: u32) -> Option<Choice> {
        // Each literal, with the letter states after it, or `None` once a run can end there.
        let mut prefixes = BTreeMap::from([(String::new(), Some(vec![letter_state]))]);
        let mut best: Option<Choice> = None;
        for _ in 0..MAX_LETTERS {
            let mut longer = BTreeMap::new();
            for (prefix, states) in &prefixes {
                match states.as_ref().and_then(|states| self.extensions(states)) {
                    Some(next) => {
                        longer.extend(next.into_iter().map(|(letter, to)| (format!("{prefix}{letter}"), to)))
                    }
                    None => drop(longer.insert(prefix.clone(), None)),
                }
            }
            let cost = longer.keys().map(|literal| self.chance(literal) + COST_PER_LITERAL).sum();
            if longer.contains_key("")
                || longer.len() > MAX_LITERALS
                || best.as_ref().is_some_and(|it| it.1 <= cost)
            {
                break;
            }
            best = Some((longer.keys().map(|literal| literal.as_bytes().to_vec()).collect(), cost));
            prefixes = longer;
        }
        best
    }

    /// The bytes with which a run from `letter_state` can start, for a class such as `\d` that is large but rare.
    fn first_bytes(&self, letter_state: u32) -> Option<Choice> {
        let mut bytes = [false; 256];
        for class in self.graph.reads.get(letter_state).iter().flat_map(|read| self.graph.classes_of(read)) {
            self.leads.get(*class as usize)?.iter().for_each(|&byte| bytes[usize::from(byte)] = true);
        }
        let bytes = (0..=u8::MAX).filter(|&byte| bytes[usize::from(byte)]);
        let cost = COST_OF_BYTE_SET + bytes.clone().map(|byte| self.share(byte)).sum::<f64>();
        (cost < MAX_COST).then(|| (bytes.map(|byte| vec![byte]).collect(), cost))
    }

    fn share(&self, byte: u8) -> f64 {
        (f64::from(self.frequencies[usize::from(byte)]) + 0.5) / self.total
    }

    /// The letters that can follow in these letter states, if they are few, and the letter states after each.
    fn extensions(&self, states: &[u32]) -> Option<BTreeMap<char, Option<Vec<u32>>>> {
        let mut next = BTreeMap::new();
        for read in states.iter().flat_map(|&state| self.graph.reads.get(state)) {
            for &class in self.graph.classes_of(read) {
                for &letter in self.letters[class as usize].as_ref()? {
                    let after = next.entry(letter).or_insert_with(|| Some(Vec::new()));
                    match after {
                        Some(after) if read.target != SINK => {
                            after.extend(self.graph.marks.get(read.target).iter().map(|mark| mark.target));
                            after.sort_unstable();
                            after.dedup();
                        }
                        _ => *after = None,
                    }
                }
            }
        }
        Some(next).filter(|next| next.len() <= MAX_LITERALS)
    }

    /// The chance that `literal` starts at some byte. Letters that stand together in a query tend to do so
    /// in the text too, so those after the first count for less.
    fn chance(&self, literal: &str) -> f64 {
        let rarest_byte = |letter: char| {
            letter.encode_utf8(&mut [0; 4]).bytes().map(|it| self.share(it)).fold(1.0, f64::min)
        };
        let shares = literal.chars().map(rarest_byte);
        shares.enumerate().map(|(index, share)| if index == 0 { share } else { share.powf(0.7) }).product()
    }
}
