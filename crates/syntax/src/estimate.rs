//! How many rows an automaton is likely to have, by which the planner weighs its choices. No result depends on it.
//!
//! The text is not known yet, so three models stand in for it: letters drawn independently with the frequencies of prose,
//! of DNA and of proteins. The one that gives most rows counts.

use hashbrown::HashMap;
use wspan_semiring::boxed::Boxed;
use wspan_vset::{Extended, Letters, Note, extended::VariableState};

/// Some letters, and the share of a text that they have together.
type Model = [(&'static str, f64)];

const PROSE: &Model = &[
    ("abcdefghijklmnopqrstuvwxyz", 0.73),
    (" ", 0.16),
    ("ABCDEFGHIJKLMNOPQRSTUVWXYZ", 0.03),
    ("0123456789", 0.02),
    ("\n", 0.02),
    (".,;:'\"()-/=[]", 0.038),
    ("éя語", 0.002),
];
const DNA: &Model = &[("ACGT", 1.0)];
const PROTEIN: &Model = &[("ACDEFGHIKLMNPQRSTVWY", 1.0)];

/// A run is followed for so many letters, and all runs through so many transitions.
const LETTERS: usize = 2_000;
const WORK: usize = 1 << 20;
/// More rows for each letter than this make no difference to any choice.
const PLENTY: f64 = 1e3;

fn share_in(model: &Model, letters: &Letters) -> f64 {
    let share = |&(all, share): &(&str, f64)| {
        share * all.chars().filter(|&it| letters.contains(it)).count() as f64 / all.chars().count() as f64
    };
    model.iter().map(share).sum()
}

pub(crate) fn share_of_prose(letters: &Letters) -> f64 {
    share_in(PROSE, letters)
}

/// The share of a text's letters that are among these.
pub(crate) fn share(letters: &Letters) -> f64 {
    share_in(PROSE, letters).max(share_in(DNA, letters))
}

/// The expected number of runs that place their first marker at any one position.
pub(crate) fn density(automaton: &Extended<Boxed>) -> f64 {
    [PROSE, DNA, PROTEIN].into_iter().map(|model| density_in(model, automaton)).fold(0.0, f64::max)
}

fn density_in(model: &Model, automaton: &Extended<Boxed>) -> f64 {
    // A lexicon has a hit every few words, of about ten letters.
    let chance = |note: &Note| match note {
        Note::Enter(track, _) => 0.01 / f64::from(1 + track.number).powi(2),
        Note::Stay(_) => 0.9,
        Note::Leave(_) => 0.1,
        _ => 1.0,
    };
    let sets: Vec<_> = automaton
        .marker_sets()
        .iter()
        .map(|set| (set.has_markers(), set.notes().iter().map(chance).product::<f64>()))
        .collect();
    let (mut shares, mut work, mut halfway) = (HashMap::new(), 0, f64::MAX);
    let total = |runs: &[(VariableState, f64)]| runs.iter().map(|entry| entry.1).sum::<f64>();
    // The expected runs in each state after one more letter, if they place markers or not as `marking` says.
    let mut step = |runs: &[(VariableState, f64)], marking: Option<bool>| {
        let mut next = Vec::new();
        for &(state, count) in runs.iter().filter(|_| work < WORK) {
            for mark in automaton
                .marks(state)
                .iter()
                .filter(|mark| marking.is_none_or(|it| it == sets[mark.set().index()].0))
            {
                for read in automaton.reads(mark.target()) {
                    let share =
                        *shares.entry(read.letters()).or_insert_with(|| share_in(model, read.letters()));
                    next.push((read.target(), count * sets[mark.set().index()].1 * share));
                }
            }
        }
        work += next.len();
        next.sort_by_key(|entry| entry.0);
        next.dedup_by(|next, last| (next.0 == last.0).then(|| last.1 += next.1).is_some());
        let least = 1e-9 * total(&next);
        next.retain(|entry| entry.1 > least);
        (work < WORK).then_some(next)
    };
    let mut runs: Vec<_> = automaton.initial().iter().map(|(state, _)| (*state, 1.0)).collect();
    for (marking, letters) in [(Some(false), 32), (Some(true), 1), (None, LETTERS)] {
        for letter in 0..letters {
            halfway = if letter == LETTERS / 2 { total(&runs) } else { halfway };
            let Some(next) = step(&runs, marking) else { return total(&runs) };
            let is_steady = next.len() == runs.len()
                && next.iter().zip(&runs).all(|(a, b)| a.0 == b.0 && (a.1 - b.1).abs() <= 1e-4 * a.1);
            runs = next;
            if is_steady || total(&runs) > PLENTY {
                break;
            }
        }
    }
    // However rare a start is, if its rows keep growing with the text after it, they are many.
    if total(&runs) > 1.5 * halfway { PLENTY } else { total(&runs) }
}
