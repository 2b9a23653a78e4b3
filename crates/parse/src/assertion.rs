//! Assertions, as conditions on the kinds of letter on both sides of a position.

use std::sync::LazyLock;

use regex_syntax::{
    ast::AssertionKind,
    hir::{Class, HirKind},
};
use wspan_vset::Letters;

/// A set of kinds, one bit each. The kinds partition the letters, and the document's edge is one more.
pub type Kinds = u8;

pub const KINDS: usize = 6;
pub const EDGE: Kinds = 1;
const LF: Kinds = 1 << 1;
const CR: Kinds = 1 << 2;
const ASCII_WORD: Kinds = 1 << 3;
const OTHER_WORD: Kinds = 1 << 4;
const OTHER: Kinds = 1 << 5;
pub const ALL: Kinds = (1 << KINDS) - 1;

/// For each kind before the position, the kinds that may come after it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Assertion([Kinds; KINDS]);

impl Assertion {
    /// The assertion under the flags `m`, `R` and `u`.
    pub fn new(kind: &AssertionKind, multi_line: bool, crlf: bool, unicode: bool) -> Self {
        let word = if unicode { ASCII_WORD | OTHER_WORD } else { ASCII_WORD };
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
        Self(std::array::from_fn(|before| each(ALL).filter(|&after| holds(1 << before, after)).sum()))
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
    static WORD: LazyLock<Vec<(char, char)>> =
        LazyLock::new(|| match regex_syntax::parse(r"\w").as_ref().map(|hir| hir.kind()) {
            Ok(HirKind::Class(Class::Unicode(class))) => {
                class.iter().map(|it| (it.start(), it.end())).collect()
            }
            _ => unreachable!(r"`\w` is a class"),
        });
    if kinds & OTHER != 0 {
        return letters(ALL & !kinds).complement();
    }
    let mut ranges = Vec::new();
    for kind in each(kinds) {
        match kind {
            LF => ranges.push(('\n', '\n')),
            CR => ranges.push(('\r', '\r')),
            ASCII_WORD => ranges.extend([('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')]),
            OTHER_WORD => ranges.extend(WORD.iter().filter(|range| !range.0.is_ascii())),
            _ => {}
        }
    }
    Letters::from_ranges(ranges)
}
