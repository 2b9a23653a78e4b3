//! States of a spanner from which it accepts whatever follows.

use std::collections::VecDeque;

use hashbrown::HashMap;
use wspan_semiring::Boolean;
use wspan_vset::{
    Error, Extended, Letters,
    extended::{LetterState, MarkerSetId, VariableState},
};

use crate::budget::Budget;

/// For each variable state and for each letter state, whether all variables are closed there and every
/// rest of the document is accepted.
///
/// Deciding that is PSPACE-complete, so this is the greatest set of states that can end, and can read any
/// letter into the set. It may miss a state, which only makes a determinised automaton larger.
pub(crate) fn universal_states(
    spanner: &Extended<Boolean>,
    budget: &mut Budget,
) -> Result<[Vec<bool>; 2], Error> {
    let onward = |state: VariableState| {
        spanner.marks(state).iter().filter(|mark| mark.set() == MarkerSetId::EMPTY).map(|mark| mark.target())
    };
    let can_end = |state: LetterState| spanner.final_weight(state).is_some();
    let mut universal: Vec<bool> =
        spanner.variable_states().map(|state| onward(state).any(can_end)).collect();
    let mut pending: VecDeque<_> =
        spanner.variable_states().filter(|state| universal[state.index()]).collect();
    // The states that pass only as long as the key does. They are tried again when it fails.
    let mut dependents: HashMap<VariableState, Vec<VariableState>> = HashMap::new();
    while let Some(state) = pending.pop_front() {
        if !universal[state.index()] {
            continue;
        }
        match cover(spanner, onward(state), &universal, budget)? {
            Some(targets) => {
                targets.into_iter().for_each(|target| dependents.entry(target).or_default().push(state));
            }
            None => {
                universal[state.index()] = false;
                pending.extend(dependents.remove(&state).unwrap_or_default());
            }
        }
    }
    let letter_states = (spanner.letter_states())
        .map(|state| Ok(can_end(state) && cover(spanner, [state], &universal, budget)?.is_some()))
        .collect::<Result<_, Error>>()?;
    Ok([universal, letter_states])
}

/// The universal states that `sources` read into, if every letter leads to one.
fn cover(
    spanner: &Extended<Boolean>,
    sources: impl IntoIterator<Item = LetterState>,
    universal: &[bool],
    budget: &mut Budget,
) -> Result<Option<Vec<VariableState>>, Error> {
    let (mut targets, mut ranges) = (Vec::new(), Vec::new());
    for read in sources.into_iter().flat_map(|source| spanner.reads(source)) {
        budget.spend(1)?;
        if universal[read.target().index()] {
            targets.push(read.target());
            ranges.push(read.letters().ranges());
        }
    }
    // Most classes lack the first or the last letter, which spares merging their ranges.
    if !ranges.iter().any(|set| set[0].0 == '\0')
        || !ranges.iter().any(|set| set[set.len() - 1].1 == char::MAX)
    {
        return Ok(None);
    }
    budget.spend(ranges.iter().map(|set| set.len()).sum())?;
    targets.sort_unstable();
    targets.dedup();
    Ok((Letters::from_ranges(ranges.into_iter().flatten().copied()) == Letters::any()).then_some(targets))
}
