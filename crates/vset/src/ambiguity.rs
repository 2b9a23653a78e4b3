//! The ambiguity test: a search of the automaton's product with itself for two runs of one tuple.

use hashbrown::HashSet;
use wspan_semiring::{Boolean, Semiring, steps};

use crate::{
    Error, Extended, Limit, Limits, Note,
    extended::{LetterState, MarkerSetId, VariableState},
};

impl<K: Semiring> Extended<K> {
    /// Whether each tuple of each document has at most one run, whatever the runs weigh.
    ///
    /// O(m²) for m transitions. The pairs of states and of transitions count against the limits.
    ///
    /// # Errors
    ///
    /// If the search is past a limit.
    pub fn is_unambiguous(&self, limits: &Limits) -> Result<bool, Error> {
        // Without its weights, the search is compiled once for all semirings.
        is_unambiguous(&self.convert(&|_| Boolean::one()), limits)
    }
}

/// Two runs that have the same labels so far, in these states, and whether they have ever differed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Pair {
    Variable(VariableState, VariableState, bool),
    Letter(LetterState, LetterState, bool),
}

fn is_unambiguous(automaton: &Extended<Boolean>, limits: &Limits) -> Result<bool, Error> {
    let (mut seen, mut pending) = (HashSet::new(), Vec::new());
    let mut tried = 0;
    // Guards are no part of a row. And what a lexicon gives a label may equal any other value.
    let (sets, guarded) = (automaton.marker_sets(), automaton.notes().any(Note::is_guard));
    let looked_up = automaton.notes().any(|note| !note.cells().is_empty());
    let labels =
        |set: MarkerSetId| sets[set.index()].notes().iter().filter(|note| !note.is_guard() && !looked_up);
    let agree = |a: MarkerSetId, b: MarkerSetId| {
        a == b || guarded && sets[a.index()].has_markers_of(&sets[b.index()]) && labels(a).eq(labels(b))
    };
    let mut visit = |pending: &mut Vec<Pair>, pair: Option<Pair>| {
        steps::add(1);
        tried += 1;
        pending.extend(pair.filter(|&pair| seen.insert(pair)));
        limits.check(Limit::States, seen.len() / 2)?;
        limits.check(Limit::Transitions, tried / 16)
    };
    for (p, _) in automaton.initial() {
        for (q, _) in automaton.initial() {
            visit(&mut pending, (p <= q).then_some(Pair::Variable(*p, *q, p != q)))?;
        }
    }
    while let Some(pair) = pending.pop() {
        match pair {
            Pair::Variable(p, q, apart) => {
                for (i, a) in automaton.marks(p).iter().enumerate() {
                    for (j, b) in automaton.marks(q).iter().enumerate() {
                        let (p, q) = (a.target().min(b.target()), a.target().max(b.target()));
                        visit(
                            &mut pending,
                            agree(a.set(), b.set()).then_some(Pair::Letter(p, q, apart || i != j)),
                        )?;
                    }
                }
            }
            Pair::Letter(p, q, apart) => {
                if apart && automaton.final_weight(p).is_some() && automaton.final_weight(q).is_some() {
                    return Ok(false);
                }
                for (i, a) in automaton.reads(p).iter().enumerate() {
                    for (j, b) in automaton.reads(q).iter().enumerate() {
                        let (p, q) = (a.target().min(b.target()), a.target().max(b.target()));
                        let both = a.letters().intersects(b.letters());
                        visit(&mut pending, both.then_some(Pair::Variable(p, q, apart || i != j)))?;
                    }
                }
            }
        }
    }
    Ok(true)
}
