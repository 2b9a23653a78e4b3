//! The product of an automaton with a small state, its *phase*, which only sets of markers change.

use hashbrown::HashMap;
use wspan_semiring::{Semiring, boxed::Boxed};
use wspan_vset::{
    Error, Limits, Note, VarId,
    extended::{Builder, LetterState},
};

use super::Automaton;
use crate::pairs::{Pair, Pairs};

/// What becomes of a run that gets to the end of the document in some phase.
pub(super) enum End {
    Reject,
    Accept,
    /// It is accepted, and places this note there.
    With(Note),
}

/// From a phase, the number of a set of markers and the state that it leads to: each next phase, with the value to
/// give the label there.
type Step<'a> = dyn Fn(u32, usize, LetterState) -> Vec<(u32, Option<u32>)> + 'a;

/// Runs start in phase 0. If there is a `label`, it is set where `step` says, and nowhere else.
pub(super) fn product(
    automaton: &Automaton,
    label: Option<VarId>,
    step: &Step,
    end: &dyn Fn(u32) -> End,
    limits: &Limits,
) -> Result<Automaton, Error> {
    let (mut builder, mut pairs, mut sets) =
        (Builder::new(automaton.variables().to_vec()), Pairs::default(), HashMap::new());
    let mut rewritten = |builder: &mut Builder<Boxed>, set: usize, note: Option<Note>| {
        *sets.entry((set, note)).or_insert_with_key(|(_, note)| {
            let set = &automaton.marker_sets()[set];
            let kept =
                set.notes().iter().filter(|note| !matches!(note, Note::Label(it, _) if Some(*it) == label));
            builder.marker_set(&set.with_notes(kept.chain(note).cloned()))
        })
    };
    let last = builder.add_letter_state();
    builder.add_final(last, Boxed::one());
    for (state, weight) in automaton.initial() {
        let state = pairs.variable(&mut builder, *state, 0);
        builder.add_initial(state, weight.clone());
    }
    while let Some(pair) = pairs.pop() {
        match pair {
            Pair::Variable(state, phase, source) => {
                for mark in automaton.marks(state) {
                    for (next, value) in step(phase as u32, mark.set().index(), mark.target()) {
                        let note = label.zip(value).map(|(label, value)| Note::Label(label, value));
                        let set = rewritten(&mut builder, mark.set().index(), note);
                        let target = pairs.letter(&mut builder, mark.target(), next as usize);
                        builder.add_mark(source, set, target, mark.weight().clone());
                        if let (Some(weight), End::With(note)) =
                            (automaton.final_weight(mark.target()), end(next))
                        {
                            let set = rewritten(&mut builder, mark.set().index(), Some(note));
                            builder.add_mark(source, set, last, mark.weight().times(weight));
                        }
                    }
                }
            }
            Pair::Letter(state, phase, source) => {
                if let (Some(weight), End::Accept) = (automaton.final_weight(state), end(phase as u32)) {
                    builder.add_final(source, weight.clone());
                }
                for read in automaton.reads(state) {
                    let target = pairs.variable(&mut builder, read.target(), phase);
                    builder.add_read(source, read.letters().clone(), target, read.weight().clone());
                }
            }
        }
        builder.check(limits)?;
    }
    builder.build_partial()
}
