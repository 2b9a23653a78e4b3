use std::{cmp::Ordering, collections::BinaryHeap, fmt, iter::FusedIterator};

use wspan_semiring::{Ordered, steps};
use wspan_trellis::{Bounds, Scanner, Trellis};
use wspan_vset::{Error, Tuple};

use crate::{
    Tractable,
    problem::{Budget, Problem},
    ranges::Ranges,
    reaches,
};

/// The rows best first, after preprocessing that is linear in the document.
///
/// It exists only where ⊕ takes the better of two weights. With sums the problem is NP-hard, so that does
/// not compile; see [`try_ranked`](crate::try_ranked).
///
/// ```compile_fail
/// fn best(scanner: &wspan_ranked::Scanner<wspan_semiring::Probability>) {
///     let _ = wspan_ranked::ranked(scanner, "text");
/// }
/// ```
///
/// ```
/// fn best(scanner: &wspan_ranked::Scanner<wspan_semiring::Viterbi>) {
///     let _ = wspan_ranked::ranked(scanner, "text");
/// }
/// ```
pub fn ranked<K: Tractable>(scanner: &Scanner<K>, document: &str) -> Result<Ranked<K>, Error> {
    BestFirst::new(scanner.trellis(document)?).map(Ranked)
}

/// Each row once, best first, with a delay logarithmic in the document, also where weights tie.
pub struct Ranked<K>(BestFirst<K>);

impl<K: Tractable> Iterator for Ranked<K> {
    type Item = (Tuple, K);

    fn next(&mut self) -> Option<Self::Item> {
        // Exact bounds spend no budget, and nothing else can fail.
        self.0.next_row().ok().flatten()
    }
}

impl<K: Tractable> FusedIterator for Ranked<K> {}

impl<K> fmt::Debug for Ranked<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ranked").finish_non_exhaustive()
    }
}

/// The best bound first; on ties the deepest, then the earliest.
struct ByWeight<K>(Problem<K>);

impl<K: Ordered> Ord for ByWeight<K> {
    fn cmp(&self, other: &Self) -> Ordering {
        steps::add(1);
        let tie = |problem: &Problem<K>| {
            (problem.is_row(), problem.depth(), problem.frontier.entries().last().map(|it| it.0))
        };
        self.0.bound.weight.compare(&other.0.bound.weight).then_with(|| tie(&self.0).cmp(&tie(&other.0)))
    }
}

order_by_cmp!(ByWeight);

pub(crate) struct BestFirst<K> {
    ranges: Ranges<K>,
    heap: BinaryHeap<ByWeight<K>>,
    parts: Vec<Problem<K>>,
    bounds: Bounds,
    budget: Budget,
    previous: Option<K>,
}

impl<K: Ordered> BestFirst<K> {
    pub(crate) fn new(trellis: Trellis<K>) -> Result<Self, Error> {
        let ranges = Ranges::new(trellis)?;
        let heap = Problem::whole(&ranges).map(ByWeight).into_iter().collect();
        let bounds = Bounds::new(ranges.trellis().variables().len());
        Ok(Self { ranges, heap, parts: Vec::new(), bounds, budget: Budget::default(), previous: None })
    }

    /// Takes the best sub-problem and *dives* to a row, leaving the other parts on the heap. Going back to
    /// the heap after each split could wander among any number of ties.
    pub(crate) fn next_row(&mut self) -> Result<Option<(Tuple, K)>, Error> {
        self.budget.renew();
        let mut current = None;
        while let Some(problem) = current.take().or_else(|| self.heap.pop().map(|top| top.0)) {
            if problem.is_row() {
                let (tuple, weight) = problem.into_row(&self.ranges, &mut self.bounds);
                return Ok(Some((tuple, self.in_order(weight))));
            }
            problem.split(&self.ranges, &mut self.parts);
            self.budget.spend(self.parts.len(), &self.ranges)?;
            let weight = |index: &usize| &self.parts[*index].bound.weight;
            let best = (0..self.parts.len()).rev().max_by(|a, b| weight(a).compare(weight(b)));
            // A loose bound may drop in a split, and then another sub-problem may have a better row.
            let leads = |best: &usize| {
                self.ranges.completions.exact
                    || self.heap.peek().is_none_or(|top| reaches(weight(best), &top.0.bound.weight))
            };
            current = best.filter(leads).map(|best| self.parts.swap_remove(best));
            self.heap.extend(self.parts.drain(..).map(ByWeight));
        }
        Ok(None)
    }

    /// Rounding errors can put a float a hair above the one before it, which might then print higher.
    fn in_order(&mut self, weight: K) -> K {
        let previous = self.previous.take().filter(|it| it.compare(&weight).is_lt() && it.is_close(&weight));
        self.previous.insert(previous.unwrap_or(weight)).clone()
    }
}
