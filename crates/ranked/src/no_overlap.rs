//! The best rows that do not overlap: a best-first search that drops a whole sub-problem once all its rows
//! must overlap one that is kept. A filter on the ranking would visit every row.

use std::{
    cmp::{Ordering, Reverse},
    collections::{BTreeMap, BinaryHeap},
};

use wspan_semiring::{Ordered, steps};
use wspan_trellis::{Bounds, Floor, NodeId, Trellis};
use wspan_vset::{Error, Span, Tuple, memory::Held};

use crate::{
    completions::Completions,
    problem::{Budget, Problem},
    ranges::Ranges,
};

/// The extents of the rows that are kept, by start. Empty ones overlap nothing, and are left out.
#[derive(Default)]
pub(crate) struct Kept(BTreeMap<usize, usize>);

impl Kept {
    /// How far an extent from `start` can reach without an overlap.
    fn room(&self, start: usize) -> usize {
        steps::add(1);
        if self.0.range(..=start).next_back().is_some_and(|(_, &end)| end > start) {
            return start;
        }
        self.0.range(start..).next().map_or(usize::MAX, |(&next, _)| next)
    }

    /// Keeps a row unless it overlaps one that is kept.
    pub(crate) fn keep(&mut self, tuple: &[Span]) -> bool {
        let Some(extent) = Span::extent(tuple).filter(|extent| !extent.is_empty()) else { return true };
        let fits = extent.end() <= self.room(extent.start());
        self.0.extend(fits.then_some((extent.start(), extent.end())));
        fits
    }
}

/// Among rows whose weights print alike, the greater goes first: the longer, then the earlier.
pub(crate) fn precedence(start: usize, end: usize) -> (usize, Reverse<usize>) {
    (end.saturating_sub(start), Reverse(start))
}

/// A sub-problem, with bounds on its rows that fit between the kept ones.
struct Candidate<K> {
    rounded: K,
    precedence: (usize, Reverse<usize>),
    problem: Problem<K>,
}

impl<K: Ordered> Ord for Candidate<K> {
    fn cmp(&self, other: &Self) -> Ordering {
        steps::add(1);
        let tie = |it: &Self| (it.precedence, it.problem.is_row(), it.problem.depth());
        self.rounded.compare(&other.rounded).then_with(|| tie(self).cmp(&tie(other)))
    }
}

order_by_cmp!(Candidate);

pub(crate) struct NoOverlap<K> {
    ranges: Ranges<K>,
    /// For each node, the earliest position at which a row through it can end.
    first_end: Vec<usize>,
    kept: Kept,
    heap: BinaryHeap<Candidate<K>>,
    parts: Vec<Problem<K>>,
    bounds: Bounds,
    budget: Budget,
    held: Held,
}

impl<K: Ordered> NoOverlap<K> {
    pub(crate) fn new(completions: Completions<K>) -> Result<Self, Error> {
        let (ranges, mut held) = (Ranges::new(completions)?, Held::default());
        held.set(size_of::<usize>() * ranges.trellis().node_count(), ranges.trellis().limits())?;
        Ok(Self {
            first_end: first_ends(ranges.trellis()),
            kept: Kept::default(),
            heap: BinaryHeap::new(),
            parts: Problem::whole(&ranges).into_iter().collect(),
            bounds: Bounds::new(ranges.trellis().variables().len()),
            budget: Budget::default(),
            held,
            ranges,
        })
    }

    /// The next row to claim its place, unless it does not reach the floor.
    pub(crate) fn next_row(&mut self, floor: Option<&Floor<K>>) -> Result<Option<(Tuple, K)>, Error> {
        self.budget.renew();
        loop {
            while let Some(problem) = self.parts.pop() {
                if let Some(precedence) = self.precedence(&problem) {
                    // The heap may be about to double.
                    let queued = (self.heap.len() + 1) * (problem.bytes() + size_of::<Candidate<K>>());
                    let bytes = queued + size_of_val(&self.first_end[..]) + 32 * self.kept.0.len();
                    self.held.set(bytes, self.ranges.trellis().limits())?;
                    self.heap.push(Candidate {
                        rounded: problem.bound.weight.rounded(),
                        precedence,
                        problem,
                    });
                }
            }
            let hopeful =
                |top: &Candidate<K>| floor.is_none_or(|floor| floor.may_admit(&top.problem.bound.weight));
            let Some(top) = self.heap.pop().filter(hopeful) else { return Ok(None) };
            // Rows that were kept since it was queued may have taken room from it.
            match self.precedence(&top.problem) {
                None => {}
                Some(precedence) if precedence != top.precedence => {
                    self.heap.push(Candidate { precedence, ..top })
                }
                Some(_) if top.problem.is_row() => {
                    let row = top.problem.into_row(&self.ranges, &mut self.bounds);
                    self.kept.keep(&row.0);
                    return Ok(Some(row).filter(|row| floor.is_none_or(|floor| floor.admits(&row.1))));
                }
                Some(_) => {
                    top.problem.split(&self.ranges, &mut self.parts);
                    self.budget.spend(self.parts.len(), &self.ranges)?;
                }
            }
        }
    }

    /// A bound on the precedence of the problem's rows that overlap no kept row, unless there are none.
    fn precedence(&self, problem: &Problem<K>) -> Option<(usize, Reverse<usize>)> {
        let Some(start) = problem.start() else {
            return Some(precedence(
                problem.frontier.position(self.ranges.trellis()).unwrap_or(0),
                problem.bound.end,
            ));
        };
        let ends = problem.frontier.entries().iter().map(|(node, _)| self.first_end[node.index()]);
        let first_end = if problem.is_row() { problem.bound.end } else { ends.min()? };
        let room = self.kept.room(start);
        (first_end <= room).then(|| precedence(start, problem.bound.end.min(room)))
    }
}

fn first_ends<K: Ordered>(trellis: &Trellis<K>) -> Vec<usize> {
    let mut ends = vec![usize::MAX; trellis.node_count()];
    for node in (1..trellis.node_count()).map(NodeId::new) {
        let end = |target: NodeId| {
            if target == NodeId::ACCEPT { trellis.position(node) } else { ends[target.index()] }
        };
        ends[node.index()] =
            trellis.edges(node).iter().map(|edge| end(edge.target())).min().unwrap_or(usize::MAX);
    }
    ends
}
