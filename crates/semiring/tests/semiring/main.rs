//! Tests of the public interface.

mod axioms;
mod encodings;
mod floats;
mod kit;
mod notation;
mod polynomials;

use quickcheck::{Arbitrary, Gen};
use wspan_semiring::Notation;

fn weight<K: Notation>(text: &str) -> K {
    K::parse(text).unwrap()
}

fn power<K: Notation>(base: &str, exponent: usize) -> K {
    let base = weight(base);
    (0..exponent).fold(K::one(), |product, _| product.times(&base))
}

/// Runs `property` on seeded cases.
fn for_cases(cases: u64, mut property: impl FnMut(&mut Gen)) {
    (0..cases).for_each(|seed| property(&mut Gen::from_size_and_seed(8, seed)));
}

/// A uniform number below `bound`; `u64::arbitrary` alone favours the ends of its range.
fn below(generator: &mut Gen, bound: u64) -> u64 {
    (u64::arbitrary(generator) ^ u64::arbitrary(generator).rotate_left(17)) % bound
}
