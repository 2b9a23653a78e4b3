//! Union: the operands side by side.

use wspan_semiring::Semiring;
use wspan_vset::{Error, Extended, Limits, extended::Builder};

use crate::{image::add_image, variables};

/// A ∪ B: each tuple weighs the ⊕ of its two weights. Linear time.
///
/// Both need the same variables, in any order. The result has them in the order of `left`.
///
/// # Errors
///
/// If the operands have different variables, or the result is past a limit.
pub fn union<K: Semiring>(
    left: &Extended<K>,
    right: &Extended<K>,
    limits: &Limits,
) -> Result<Extended<K>, Error> {
    union_all(left, [right], limits)
}

/// The [`union`] of `first` and all of `rest`, in time linear in their total size.
///
/// # Errors
///
/// As for [`union`].
pub fn union_all<'a, K: Semiring>(
    first: &'a Extended<K>,
    rest: impl IntoIterator<Item = &'a Extended<K>>,
    limits: &Limits,
) -> Result<Extended<K>, Error> {
    let mut builder = Builder::new(first.variables().to_vec());
    for operand in [first].into_iter().chain(rest) {
        variables::permutation(first.variables(), operand.variables())?;
        let sets = variables::translate(operand.marker_sets(), operand.variables(), first.variables());
        add_image(&mut builder, operand, &sets, &K::clone, &K::clone);
        builder.check(limits)?;
    }
    builder.build_partial()
}
