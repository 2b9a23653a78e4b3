//! Weighs given rows by reading only the text around them, for an automaton whose own rows are too many to list.
//!
//! The runs start a few letters before the row, and at each position take only the moves that place its markers.
//! Between two markers, while they all weigh the same, a lazy DFA steps them. Rows that begin alike share that work.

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
/// In the DFA's table: not worked out yet, and a step after which the runs differ in weight.
const UNKNOWN: u32 = u32::MAX;
const WEIGHS: u32 = u32::MAX - 1;
const NO_FACTOR: u32 = u32::MAX;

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

/// A step of the DFA.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Cell {
    next: u32,
    /// What each run gains, as an index of `Testing::factors`, or [`NO_FACTOR`].
    factor: u32,
}

impl Cell {
    const fn to(next: u32) -> Self {
        Self { next, factor: NO_FACTOR }
    }
}

/// One thread's use of a [`Tester`].
#[derive(Debug)]
pub struct Testing {
    tester: Arc<Tester>,
    /// The DFA's states, and where the row of each starts in its table.
    sets: Vec<Vec<u32>>,
    numbers: HashMap<Vec<u32>, u32>,
    table: Vec<Cell>,
    /// The weights of its steps but one, each with how often the present stride has met it, and those that it has met.
    factors: Vec<(Boxed, u64)>,
    met: Vec<u32>,
    /// The last row's markers in the order of reading, each a position and a bound, and its runs before each group.
    markers: Vec<(usize, u32)>,
    stops: Vec<Runs>,
    moves: Vec<Move>,
}

impl Testing {
    pub fn new(tester: Arc<Tester>) -> Self {
        let (sets, numbers, table, factors, met, markers, stops, moves) = Default::default();
        Self { tester, sets, numbers, table, factors, met, markers, stops, moves }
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

    /// Moves towards `goal` by the DFA, for as long as all runs weigh the same.
    fn stride(&mut self, runs: &mut Runs, text: &[u8], goal: usize) {
        if self.table.len() > CELLS {
            (self.sets, self.numbers, self.table, self.factors) = Default::default();
        }
        let (tester, Some((mut row, weight))) = (self.tester.clone(), self.row(&runs.states)) else { return };
        runs.factor = runs.factor.times(&weight);
        let width = tester.flat.graph.width();
        while runs.at != goal
            && self.table.len() <= CELLS
            && let Some((class, after)) = tester.letter(text, runs.at, false)
        {
            steps::add(1);
            let Cell { next, factor } = match self.table[(row + class) as usize] {
                Cell { next: UNKNOWN, .. } => self.work_out(row, class),
                known => known,
            };
            if next == WEIGHS {
                break;
            }
            if factor != NO_FACTOR {
                let times = &mut self.factors[factor as usize].1;
                self.met.extend((*times == 0).then_some(factor));
                *times += 1;
            }
            // The first row is that of no states.
            let is_final = next == row && (row == 0 || self.is_steady(row, width));
            (row, runs.at) = (next, if is_final { goal } else { after });
        }
        for factor in self.met.drain(..) {
            let (weight, times) = &mut self.factors[factor as usize];
            runs.factor = runs.factor.times(&power(weight, std::mem::take(times)));
        }
        runs.states = self.states(row);
    }

    #[inline]
    fn is_steady(&mut self, row: u32, width: u32) -> bool {
        // The cell for the document's end is free, and remembers the answer.
        let last = (row + width - 1) as usize;
        if self.table[last].next == UNKNOWN {
            let is_steady = (0..width - 1).all(|class| self.work_out(row, class) == Cell::to(row));
            self.table[last].next = u32::from(is_steady);
        }
        self.table[last].next == 1
    }

    fn states(&self, row: u32) -> Vec<(u32, Boxed)> {
        self.sets[(row / self.tester.flat.graph.width()) as usize]
            .iter()
            .map(|&state| (state, Boxed::one()))
            .collect()
    }

    #[cold]
    fn work_out(&mut self, row: u32, class: u32) -> Cell {
        let next = self.step(&self.states(row), class, &[]);
        let cell = match self.row(&next) {
            Some((next, weight)) if weight.is_one() => Cell::to(next),
            Some((next, weight)) => Cell { next, factor: self.factor(weight) },
            None => Cell::to(WEIGHS),
        };
        self.table[(row + class) as usize] = cell;
        cell
    }

    fn factor(&mut self, weight: Boxed) -> u32 {
        // Steps in a row mostly weigh alike. A weight that is listed twice costs only one more power.
        let mut recent = self.factors.iter().enumerate().rev().take(16);
        recent.find(|(_, known)| known.0 == weight).map(|(index, _)| index).unwrap_or_else(|| {
            self.factors.push((weight, 0));
            self.factors.len() - 1
        }) as u32
    }

    /// The row of the DFA's table for these states and their weight, if they all have the same.
    fn row(&mut self, states: &[(u32, Boxed)]) -> Option<(u32, Boxed)> {
        if self.sets.is_empty() && !states.is_empty() {
            self.row(&[]);
        }
        let common = states.first().map_or_else(Boxed::one, |first| first.1.clone());
        let set = states
            .iter()
            .map(|(state, weight)| (*weight == common).then_some(*state))
            .collect::<Option<Vec<_>>>()?;
        let row = *self.numbers.entry(set).or_insert_with_key(|set| {
            let (row, width) = (self.table.len(), self.tester.flat.graph.width() as usize);
            self.sets.push(set.clone());
            self.table.resize(row + width, Cell::to(UNKNOWN));
            row as u32
        });
        Some((row, common))
    }
}

/// By squaring.
fn power(weight: &Boxed, exponent: u64) -> Boxed {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(Boxed::one(), |power, bit| {
        steps::add(1);
        let square = power.times(&power);
        if exponent >> bit & 1 == 1 { square.times(weight) } else { square }
    })
}
