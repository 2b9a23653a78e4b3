//! The product of an automaton with counters of edits. It has a path for each alignment.

use hashbrown::HashMap;
use wspan_lexicon::Edit;
use wspan_parse::{
    Error, WeightId,
    expression::{Action, Fuzz},
};
use wspan_vset::Letters;

use super::{Compiler, Nfa, resolution::grouped};

/// A state of the exact automaton, the edits so far, and whether letters may be inserted here. They may only at the
/// start and right after a letter of the pattern, so that no transition without a letter makes two alignments of one.
type Place = (u32, [u32; 3], bool);

impl Compiler<'_> {
    /// `exact` must be resolved.
    pub(super) fn fuzzy(&mut self, exact: &Nfa, Fuzz { edits, weights }: Fuzz) -> Result<Nfa, Error> {
        let (edges, any) =
            (grouped(exact.edges.clone(), exact.states, |edge| edge.source), self.read(Letters::any()));
        let (mut nfa, mut numbers, mut pending, mut complements) =
            (Nfa::new(), HashMap::new(), Vec::new(), HashMap::new());
        // A weight comes after its letter, where it can be merged into that transition.
        let mut go = |nfa: &mut Nfa,
                      pending: &mut Vec<_>,
                      source: u32,
                      action: Action,
                      weight: WeightId,
                      place: Place| {
            let target = *numbers.entry(place).or_insert_with(|| {
                pending.push((place, nfa.states));
                nfa.add_state()
            });
            nfa.add_path(
                source,
                &[action, Action::Weigh(weight)][..1 + usize::from(weight != WeightId::ONE)],
                target,
            );
        };
        go(&mut nfa, &mut pending, Nfa::START, Action::EPSILON, WeightId::ONE, (Nfa::START, [0; 3], true));
        while let Some(((state, counts, inserts), source)) = pending.pop() {
            let mut steps = Vec::new();
            if inserts {
                steps.extend([
                    (any, Some(Edit::Insertion), state, true),
                    (Action::EPSILON, None, state, false),
                ]);
            } else if state == Nfa::END {
                nfa.add(source, Action::EPSILON, Nfa::END);
            }
            for edge in edges.get(state).iter().filter(|_| !inserts) {
                steps.push((edge.action, None, edge.target, matches!(edge.action, Action::Read(_))));
                if let Action::Read(class) = edge.action {
                    let other = *complements
                        .entry(class)
                        .or_insert_with(|| self.read(self.classes.letters(class).complement()));
                    steps.extend(
                        [(other, Edit::Substitution), (Action::EPSILON, Edit::Deletion)]
                            .map(|(action, edit)| (action, Some(edit), edge.target, true)),
                    );
                }
            }
            for (action, edit, target, inserts) in steps {
                if let Some(counts) = edit.map_or(Some(counts), |edit| edits.after(counts, edit)) {
                    let weight = edit.map_or(WeightId::ONE, |edit| weights[edit as usize]);
                    go(
                        &mut nfa,
                        &mut pending,
                        source,
                        action,
                        weight,
                        (target, edits.canonical(counts), inserts),
                    );
                }
            }
            nfa.check(self.limits)?;
        }
        Ok(nfa)
    }
}
