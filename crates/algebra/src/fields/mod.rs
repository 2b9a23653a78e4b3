//! Operators for automata with labels and absent variables.
//!
//! A pattern sets a label wherever it stands, and the other operators leave it there. But the walk lists each
//! sequence of marker sets as a row of its own, so before an automaton is scanned, [`settle`] gives each label a
//! place that the row determines.

mod moving;
mod phases;
mod places;

use phases::{End, product};
use wspan_semiring::boxed::Boxed;
use wspan_vset::{Error, Extended, Limit, Limits, Marker, MarkerSet, Note, Span, VarId};

type Automaton = Extended<Boxed>;

/// The value that a set gives a label, unless it gives none or looks it up.
fn value(set: &MarkerSet, label: VarId) -> Option<u32> {
    set.notes().iter().find_map(|note| {
        if let Note::Label(it, value) = *note { (it == label).then_some(value) } else { None }
    })
}

fn looks_up(set: &MarkerSet, label: VarId) -> bool {
    set.notes().iter().flat_map(Note::cells).any(|cell| cell.0 == label)
}

fn sets_label(set: &MarkerSet, label: VarId) -> bool {
    value(set, label).is_some() || looks_up(set, label)
}

/// The rows in which `wanted` accepts the variable's cell, unless a lexicon gives that. For a span that is present,
/// it is asked about an empty one.
pub fn restrict(
    automaton: &Automaton,
    variable: VarId,
    wanted: &dyn Fn(Span) -> bool,
    limits: &Limits,
) -> Result<Option<Automaton>, Error> {
    if automaton.used_sets().any(|set| looks_up(set, variable)) {
        return Ok(None);
    }
    let cell = |set: &MarkerSet| {
        value(set, variable).map(Span::of_label).or(set.contains(Marker::Open(variable)).then(Span::default))
    };
    let verdicts: Vec<_> = automaton.marker_sets().iter().map(|set| cell(set).map(wanted)).collect();
    let step = |bound: u32, set: usize, _| match verdicts[set] {
        Some(false) => Vec::new(),
        verdict => vec![(bound | u32::from(verdict.is_some()), None)],
    };
    let may_be_absent = wanted(Span::ABSENT);
    let end = |bound| if bound == 1 || may_be_absent { End::Accept } else { End::Reject };
    product(automaton, None, &step, &end, limits).map(Some)
}

/// Gives a label, which the automaton has but never sets, this value in every row.
pub fn with_label(
    automaton: &Automaton,
    label: VarId,
    value: u32,
    limits: &Limits,
) -> Result<Automaton, Error> {
    let step = |done: u32, set: usize, _| match automaton.marker_sets()[set].has_markers() {
        true if done == 0 => vec![(1, Some(value))],
        _ => vec![(done, None)],
    };
    let end = |done| if done == 1 { End::Accept } else { End::With(Note::Label(label, value)) };
    product(automaton, Some(label), &step, &end, limits)
}

/// An automaton with the same rows that can be scanned, and whether each row has one sequence of marker sets.
///
/// In it, a state tells whether a run has placed anything, and each run places something. If the flag is set, all of
/// a row's labels lie within its extent, or at the end of the document if it has none.
pub fn settle(mut automaton: Automaton, limits: &Limits) -> Result<(Automaton, bool), Error> {
    if !automaton.is_partial() {
        return Ok((automaton, true));
    }
    let mut determined = true;
    for label in (0..automaton.variables().len()).map(VarId::new) {
        if places::has_an_anchor(&automaton, label) {
            continue;
        }
        let budget = limits.get(Limit::Transitions).min(8 * automaton.transition_count() + 100_000);
        let budget = limits.clone().with(Limit::Transitions, budget);
        let looked_up = automaton.used_sets().any(|set| looks_up(set, label));
        match within_budget((!looked_up).then(|| moving::to_first_marker(&automaton, label, &budget)))? {
            Some(moved) => automaton = moved,
            None => {
                determined &=
                    within_budget(Some(places::is_determined(&automaton, label, &budget)))? == Some(true)
            }
        }
    }
    let sets = automaton.marker_sets();
    let step = |marked: u32, set: usize, _| vec![(marked | u32::from(sets[set].is_visible()), None)];
    let end = |marked| if marked == 1 { End::Accept } else { End::With(Note::Row) };
    Ok((product(&automaton, None, &step, &end, limits)?, determined))
}

fn within_budget<T>(attempt: Option<Result<T, Error>>) -> Result<Option<T>, Error> {
    match attempt {
        Some(Err(Error::Limit(Limit::States | Limit::Transitions, _))) => Ok(None),
        other => other.transpose(),
    }
}
