//! The sieve: finds the positions at which a run that can reach a threshold may start, many positions at a time.
//!
//! Each move has a *loss*, a small integer: how much worse a run gets by taking it than by the best move. A run
//! whose losses add up to more than an *allowance* cannot reach the threshold. The sieve unrolls the automaton for
//! the first letters of a match, and finds the least loss with which a run gets through them. That is a shortest
//! path in a small DAG whose shape is the same for every start, so one byte in a vector serves each start.
//!
//! It generalises the look-ahead scoring of position weight matrices (Wu, Nevill-Manning and Brutlag) to any
//! automaton. It may let through a start whose runs all fail, but never drops one that has a run which does not.

mod kernel;
pub(crate) mod starts;

use hashbrown::HashMap;
use wspan_semiring::steps;

use crate::graph::{Graph, Move, SINK};

/// The loss of a move that no run within the allowance takes. Sums stop here.
pub const LOST: u8 = u8::MAX;
/// The most letters that the sieve looks at from a start.
const DEPTH: usize = 64;
/// The most edges in the unrolled automaton, and the most moves that are looked at to find them.
const EDGES: usize = 1 << 13;
/// A vector instruction looks a byte up in a table of 16. Two of them serve this many groups of classes.
const GROUPS: usize = 32;

/// The loss for a letter of each group.
type Table = [u8; GROUPS];

/// From a register of one depth to one of the next, or out of the DAG.
#[derive(Clone, Copy, Debug)]
struct Edge {
    from: u16,
    table: u16,
}

/// The edges that read the letter at one depth.
#[derive(Debug, Default)]
struct Layer {
    /// For each register of the next depth, the edges into it.
    into: Vec<Vec<Edge>>,
    /// The edges into the sink.
    accepting: Vec<Edge>,
}

/// An automaton's first letters, unrolled. It does not depend on the threshold.
#[derive(Debug)]
pub struct Unrolled {
    layers: Vec<Layer>,
    registers: usize,
    /// For each table, its source and the moves that it stands for, each with the groups that it reads as bits.
    moves: Vec<(u32, Vec<(Move, u32)>)>,
    /// The group of a letter that is not known yet, or of the document's end. Classes take the groups before it.
    unknown: u8,
}

impl Unrolled {
    /// The first depth has a register for each idle state, in their order.
    pub fn new(graph: &Graph) -> Self {
        let unknown = if graph.classes.end() < 16 { 15 } else { GROUPS as u8 - 1 };
        let mut states: Vec<u32> = (1..graph.first_busy).collect();
        let mut this = Self { layers: Vec::new(), registers: states.len(), moves: Vec::new(), unknown };
        let (mut tables, mut edges, mut work) = (HashMap::new(), 0, 0);
        while !states.is_empty() && this.layers.len() < DEPTH {
            let (mut layer, mut next, mut registers) = (Layer::default(), Vec::new(), HashMap::new());
            for (from, &state) in (0..).zip(&states) {
                if !tables.contains_key(&state) {
                    work += graph
                        .marks
                        .get(state)
                        .iter()
                        .map(|it| graph.reads.get(it.target).len())
                        .sum::<usize>();
                    if work > 4 * EDGES {
                        return this;
                    }
                    tables.insert(state, this.add_tables(graph, state));
                }
                for &(target, table) in &tables[&state] {
                    edges += 1;
                    let list = if target == SINK {
                        &mut layer.accepting
                    } else {
                        let register = *registers.entry(target).or_insert_with(|| {
                            next.push(target);
                            layer.into.push(Vec::new());
                            next.len() - 1
                        });
                        &mut layer.into[register]
                    };
                    list.push(Edge { from, table });
                }
                if edges > EDGES {
                    return this;
                }
            }
            this.layers.push(layer);
            this.registers = this.registers.max(next.len());
            states = next;
        }
        this
    }

    /// Adds a table for each state that `state` has moves to, and returns those states with their tables.
    fn add_tables(&mut self, graph: &Graph, state: u32) -> Vec<(u32, u16)> {
        let mut moves = Vec::new();
        for mark in graph.marks.get(state) {
            for read in graph.reads.get(mark.target) {
                steps::add(1);
                let classes = graph.classes_of(read).iter().filter(|&&class| class != graph.classes.end());
                let groups = classes.fold(0, |groups, &class| groups | 1 << self.group(class));
                moves.push((
                    Move {
                        set: mark.set,
                        target: read.target,
                        weights: [mark.weight, read.weight],
                        guard: 0,
                    },
                    groups,
                ));
            }
        }
        moves.sort_unstable_by_key(|(it, _)| it.target);
        let by_target = moves.chunk_by(|a, b| a.0.target == b.0.target);
        let add = |moves: &[(Move, u32)]| {
            self.moves.push((state, moves.to_vec()));
            (moves[0].0.target, self.moves.len() as u16 - 1)
        };
        by_target.map(add).collect()
    }

    /// Classes that share a group get the least of their losses.
    #[inline]
    fn group(&self, class: u32) -> u8 {
        if class < u32::from(self.unknown) { class as u8 } else { (class % u32::from(self.unknown)) as u8 }
    }

    /// Each move that the sieve looks at, with its source.
    pub fn moves(&self) -> impl Iterator<Item = (u32, &Move)> {
        self.moves.iter().flat_map(|(state, moves)| moves.iter().map(|(it, _)| (*state, it)))
    }
}

/// The losses of an [`Unrolled`] automaton under one threshold.
#[derive(Debug)]
pub struct Sieve {
    unrolled: std::sync::Arc<Unrolled>,
    /// The layers that are worth going through: after them, no move has a loss.
    depth: usize,
    /// For each idle state, its register's first value by the letter before the start.
    first: Vec<Table>,
    tables: Vec<Table>,
    /// The group of each ASCII letter.
    ascii: [u8; 128],
}

impl Sieve {
    /// `loss` is that of a move from a state, and `first_loss` that of starting in an idle state. The allowance is
    /// less than [`LOST`].
    pub fn new(
        graph: &Graph,
        unrolled: std::sync::Arc<Unrolled>,
        allowance: u8,
        first_loss: &dyn Fn(u32) -> u8,
        loss: &dyn Fn(u32, &Move) -> u8,
    ) -> Self {
        let (unknown, mut tables, mut loses) = (usize::from(unrolled.unknown), Vec::new(), Vec::new());
        for (state, moves) in &unrolled.moves {
            let (mut table, mut any) = ([LOST; GROUPS], false);
            for (it, groups) in moves {
                let loss = loss(*state, it);
                any |= loss > 0;
                let read = table.iter_mut().enumerate().filter(|(group, _)| groups >> group & 1 == 1);
                read.for_each(|(_, entry)| *entry = loss.min(*entry));
            }
            table[unknown] = 0;
            tables.push(table);
            loses.push(any);
        }
        // A register starts so high that it gets to `LOST` just when the allowance is used up.
        let first = |idle: u32| {
            let (mut table, value) =
                ([LOST; GROUPS], (LOST - 1 - allowance).saturating_add(first_loss(idle)));
            let classes = (0..).zip(&graph.idle_after).filter(|(_, after)| **after == idle);
            classes.for_each(|(class, _)| table[usize::from(unrolled.group(class))] = value);
            table[unknown] = value;
            table
        };
        let has_loss = |layer: &Layer| {
            layer.into.iter().flatten().chain(&layer.accepting).any(|it| loses[usize::from(it.table)])
        };
        Self {
            depth: unrolled.layers.iter().rposition(has_loss).map_or(0, |last| last + 1),
            first: (1..graph.first_busy).map(first).collect(),
            tables,
            ascii: std::array::from_fn(|byte| unrolled.group(graph.classes.of_byte(byte as u8))),
            unrolled,
        }
    }

    /// One without weights. It drops only the starts whose runs all die, which a scan without its DFA is slow to find.
    /// There is none if moves depend on facts, or if even the first letter has too many.
    pub(crate) fn without_losses(graph: &Graph) -> Option<Self> {
        let unrolled = std::sync::Arc::new(graph.guards.is_empty().then(|| Unrolled::new(graph))?);
        let depth = unrolled.layers.len();
        (depth > 0).then(|| Self { depth, ..Self::new(graph, unrolled, 0, &|_| 0, &|_, _| 0) })
    }

    /// Whether it can drop a start for its weights at all.
    pub fn has_losses(&self) -> bool {
        self.depth > 0
    }

    /// How many letters it looks at from a start.
    pub fn depth(&self) -> usize {
        self.depth
    }
}
