//! The rows of a trellis that reach a floor, in the order of the document.
//!
//! The plain walk lists them fastest, if it turns back wherever the best rest of a row is not good enough. But it
//! passes each place at which a row could go on, and there may be many of those between two that are good enough.
//! Once it has wasted more steps than there are nodes, a depth-first search of the [range tree](crate::ranges) takes
//! over, which gets from one row to the next in O(log n).

use wspan_semiring::Ordered;
use wspan_trellis::{Bounds, Floor, NodeId, Trellis, walk::Walk};
use wspan_vset::{Error, Span, Tuple};

use crate::{
    completions::Completions,
    problem::{Budget, Problem},
    ranges::Ranges,
};

/// The visits that the walk may make for each node, and for each row that it finds. The unit tests allow few, so
/// that the search takes over at any point.
const VISITS: usize = if cfg!(test) { 1 } else { 8 };

/// The walk, for as long as it pays.
pub(crate) struct Pruned<K> {
    pub(crate) completions: Completions<K>,
    floor: Option<Floor<K>>,
    walk: Walk<K>,
}

impl<K: Ordered> Pruned<K> {
    pub(crate) fn new(trellis: Trellis<K>, floor: Option<&Floor<K>>) -> Result<Self, Error> {
        let mut walk = Walk::new(trellis.variables().len());
        walk.start(&trellis);
        walk.fuel = VISITS * trellis.node_count();
        let mut completions = Completions::new(trellis);
        if floor.is_some_and(|floor| floor.strict || !completions.trellis.is_unfolded_for(&floor.weight))
            && completions.is_exact()
        {
            completions.fill()?;
        }
        Ok(Self { completions, floor: floor.cloned(), walk })
    }

    /// The next row's weight, unless there is none or the walk [has given up](Self::has_given_up).
    #[inline]
    pub(crate) fn next(&mut self) -> Option<K> {
        let Self { completions, floor, walk } = self;
        let pruning = floor.as_ref().filter(|_| completions.is_filled());
        let hopeful = |node: NodeId, weight: &K| {
            pruning.is_none_or(|it| it.may_admit(&weight.times(completions.from(node))))
        };
        loop {
            let weight = walk.next_where(&completions.trellis, pruning.and(Some(&hopeful)))?;
            if floor.as_ref().is_none_or(|floor| floor.admits(&weight)) {
                walk.fuel = walk.fuel.saturating_add(VISITS);
                return Some(weight);
            }
        }
    }

    #[inline]
    pub(crate) fn spans(&self) -> &[Span] {
        self.walk.spans()
    }

    pub(crate) fn has_given_up(&self) -> bool {
        !self.walk.is_done()
    }

    /// Where no search can take over, the walk goes on, and has only the budget of any other.
    pub(crate) fn refuel(&mut self) {
        self.walk.fuel = self.completions.trellis.visit_budget();
    }
}

pub(crate) struct AtLeast<K> {
    walk: Option<Pruned<K>>,
    search: Option<Box<Searching<K>>>,
    /// The last row of the walk, after which the search goes on.
    last: Option<Vec<Span>>,
}

struct Searching<K> {
    ranges: Ranges<K>,
    floor: Option<Floor<K>>,
    stack: Vec<Problem<K>>,
    bounds: Bounds,
    budget: Budget,
}

impl<K: Ordered> AtLeast<K> {
    pub(crate) fn new(trellis: Trellis<K>, floor: Option<&Floor<K>>) -> Result<Self, Error> {
        Ok(Self { walk: Some(Pruned::new(trellis, floor)?), search: None, last: None })
    }

    #[inline]
    pub(crate) fn next_row(&mut self) -> Result<Option<(Tuple, K)>, Error> {
        if let Some(walk) = &mut self.walk {
            if !walk.completions.is_bounded() {
                walk.refuel();
            }
            if let Some(weight) = walk.next() {
                let last = self.last.get_or_insert_default();
                last.clear();
                last.extend_from_slice(walk.spans());
                return Ok(Some((walk.spans().into(), weight)));
            }
        }
        self.search_on()
    }

    #[inline(never)]
    fn search_on(&mut self) -> Result<Option<(Tuple, K)>, Error> {
        if let Some(Pruned { completions, floor, .. }) = self.walk.take().filter(Pruned::has_given_up) {
            if !completions.is_bounded() {
                return Err(completions.trellis.out_of_visits());
            }
            let ranges = Ranges::new(completions)?;
            let (stack, bounds) = (
                Problem::whole(&ranges).into_iter().collect(),
                Bounds::new(ranges.trellis().variables().len()),
            );
            self.search =
                Some(Box::new(Searching { ranges, floor, stack, bounds, budget: Budget::default() }));
        }
        let Some(search) = &mut self.search else { return Ok(None) };
        // The search multiplies floats in another order. It allows for that, so it does come by the walk's last row.
        while let Some((tuple, weight)) = search.next_candidate()? {
            if self.last.is_some() {
                self.last.take_if(|last| last[..] == tuple[..]);
            } else if search.floor.as_ref().is_none_or(|floor| floor.admits(&weight)) {
                return Ok(Some((tuple, weight)));
            }
        }
        Ok(None)
    }
}

impl<K: Ordered> Searching<K> {
    /// With exact bounds, each sub-problem that it enters has a row.
    fn next_candidate(&mut self) -> Result<Option<(Tuple, K)>, Error> {
        self.budget.renew();
        while let Some(problem) = self.stack.pop() {
            if self.floor.as_ref().is_some_and(|floor| !floor.may_admit(&problem.bound.weight)) {
                continue;
            } else if problem.is_row() {
                return Ok(Some(problem.into_row(&self.ranges, &mut self.bounds)));
            }
            let first = self.stack.len();
            problem.split(&self.ranges, &mut self.stack);
            self.stack[first..].reverse();
            self.budget.spend(self.stack.len() - first, &self.ranges)?;
        }
        Ok(None)
    }
}
