//! Reads the step counter, the witness and the clock around a piece of work.

use std::time::Instant;

use anyhow::Result;
use wspan_semiring::steps::{Mechanism, taken};

use super::{growth::Point, witness};

/// Reading the witness takes a call to the system, so of many rows only this many are witnessed.
const WITNESSED_ROWS: usize = 2_000;

/// Does `work` with a mechanism switched off.
pub(super) fn without<T>(mechanism: Mechanism, work: impl FnOnce() -> T) -> T {
    let _off = mechanism.switch_off();
    work()
}

/// The result of `work`, and its cost.
pub(super) fn measure<T>(size: usize, work: impl FnOnce() -> T) -> (T, Point) {
    let before = witness::read();
    let (result, cost) = count(size, work);
    (result, Point { witness: (witness::read() - before) as f64, ..cost })
}

fn count<T>(size: usize, work: impl FnOnce() -> T) -> (T, Point) {
    let (before, start) = (taken(), Instant::now());
    let result = work();
    (
        result,
        Point {
            size,
            seconds: start.elapsed().as_secs_f64(),
            count: (taken() - before) as f64,
            witness: 0.0,
        },
    )
}

/// A point for each size.
pub(super) fn sweep(
    sizes: impl IntoIterator<Item = usize>,
    point: impl FnMut(usize) -> Result<Point>,
) -> Result<Vec<Point>> {
    sizes.into_iter().map(point).collect()
}

/// Runs `rows` to its end. Returns them, and the cost of each call of `next`, the one that finds the end included.
pub(super) fn delays<T>(size: usize, mut rows: impl Iterator<Item = T>) -> (Vec<T>, Vec<Point>) {
    let (mut listed, mut delays) = (Vec::new(), Vec::new());
    loop {
        // The first rows all are, and the later ones ever more rarely.
        let witnessed = delays.len().is_multiple_of(1 + delays.len() / WITNESSED_ROWS * 8);
        let (row, cost) = if witnessed { measure(size, || rows.next()) } else { count(size, || rows.next()) };
        delays.push(cost);
        let Some(row) = row else { return (listed, delays) };
        listed.push(row);
    }
}

/// The largest of some delays. Its time and its witness are the means of the longer half, since the very longest
/// shows mostly the interruptions of the operating system.
pub(super) fn largest(size: usize, delays: &[Point]) -> Point {
    let longer_half = |value: fn(&Point) -> f64| {
        let mut values: Vec<_> = delays.iter().map(value).filter(|&value| value > 0.0).collect();
        values.sort_unstable_by(f64::total_cmp);
        let longer = &values[values.len() / 2..];
        longer.iter().sum::<f64>() / longer.len().max(1) as f64
    };
    let count = delays.iter().map(|delay| delay.count).fold(0.0, f64::max);
    Point { size, count, seconds: longer_half(|it| it.seconds), witness: longer_half(|it| it.witness) }
}
