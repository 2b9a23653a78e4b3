//! A dictionary's entries, and the spellings under which each matches.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use wspan_vset::Strings;

use crate::{Folding, letters};

/// In a column: the cell is empty.
const EMPTY: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub struct Entries {
    pub terms: Strings,
    /// For each entry, the place of its weight in a list that the caller keeps.
    pub weights: Vec<u32>,
    /// For each column that the query lists, each entry's value. The other columns are empty.
    columns: Vec<Vec<u32>>,
}

impl Entries {
    pub fn push(&mut self, term: &str, weight: u32) {
        self.terms.push(term);
        self.weights.push(weight);
    }

    /// Fills a column for the entry that was pushed last.
    pub fn set_cell(&mut self, column: usize, value: Option<u32>) {
        self.columns.resize(self.columns.len().max(column + 1), Vec::new());
        self.columns[column].push(value.unwrap_or(EMPTY));
    }

    #[inline]
    pub fn cell(&self, entry: u32, column: u32) -> Option<u32> {
        Some(self.columns[column as usize][entry as usize]).filter(|&value| value != EMPTY)
    }

    /// Whether no entry has an empty cell in the column.
    pub fn is_filled(&self, column: u32) -> bool {
        self.columns.get(column as usize).is_none_or(|cells| !cells.contains(&EMPTY))
    }

    /// The same entries under other terms.
    #[must_use]
    pub fn respelled(&self, respell: &dyn Fn(&str) -> String) -> Self {
        let mut terms = Strings::default();
        self.terms.iter().for_each(|term| _ = terms.push(&respell(term)));
        Self { terms, weights: self.weights.clone(), columns: self.columns.clone() }
    }

    /// Shows `visit` each spelling of each entry.
    pub fn spell(&self, matching: Matching, visit: &mut dyn FnMut(u32, Spelling)) {
        let mut folded: [String; 3] = Default::default();
        for (entry, term) in (0..).zip(self.terms.iter()) {
            let composed = if term.is_ascii() { Cow::from(term) } else { term.nfc().collect() };
            let bare = if matching.folding == Folding::Loose { composed.trim() } else { &composed };
            let sides =
                [bare.chars().next(), bare.chars().next_back()].map(|letter| Side::new(letter, matching));
            let others = (!term.is_ascii()).then(|| [term.nfd().collect(), Cow::from(term)]);
            for (index, spelling) in [composed].into_iter().chain(others.into_iter().flatten()).enumerate() {
                matching.folding.fold_entry(&spelling, &mut folded[index]);
                if !folded[..index].contains(&folded[index]) {
                    visit(entry, Spelling { units: &folded[index], composed: index == 0, sides });
                }
            }
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Matching {
    pub folding: Folding,
    /// An entry needs no word boundaries.
    pub anywhere: bool,
    /// A U in the text counts as a T.
    pub u_as_t: bool,
}

/// The units of an entry as it is composed (NFC), decomposed (NFD) or typed. No two spellings of one entry are equal,
/// so each gives one derivation.
#[derive(Clone, Copy, Debug)]
pub struct Spelling<'a> {
    pub units: &'a str,
    /// Edits count against this one. The others match only as they are.
    pub composed: bool,
    /// Its start and its end.
    pub sides: [Side; 2],
}

/// What an entry asks of the letters on both sides of one end of a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Side {
    /// The outer one is no word character, unless of a script that is written without spaces.
    pub boundary: bool,
    /// The inner one is a word character. Only a fuzzy match could have another.
    pub word: bool,
}

impl Side {
    fn new(letter: Option<char>, Matching { anywhere, folding, .. }: Matching) -> Self {
        // Some apostrophes are word characters, and match those that are not.
        let letter =
            letter.filter(|&letter| folding != Folding::Loose || !letters::APOSTROPHES.contains(letter));
        Self {
            boundary: !anywhere && !letter.is_some_and(letters::is_unspaced),
            word: !anywhere && letter.is_some_and(letters::is_word),
        }
    }
}
