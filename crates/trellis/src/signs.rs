//! An automaton's sets of markers, taken apart: what each adds to a row, and what it asks of the lexicons.

use std::sync::Arc;

use hashbrown::HashMap;
use wspan_scan::Guard;
use wspan_semiring::boxed::Boxed;
use wspan_vset::{Extended, Lists, Marker, MarkerSet, Note, Track, VarId, lexicon::Lexicon};

/// A label, by its place in a tuple, and its value.
pub(crate) type Assignment = (u32, u32);

/// A lexicon that the automaton consults.
pub(crate) struct Consulted {
    pub(crate) lexicon: Arc<dyn Lexicon>,
    /// The numbers of its first weight of an entry, and of edits.
    pub(crate) weights: [u32; 2],
    /// The fact that a hit starts on its first track. That it ends is the next, and then come the other tracks.
    pub(crate) first_fact: u32,
}

/// A hit that a guard enters.
pub(crate) struct Entrance {
    /// The place among the lexicons that are consulted.
    pub(crate) lexicon: usize,
    pub(crate) track: u32,
    pub(crate) cells: Vec<(VarId, u32)>,
}

/// The tables are by the number of a *visible* set: one without guards.
#[derive(Default)]
pub(crate) struct Signs {
    /// The bounds that a set fixes: 2v for the start of variable v, 2v + 1 for its end.
    pub(crate) bounds: Lists<u32>,
    /// Sorted.
    pub(crate) labels: Lists<Assignment>,
    /// The number of the same set without its labels. It is not the empty set, unless the set itself is.
    pub(crate) unlabelled: Vec<u32>,
    /// For each guard, the hits that it enters.
    pub(crate) entrances: Lists<Entrance>,
    pub(crate) lexicons: Vec<Consulted>,
    /// Whether a row can lack a variable, or has labels.
    pub(crate) partial: bool,
    /// Whether some label comes from a lexicon.
    pub(crate) looks_up: bool,
}

/// For each of the automaton's sets, the numbers of its visible set and of its guard.
type Numbers = Vec<(u32, u32)>;

impl Signs {
    /// Adds the weights of the lexicons to `weights`. Without notes, each set keeps its number.
    pub(crate) fn new(
        automaton: &Extended<Boxed>,
        lexicons: &[Arc<dyn Lexicon>],
        weights: &mut Vec<Boxed>,
    ) -> (Self, Vec<Guard>, Numbers) {
        let looks_up = automaton.notes().any(|note| !note.cells().is_empty());
        let mut signs = Self { partial: automaton.is_partial(), looks_up, ..Self::default() };
        let (mut places, mut facts) = (HashMap::new(), 0);
        for note in automaton.notes() {
            let Note::Enter(Track { lexicon: number, .. }, _) = *note else { continue };
            places.entry(number).or_insert_with(|| {
                let lexicon = lexicons[number as usize].clone();
                let first = lexicon.weights().map(|more| {
                    weights.extend_from_slice(more);
                    (weights.len() - more.len()) as u32
                });
                let first_fact = facts;
                facts += 2 * lexicon.tracks();
                signs.lexicons.push(Consulted { lexicon, weights: first, first_fact });
                signs.lexicons.len() - 1
            });
        }
        let (mut guards, mut visible, mut numbers) = (Vec::new(), HashMap::new(), Numbers::new());
        for set in automaton.marker_sets() {
            let shown = signs.intern(
                set.with_notes(set.notes().iter().filter(|note| !note.is_guard()).cloned()),
                set.is_visible(),
                &mut visible,
            );
            let guard = signs.guard(set, &places);
            numbers.push((shown, guard.as_ref().map_or(0, |_| guards.len() as u32 + 1)));
            guards.extend(guard);
        }
        let mut sets: Vec<_> = visible.iter().map(|(set, &number)| (number, set.clone())).collect();
        sets.sort_unstable_by_key(|entry| entry.0);
        signs.unlabelled = sets
            .iter()
            .map(|(number, set)| {
                if set.notes().is_empty() {
                    *number
                } else {
                    signs.intern(set.with_notes([]), true, &mut visible)
                }
            })
            .collect();
        (signs, guards, numbers)
    }

    fn intern(&mut self, mut set: MarkerSet, is_visible: bool, numbers: &mut HashMap<MarkerSet, u32>) -> u32 {
        if is_visible && set.is_empty() {
            set.add_note(Note::Row);
        }
        *numbers.entry(set).or_insert_with_key(|set| {
            self.bounds.push(
                set.iter().map(|it| 2 * it.variable().index() as u32 + matches!(it, Marker::Close(_)) as u32),
            );
            let label = |note: &Note| {
                if let Note::Label(label, value) = *note { Some((label.index() as u32, value)) } else { None }
            };
            self.labels.push(set.notes().iter().filter_map(label));
            self.bounds.keys().end - 1
        })
    }

    /// A set that no transition places may name a lexicon that has no place.
    fn guard(&mut self, set: &MarkerSet, places: &HashMap<u32, usize>) -> Option<Guard> {
        let (mut guard, mut entrances) = (Guard::default(), Vec::new());
        for note in set.notes() {
            let (Note::Enter(track, _) | Note::Stay(track) | Note::Leave(track)) = note else { continue };
            let lexicon = *places.get(&track.lexicon)?;
            let (starts, enters) =
                (self.lexicons[lexicon].first_fact + 2 * track.number, matches!(note, Note::Enter(..)));
            guard.conditions.push((starts + u32::from(!enters), !matches!(note, Note::Stay(_))));
            guard.weighs |= enters;
            entrances.extend(enters.then(|| Entrance {
                lexicon,
                track: track.number,
                cells: note.cells().to_vec(),
            }));
        }
        (!guard.conditions.is_empty()).then(|| _ = self.entrances.push(entrances)).map(|()| guard)
    }
}
