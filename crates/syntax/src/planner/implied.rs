//! What an automaton implies about where two of its spans lie to each other.
//!
//! An atom that only tests rows cannot say which pairs to try. But if each of its runs closes x before it opens y, and
//! reads at most ten words in between, then `before(x, y, 10 words)` holds for all its rows, and that can drive a join.

use std::sync::Arc;

use petgraph::{algo::kosaraju_scc, graph::DiGraph, visit::EdgeRef};
use wspan_algebra::positional::{Distance, Unit};
use wspan_semiring::{Semiring, boxed::Boxed};
use wspan_trellis::tester::Testing;
use wspan_vset::{Extended, Letters, Span, VarId, extended::VariableState};

use super::{Check, Comparison, Operand};
use crate::estimate;

/// The sets of letters on loops whose runs are tried as units.
const CANDIDATES: usize = 4;
/// The longest gap that is tried at each length.
const LONGEST: usize = 5_000;

/// A transition between the two spans, from one node to another, with the letters that it reads, if any.
type Edge<'a> = (u32, u32, Option<&'a Letters>);

/// The automaton must bind both variables in every run.
pub(super) fn comparison(automaton: &Extended<Boxed>, pair: [VarId; 2]) -> Option<Comparison> {
    let edges = between(automaton, pair)?;
    let components = components(&DiGraph::from_edges(edges.iter().map(|edge| (edge.0, edge.1, 0))));
    let mut loops = Vec::new();
    for letters in edges
        .iter()
        .filter(|edge| components[edge.0 as usize] == components[edge.1 as usize])
        .filter_map(|edge| edge.2)
    {
        loops.extend((!loops.contains(&letters)).then_some(letters));
    }
    let outside =
        Letters::from_ranges(loops.iter().flat_map(|letters| letters.ranges()).copied()).complement();
    let runs = loops.into_iter().take(CANDIDATES).map(|letters| (letters.clone(), true));
    // The unit that spans the fewest letters is the best.
    let bounds = [(outside, false)].into_iter().chain(runs).filter_map(|(letters, runs)| {
        let (most, share) = (most(&edges, &letters, runs)?, estimate::share_of_prose(&letters));
        let rate = if runs { share * (1.0 - share) } else { share };
        (rate > 1e-6).then(|| {
            ((most + 1) as f64 / rate, if runs { Unit::Runs(letters) } else { Unit::Each(letters) }, most)
        })
    });
    let best = bounds.min_by(|a, b| a.0.total_cmp(&b.0));
    Some(best.map_or(Comparison::Before, |(_, unit, most)| {
        Comparison::Within(Arc::new(Distance::new(unit, most)))
    }))
}

/// Whether a gap between two points says no more than the distance that it implies, as `(?s).{0,100}` does. It must not
/// look at the text around it.
pub(super) fn is_only(gap: &Operand, distance: &Check) -> bool {
    let (Some(Comparison::Within(bound)), Some(it)) = (distance.comparison(), gap.studied()) else {
        return false;
    };
    let mut reads = it.automaton.letter_states().flat_map(|state| it.automaton.reads(state));
    let is_blind = gap.variables.len() == 2
        && bound.most() <= LONGEST
        && reads.all(|read| *read.letters() == Letters::any());
    let Some(tester) = it.tester().filter(|_| is_blind) else { return false };
    // It cannot tell letters apart, so one text of each length stands for all.
    let (mut testing, text) = (Testing::new(tester.clone()), "a".repeat(bound.most()));
    (0..=text.len()).all(|end| {
        let points =
            [0, 1].map(|column| if gap.variables[column] == distance.variables[0] { 0 } else { end });
        testing
            .weigh(&points.map(|at| Span::new(at, at)), (&text, 0), true)
            .is_some_and(|weight| weight.is_one())
    })
}

/// The transitions after the first variable is closed and before the second is opened, unless a run has them otherwise.
fn between(automaton: &Extended<Boxed>, pair: [VarId; 2]) -> Option<Vec<Edge<'_>>> {
    let shift = automaton.variable_states().len();
    let (mut seen, mut edges) = (vec![false; automaton.state_count()], Vec::new());
    let mut pending: Vec<(VariableState, [usize; 2])> =
        automaton.initial().iter().map(|(state, _)| (*state, [0; 2])).collect();
    while let Some((state, before)) = pending.pop() {
        if std::mem::replace(&mut seen[state.index()], true) {
            continue;
        }
        for mark in automaton.marks(state) {
            let placed = [0, 1].map(|side| {
                before[side]
                    + automaton.marker_sets()[mark.set().index()]
                        .iter()
                        .filter(|it| it.variable() == pair[side])
                        .count()
            });
            let node = shift + mark.target().index();
            if placed[0] < 2 && placed[1] > 0 {
                return None;
            }
            edges.extend((placed == [2, 0]).then_some((state.index() as u32, node as u32, None)));
            for read in automaton.reads(mark.target()).iter().filter(|_| !seen[node]) {
                edges.extend(
                    (placed == [2, 0])
                        .then(|| (node as u32, read.target().index() as u32, Some(read.letters()))),
                );
                pending.push((read.target(), placed));
            }
            seen[node] = true;
        }
    }
    Some(edges)
}

/// For each node, the number of its strongly connected component. No edge leads to a higher one.
fn components(graph: &DiGraph<(), usize>) -> Vec<usize> {
    let mut numbers = vec![0; graph.node_count()];
    for (number, nodes) in kosaraju_scc(graph).into_iter().enumerate() {
        nodes.into_iter().for_each(|node| numbers[node.index()] = number);
    }
    numbers
}

/// The most of these letters, or of their runs, on any path, unless a cycle has one.
fn most(edges: &[Edge], letters: &Letters, runs: bool) -> Option<usize> {
    // Each node is doubled, for whether it is inside a run.
    let (others, mut doubled) = (letters.complement(), Vec::new());
    for (&(from, to, read), inside) in edges.iter().flat_map(|edge| [(edge, 0), (edge, 1)]) {
        let from = 2 * from + inside;
        doubled.extend(read.is_none().then_some((from, 2 * to + inside, 0)));
        doubled.extend(
            read.filter(|read| read.intersects(letters))
                .map(|_| (from, 2 * to + u32::from(runs), usize::from(inside == 0 || !runs))),
        );
        doubled.extend(read.filter(|read| read.intersects(&others)).map(|_| (from, 2 * to, 0)));
    }
    let graph = DiGraph::from_edges(doubled);
    let components = components(&graph);
    let mut edges: Vec<_> = graph
        .edge_references()
        .map(|edge| (components[edge.source().index()], components[edge.target().index()], *edge.weight()))
        .collect();
    edges.sort_unstable();
    let mut longest = vec![0; graph.node_count()];
    for (from, to, units) in edges {
        if from == to && units > 0 {
            return None;
        }
        longest[from] = longest[from].max(longest[to] + units);
    }
    Some(longest.into_iter().max().unwrap_or(0))
}
