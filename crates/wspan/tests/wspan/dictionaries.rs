//! Dictionaries as states and as lexicons: against each other, against folding, and against counting alignments.

use quickcheck::Gen;
use wspan::{Source, Span, semiring::*, syntax::Strategy};

use crate::cases::*;

/// One strategy makes states of a dictionary where it can, and the other a lexicon.
const BOTH: [Strategy; 2] = [Strategy::OneAutomaton, Strategy::Relations];

fn source(pattern: &str, terms: &[String], options: &str) -> Source {
    let rows: String = (0..)
        .zip(terms)
        .map(|(id, term)| format!("{term}\t{}\t{}\n", 1 + id % 2, ["p", "q", ""][id % 3]))
        .collect();
    let source = Source::pattern(pattern).with_file("d.tsv", &format!("term\tweight\tid\n{rows}"));
    source.with_definition(&format!(r#"d = dict("d.tsv"{options})"#)).unwrap()
}

fn terms(g: &mut Gen, parts: &[&str]) -> Vec<String> {
    let term = |g: &mut Gen| {
        (0..pick(g, &[1, 2, 3, 4])).map(|_| pick(g, parts)).collect::<String>().trim().to_owned()
    };
    (0..pick(g, &[1, 3, 6]))
        .map(|_| term(g))
        .map(|term| if term.is_empty() { "a".to_owned() } else { term })
        .collect()
}

#[test]
fn a_lexicon_has_the_rows_of_the_states() {
    fn property(setup: Setup, seed: u64) {
        let g = &mut Gen::from_size_and_seed(8, seed);
        let parts = ["a", "a", "b", "A", "é", "e\u{301}", "語", " ", "-"];
        let options = pick(
            g,
            &[
                "",
                ", anywhere",
                ", ignore_case",
                ", loose",
                ", edits = 1, edit_weight = 2",
                ", anywhere, edits = 2",
            ],
        );
        let pattern = pick(
            g,
            &[
                "(?&d)",
                "(?&d: id)",
                "(?<x>(?&d: id)).?(?<y>(?&d: other = term))",
                "(?&d) (?<x>.)",
                "(?<x>(?&d)+)",
                "(?<x>.)(?&d: term)?",
            ],
        );
        let (source, text) = (source(pattern, &terms(g, &parts), options), text(g, &parts, 20));
        let [states, lexicon] = BOTH.map(|strategy| setup.compile::<Counting>(&source, strategy));
        let expected = in_order(extracted(&states, &text));
        assert_eq!(
            in_order(setup.streamed(&lexicon, lexicon.stream(), &text)),
            expected,
            "{source:?} on {text:?}"
        );
        assert_eq!(lexicon.count(&text).unwrap(), Counting::from(expected.len() as u64));
    }
    check(400, property as fn(_, _));
}

/// Letters, each with what `loose` makes of it.
const FOLDS: [(&str, &str); 17] = [
    ("a", "a"),
    ("A", "a"),
    ("ä", "a"),
    ("A\u{308}", "a"),
    ("s", "s"),
    ("ß", "ss"),
    ("İ", "i"),
    ("ı", "i"),
    ("Σ", "σ"),
    ("ς", "σ"),
    ("'", "'"),
    ("’", "'"),
    ("-", "-"),
    ("–", "-"),
    (" ", " "),
    ("\u{a0}", " "),
    ("\n", " "),
];

/// The folded text, and for each of its offsets between two letters the offset before folding.
fn folded(letters: &[(&str, &str)]) -> (String, Vec<Option<usize>>) {
    let (mut text, mut offsets, mut end) = (String::new(), vec![Some(0)], 0);
    for (letter, units) in letters {
        if !(*units == " " && text.ends_with(' ')) {
            text.push_str(units);
        }
        end += letter.len();
        offsets.resize(text.len() + 1, None);
        offsets[text.len()] = Some(end);
    }
    (text, offsets)
}

#[test]
fn loose_matching_is_exact_matching_of_folded_texts() {
    fn property(setup: Setup, seed: u64) {
        let g = &mut Gen::from_size_and_seed(8, seed);
        let letters: Vec<_> = (0..30).map(|_| pick(g, &FOLDS)).collect();
        // Entries are other spellings of parts of the text, so that there are rows.
        let entry = |g: &mut Gen| {
            let mut respell =
                |units| pick(g, &FOLDS[..16].iter().copied().filter(|it| it.1 == units).collect::<Vec<_>>());
            let spelled: Vec<_> = letters.iter().map(|letter| respell(letter.1)).collect();
            let part = &spelled[usize::from(pick(g, &[0u8, 3, 7, 12, 18, 25]))..][..pick(g, &[1, 2, 4])];
            let [typed, plain] =
                [part.iter().map(|it| it.0).collect(), folded(part).0].map(|it: String| it.trim().to_owned());
            if plain.is_empty() { ("a".to_owned(), "a".to_owned()) } else { (typed, plain) }
        };
        let (typed, plain): (Vec<_>, Vec<_>) = (0..6).map(|_| entry(g)).unzip();
        let (option, (text, offsets)) = (pick(g, &["", ", anywhere"]), folded(&letters));
        let exact = setup.compile::<Counting>(&source("(?&d: id)", &plain, option), Strategy::OneAutomaton);
        let unfold = |((spans, labels), weight): (Key, _)| {
            Some(((vec![Span::new(offsets[spans[0].start()]?, offsets[spans[0].end()]?)], labels), weight))
        };
        let expected = sorted(extracted(&exact, &text).into_iter().filter_map(unfold).collect());
        let text: String = letters.iter().map(|it| it.0).collect();
        for strategy in BOTH {
            let loose = setup
                .compile::<Counting>(&source("(?&d: id)", &typed, &format!(", loose{option}")), strategy);
            assert_eq!(
                in_order(setup.streamed(&loose, loose.stream(), &text)),
                expected,
                "{typed:?} on {text:?}"
            );
        }
    }
    check(300, property as fn(_, _));
}

/// The sum over the alignments with so many more substitutions, insertions, deletions and edits, which weigh 2, 3 and 5.
fn alignments(entry: &[char], text: &[char], left: [i32; 4]) -> u64 {
    if left.iter().any(|&count| count < 0) {
        return 0;
    }
    let after =
        |kind: usize| std::array::from_fn(|index| left[index] - i32::from(index == kind || index == 3));
    let aligned = match (entry, text) {
        ([], []) => 1,
        ([a, entry @ ..], [b, text @ ..]) if a == b => alignments(entry, text, left),
        ([_, entry @ ..], [_, text @ ..]) => 2 * alignments(entry, text, after(0)),
        _ => 0,
    };
    let inserted = text.get(1..).map_or(0, |text| 3 * alignments(entry, text, after(1)));
    aligned + inserted + entry.get(1..).map_or(0, |entry| 5 * alignments(entry, text, after(2)))
}

#[test]
fn a_fuzzy_match_weighs_its_alignments() {
    fn property(setup: Setup, seed: u64) {
        let g = &mut Gen::from_size_and_seed(8, seed);
        let (entry, text) = (terms(g, &["a", "b", "é"]).remove(0), text(g, &["a", "b", "é"], 8));
        let [s, i, d, e] = [&[0, 1, 2][..], &[0, 1, 2], &[0, 1], &[1, 2, 3]].map(|counts| pick(g, counts));
        let braces = format!("{{s<={s},i<={i},d<={d},e<={e},ws=2,wi=3,wd=5}}");
        let places: Vec<_> = text.char_indices().map(|it| it.0).chain([text.len()]).collect();
        let spans = places.iter().flat_map(|&start| {
            places.iter().filter(move |&&end| end > start).map(move |&end| Span::new(start, end))
        });
        let weight = |span: Span| {
            alignments(
                &Vec::from_iter(entry.chars()),
                &Vec::from_iter(text[span.range()].chars()),
                [s, i, d, e],
            )
        };
        let expected = summed(spans.map(|span| ((vec![span], Vec::new()), Counting::from(weight(span)))));
        let listed = source(&format!("(?&d){braces}"), std::slice::from_ref(&entry), ", anywhere");
        for (source, strategy) in [
            (&Source::pattern(&format!("(?:{entry}){braces}")), BOTH[0]),
            (&listed, BOTH[0]),
            (&listed, BOTH[1]),
        ] {
            let query = setup.compile::<Counting>(source, strategy);
            let mut rows = in_order(setup.streamed(&query, query.stream(), &text));
            rows.retain(|row| !row.0.0[0].is_empty());
            assert_eq!(rows, expected, "{entry}{braces} on {text}");
        }
    }
    check(200, property as fn(_, _));
}
