//! Normal forms, tests and formats against the reference evaluator and brute force.

mod decisions;
mod files;
mod letters;
mod limits;
mod normal_forms;
mod spans;

use quickcheck::{Arbitrary, Gen};
use wspan_semiring::Notation;
use wspan_vset::{Automaton, Limits, file};

/// An automaton from the lines of a file after its header.
fn parse<K: Notation>(lines: &str) -> Automaton<K> {
    file::parse(&format!("wspan-automaton 1\n{lines}"), &Limits::default()).unwrap()
}

/// The same random values in every run.
fn samples<T: Arbitrary>(count: usize) -> impl Iterator<Item = T> {
    let mut g = Gen::from_size_and_seed(8, 2022);
    (0..count).map(move |_| T::arbitrary(&mut g))
}
