//! Each error names its cause and its place.

use quickcheck::{Arbitrary, Gen};
use wspan_semiring::Counting;
use wspan_syntax::compile;
use wspan_vset::Limits;

use crate::{check, pick, rules, try_pattern, try_rules};

fn pattern_error(pattern: &str) -> String {
    try_pattern(pattern, &Limits::default()).unwrap_err().to_string()
}

fn assert_says(error: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| error.contains(part)), "{parts:?} not all in:\n{error}");
}

#[test]
fn the_caret_allows_for_rewritten_forms_wide_letters_and_control_characters() {
    let expected = r"unopened group
 --> pattern:1:16
1 | (?<語>語\u{1b})(?w=2)a)
  |                       ^
hint: open the group with `(`, or write `\)` for the letter";
    assert_eq!(pattern_error("(?<語>語\u{1b})(?w=2)a)"), expected);
}

#[test]
fn a_long_line_is_cut_around_the_caret() {
    let error = pattern_error(&format!("{0}\\q{0}", "a".repeat(10_000)));
    let lines: Vec<_> = error.lines().collect();
    assert_eq!(lines[1], " --> pattern:1:10001");
    assert!(lines[2].len() < 140);
    assert_eq!(lines[2].chars().position(|it| it == '\\'), lines[3].find('^'));
}

#[test]
fn faults_of_patterns() {
    for (pattern, parts) in [
        ("(?<x>a", &["unclosed group", ":1:1"][..]),
        ("a(?w=2", &["unclosed group", ":1:2"]),
        ("(?<=(?<x>a))b", &["look-around cannot bind `x`"]),
        ("(?=a(?w=2))", &["look-around cannot have weights"]),
        ("(?<1>a)", &["invalid capture group character"]),
        (r"(?<x>a)\p{Nope}", &["Unicode property not found", ":1:8"]),
        ("(?-u:.)", &["invalid UTF-8", "ASCII"]),
        (r#"(?<x>a)|(?x="b")"#, &["`x` is both a label and a span", ":1:11"]),
        (r#"a(?line="b")"#, &["a label cannot be named `line`"]),
        ("(?<x>a){e<=1}", &["`x`"]),
        ("(?<x>a)(?<x>b)", &["`x` is bound twice", ":1:11"]),
        ("(?<x>(?<x>b))", &["`x` is bound twice", ":1:9"]),
        ("a\r\n(?w=0.5)", &["`0.5`", "counting", ":2:5"]),
        ("(?&nothing)", &["unknown definition `nothing`", "let nothing"]),
    ] {
        assert_says(&pattern_error(pattern), parts);
    }
}

#[test]
fn faults_of_rules() {
    for (text, parts) in [
        ("semiring access. semiring access.", &["declared twice"][..]),
        ("Word(x) :- /(?<x>a)/.\nR(x) :- Wrod(x).", &["rules:2:9", "did you mean `Word`?"]),
        ("let a = /(?&plcae)/. let place = /b/.", &["rules:1:13", "did you mean `place`?"]),
        ("R(whom) :- /(?<who>a)/.", &["`whom` is unbound", "rules:1:3", "did you mean `who`?"]),
        ("A(x) :- /(?<x>a)/. R() :- A(_), not A(y).", &["`y` is unbound"]),
        ("R(x, x) :- /(?<x>a)/.", &["`x` stands twice", "rules:1:6"]),
        ("A(x) :- /(?<x>a)/. R(x) :- A(x, y).", &["`A` takes 1 variable, not 2", "`A(x)`"]),
        ("A(x) :- /(?<x>a)/. A() :- /a/.", &["takes 1 variable, not 0", "rules:1:20"]),
        ("O() :- A(). A() :- B(). B() :- not A(). R() :- /a/.", &["recursion", "A → B → A"]),
        ("let a = /(?&a)/.", &["recursion", "a → a"]),
        ("let a = /a/. a(x) :- /(?<x>a)/.", &["both a head and a definition"]),
        ("let a = /a/. let a = /b/.", &["defined twice"]),
        ("let not = /a/.", &["`not` is reserved"]),
        ("let a = /(?<x>a)/. R(y) :- /(?&a: y)/.", &["`y`", "rules:1:35"]),
        ("let w = /(?w=2)/. R(x) :- /(?<x>a)/, x ~ /(?&w)/.", &["a filter cannot have weights"]),
        ("let a = words(\"a\", ignorecase).", &["did you mean `ignore_case`?"]),
        ("let a = words(\"a\", edit_weight = 2).", &["needs `edits`"]),
        ("let a = words(“a”).", &["straight double quotes"]),
        ("let a = words(\"\\w\").", &["invalid escape"]),
        ("let a = dict(\"gone.tsv\").", &["cannot read gone.tsv", "rules:1:14"]),
        ("R() :- /a/\nS() :- /b/.", &["expected `.`", "rules:1:11"]),
        ("R() :- /a/b/.", &["unknown flag `b`"]),
        ("R() :- /[a/.", &["unclosed pattern"]),
        ("R() :- /a\n(b/.", &["unclosed group", "rules:2:1"]),
        ("0.5 :: U() :- /a/. R() :- /a/.", &["`0.5`", "rules:1:1"]),
        ("// note", &["a comment starts with `#`"]),
        ("# note", &["has no rule"]),
    ] {
        assert_says(&try_rules(text, &Limits::default()).unwrap_err().to_string(), parts);
    }
    let error =
        compile::<Counting>(&rules("Place() :- /a/.").with_rule("place"), &Limits::default()).unwrap_err();
    assert_says(&error.to_string(), &["no rule `place`", "did you mean `Place`?"]);
}

/// A valid rule file with a few pieces put in or cut out.
#[derive(Clone, Debug)]
struct Garbled(String);

impl Arbitrary for Garbled {
    fn arbitrary(generator: &mut Gen) -> Self {
        let text = r#"let d = words("é", edits = 1). 2 :: R(x) :- /(?x)(?<x>[^é-語]\b(?&d)+)(?w=3)/i, not d(x), x ~ /a/."#;
        let pieces = [
            "(", ")", "[", "]", "\\", "/", "\"", "#", "\n", "\r", "語", "(?<", "(?w=", "|", "{2}", "-", ",",
            "_",
        ];
        let mut letters: Vec<_> = text.chars().collect();
        for _ in 0..pick(generator, &[1, 2, 3]) {
            let at = usize::arbitrary(generator) % (letters.len() - 2);
            letters.splice(at..at + pick(generator, &[0, 1, 2]), pick(generator, &pieces).chars());
        }
        Self(letters.into_iter().collect())
    }
}

#[test]
fn garbled_rules_compile_or_get_a_caret() {
    fn property(Garbled(text): Garbled) -> bool {
        try_rules(&text, &Limits::default()).err().is_none_or(|error| {
            let error = error.to_string();
            error.contains("has no rule") || error.lines().nth(3).is_some_and(|line| line.ends_with('^'))
        })
    }
    check(3_000, property as fn(Garbled) -> bool);
}
