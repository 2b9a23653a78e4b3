//! An extended automaton as the scan sees it: classes for letters, and numbers for weights.

use std::{ops::Range, sync::OnceLock};

use crate::classes::Classes;

/// Where a run goes once every continuation weighs the same. It has no transitions: a run that gets here
/// is accepted, and the scan forgets it.
pub(crate) const SINK: u32 = 0;
/// The number of the weight one.
pub(crate) const ONE: u32 = 0;
/// The number of the empty set of markers.
pub(crate) const NO_MARKERS: u32 = 0;

/// A list for each of the keys 0, 1, 2…, stored flat.
pub(crate) struct Lists<T> {
    starts: Vec<u32>,
    pub(crate) items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Lists<T> {
    /// Adds the next key's list.
    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    #[inline(always)]
    pub(crate) fn get(&self, key: u32) -> &[T] {
        &self.items[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }

    pub(crate) fn keys(&self) -> Range<u32> {
        0..self.starts.len() as u32 - 1
    }

    pub(crate) fn clear(&mut self) {
        self.starts.truncate(1);
        self.items.clear();
    }
}

/// From a state to a letter state. A state's marks are sorted by `set`.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub(crate) set: u32,
    pub(crate) target: u32,
    pub(crate) weight: u32,
}

impl Mark {
    pub(crate) fn key(&self) -> u32 {
        self.set
    }
}

/// From a letter state to a state. A letter state's reads are sorted by `letters`.
#[derive(Clone, Copy)]
pub(crate) struct Read {
    /// A class, or the number of classes and up for an entry of [`Graph::class_sets`].
    pub(crate) letters: u32,
    pub(crate) target: u32,
    pub(crate) weight: u32,
}

impl Read {
    pub(crate) fn key(&self) -> u32 {
        self.letters
    }
}

/// A mark and the read after it: all that a run does at one position.
#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub(crate) set: u32,
    pub(crate) target: u32,
    pub(crate) weights: [u32; 2],
}

impl Move {
    /// The weight of a *plain* move: one without markers, with a single weight, and not into the sink.
    #[inline]
    pub(crate) fn plain_weight(&self) -> Option<u32> {
        let [mark, read] = self.weights;
        (self.set == NO_MARKERS && self.target != SINK && mark.min(read) == ONE).then_some(mark.max(read))
    }
}

/// The moves of one state on one class in short, which is all that most sparse steps need.
#[derive(Clone, Copy)]
pub(crate) struct Targets {
    /// Where the first two moves lead. A missing one has the number of states.
    pub(crate) states: [u32; 2],
    /// What they weigh, if they are `plain`.
    pub(crate) weights: [u32; 2],
    /// There are more moves.
    pub(crate) more: bool,
    /// The state is not idle, and its moves are all [plain](Move::plain_weight).
    pub(crate) plain: bool,
}

/// State 0 is the [`SINK`]. The *idle* states follow, which stand for the loop that searches for a match:
/// exactly one is alive at each position, it depends on the letter before alone, and it weighs one.
/// The moves between idle states are left out of the lists.
pub(crate) struct Graph {
    pub(crate) classes: Classes,
    /// Sets of more than one class, each ascending.
    pub(crate) class_sets: Lists<u32>,
    pub(crate) marks: Lists<Mark>,
    pub(crate) reads: Lists<Read>,
    /// The first state that is not idle.
    pub(crate) first_busy: u32,
    /// The idle state after a letter of each class.
    pub(crate) idle_after: Vec<u32>,
    /// The states at the start of a document, the idle one first.
    pub(crate) initial: Vec<u32>,
    /// Whether a run in the state has placed a marker.
    pub(crate) marked: Vec<bool>,
    /// Whether a run in the state is accepted at the end of the document.
    pub(crate) can_end: Vec<bool>,
    /// The targets of each state and class, once [`tabulate`](Self::tabulate) has found room for them.
    pub(crate) table: OnceLock<Vec<Targets>>,
}

impl Graph {
    pub(crate) fn state_count(&self) -> usize {
        self.marked.len()
    }

    /// The number of classes, that of the document's end included.
    #[inline]
    pub(crate) fn width(&self) -> u32 {
        self.classes.end() + 1
    }

    pub(crate) fn classes_of<'a>(&'a self, read: &'a Read) -> &'a [u32] {
        match read.letters.checked_sub(self.width()) {
            Some(set) => self.class_sets.get(set),
            None => std::slice::from_ref(&read.letters),
        }
    }

    /// The moves out of `state` on `class`, sorted by their markers.
    pub(crate) fn moves<'a>(&self, state: u32, class: u32, moves: &'a mut Vec<Move>) -> &'a [Move] {
        moves.clear();
        for mark in self.marks.get(state) {
            let reads = self.reads.get(mark.target);
            let (single, wide) = reads.split_at(reads.partition_point(|read| read.letters < self.width()));
            let single = single[single.partition_point(|read| read.letters < class)..].iter();
            let wide = wide.iter().filter(|read| self.classes_of(read).binary_search(&class).is_ok());
            for read in single.take_while(|read| read.letters == class).chain(wide) {
                moves.push(Move { set: mark.set, target: read.target, weights: [mark.weight, read.weight] });
            }
        }
        moves
    }

    /// For each state, its targets on `class`, or nothing if they are not tabulated.
    #[inline(always)]
    pub(crate) fn targets(&self, class: u32) -> &[Targets] {
        let states = self.state_count();
        self.table.get().map_or(&[], |table| &table[class as usize * states..][..states])
    }

    /// Fills the table of [`targets`](Self::targets), unless it would be large. That pays once the scan steps
    /// sets of states letter by letter.
    pub(crate) fn tabulate(&self) {
        if self.state_count() * self.width() as usize > 1 << 22 {
            return;
        }
        let mut buffer = Vec::new();
        let mut targets = |state: u32, class: u32| {
            let moves = self.moves(state, class, &mut buffer);
            Targets {
                states: [0, 1]
                    .map(|index| moves.get(index).map_or(self.state_count() as u32, |it| it.target)),
                weights: [0, 1].map(|index| moves.get(index).and_then(Move::plain_weight).unwrap_or(ONE)),
                more: moves.len() > 2,
                plain: state >= self.first_busy && moves.iter().all(|it| it.plain_weight().is_some()),
            }
        };
        let cells = (0..self.width()).flat_map(|class| self.marks.keys().map(move |state| (state, class)));
        self.table.get_or_init(|| cells.map(|(state, class)| targets(state, class)).collect());
    }

    /// The most letters that a run reads between the idle states and the sink, unless there is a cycle.
    pub(crate) fn longest_match(&self) -> Option<usize> {
        let shift = self.state_count() as u32;
        let marks =
            self.marks.keys().flat_map(|q| self.marks.get(q).iter().map(move |it| (q, it.target + shift)));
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
