//! The state-by-state copy that union, projection, renaming, scaling and morphisms share.

use wspan_semiring::Semiring;
use wspan_vset::{Extended, MarkerSet, extended::Builder};

/// Adds a copy of `automaton` in which `sets` stand for its marker sets, `last` maps each final weight,
/// and `weight` every other.
pub(crate) fn add_image<K: Semiring, L: Semiring>(
    builder: &mut Builder<L>,
    automaton: &Extended<K>,
    sets: &[MarkerSet],
    weight: &dyn Fn(&K) -> L,
    last: &dyn Fn(&K) -> L,
) {
    let sets: Vec<_> = sets.iter().map(|set| builder.marker_set(set)).collect();
    let variable: Vec<_> = automaton.variable_states().map(|_| builder.add_variable_state()).collect();
    let letter: Vec<_> = automaton.letter_states().map(|_| builder.add_letter_state()).collect();
    for (state, first) in automaton.initial() {
        builder.add_initial(variable[state.index()], weight(first));
    }
    for (state, &source) in automaton.variable_states().zip(&variable) {
        for mark in automaton.marks(state) {
            let target = letter[mark.target().index()];
            builder.add_mark(source, sets[mark.set().index()], target, weight(mark.weight()));
        }
    }
    for (state, &source) in automaton.letter_states().zip(&letter) {
        if let Some(old) = automaton.final_weight(state) {
            builder.add_final(source, last(old));
        }
        for read in automaton.reads(state) {
            let target = variable[read.target().index()];
            builder.add_read(source, read.letters().clone(), target, weight(read.weight()));
        }
    }
}
