//! An extended automaton as the scan sees it: classes for letters, and numbers for weights.

use std::ops::Deref;

use wspan_vset::{Lists, once::Once};

use crate::{Guard, Letter, classes::Classes};

/// Where a run goes once every continuation weighs the same. It has no transitions: a run that gets here
/// is accepted, and the scan forgets it.
pub const SINK: u32 = 0;
/// The number of the weight one.
pub const ONE: u32 = 0;
/// The number of the empty set of markers.
pub const NO_MARKERS: u32 = 0;

/// From a state to a letter state. A state's marks are sorted by `set`.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    /// The number of the set of markers that it places.
    pub set: u32,
    /// A letter state.
    pub target: u32,
    /// The number of its weight.
    pub weight: u32,
    /// The number of its guard, counted from 1, or 0 if it has none.
    pub guard: u32,
}

/// From a letter state to a state. A letter state's reads are sorted by `letters`.
#[derive(Clone, Copy, Debug)]
pub struct Read {
    /// A class, or [`Graph::width`] plus the key of one of [`Parts::class_sets`].
    pub letters: u32,
    /// A state.
    pub target: u32,
    /// The number of its weight.
    pub weight: u32,
}

/// A mark and the read after it: all that a run does at one position.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    /// The number of the set of markers that it places.
    pub set: u32,
    /// The state after the letter.
    pub target: u32,
    /// The numbers of the mark's weight and of the read's.
    pub weights: [u32; 2],
    /// The number of its guard if that [weighs](Guard::weighs), or else 0.
    pub guard: u32,
}

impl Move {
    /// The weight of a *plain* move: one without markers, with a single weight, and not into the sink.
    #[inline]
    pub(crate) fn plain_weight(&self) -> Option<u32> {
        let [mark, read] = self.weights;
        (self.set == NO_MARKERS && self.target != SINK && mark.min(read) == ONE && self.guard == 0)
            .then_some(mark.max(read))
    }
}

/// The moves of one state on one class in short, which is all that most sparse steps need.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Targets {
    /// Where the first two moves lead. A missing one leads [nowhere](Graph::nowhere).
    pub(crate) states: [u32; 2],
    /// What they weigh, if they are `plain`.
    pub(crate) weights: [u32; 2],
    /// There are more moves.
    pub(crate) more: bool,
    /// The state is not idle, and its moves are all [plain](Move::plain_weight).
    pub(crate) plain: bool,
}

/// What a [`Graph`] is made of.
///
/// State 0 is the [`SINK`]. The idle states follow, and then the *busy* ones. An idle state weighs one, and which
/// is alive depends on the letter before alone, so the moves between them are left out of the lists.
#[derive(Debug)]
pub struct Parts {
    /// The class of each letter.
    pub classes: Classes,
    /// Sets of more than one class, each ascending.
    pub class_sets: Lists<u32>,
    /// The marks of each state.
    pub marks: Lists<Mark>,
    /// The reads of each letter state. A final weight is a read of the document's end into the sink.
    pub reads: Lists<Read>,
    /// The first state that is not idle.
    pub first_busy: u32,
    /// The idle state after a letter of each class.
    pub idle_after: Vec<u32>,
    /// The states at the start of a document, the idle one first.
    pub initial: Vec<u32>,
    /// Whether a run in the state has placed a marker.
    pub marked: Vec<bool>,
    /// The guards of the marks.
    pub guards: Vec<Guard>,
}

/// An automaton that is ready to be scanned.
#[derive(Debug)]
pub struct Graph {
    parts: Parts,
    /// Whether a run in the state is accepted at the end of the document.
    pub(crate) can_end: Vec<bool>,
    /// The targets of each state and class, once [`tabulate`](Self::tabulate) has found room for them.
    table: Once<Vec<Targets>>,
}

impl Deref for Graph {
    type Target = Parts;

    #[inline(always)]
    fn deref(&self) -> &Parts {
        &self.parts
    }
}

impl Graph {
    /// Linear time.
    pub fn new(parts: Parts) -> Self {
        let Parts { classes, marks, reads, .. } = &parts;
        let ends: Vec<bool> = reads
            .keys()
            .map(|state| reads.get(state).iter().any(|read| read.letters == classes.end()))
            .collect();
        let can_end = |state| marks.get(state).iter().any(|mark| ends[mark.target as usize]);
        Self { can_end: marks.keys().map(can_end).collect(), parts, table: Once::new() }
    }

    /// The number of states, without the letter states.
    #[inline]
    pub fn state_count(&self) -> usize {
        self.marked.len()
    }

    /// The number after the last state, which stands for no state. A table with one more entry than there are
    /// states can be read at it without a branch.
    #[inline(always)]
    pub(crate) fn nowhere(&self) -> u32 {
        self.state_count() as u32
    }

    /// The number of classes, that of the document's end included.
    #[inline]
    pub fn width(&self) -> u32 {
        self.classes.end() + 1
    }

    /// The classes that a read takes, ascending.
    pub fn classes_of<'a>(&'a self, read: &'a Read) -> &'a [u32] {
        match read.letters.checked_sub(self.width()) {
            Some(set) => self.class_sets.get(set),
            None => std::slice::from_ref(&read.letters),
        }
    }

    /// The moves out of `state` on a letter, sorted by their markers.
    pub fn moves<'a>(
        &self,
        state: u32,
        Letter { class, facts }: Letter,
        moves: &'a mut Vec<Move>,
    ) -> &'a [Move] {
        moves.clear();
        for mark in self.marks.get(state) {
            let guard = match mark.guard.checked_sub(1).map(|index| &self.guards[index as usize]) {
                Some(guard) if !guard.holds(facts) => continue,
                Some(guard) if guard.weighs => mark.guard,
                _ => 0,
            };
            let reads = self.reads.get(mark.target);
            // Reads of one class sort first and are searched, since a node of a trie may have thousands.
            let (single, wide) = reads.split_at(reads.partition_point(|read| read.letters < self.width()));
            let single = single[single.partition_point(|read| read.letters < class)..].iter();
            let wide = wide.iter().filter(|read| self.classes_of(read).binary_search(&class).is_ok());
            for read in single.take_while(|read| read.letters == class).chain(wide) {
                moves.push(Move {
                    set: mark.set,
                    target: read.target,
                    weights: [mark.weight, read.weight],
                    guard,
                });
            }
        }
        moves
    }

    /// For each state, its targets on a letter, or nothing if they are not tabulated.
    #[inline(always)]
    pub(crate) fn targets(&self, Letter { class, facts }: Letter) -> &[Targets] {
        let states = self.state_count();
        self.table
            .get()
            .filter(|_| facts.is_empty())
            .map_or(&[], |table| &table[class as usize * states..][..states])
    }

    /// Fills the table of [`targets`](Self::targets), unless it would be large. That pays once the scan steps
    /// sets of states letter by letter.
    pub(crate) fn tabulate(&self) {
        if self.state_count() * self.width() as usize > 1 << 22 {
            return;
        }
        let mut buffer = Vec::new();
        let mut targets = |state: u32, class: u32| {
            let moves = self.moves(state, Letter::plain(class), &mut buffer);
            Targets {
                states: [0, 1].map(|index| moves.get(index).map_or(self.nowhere(), |it| it.target)),
                weights: [0, 1].map(|index| moves.get(index).and_then(Move::plain_weight).unwrap_or(ONE)),
                more: moves.len() > 2,
                plain: state >= self.first_busy && moves.iter().all(|it| it.plain_weight().is_some()),
            }
        };
        let cells = (0..self.width()).flat_map(|class| self.marks.keys().map(move |state| (state, class)));
        self.table.get_or_init(|| cells.map(|(state, class)| targets(state, class)).collect());
    }

    /// The most letters that a run reads from states that are `allowed`, unless there is a cycle among those. A whole hit
    /// of a lexicon counts as one.
    pub fn longest_way(&self, allowed: &dyn Fn(u32) -> bool) -> Option<usize> {
        let shift = self.state_count() as u32;
        let leaves = |mark: &&Mark| {
            mark.guard == 0
                || self.guards[mark.guard as usize - 1].conditions.iter().any(|condition| condition.1)
        };
        let marks = self
            .marks
            .keys()
            .filter(|&q| allowed(q))
            .flat_map(|q| self.marks.get(q).iter().filter(leaves).map(move |it| (q, it.target + shift)));
        let reads =
            self.reads.keys().flat_map(|r| self.reads.get(r).iter().map(move |it| (r + shift, it.target)));
        let graph = petgraph::graph::DiGraph::<(), ()>::from_edges(marks.chain(reads));
        let mut depths = vec![0; graph.node_count()];
        for node in petgraph::algo::toposort(&graph, None).ok()? {
            for next in graph.neighbors(node) {
                depths[next.index()] = depths[next.index()].max(depths[node.index()] + 1);
            }
        }
        Some(depths.into_iter().max().unwrap_or(0usize).div_ceil(2))
    }
}
