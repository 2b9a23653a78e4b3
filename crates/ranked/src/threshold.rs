//! The rows that reach a threshold, in the order of the document: a depth-first search that leaves out each
//! sub-problem whose bound falls short. With exact bounds each one that it enters has a row.

use wspan_semiring::Ordered;
use wspan_trellis::{Bounds, Trellis};
use wspan_vset::{Error, Tuple};

use crate::{
    problem::{Budget, Problem},
    ranges::Ranges,
    reaches,
};

pub(crate) struct AtLeast<K> {
    ranges: Ranges<K>,
    threshold: K,
    stack: Vec<Problem<K>>,
    bounds: Bounds,
    budget: Budget,
}

impl<K: Ordered> AtLeast<K> {
    pub(crate) fn new(trellis: Trellis<K>, threshold: &K) -> Result<Self, Error> {
        let ranges = Ranges::new(trellis)?;
        let (stack, bounds) =
            (Problem::whole(&ranges).into_iter().collect(), Bounds::new(ranges.trellis().variables().len()));
        Ok(Self { ranges, threshold: threshold.rounded(), stack, bounds, budget: Budget::default() })
    }

    pub(crate) fn next_row(&mut self) -> Result<Option<(Tuple, K)>, Error> {
        self.budget.renew();
        while let Some(problem) = self.stack.pop() {
            if problem.is_row() {
                if reaches(&problem.bound.weight, &self.threshold) {
                    return Ok(Some(problem.into_row(&self.ranges, &mut self.bounds)));
                }
            } else if problem.bound.weight.with_slack().compare(&self.threshold).is_ge() {
                let first = self.stack.len();
                problem.split(&self.ranges, &mut self.stack);
                self.stack[first..].reverse();
                self.budget.spend(self.stack.len() - first, &self.ranges)?;
            }
        }
        Ok(None)
    }
}
