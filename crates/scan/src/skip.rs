//! Skips text that no match can touch: finds the next required literal with SIMD, then goes back from it
//! to where the earliest run that can reach it starts. No byte is passed twice in either direction.
//! A text that may fit a stencil counts as a literal here.
//!
//! A state *needs* a literal if each of its ways to the sink passes the cut. If every alive state does, and no
//! literal starts before `hit`, then no run is accepted before `hit`, and one that is accepted later is at `hit`
//! in a state that still needs one. So only the runs that can get to such a state at `hit` matter.

use wspan_semiring::steps;

use crate::graph::{Graph, Move, SINK};
use crate::{Finder, Letter, cut::Cut, sets::Sets};

pub(crate) struct Skip {
    pub(crate) finder: Finder,
    /// The states that need a literal, idle ones aside.
    waiting: Vec<u32>,
    /// A lazy DFA that reads backward. Its states are the waiting states from which the text up to the
    /// hit leads to a waiting state.
    sets: Sets<()>,
    table: Vec<u32>,
    /// The steps that it may still take to work out transitions. Past that, it skips only where it knows the way.
    budget: usize,
}

const UNKNOWN: u32 = u32::MAX;
/// The row of the empty set.
const DEAD: u32 = 0;

impl Skip {
    /// Also gives, for each state, whether each of its ways to acceptance needs one of the literals.
    pub(crate) fn new(graph: &Graph, cut: Cut) -> (Self, Vec<bool>) {
        // A state needs no literal if it can get to the sink around the cut.
        let mut needs = vec![true; graph.state_count()];
        let mut sources = vec![Vec::new(); graph.state_count()];
        for state in graph.marks.keys() {
            for mark in graph.marks.get(state).iter().filter(|mark| !cut.member[mark.target as usize]) {
                graph
                    .reads
                    .get(mark.target)
                    .iter()
                    .for_each(|read| sources[read.target as usize].push(state));
            }
        }
        let mut pending = vec![SINK];
        while let Some(state) = pending.pop() {
            needs[state as usize] = false;
            pending.append(&mut sources[state as usize]);
        }
        let mut skip = Self {
            finder: cut.finder,
            waiting: (graph.first_busy..graph.state_count() as u32)
                .filter(|&it| needs[it as usize])
                .collect(),
            sets: Sets::new(),
            table: Vec::new(),
            budget: 1 << 22,
        };
        skip.row(graph, &[]);
        skip.row(graph, &skip.waiting.clone());
        (skip, needs)
    }

    /// The earliest place where a literal may start of which `text` holds only a part.
    pub(crate) fn horizon(&self, text: &str) -> usize {
        text.floor_char_boundary(text.len().saturating_sub(self.finder.longest - 1))
    }

    /// The latest position after `floor` from which no run but the idle one can get to `hit`. No literal may start
    /// in `floor..hit`, and every run at `floor` must need one.
    #[inline]
    pub(crate) fn rewind(&mut self, graph: &Graph, text: &str, floor: usize, hit: usize) -> Option<usize> {
        // The second row is that of all waiting states: at the hit, any of them may go on to a match.
        let mut row = if self.waiting.is_empty() { DEAD } else { graph.width() };
        let mut position = hit;
        while row != DEAD && position > floor {
            steps::add(1);
            let class;
            (class, position) = graph.classes.before(text.as_bytes(), position);
            row = match self.table[(row + class) as usize] {
                UNKNOWN => self.work_out(graph, row, class)?,
                known => known,
            };
        }
        (position > floor).then_some(position)
    }

    #[cold]
    fn work_out(&mut self, graph: &Graph, row: u32, class: u32) -> Option<u32> {
        self.budget = self.budget.checked_sub(self.waiting.len() + graph.width() as usize)?;
        let (after, mut moves) = (self.sets.get(row / graph.width()), Vec::new());
        let arrives = |it: &Move| after.binary_search(&it.target).is_ok();
        let waiting = self.waiting.iter().copied();
        let before: Vec<_> = waiting
            .filter(|&state| graph.moves(state, Letter::plain(class), &mut moves).iter().any(arrives))
            .collect();
        let next = self.row(graph, &before);
        self.table[(row + class) as usize] = next;
        Some(next)
    }

    fn row(&mut self, graph: &Graph, states: &[u32]) -> u32 {
        let row = self.sets.intern((), states) * graph.width();
        self.table.resize(self.table.len().max((row + graph.width()) as usize), UNKNOWN);
        row
    }
}
