//! Reading the document from right to left.

use wspan_semiring::Semiring;
use wspan_vset::{Error, Extended, Letters, Marker, extended::Builder};

/// The automaton that has the mirror image of each row on the reversed document. `letters` replaces what each
/// transition reads. It must have no labels. Linear time.
#[doc(hidden)]
pub fn reverse<K: Semiring>(
    automaton: &Extended<K>,
    letters: &dyn Fn(&Letters) -> Letters,
) -> Result<Extended<K>, Error> {
    let mut builder = Builder::new(automaton.variables().to_vec());
    let swapped = |marker| match marker {
        Marker::Open(variable) => Marker::Close(variable),
        Marker::Close(variable) => Marker::Open(variable),
    };
    let sets: Vec<_> = automaton
        .marker_sets()
        .iter()
        .map(|set| builder.marker_set(&set.iter().map(swapped).collect()))
        .collect();
    // Each state becomes one of the other kind.
    let after: Vec<_> = automaton.variable_states().map(|_| builder.add_letter_state()).collect();
    let before: Vec<_> = automaton.letter_states().map(|_| builder.add_variable_state()).collect();
    automaton
        .initial()
        .iter()
        .for_each(|(state, weight)| builder.add_final(after[state.index()], weight.clone()));
    for state in automaton.variable_states() {
        for mark in automaton.marks(state) {
            builder.add_mark(
                before[mark.target().index()],
                sets[mark.set().index()],
                after[state.index()],
                mark.weight().clone(),
            );
        }
    }
    for state in automaton.letter_states() {
        automaton
            .final_weight(state)
            .inspect(|&weight| builder.add_initial(before[state.index()], weight.clone()));
        for read in automaton.reads(state) {
            builder.add_read(
                after[read.target().index()],
                letters(read.letters()),
                before[state.index()],
                read.weight().clone(),
            );
        }
    }
    builder.build_partial()
}
