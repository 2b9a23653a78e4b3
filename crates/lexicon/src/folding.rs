//! From letters to the units that are compared, and back.

use std::collections::BTreeMap;

use caseless::Caseless;
use unicode_normalization::UnicodeNormalization;
use wspan_vset::{Letters, once::Lazy};

use crate::letters::{self, ACCENTED, ACCENTS, APOSTROPHES, DASHES, QUOTES, SPACES};

/// The IUPAC codes, each at the sum of the bits of its bases: A is 1, C 2, G 4 and T 8.
const CODES: &str = "?ACMGRSVTWYHKDBN";

/// Which differences between an entry and the text are disregarded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Folding {
    #[default]
    None,
    /// Case, as `(?i)` does.
    Case,
    /// Case by full folding, accents on Latin and Greek letters, the kind of apostrophe, quote or dash, and the kind
    /// and length of white space.
    Loose,
    /// An entry's units are nucleotide codes, and those of the text are bases, or `?`.
    Iupac,
}

/// For the units that several letters fold to loosely, or one that is not the same, those letters.
static UNFOLDED: Lazy<BTreeMap<String, Vec<char>>> = Lazy::new(|| {
    let changing = letters::class(r"[\p{Changes_When_Casefolded}\p{Cased}]");
    let all = [&*ACCENTED, &APOSTROPHES, &QUOTES, &DASHES, &SPACES]
        .into_iter()
        .fold(changing, |all, more| all.union(more));
    let mut unfolded = BTreeMap::<_, Vec<_>>::new();
    for letter in all.ranges().iter().flat_map(|&(low, high)| low..=high) {
        let mut units = String::new();
        fold_loosely(letter, &mut |unit| units.push(unit));
        unfolded.entry(units).or_default().push(letter);
    }
    unfolded
});

fn fold_loosely(letter: char, unit: &mut dyn FnMut(char)) {
    match letter {
        '`' => unit('\''),
        _ if letter.is_whitespace() => unit(' '),
        _ if letter.is_ascii() => unit(letter.to_ascii_lowercase()),
        'ı' => unit('i'),
        _ if APOSTROPHES.contains(letter) => unit('\''),
        _ if QUOTES.contains(letter) => unit('"'),
        _ if DASHES.contains(letter) => unit('-'),
        _ if ACCENTED.contains(letter) => {
            let bare =
                [letter].into_iter().nfd().default_case_fold().nfd().filter(|&part| !ACCENTS.contains(part));
            bare.map(|part| if APOSTROPHES.contains(part) { '\'' } else { part }).for_each(unit);
        }
        _ => [letter].into_iter().default_case_fold().for_each(unit),
    }
}

impl Folding {
    /// Gives `unit` those of a letter of the text: at least one, and at most three.
    pub(crate) fn fold(self, letter: char, unit: &mut dyn FnMut(char)) {
        match self {
            Self::None => unit(letter),
            Self::Case if letter.is_ascii() => unit(letter.to_ascii_uppercase()),
            Self::Case => unit(letters::cases(letter).ranges()[0].0),
            Self::Loose => fold_loosely(letter, unit),
            Self::Iupac => unit(Self::code(letter).filter(|code| "ACGT".contains(*code)).unwrap_or('?')),
        }
    }

    /// The nucleotide code that a letter spells, with U as T.
    pub fn code(letter: char) -> Option<char> {
        let code = letter.to_ascii_uppercase();
        if code == 'U' { Some('T') } else { CODES[1..].contains(code).then_some(code) }
    }

    /// The bases that a code stands for, as bits.
    #[inline]
    pub(crate) fn bases(code: u32) -> u8 {
        const BITS: [u8; 32] = {
            let (mut bits, mut place) = ([0; 32], 1);
            while place < CODES.len() {
                bits[CODES.as_bytes()[place] as usize % 32] = place as u8;
                place += 1;
            }
            bits
        };
        BITS[code as usize % 32]
    }

    /// The letters that may follow a unit's own, in any number, and belong to it.
    #[inline]
    pub fn tail(self, unit: char) -> Option<&'static Letters> {
        match unit {
            _ if self != Self::Loose => None,
            ' ' => Some(&SPACES),
            _ if unit.is_ascii_alphabetic() || !unit.is_ascii() && ACCENTED.contains(unit) => Some(&ACCENTS),
            _ => None,
        }
    }

    /// Replaces `units` with those of an entry.
    pub(crate) fn fold_entry(self, entry: &str, units: &mut String) {
        units.clear();
        match self {
            Self::None => units.push_str(entry),
            Self::Iupac => units.extend(entry.chars().filter_map(Self::code)),
            _ => {
                let mut tail: Option<&Letters> = None;
                for letter in if self == Self::Loose { entry.trim() } else { entry }.chars() {
                    if letter.is_ascii_graphic() || tail.is_none_or(|tail| !tail.contains(letter)) {
                        self.fold(letter, &mut |unit| units.push(unit));
                        tail = units.chars().next_back().and_then(|unit| self.tail(unit));
                    }
                }
            }
        }
    }

    /// The letters of the text that match this one unit of an entry.
    pub fn unfold(self, unit: char) -> Letters {
        match self {
            Self::None => unit.into(),
            Self::Case => letters::cases(unit),
            Self::Loose => UNFOLDED
                .get(&*unit.encode_utf8(&mut [0; 4]))
                .map_or(unit.into(), |all| all.iter().copied().collect()),
            Self::Iupac => {
                let matches = |letter: &char| {
                    Self::code(*letter)
                        .is_some_and(|base| Self::bases(base.into()) & Self::bases(unit.into()) != 0)
                };
                "ACGTUacgtu".chars().filter(matches).collect()
            }
        }
    }

    /// The letters that fold to several units, of which this is the first, each with the other units.
    pub fn ligatures(self, first: char) -> impl Iterator<Item = (&'static str, &'static [char])> {
        let from = (self == Self::Loose).then(|| UNFOLDED.range(first.to_string()..)).into_iter().flatten();
        from.map_while(move |(units, letters)| Some((units.strip_prefix(first)?, &letters[..])))
            .filter(|it| !it.0.is_empty())
    }
}
