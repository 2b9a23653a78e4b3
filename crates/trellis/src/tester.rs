//! Weighs given rows by reading only the text around them, for an automaton whose own rows are too many to list.
//!
//! The runs start a few letters before the row, and at each position take only the moves that place its markers.
//! Between two markers, while all weights are one, a lazy DFA steps them. Rows that begin alike share that work.

use std::sync::Arc;

use hashbrown::HashMap;
use wspan_scan::{Letter, Move, NO_MARKERS, SINK};
use wspan_semiring::{Semiring, boxed::Boxed, steps};
use wspan_vset::{Extended, Span};

use crate::{
    context::Search,
    flattening::{Flat, classes, flatten},
};

/// The most letters before and after a row on which its weight may depend.
pub const CONTEXT: usize = 64;
/// The DFA starts anew with more cells than this.
const CELLS: usize = 1 << 22;
/// In the DFA's table: not worked out yet, and not a step between sets of states that all weigh one.
const UNKNOWN: u32 = u32::MAX;
const WEIGHS: u32 = u32::MAX - 1;

/// Whether a scan can forget all that it has read wherever no match is under way.
pub fn has_idle_states(automaton: &Extended<Boxed>) -> bool {
    let (alphabet, classes) = classes(automaton);
    let search = Search::of(automaton, &alphabet, &classes);
    search.after.iter().any(|&vector| !search.vectors[vector].is_empty())
}

pub struct Tester {
    flat: Flat,
    /// The most letters that a run reads before its first marker.
    lead: usize,
    /// The automaton is a reversed one, and reads from right to left.
    backward: bool,
}

impl Tester {
    /// There is none if a row's weight depends on more than its [`CONTEXT`]. The automaton must have no notes.
    pub fn new(automaton: &Extended<Boxed>, backward: bool) -> Option<Self> {
        let flat = flatten(automaton, &[]);
        let graph = &flat.graph;
        let lead = graph.longest_way(&|state| !graph.marked[state as usize])?;
        // A state is past its last marker unless it leads to one that has a marker to place.
        let mut sources = vec![Vec::new(); graph.state_count()];
        let mut pending = Vec::new();
        for state in graph.marks.keys() {
            for mark in graph.marks.get(state) {
                pending.extend((mark.set != NO_MARKERS).then_some(state));
                graph
                    .reads
                    .get(mark.target)
                    .iter()
                    .for_each(|read| sources[read.target as usize].push(state));
            }
        }
        let mut done = graph.marked.clone();
        while let Some(state) = pending.pop() {
            done[state as usize] = false;
            pending.append(&mut sources[state as usize]);
        }
        let trail = graph.longest_way(&|state| done[state as usize])?;
        (lead.max(trail) < CONTEXT).then(|| Self { lead: lead.saturating_sub(1), backward, flat })
    }

    /// The class of the letter at `at` in the direction of reading, or against it, and the position past it.
    #[inline(always)]
    fn letter(&self, text: &[u8], at: usize, against: bool) -> Option<(u32, usize)> {
        match self.backward != against {
            true => (at > 0).then(|| self.flat.graph.classes.before(text, at)),
            false => (at < text.len()).then(|| self.flat.graph.classes.after(text, at)),
        }
    }
}

impl std::fmt::Debug for Tester {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Tester").field("lead", &self.lead).finish_non_exhaustive()
    }
}

/// The runs that agree with a row up to some position.
#[derive(Clone, Debug)]
struct Runs {
    at: usize,
    /// How many of the row's markers they have placed.
    placed: usize,
    /// By state, each with its weight, which is to be multiplied by `factor`.
    states: Vec<(u32, Boxed)>,
    factor: Boxed,
}

/// One thread's use of a [`Tester`].
#[derive(Debug)]
pub struct Testing {
    tester: Arc<Tester>,
    /// The DFA's states, and where the row of each starts in its table.
    sets: Vec<Vec<u32>>,
    numbers: HashMap<Vec<u32>, u32>,
    table: Vec<u32>,
    /// The last row's markers in the order of reading, each a position and a bound, and its runs before each group.
    markers: Vec<(usize, u32)>,
    stops: Vec<Runs>,
    moves: Vec<Move>,
}

impl Testing {
    pub fn new(tester: Arc<Tester>) -> Self {
        let (sets, numbers, table, markers, stops, moves) = Default::default();
        Self { tester, sets, numbers, table, markers, stops, moves }
    }

    /// The next row comes with another text.
    pub fn forget(&mut self) {
        self.stops.clear();
    }

    /// The weight of a row, whose spans are present, unless it depends on text that has yet to come. `text` is the
    /// document from `offset` on, and starts more than the [`CONTEXT`] before the row if it can.
    pub fn weigh(&mut self, spans: &[Span], (text, offset): (&str, usize), complete: bool) -> Option<Boxed> {
        let (tester, text) = (self.tester.clone(), text.as_bytes());
        let (graph, flip) = (&tester.flat.graph, u32::from(tester.backward));
        let mut markers: Vec<_> = (0..)
            .zip(spans)
            .flat_map(|(index, span)| {
                [(span.start() - offset, (2 * index) ^ flip), (span.end() - offset, (2 * index + 1) ^ flip)]
            })
            .collect();
        let rank = |at: usize| if tester.backward { !at } else { at };
        markers.sort_unstable_by_key(|&(at, bound)| (rank(at), bound));
        let serves = |runs: &Runs| {
            markers[..runs.placed] == self.markers[..runs.placed]
                && rank(markers[runs.placed].0) >= rank(runs.at)
        };
        self.stops.truncate(self.stops.iter().take_while(|runs| serves(runs)).count());
        self.markers.clone_from(&markers);
        let mut runs = self.stops.pop().or_else(|| self.start(text, markers[0].0, complete))?;
        let mut total = Boxed::zero();
        while !runs.states.is_empty() {
            let later = &markers[runs.placed..];
            if let Some(&(goal, _)) = later.first().filter(|_| runs.placed > 0) {
                self.stride(&mut runs, text, goal);
                self.stops.extend((runs.at == goal).then(|| runs.clone()));
            }
            let here = &later[..later.iter().take_while(|marker| marker.0 == runs.at).count()];
            let letter = tester.letter(text, runs.at, false);
            if letter.is_none() && !complete && !tester.backward {
                return None;
            }
            let (class, after) = letter.unwrap_or((graph.classes.end(), runs.at));
            runs.states = self.step(&runs.states, class, here);
            if runs.states.first().is_some_and(|first| first.0 == SINK) {
                total = total.plus(&runs.states.remove(0).1.times(&runs.factor));
            }
            (runs.at, runs.placed) = (after, runs.placed + here.len());
            if runs.placed == 0 {
                runs.states.insert(0, (graph.idle_after[class as usize], Boxed::one()));
            }
        }
        Some(total)
    }

    fn start(&self, text: &[u8], mut at: usize, complete: bool) -> Option<Runs> {
        let (tester, flat) = (&self.tester, &self.tester.flat);
        for _ in 0..tester.lead {
            at = tester.letter(text, at, true).map_or(at, |letter| letter.1);
        }
        let states = match tester.letter(text, at, true) {
            Some((class, _)) => vec![(flat.graph.idle_after[class as usize], Boxed::one())],
            None if tester.backward && !complete => return None,
            None => flat.graph.initial.iter().copied().zip(flat.initial.iter().cloned()).collect(),
        };
        Some(Runs { at, placed: 0, states, factor: Boxed::one() })
    }

    /// The states after a letter, before which exactly these markers are placed.
    fn step(&mut self, states: &[(u32, Boxed)], class: u32, markers: &[(usize, u32)]) -> Vec<(u32, Boxed)> {
        let (flat, mut next) = (&self.tester.flat, Vec::<(u32, Boxed)>::new());
        for (state, weight) in states {
            for it in flat.graph.moves(*state, Letter::plain(class), &mut self.moves) {
                steps::add(1);
                if flat.signs.bounds.get(it.set).iter().eq(markers.iter().map(|marker| &marker.1)) {
                    let weight = crate::weigh::times(weight, it.weights, &flat.weights);
                    match next.binary_search_by_key(&it.target, |entry| entry.0) {
                        Ok(index) => next[index].1 = next[index].1.plus(&weight),
                        Err(index) => next.insert(index, (it.target, weight)),
                    }
                }
            }
        }
        next
    }

    /// Moves towards `goal` by the DFA, for as long as no weight changes.
    fn stride(&mut self, runs: &mut Runs, text: &[u8], goal: usize) {
        if let [(_, weight)] = &mut runs.states[..] {
            runs.factor = runs.factor.times(&std::mem::replace(weight, Boxed::one()));
        }
        if self.table.len() > CELLS {
            (self.sets, self.numbers, self.table) = Default::default();
        }
        let (tester, Some(mut row)) = (self.tester.clone(), self.row(&runs.states)) else { return };
        let width = tester.flat.graph.width();
        while runs.at != goal
            && self.table.len() <= CELLS
            && let Some((class, after)) = tester.letter(text, runs.at, false)
        {
            steps::add(1);
            let mut next = self.table[(row + class) as usize];
            if next == UNKNOWN {
                next = self.work_out(row, class);
            }
            if next == WEIGHS {
                break;
            }
            // The first row is that of no states.
            let is_final = next == row && (row == 0 || self.is_steady(row, width));
            (row, runs.at) = (next, if is_final { goal } else { after });
        }
        runs.states = self.states(row);
    }

    #[inline]
    fn is_steady(&mut self, row: u32, width: u32) -> bool {
        // The cell for the document's end is free, and remembers the answer.
        let last = (row + width - 1) as usize;
        if self.table[last] == UNKNOWN {
            self.table[last] = u32::from((0..width - 1).all(|class| self.work_out(row, class) == row));
        }
        self.table[last] == 1
    }

    fn states(&self, row: u32) -> Vec<(u32, Boxed)> {
        self.sets[(row / self.tester.flat.graph.width()) as usize]
            .iter()
            .map(|&state| (state, Boxed::one()))
            .collect()
    }

    #[cold]
    fn work_out(&mut self, row: u32, class: u32) -> u32 {
        let next = self.step(&self.states(row), class, &[]);
        let next = self.row(&next).unwrap_or(WEIGHS);
        self.table[(row + class) as usize] = next;
        next
    }

    /// The row of the DFA's table for these states, if they all weigh one.
    fn row(&mut self, states: &[(u32, Boxed)]) -> Option<u32> {
        if self.sets.is_empty() && !states.is_empty() {
            self.row(&[]);
        }
        let set = states
            .iter()
            .map(|(state, weight)| weight.is_one().then_some(*state))
            .collect::<Option<Vec<_>>>()?;
        Some(*self.numbers.entry(set).or_insert_with_key(|set| {
            let (row, width) = (self.table.len(), self.tester.flat.graph.width() as usize);
            self.sets.push(set.clone());
            self.table.resize(row + width, UNKNOWN);
            row as u32
        }))
    }
}
