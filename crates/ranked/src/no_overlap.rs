//! The rows that do not overlap, in the order of their claims: a best-first search that drops a whole sub-problem once
//! all its rows must overlap one that is kept. A filter on the ranking would visit every row.

use std::{cmp::Ordering, collections::BinaryHeap};

use wspan_semiring::{Ordered, steps};
use wspan_trellis::{Bounds, Floor, NodeId, Trellis};
use wspan_vset::{Error, Span, Tuple, extended::MarkerSetId, memory::Held};

use crate::{
    Policy,
    completions::Completions,
    overlaps::{Kept, Place},
    problem::{Budget, Problem},
    ranges::Ranges,
};

/// A sub-problem, with bounds on its rows that fit between the kept ones. None of them has a better weight, an
/// earlier start or a better length, so none has a better claim.
struct Candidate<K> {
    policy: Policy,
    rounded: K,
    place: Place,
    next: usize,
    problem: Problem<K>,
}

impl<K: Ordered> Ord for Candidate<K> {
    #[inline(never)]
    fn cmp(&self, other: &Self) -> Ordering {
        steps::add(1);
        let claims = self.policy.compare(|| self.rounded.compare(&other.rounded), self.place, other.place);
        claims.then_with(|| Problem::order((&other.problem, other.next), (&self.problem, self.next)))
    }
}

order_by_cmp!(Candidate);

pub(crate) struct NoOverlap<K> {
    policy: Policy,
    ranges: Ranges<K>,
    /// For each node, the earliest position at which a row through it can end, or 0 if one needs no further marker.
    first_end: Vec<usize>,
    kept: Kept,
    heap: BinaryHeap<Candidate<K>>,
    parts: Vec<Problem<K>>,
    bounds: Bounds,
    budget: Budget,
    held: Held,
}

impl<K: Ordered> NoOverlap<K> {
    pub(crate) fn new(completions: Completions<K>, policy: Policy) -> Result<Self, Error> {
        let (ranges, mut held) = (Ranges::new(completions)?, Held::default());
        held.set(size_of::<usize>() * ranges.trellis().node_count(), ranges.trellis().limits())?;
        Ok(Self {
            policy,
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

    /// The next row to claim its place, of those that reach the floor.
    pub(crate) fn next_row(&mut self, floor: Option<&Floor<K>>) -> Result<Option<(Tuple, K)>, Error> {
        self.budget.renew();
        let hopeful = |problem: &Problem<K>| floor.is_none_or(|floor| floor.may_admit(&problem.bound.weight));
        loop {
            while let Some(problem) = self.parts.pop() {
                if let Some(place) = self.place(&problem).filter(|_| hopeful(&problem)) {
                    // The heap may be about to double.
                    let queued = (self.heap.len() + 1) * (problem.bytes() + size_of::<Candidate<K>>());
                    self.held.set(
                        queued + size_of_val(&self.first_end[..]) + self.kept.bytes(),
                        self.ranges.trellis().limits(),
                    )?;
                    let (rounded, next) = (problem.bound.weight.rounded(), problem.next(&self.ranges));
                    self.heap.push(Candidate { policy: self.policy, rounded, place, next, problem });
                }
            }
            // The floor rises only where the best go first, so what follows a hopeless one is hopeless too.
            let Some(top) = self.heap.pop().filter(|top| hopeful(&top.problem)) else { return Ok(None) };
            // Rows that were kept since it was queued may have taken room from it.
            match self.place(&top.problem) {
                None => {}
                Some(place) if place != top.place => self.heap.push(Candidate { place, ..top }),
                Some(_) if top.problem.is_row() => {
                    let row = top.problem.into_row(&self.ranges, &mut self.bounds);
                    if floor.is_none_or(|floor| floor.admits(&row.1)) {
                        self.kept.keep(Span::extent(&row.0));
                        return Ok(Some(row));
                    }
                }
                Some(_) => {
                    top.problem.split(&self.ranges, &mut self.parts);
                    self.budget.spend(self.parts.len(), &self.ranges)?;
                }
            }
        }
    }

    /// A bound on the places of the problem's rows that overlap no kept row, unless there are none.
    fn place(&self, problem: &Problem<K>) -> Option<Place> {
        let (trellis, shortest) = (self.ranges.trellis(), self.policy == Policy::Shortest);
        let Some(so_far) = problem.extent() else {
            let start = problem.frontier.position(trellis).unwrap_or(0);
            return Some(Place::new(
                start,
                if shortest { start } else { problem.bound.end },
                trellis.letters(),
            ));
        };
        let first_end = problem
            .frontier
            .entries()
            .iter()
            .map(|(node, _)| self.first_end[node.index()])
            .min()?
            .max(so_far.end());
        let room = self.kept.room(so_far.start());
        let end = if shortest || problem.is_row() { first_end } else { problem.bound.end.min(room) };
        (first_end <= room).then(|| Place::new(so_far.start(), end, trellis.letters()))
    }
}

fn first_ends<K: Ordered>(trellis: &Trellis<K>) -> Vec<usize> {
    let mut ends = vec![0; trellis.node_count()];
    for node in (1..trellis.node_count()).map(NodeId::new) {
        let here = |set| if set == MarkerSetId::EMPTY { 0 } else { trellis.position(node) };
        ends[node.index()] = trellis
            .edges(node)
            .iter()
            .map(|edge| ends[edge.target().index()].max(here(edge.set())))
            .min()
            .unwrap_or(usize::MAX);
    }
    ends
}
