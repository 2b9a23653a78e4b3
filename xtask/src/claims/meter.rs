//! Reads the step counter and the clock around a piece of work.

use std::time::Instant;

use anyhow::Result;

use super::growth::Point;

#[cfg(feature = "count-steps")]
use wspan_semiring::steps::taken;

/// Lets the workspace build without counting. [`run`](super::run) refuses to start in such a build.
#[cfg(not(feature = "count-steps"))]
fn taken() -> u64 {
    0
}

/// The result of `work`, and its cost.
pub(super) fn measure<T>(size: usize, work: impl FnOnce() -> T) -> (T, Point) {
    let (before, start) = (taken(), Instant::now());
    let result = work();
    (result, Point { size, seconds: start.elapsed().as_secs_f64(), count: (taken() - before) as f64 })
}

/// A point for each size.
pub(super) fn sweep(
    sizes: impl IntoIterator<Item = usize>,
    point: impl FnMut(usize) -> Result<Point>,
) -> Result<Vec<Point>> {
    sizes.into_iter().map(point).collect()
}

/// The cost of each call of an iterator's `next`, the one that finds the end included.
pub(super) struct Delays {
    size: usize,
    /// Ascending.
    counts: Vec<f64>,
    /// Ascending.
    seconds: Vec<f64>,
}

impl Delays {
    /// Runs `rows` to its end, and returns them too.
    pub(super) fn of<T>(size: usize, mut rows: impl Iterator<Item = T>) -> (Vec<T>, Self) {
        let (mut listed, mut counts, mut seconds) = (Vec::new(), Vec::new(), Vec::new());
        loop {
            let (row, cost) = measure(size, || rows.next());
            counts.push(cost.count);
            seconds.push(cost.seconds);
            let Some(row) = row else { break };
            listed.push(row);
        }
        counts.sort_unstable_by(f64::total_cmp);
        seconds.sort_unstable_by(f64::total_cmp);
        (listed, Self { size, counts, seconds })
    }

    /// The mean of the longest `percent` of the delays, or the largest delay for 0. A percentile of such small
    /// integers would leap with one row more or less.
    pub(super) fn longest(&self, percent: usize) -> Point {
        let taken = (self.counts.len() * percent / 100).max(1);
        let mean = |values: &[f64]| values.iter().rev().take(taken).sum::<f64>() / taken as f64;
        Point { size: self.size, count: mean(&self.counts), seconds: mean(&self.seconds) }
    }

    pub(super) fn largest(&self) -> Point {
        self.longest(0)
    }
}
