//! What dictionaries match, and with which weight.

use quickcheck::{Arbitrary, Gen};
use wspan_semiring::{Counting, Notation, Tropical};
use wspan_vset::Span;

use crate::{annotate, check, pick, plan, rows, rules, text};

#[derive(Clone, Debug)]
struct Case {
    terms: Vec<String>,
    edits: usize,
    document: String,
}

impl Arbitrary for Case {
    fn arbitrary(generator: &mut Gen) -> Self {
        let terms = (0..pick(generator, &[1, 2, 5]))
            .map(|_| format!("a{}", text(generator, &['a', 'b'], 3)))
            .collect();
        Self { terms, edits: pick(generator, &[0, 1, 2]), document: text(generator, &['a', 'b', 'c'], 5) }
    }
}

impl Case {
    /// Compares each span's weight with `expected` of its text.
    fn compare<K: Notation>(&self, edit_weight: &str, expected: impl Fn(&[u8]) -> Option<usize>) {
        let terms: Vec<_> = self.terms.iter().map(|term| format!("{term:?}")).collect();
        let options = format!("anywhere, edits = {}, edit_weight = {edit_weight}", self.edits);
        let source = rules(&format!("let d = words({}, {options}). R(x) :- d(x).", terms.join(", ")));
        let found = annotate(plan::<K>(&source), &self.document);
        for start in 0..=self.document.len() {
            for end in start..=self.document.len() {
                let weight = expected(&self.document.as_bytes()[start..end]).filter(|_| start < end);
                let weight = weight.map_or(K::zero(), |weight| K::parse(&weight.to_string()).unwrap());
                assert_eq!(found.weight(&[Span::new(start, end)]), weight);
            }
        }
    }
}

fn distance(term: &[u8], text: &[u8]) -> usize {
    let mut table = vec![vec![0; text.len() + 1]; term.len() + 1];
    for i in 0..=term.len() {
        for j in 0..=text.len() {
            table[i][j] = if i == 0 || j == 0 {
                i + j
            } else {
                let diagonal = table[i - 1][j - 1] + usize::from(term[i - 1] != text[j - 1]);
                diagonal.min(table[i - 1][j] + 1).min(table[i][j - 1] + 1)
            };
        }
    }
    table[term.len()][text.len()]
}

/// The sum over alignments with up to `edits` edits, each of which weighs 2.
fn alignments(term: &[u8], text: &[u8], edits: usize) -> usize {
    let edit = |term, text| if edits > 0 { 2 * alignments(term, text, edits - 1) } else { 0 };
    match (term, text) {
        ([], []) => 1,
        ([], [_, text @ ..]) => edit(term, text),
        ([_, term @ ..], []) => edit(term, text),
        ([a, term_rest @ ..], [b, text_rest @ ..]) => {
            let diagonal =
                if a == b { alignments(term_rest, text_rest, edits) } else { edit(term_rest, text_rest) };
            diagonal + edit(term_rest, text) + edit(term, text_rest)
        }
    }
}

#[test]
fn tropical_edits_are_the_edit_distance() {
    fn property(case: Case) {
        let nearest = |text: &[u8]| case.terms.iter().map(|term| distance(term.as_bytes(), text)).min();
        case.compare::<Tropical>("1", |text| nearest(text).filter(|&distance| distance <= case.edits));
    }
    check(300, property as fn(Case));
}

#[test]
fn each_alignment_of_each_entry_counts_once() {
    fn property(case: Case) {
        case.compare::<Counting>("2", |text| {
            Some(case.terms.iter().map(|it| alignments(it.as_bytes(), text, case.edits)).sum())
        });
    }
    check(300, property as fn(Case));
}

#[test]
fn options_decide_where_an_entry_matches() {
    for (arguments, document, expected) in [
        (r#""cat", "cat", "C++""#, "cat écat cats C++ C++x", &["cat=2", "C++=1"][..]),
        (r#""cat", anywhere"#, "écats", &["cat=1"]),
        (r#""Éa", "éA", ignore_case"#, "ÉA ea", &["ÉA=2"]),
        (r#""a", ignore_case, edits = 1, edit_weight = 5"#, "A", &["A=1"]),
        (r#""\u00e9\t\"""#, "é\t\"", &["é\t\"=1"]),
        (r#""", anywhere, edits = 1"#, "a", &["=1", "a=1", "=1"]),
    ] {
        let source = rules(&format!("let d = words({arguments}). R(x) :- d(x)."));
        assert_eq!(rows::<Counting>(&source, document), expected, "{arguments}");
    }
}

#[test]
fn a_fuzzy_dictionary_can_be_repeated() {
    let source = rules(r#"let d = words("a", anywhere, edits = 1). R(x) :- /\A(?<x>(?&d)*)\z/."#);
    // Two entries as they are, or one with a letter inserted on either side.
    assert_eq!(rows::<Counting>(&source, "aa"), ["aa=3"]);
}

#[test]
fn terms_share_their_suffixes_and_edits_cost_a_constant_factor() {
    let terms: Vec<_> = (0..1_000).map(|number| format!("\"{}ington\"", number * 7919)).collect();
    let states = |edits| {
        let source = rules(&format!("let d = words({}, edits = {edits}). R(x) :- d(x).", terms.join(",")));
        plan::<Counting>(&source).as_automaton().unwrap().state_count()
    };
    assert!(states(0) < 6_000);
    assert!(states(1) < 3 * states(0));
}
