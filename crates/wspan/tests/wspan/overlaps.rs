//! Each policy for overlaps against its definition, with and without the shortcut from the scan to rows.

use std::cmp::Ordering;

use quickcheck::{Arbitrary, Gen};
use wspan::{Policy, Query, Selection, Source, Span, semiring::*, syntax::Strategy};

use crate::cases::*;

#[derive(Clone, Debug)]
struct Case {
    pattern: String,
    text: String,
    setup: Setup,
}

impl Arbitrary for Case {
    fn arbitrary(g: &mut Gen) -> Self {
        let parts = [
            r"\w+",
            r"\w+",
            "a",
            "a*",
            "[ab]",
            ".",
            "é.",
            r"\b",
            " ",
            "(?:a|ab|b)",
            "(?:a|.)",
            "[^ ]*",
            ".{1,3}",
            "(?:b(?w=2)|a)",
            "(?w=2)",
        ];
        let mut some = |counts: &[usize]| (0..pick(g, counts)).map(|_| pick(g, &parts)).collect::<String>();
        let [before, x, y, after] = [&[0, 0, 0, 1][..], &[1, 1, 2, 3], &[0, 0, 1], &[0, 0, 1]].map(&mut some);
        let y = if y.is_empty() { y } else { format!("(?<y>{y}){}", pick(g, &["", "", "?"])) };
        Self {
            pattern: format!("{before}(?<x>{x}){y}{after}"),
            text: text(g, &["a", "a", "b", "é", "語", " ", " "], 50),
            setup: Setup::arbitrary(g),
        }
    }
}

fn by_definition<K: Ordered>(all: &Rows<K>, policy: Policy, text: &str) -> Rows<K> {
    let extent = |row: &(Key, K)| Span::extent(&row.0.0).unwrap();
    let mut claims = all.clone();
    claims.sort_by(|a, b| -> Ordering {
        let [this, that] = [a, b].map(|row| text[extent(row).range()].chars().count());
        let (better, longer, earlier) =
            (b.1.compare(&a.1), that.cmp(&this), extent(a).start().cmp(&extent(b).start()));
        match policy {
            Policy::Best => better.then(longer).then(earlier),
            Policy::Longest => longer.then(better).then(earlier),
            Policy::Shortest => longer.reverse().then(better).then(earlier),
            _ => earlier.then(longer).then(better),
        }
    });
    let mut kept = Rows::new();
    for row in claims {
        let overlaps =
            |other: Span| other.start().max(extent(&row).start()) < other.end().min(extent(&row).end());
        if !kept.iter().map(extent).any(overlaps) {
            kept.push(row);
        }
    }
    sorted(kept)
}

fn each_policy_follows_its_definition<K: Notation + Ordered>(Case { pattern, text, setup }: Case) {
    let query = setup.compile::<K>(&Source::pattern(&pattern), Strategy::OneAutomaton);
    let all = extracted(&query, &text);
    assert_eq!(setup.streamed(&query, query.stream(), &text), all);
    let bar = K::parse("2").unwrap();
    let reaching: Rows<K> = all.iter().filter(|row| row.1.compare(&bar).is_ge()).cloned().collect();
    for &policy in Policy::ALL {
        let selection = Selection::default().no_overlap_by(policy);
        for (selection, rows) in [(selection.clone(), &all), (selection.threshold(bar.clone()), &reaching)] {
            let expected = by_definition(rows, policy, &text);
            assert_eq!(
                in_order(setup.streamed(&query, query.stream_of(&selection), &text)),
                expected,
                "{selection:?}"
            );
            let mut counter = query.counter_of(&selection);
            counter.push(&text).unwrap();
            assert_eq!(counter.finish().unwrap(), Counting::from(expected.len() as u64));
        }
    }
}

#[test]
fn where_derivations_add_up() {
    check(500, each_policy_follows_its_definition::<Counting> as fn(Case));
}

#[test]
fn where_the_best_derivation_counts() {
    check(500, each_policy_follows_its_definition::<Tropical> as fn(Case));
}

#[test]
fn no_policy_visits_the_rows_that_it_drops() {
    let text = "a".repeat(3_000) + " ";
    for pattern in [r"\w+", r"(?:\w(?w=1))+"] {
        let query = Query::<Arctic>::pattern(pattern).unwrap();
        for &policy in Policy::ALL {
            let (mut counter, before) =
                (query.counter_of(&Selection::default().no_overlap_by(policy)), steps::taken());
            counter.push(&text).unwrap();
            assert_eq!(
                counter.finish().unwrap().to_u64(),
                Some(if policy == Policy::Shortest { 3_000 } else { 1 })
            );
            // There are 4.5 million rows.
            assert!(steps::taken() - before < 2_500_000, "{pattern} {policy}: {}", steps::taken() - before);
        }
    }
}
