//! Finds where a window may end: up to where the rows are settled, and the text is no longer needed.

use crate::{Letter, Scan, graph::Graph, layout::Goal};

/// Where a window can end.
#[derive(Clone, Copy, Debug)]
pub struct Settled {
    /// No alive run has a marker before this position.
    pub position: usize,
    /// Runs may be under way at `position` without a marker, and their weights must be carried over. This is a
    /// position at which they were all still in this idle state. With `None`, some go back to the start of the text.
    pub origin: Option<(usize, u32)>,
}

impl Scan {
    /// The earliest marker of any alive run, unless it is known not to have moved. With `disjoint`, it goes back
    /// further, to where no row that starts before it can end after it.
    pub fn first_pending_marker(&mut self, graph: &Graph, text: &str, disjoint: bool) -> Option<usize> {
        let marked = self.states.iter().copied().filter(|&state| graph.marked[state as usize]);
        self.backward.layout.reset(if disjoint { Goal::Extents } else { Goal::Marked }, marked);
        let (mut index, mut position) = (self.blocks.len(), self.position);
        while !self.backward.layout.is_empty() {
            // No run is marked at the start of the text, or after a skip, so there is a block.
            index -= 1;
            position = self.follow(graph, text, index, position);
            // The states at a block's start that lead to an alive one only get fewer as the text goes on. If they
            // are as many as at the last visit, they are the same, and so is all that lies before them. Without
            // this, a match that stays open would have the whole text walked again after each block.
            let pending = Some(self.backward.layout.live().count()).filter(|&count| count > 0);
            if pending.is_some() && std::mem::replace(&mut self.blocks[index].pending, pending) == pending {
                return None;
            }
        }
        Some(position)
    }

    /// Ends a window at a settled `position`, unless that is too little to be worth it.
    pub fn settle_at(&mut self, graph: &Graph, text: &str, position: usize) -> Option<Settled> {
        // The next window scans the rest again. If the rest were much longer than this window, each letter could
        // be scanned any number of times.
        if position == 0 || self.position - position > position.max(self.tuning.block) {
            return None;
        }
        let blocks = self.blocks.partition_point(|block| block.range.start <= position);
        let states = if position == self.position {
            self.states.clone()
        } else {
            self.load(graph, text, blocks - 1);
            self.states_at(graph, position).to_vec()
        };
        let unmarked = states[1..].iter().copied().filter(|&state| !graph.marked[state as usize]);
        self.backward.layout.reset(Goal::Unmarked, unmarked);
        let mut origin = (position, states[0]);
        for index in (0..blocks).rev() {
            if self.backward.layout.is_empty() {
                break;
            }
            origin.0 = self.follow(graph, text, index, origin.0);
            origin.1 = self.states_at(graph, origin.0)[0];
        }
        Some(Settled { position, origin: self.backward.layout.is_empty().then_some(origin) })
    }

    /// Shows `visit` the letters before the scan's position, from the last, until it returns `false` or no run but the
    /// idle one is alive: where each starts, the letter, and the states that are alive before it.
    pub fn walk_back(
        &mut self,
        graph: &Graph,
        text: &str,
        visit: &mut dyn FnMut(usize, Letter, &[u32]) -> bool,
    ) {
        let mut position = self.position;
        for index in (0..self.blocks.len()).rev() {
            if self.blocks[index].range.end != position {
                return;
            }
            self.load(graph, text, index);
            while position > self.forward.start {
                let class;
                (class, position) = graph.classes.before(text.as_bytes(), position);
                if !visit(
                    position,
                    self.forward.facts.letter(class, position),
                    self.states_at(graph, position),
                ) {
                    return;
                }
            }
        }
    }

    /// Follows the layout's runs back from `position`, until they are gone or at the start of the block.
    fn follow(&mut self, graph: &Graph, text: &str, index: usize, mut position: usize) -> usize {
        self.load(graph, text, index);
        while position > self.forward.start && !self.backward.layout.is_empty() {
            position = self.backward.walk(graph, &self.forward, text, position, self.tuning.cache);
        }
        position
    }

    fn states_at(&self, graph: &Graph, position: usize) -> &[u32] {
        self.forward.states(graph, self.forward.id(position))
    }
}
