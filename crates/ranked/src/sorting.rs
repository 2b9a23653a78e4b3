//! Sorting by way of indices. A sort is a lot of code, and this one is compiled once for all types of row.

use std::cmp::Ordering;

use wspan_semiring::steps;

/// The numbers `0..len`, in the order of `compare`. Equal ones keep theirs.
pub(crate) fn order(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices = (0..len).collect::<Vec<_>>();
    sort(&mut indices, compare);
    indices
}

#[inline(never)]
pub(crate) fn sort(indices: &mut [usize], compare: &dyn Fn(usize, usize) -> Ordering) {
    indices.sort_by(|&a, &b| {
        steps::add(1);
        compare(a, b)
    });
}

/// The items with these indices, which are distinct.
pub(crate) fn pick<T>(items: Vec<T>, indices: &[usize]) -> Vec<T> {
    let mut items: Vec<_> = items.into_iter().map(Some).collect();
    indices.iter().filter_map(|&index| items[index].take()).collect()
}
