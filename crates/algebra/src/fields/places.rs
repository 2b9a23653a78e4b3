//! Tests whether a row determines where a label is set, so that it can stay there.

use hashbrown::HashSet;
use wspan_vset::{Error, Limit, Limits, VarId, extended::VariableState};

use super::{Automaton, End, product, sets_label};

/// The quick test: the label is always set together with one and the same marker, as that of a dictionary is which a
/// variable encloses. It also holds if the label is never set.
pub(super) fn has_an_anchor(automaton: &Automaton, label: VarId) -> bool {
    let sets: Vec<_> = automaton.used_sets().filter(|set| sets_label(set, label)).collect();
    sets.first().is_none_or(|first| first.iter().any(|marker| sets.iter().all(|set| set.contains(marker))))
}

/// The label lies within each row's extent, and no two runs with the same spans set it at different positions.
pub(super) fn is_determined(automaton: &Automaton, label: VarId, limits: &Limits) -> Result<bool, Error> {
    let sets_it: Vec<_> = automaton.marker_sets().iter().map(|set| sets_label(set, label)).collect();
    Ok(!can_lie_outside(automaton, &sets_it, limits)? && !can_differ(automaton, &sets_it, limits)?)
}

fn can_lie_outside(automaton: &Automaton, sets_it: &[bool], limits: &Limits) -> Result<bool, Error> {
    const MARKED: u32 = 1;
    const AFTER_THE_LAST: u32 = 2;
    const BEFORE_THE_FIRST: u32 = 3;
    let step = |phase: u32, set: usize, _| {
        let next = match phase {
            BEFORE_THE_FIRST => phase,
            _ if automaton.marker_sets()[set].has_markers() => MARKED,
            0 if sets_it[set] => BEFORE_THE_FIRST,
            _ if sets_it[set] => AFTER_THE_LAST,
            _ => phase,
        };
        vec![(next, None)]
    };
    let end = |phase| if phase > MARKED { End::Accept } else { End::Reject };
    Ok(product(automaton, None, &step, &end, limits)?.state_count() > 0)
}

/// A search over pairs of runs with the same markers. Each of the two has a flag for having set the label where the
/// other has not.
fn can_differ(automaton: &Automaton, sets_it: &[bool], limits: &Limits) -> Result<bool, Error> {
    let (sets, initial) = (automaton.marker_sets(), automaton.initial());
    let mut pending: Vec<(VariableState, VariableState, [bool; 2])> =
        initial.iter().flat_map(|p| initial.iter().map(|q| (p.0, q.0, [false; 2]))).collect();
    let (mut seen, mut tried) = (HashSet::new(), 0);
    while let Some((p, q, alone)) = pending.pop() {
        for (a, b) in automaton.marks(p).iter().flat_map(|a| automaton.marks(q).iter().map(move |b| (a, b))) {
            let [first, second] = [a, b].map(|mark| sets_it[mark.set().index()]);
            let alone = [alone[0] || first && !second, alone[1] || second && !first];
            tried += 1;
            if !sets[a.set().index()].has_markers_of(&sets[b.set().index()])
                || !seen.insert((a.target(), b.target(), alone))
            {
                continue;
            }
            if alone == [true; 2] && [a, b].iter().all(|mark| automaton.final_weight(mark.target()).is_some())
            {
                return Ok(true);
            }
            for x in automaton.reads(a.target()) {
                let others = automaton.reads(b.target());
                tried += others.len();
                pending.extend(
                    others
                        .iter()
                        .filter(|y| x.letters().intersects(y.letters()))
                        .map(|y| (x.target(), y.target(), alone)),
                );
            }
        }
        limits.check(Limit::Transitions, tried / 16)?;
    }
    Ok(false)
}
