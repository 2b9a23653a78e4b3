//! Moves a label to the row's first marker.
//!
//! A run that sets the label before that marker carries the value in its state. One that sets it afterwards guesses the
//! value, and is dropped if it then sets another. Each run of the original has one right guess, so no weight changes.

use hashbrown::{HashMap, HashSet};
use wspan_vset::{Error, Limit, Limits, Lists, Note, VarId, extended::LetterState};

use super::{Automaton, End, product, value};

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// Before the first marker, with the value so far.
    Carries(Option<u32>),
    /// After it, with the value that the run has yet to set.
    Owes(Option<u32>),
}

impl Phase {
    fn number(self) -> u32 {
        let (Self::Carries(value) | Self::Owes(value)) = self;
        value.map_or(0, |value| value + 1) << 1 | u32::from(matches!(self, Self::Owes(_)))
    }

    fn of(number: u32) -> Self {
        let value = (number >> 1).checked_sub(1);
        if number & 1 == 1 { Self::Owes(value) } else { Self::Carries(value) }
    }
}

pub(super) fn to_first_marker(
    automaton: &Automaton,
    label: VarId,
    limits: &Limits,
) -> Result<Automaton, Error> {
    let sets = automaton.marker_sets();
    let values: Vec<_> = sets.iter().map(|set| value(set, label)).collect();
    let (guesses, possible) = futures(automaton, &values, limits)?;
    let step = |phase: u32, set: usize, target: LetterState| {
        let owes = |value| (Phase::Owes(value).number(), value);
        match (Phase::of(phase), values[set]) {
            (Phase::Carries(before), here) if !sets[set].has_markers() => {
                vec![(Phase::Carries(before.or(here)).number(), None)]
            }
            (Phase::Carries(None), None) => guesses
                .get(&target)
                .into_iter()
                .flatten()
                .map(|&value| owes(Some(value)))
                .chain([owes(None)])
                .collect(),
            (Phase::Carries(before), here) => vec![(Phase::Owes(None).number(), before.or(here))],
            (Phase::Owes(owed), here) if owed == here => vec![owes(None)],
            (Phase::Owes(Some(owed)), None) if possible.contains(&(target, owed)) => vec![(phase, None)],
            (Phase::Owes(_), _) => Vec::new(),
        }
    };
    let end = |phase| match Phase::of(phase) {
        Phase::Carries(None) | Phase::Owes(None) => End::Accept,
        Phase::Carries(Some(value)) => End::With(Note::Label(label, value)),
        Phase::Owes(Some(_)) => End::Reject,
    };
    product(automaton, Some(label), &step, &end, limits)
}

type Futures = (HashMap<LetterState, Vec<u32>>, HashSet<(LetterState, u32)>);

/// The values that a run can still set from each letter state, as lists and as a set. `values` has that of each set
/// of markers.
fn futures(automaton: &Automaton, values: &[Option<u32>], limits: &Limits) -> Result<Futures, Error> {
    let (mut targets, mut sources, mut pending) = (Vec::new(), Vec::new(), Vec::new());
    for source in automaton.letter_states() {
        for mark in automaton.reads(source).iter().flat_map(|read| automaton.marks(read.target())) {
            pending.extend(values[mark.set().index()].map(|value| (source, value)));
            targets.push(mark.target().index() as u32);
            sources.push(source);
        }
        limits.check(Limit::Transitions, targets.len() / 4)?;
    }
    let sources = Lists::grouped_copy(automaton.letter_states().len(), &targets, &sources);
    let (mut lists, mut set) = Futures::default();
    while let Some((state, value)) = pending.pop() {
        if set.insert((state, value)) {
            lists.entry(state).or_default().push(value);
            pending.extend(sources[state.index()].iter().map(|&source| (source, value)));
            limits.check(Limit::Transitions, set.len() / 2)?;
        }
    }
    Ok((lists, set))
}
