//! How to mend each of `regex-syntax`'s errors.

use regex_syntax::{ast, hir};

pub(super) fn for_syntax(kind: &ast::ErrorKind) -> &'static str {
    use ast::ErrorKind::*;
    match kind {
        GroupUnclosed => r"close the group with `)`, or write `\(` for the letter",
        GroupUnopened => r"open the group with `(`, or write `\)` for the letter",
        ClassUnclosed => r"close the class with `]`, or write `\[` for the letter",
        ClassRangeInvalid | ClassRangeLiteral => {
            r"a range runs from a letter to a later one; write `\-` for a dash"
        }
        ClassEscapeInvalid => "an assertion matches no letter, so move it out of the class",
        RepetitionMissing => r"put something to repeat before it, or a `\` to match the letter itself",
        RepetitionCountInvalid => "put the smaller count first",
        RepetitionCountUnclosed | RepetitionCountDecimalEmpty | DecimalEmpty => {
            r"write a count as `{3}`, `{3,}` or `{0,3}`, or `\{` for the letter"
        }
        DecimalInvalid => "the count is past the limit of 4294967295; use `*` or `+` for no bound",
        UnsupportedBackreference => "compare two variables in a rule file, with `x == y`",
        GroupNameEmpty | GroupNameInvalid | GroupNameUnexpectedEof => {
            "write `(?<name>…)`, with a name of letters, digits and `_` that does not start with a digit"
        }
        FlagUnrecognized
        | FlagUnexpectedEof
        | FlagDanglingNegation
        | FlagDuplicate { .. }
        | FlagRepeatedNegation { .. } => {
            "`(?` begins flags (imsRUux), a group `(?:…)`, a variable `(?<x>…)`, a weight `(?w=…)`, a label \
             `(?kind=\"…\")` or `(?&name)`"
        }
        EscapeHexEmpty | EscapeHexInvalid | EscapeHexInvalidDigit => {
            r"write a code point as `\x41` or `\x{1F600}`"
        }
        EscapeUnrecognized | EscapeUnexpectedEof => r"write `\\` for a backslash; the document's end is `\z`",
        UnicodeClassInvalid => r"write a Unicode class as `\pL` or `\p{Greek}`",
        SpecialWordBoundaryUnclosed
        | SpecialWordBoundaryUnrecognized
        | SpecialWordOrRepetitionUnexpectedEof => {
            r"write `\b`, `\b{start}`, `\b{end}`, `\b{start-half}` or `\b{end-half}`"
        }
        _ => "patterns have the syntax of Rust's `regex` crate",
    }
}

pub(super) fn for_class(kind: &hir::ErrorKind) -> &'static str {
    match kind {
        hir::ErrorKind::InvalidUtf8 | hir::ErrorKind::UnicodeNotAllowed => {
            "under `(?-u)` a class may hold only ASCII letters; move this one out of it"
        }
        _ => {
            r"name a general category, a script or a property, as in `\p{Lu}`, `\p{Greek}` or `\p{Alphabetic}`"
        }
    }
}
