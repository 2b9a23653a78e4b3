//! Moving an automaton to another semiring, weight by weight.

use wspan_semiring::{Boolean, Semiring, True};
use wspan_vset::{Error, Extended, extended::Builder};

use crate::image::add_image;

/// Replaces each weight w by `f(w)`, and drops what then weighs zero. Linear time.
///
/// If `f` is a semiring morphism (it preserves 0, 1, ⊕ and ⊗), each tuple's weight w becomes `f(w)` too.
///
/// # Errors
///
/// None at present: a copy of a valid automaton is valid.
pub fn map_weights<K: Semiring, L: Semiring>(
    automaton: &Extended<K>,
    f: impl Fn(&K) -> L,
) -> Result<Extended<L>, Error> {
    let mut builder = Builder::new(automaton.variables().to_vec());
    add_image(&mut builder, automaton, automaton.marker_sets(), &f, &f);
    builder.build_partial()
}

/// The 𝔹-projection: the spanner with the same tuples. Linear time.
///
/// "Is not zero" is a morphism only from a positive semiring, so no other compiles:
///
/// ```compile_fail,E0271
/// fn support(automaton: &wspan_vset::Extended<wspan_semiring::Integer>) {
///     let _ = wspan_algebra::b_projection(automaton);
/// }
/// ```
///
/// # Errors
///
/// None at present: a copy of a valid automaton is valid.
pub fn b_projection<K: Semiring<Positive = True>>(
    automaton: &Extended<K>,
) -> Result<Extended<Boolean>, Error> {
    map_weights(automaton, |_| true.into())
}

/// The spanner of the runs on which every weight is one. Linear time.
///
/// Suppose that ⊕ is bipotent and that a ⊗ b = 1 only for a = b = 1, as in the Łukasiewicz semiring. Then
/// these are the tuples that weigh one, which is why such a semiring selects only recognisable relations
/// although it need not be positive.
///
/// # Errors
///
/// None at present: a copy of a valid automaton is valid.
pub fn restrict_to_weight_one<K: Semiring>(automaton: &Extended<K>) -> Result<Extended<Boolean>, Error> {
    map_weights(automaton, |weight| weight.is_one().into())
}
