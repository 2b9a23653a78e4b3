//! Projection and renaming, which change only the markers.

use wspan_semiring::Semiring;
use wspan_vset::{Error, Extended, extended::Builder};

use crate::{image::add_image, variables};

/// π: keeps the variables `onto`, in that order. A tuple weighs the ⊕ of those that extend it. Linear time.
///
/// Runs that differed only in the other variables stay distinct, so the result may be ambiguous.
///
/// # Errors
///
/// If a variable is unknown, or is named twice.
pub fn project<K: Semiring>(automaton: &Extended<K>, onto: &[&str]) -> Result<Extended<K>, Error> {
    variables::columns(&variables::owned(onto), automaton.variables())?;
    arrange(automaton, onto)
}

/// Like [`project`], but a variable that the automaton lacks is absent from every row.
#[doc(hidden)]
pub fn arrange<K: Semiring>(automaton: &Extended<K>, onto: &[&str]) -> Result<Extended<K>, Error> {
    let onto = variables::owned(onto);
    let sets = variables::translate(automaton.marker_sets(), automaton.variables(), &onto);
    let mut builder = Builder::new(onto);
    add_image(&mut builder, automaton, &sets, &K::clone, &K::clone);
    builder.build_partial()
}

/// ρ: gives the variables these names, by position. Linear time.
///
/// # Errors
///
/// If the names are not one for each variable, or not distinct.
pub fn rename<K: Semiring>(automaton: &Extended<K>, names: &[&str]) -> Result<Extended<K>, Error> {
    if names.len() != automaton.variables().len() {
        return Err(Error::Arity(automaton.variables().len(), names.len()));
    }
    let mut builder = Builder::new(variables::owned(names));
    add_image(&mut builder, automaton, automaton.marker_sets(), &K::clone, &K::clone);
    builder.build_partial()
}
