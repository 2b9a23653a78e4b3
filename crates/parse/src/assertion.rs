//! Assertions, as conditions on the kinds of letter on both sides of a position.

use regex_syntax::ast::AssertionKind;
use wspan_lexicon::{
    Side,
    letters::{ACCENTS, UNSPACED as UNSPACED_LETTERS, WORD as WORD_LETTERS},
};
use wspan_vset::Letters;

/// A set of kinds, one bit each. The kinds partition the letters, and the document's edge is one more.
pub type Kinds = u8;

pub const KINDS: usize = 8;
pub const EDGE: Kinds = 1;
const LF: Kinds = 1 << 1;
const CR: Kinds = 1 << 2;
const ASCII_WORD: Kinds = 1 << 3;
const OTHER_WORD: Kinds = 1 << 4;
const OTHER: Kinds = 1 << 5;
/// Two sorts of word character that only dictionaries tell from the others.
const UNSPACED: Kinds = 1 << 6;
const ACCENT: Kinds = 1 << 7;
const WORD: Kinds = ASCII_WORD | OTHER_WORD | UNSPACED | ACCENT;
pub const ALL: Kinds = Kinds::MAX;

/// For each kind before the position, the kinds that may come after it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Assertion([Kinds; KINDS]);

impl Assertion {
    /// The assertion under the flags `m`, `R` and `u`.
    pub fn new(kind: &AssertionKind, multi_line: bool, crlf: bool, unicode: bool) -> Self {
        let word = if unicode { WORD } else { ASCII_WORD };
        let line_end = EDGE | if multi_line { LF } else { 0 } | if multi_line && crlf { CR } else { 0 };
        let holds = |before: Kinds, after: Kinds| {
            let splits_crlf = crlf && before == CR && after == LF;
            let (word_before, word_after) = (before & word != 0, after & word != 0);
            match kind {
                AssertionKind::StartLine => before & line_end != 0 && !splits_crlf,
                AssertionKind::EndLine => after & line_end != 0 && !splits_crlf,
                AssertionKind::StartText => before == EDGE,
                AssertionKind::EndText => after == EDGE,
                AssertionKind::WordBoundary => word_before != word_after,
                AssertionKind::NotWordBoundary => word_before == word_after,
                AssertionKind::WordBoundaryStart | AssertionKind::WordBoundaryStartAngle => {
                    !word_before && word_after
                }
                AssertionKind::WordBoundaryEnd | AssertionKind::WordBoundaryEndAngle => {
                    word_before && !word_after
                }
                AssertionKind::WordBoundaryStartHalf => !word_before,
                AssertionKind::WordBoundaryEndHalf => !word_after,
            }
        };
        Self::of(&holds)
    }

    fn of(holds: &dyn Fn(Kinds, Kinds) -> bool) -> Self {
        Self(std::array::from_fn(|before| each(ALL).filter(|&after| holds(1 << before, after)).sum()))
    }

    /// What a dictionary's entry asks at the start of a match. Unless that is `fuzzy`, its first letter is the entry's.
    pub fn start_of_entry(side: Side, fuzzy: bool) -> Self {
        Self::of(&|outer, inner| {
            !(side.boundary && outer & WORD & !UNSPACED != 0 || fuzzy && side.word && inner & WORD == 0)
        })
    }

    /// The same at its end. With `accents`, those that follow belong to the match.
    pub fn end_of_entry(side: Side, fuzzy: bool, accents: bool) -> Self {
        let start = Self::start_of_entry(side, fuzzy);
        Self::of(&|inner, outer| start.after(outer) & inner != 0 && !(accents && outer == ACCENT))
    }

    /// The same for a text that is read from right to left.
    pub fn mirrored(self) -> Self {
        Self::of(&|before, after| self.after(after) & before != 0)
    }

    pub fn always_holds(self) -> bool {
        self.0 == [ALL; KINDS]
    }

    /// The kinds that may follow, given kinds before that the assertion does not tell apart.
    pub fn after(self, before: Kinds) -> Kinds {
        self.0[before.trailing_zeros() as usize]
    }

    pub fn distinctions(self) -> Distinctions {
        Distinctions(self.0.map(|row| each(ALL).filter(|&other| self.after(other) == row).sum()))
    }
}

/// A partition of the kinds: for each, those that need not be told from it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Distinctions([Kinds; KINDS]);

impl Distinctions {
    pub const NONE: Self = Self([ALL; KINDS]);

    pub fn and(self, other: Self) -> Self {
        Self(std::array::from_fn(|kind| self.0[kind] & other.0[kind]))
    }

    /// The block that holds `kinds`, which must lie in one.
    pub fn block(self, kinds: Kinds) -> Kinds {
        self.0[kinds.trailing_zeros() as usize]
    }

    pub fn blocks(self) -> impl Iterator<Item = Kinds> {
        (0..KINDS)
            .filter(move |&kind| self.0[kind].trailing_zeros() as usize == kind)
            .map(move |kind| self.0[kind])
    }
}

fn each(kinds: Kinds) -> impl Iterator<Item = Kinds> {
    (0..KINDS).map(|kind| 1 << kind).filter(move |kind| kinds & kind != 0)
}

/// The letters of these kinds.
pub fn letters(kinds: Kinds) -> Letters {
    if kinds & OTHER != 0 {
        return letters(ALL & !kinds).complement();
    }
    let mut ranges = Vec::new();
    for kind in each(kinds) {
        match kind {
            LF => ranges.push(('\n', '\n')),
            CR => ranges.push(('\r', '\r')),
            ASCII_WORD => ranges.extend([('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')]),
            UNSPACED if kinds & OTHER_WORD == 0 => ranges.extend(UNSPACED_LETTERS.ranges()),
            ACCENT if kinds & OTHER_WORD == 0 => ranges.extend(ACCENTS.ranges()),
            OTHER_WORD => {
                let others = [(UNSPACED, &UNSPACED_LETTERS), (ACCENT, &ACCENTS)]
                    .into_iter()
                    .filter(|other| kinds & other.0 == 0);
                let word =
                    others.fold(WORD_LETTERS.clone(), |word, other| word.intersection(&other.1.complement()));
                ranges.extend(word.ranges().iter().filter(|range| !range.0.is_ascii()));
            }
            _ => {}
        }
    }
    Letters::from_ranges(ranges)
}
