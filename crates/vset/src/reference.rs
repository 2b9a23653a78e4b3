//! The paper's definition of what an automaton extracts, followed run by run.
//!
//! It takes exponential time, and shares no code with the algorithms that are tested against it.

use wspan_semiring::Semiring;

use crate::{Annotator, Automaton, Error, Extended, Label, Marker, Note, Relation, Span, StateId};

/// A run so far.
struct Run<K> {
    state: StateId,
    position: usize,
    /// Where each variable was opened and closed, or the two halves of a label.
    bounds: Vec<(Option<usize>, Option<usize>)>,
    weight: K,
}

/// ⟦A⟧(d): each tuple weighs the ⊕ of its valid runs, and each run the ⊗ of its weights.
pub fn evaluate<K: Semiring>(automaton: &Automaton<K>, document: &str) -> Relation<K> {
    let mut relation = Relation::over(automaton.variables().to_vec());
    let unbound = vec![(None, None); automaton.variables().len()];
    let mut runs: Vec<_> = (automaton.initial().iter())
        .map(|(state, weight)| Run {
            state: *state,
            position: 0,
            bounds: unbound.clone(),
            weight: weight.clone(),
        })
        .collect();
    let cell = |bounds: &_| match *bounds {
        (None, None) if automaton.partial => Some(Span::ABSENT),
        (start, end) => Some(Span::of_bounds(start?, end?)),
    };
    while let Some(run) = runs.pop() {
        let letter = document[run.position..].chars().next();
        if letter.is_none()
            && let Some(last) = automaton.final_weight(run.state)
            && let Some(tuple) = run.bounds.iter().map(cell).collect()
        {
            relation.accumulate(tuple, run.weight.times(last));
        }
        for transition in automaton.transitions(run.state) {
            let (mut position, mut bounds) = (run.position, run.bounds.clone());
            match transition.label() {
                Label::Epsilon => match automaton.note(transition) {
                    None | Some(Note::Row) => {}
                    Some(&Note::Label(label, value)) if bounds[label.index()].0.is_none() => {
                        let cell = Span::of_label(value);
                        bounds[label.index()] = (Some(cell.start()), Some(cell.end()));
                    }
                    Some(_) => continue,
                },
                Label::Letters(letters) => match letter {
                    Some(letter) if letters.contains(letter) => position += letter.len_utf8(),
                    _ => continue,
                },
                Label::Marker(marker) => match (marker, &mut bounds[marker.variable().index()]) {
                    (Marker::Open(_), (start @ None, _)) => *start = Some(position),
                    (Marker::Close(_), (Some(_), end @ None)) => *end = Some(position),
                    _ => continue,
                },
            }
            let weight = run.weight.times(transition.weight());
            runs.push(Run { state: transition.target(), position, bounds, weight });
        }
    }
    relation
}

/// An automaton annotates by [`evaluate`], so only short documents are within its reach.
impl<K: Semiring> Annotator<K> for Automaton<K> {
    fn variables(&self) -> &[String] {
        &self.variables
    }

    fn annotate(&self, document: &str) -> Result<Relation<K>, Error> {
        Ok(evaluate(self, document))
    }
}

/// As its [ordinary automaton](Extended::to_automaton) does. A `Scanner` is the fast way.
impl<K: Semiring> Annotator<K> for Extended<K> {
    fn variables(&self) -> &[String] {
        Extended::variables(self)
    }

    fn annotate(&self, document: &str) -> Result<Relation<K>, Error> {
        Ok(evaluate(&self.to_automaton(), document))
    }
}
