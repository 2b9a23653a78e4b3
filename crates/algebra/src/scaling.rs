//! Scaling by a constant.

use wspan_semiring::Semiring;
use wspan_vset::{Error, Extended, extended::Builder};

use crate::image::add_image;

/// Multiplies (⊗) every tuple's weight by `factor`. Linear time.
///
/// The factor goes into the final weights, so that a run still weighs one while it searches for a match.
///
/// # Errors
///
/// None at present: a copy of a valid automaton is valid.
pub fn scale<K: Semiring>(automaton: &Extended<K>, factor: &K) -> Result<Extended<K>, Error> {
    let mut builder = Builder::new(automaton.variables().to_vec());
    add_image(&mut builder, automaton, automaton.marker_sets(), &K::clone, &|last| last.times(factor));
    builder.build_partial()
}
