//! The Unicode classes that matching depends on, as `regex-syntax` has them.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use wspan_vset::{Letters, once::Lazy};

pub(crate) fn class(pattern: &str) -> Letters {
    match regex_syntax::parse(pattern).as_ref().map(|hir| hir.kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => from_class(class),
        _ => unreachable!("`{pattern}` is a class"),
    }
}

fn from_class(class: &ClassUnicode) -> Letters {
    Letters::from_ranges(class.iter().map(|range| (range.start(), range.end())))
}

pub static WORD: Lazy<Letters> = Lazy::new(|| class(r"\w"));

/// The word characters of scripts that are written without spaces. The marks that lengthen or voice a kana belong to
/// no script in Unicode.
pub static UNSPACED: Lazy<Letters> = Lazy::new(|| {
    let scripts = r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}\u3099\u309a\u30fc\uff70\uff9e\uff9f]";
    class(scripts).intersection(&WORD)
});

/// The combining marks that `loose` disregards. The iota under a Greek vowel is none, since it folds to a letter.
pub static ACCENTS: Lazy<Letters> = Lazy::new(|| {
    class(r"[\u0300-\u0344\u0346-\u036f\u1ab0-\u1aff\u1dc0-\u1dff\ufe20-\ufe2f]").intersection(&WORD)
});

pub(crate) static ACCENTED: Lazy<Letters> = Lazy::new(|| class(r"[\p{Latin}\p{Greek}&&\p{Letter}]"));

pub(crate) static APOSTROPHES: Lazy<Letters> = Lazy::new(|| "'`´‘’‚‛‹›′ʹʻʼ＇".chars().collect());

pub(crate) static QUOTES: Lazy<Letters> = Lazy::new(|| class(r"[\p{Quotation_Mark}″]"));

pub(crate) static DASHES: Lazy<Letters> = Lazy::new(|| class(r"\p{Dash}"));

pub static SPACES: Lazy<Letters> = Lazy::new(|| class(r"\s"));

/// What `(?i)` makes of the letter.
pub fn cases(letter: char) -> Letters {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(letter, letter)]);
    class.case_fold_simple();
    from_class(&class)
}

pub fn is_word(letter: char) -> bool {
    if letter.is_ascii() { letter.is_ascii_alphanumeric() || letter == '_' } else { WORD.contains(letter) }
}

pub fn is_unspaced(letter: char) -> bool {
    !letter.is_ascii() && UNSPACED.contains(letter)
}
