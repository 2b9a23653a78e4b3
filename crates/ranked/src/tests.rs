//! Every task against the reference evaluator. These are unit tests because those get tiny blocks, so that
//! even a short document has a tree of several levels.

use std::cmp::Reverse;

use quickcheck::Arbitrary;
use wspan_semiring::*;
use wspan_vset::{
    Automaton, Builder, Label, Limits, Relation, Span, Tuple,
    random::{Document, check},
    reference::evaluate,
};

use crate::*;

type Rows<K> = Vec<(Tuple, K)>;

fn scanner<K: Semiring>(automaton: &Automaton<K>) -> Scanner<K> {
    Scanner::new(automaton.to_extended(&Limits::default()).unwrap(), &Limits::default())
}

/// Checks that `rows` are exactly the rows of `all` that are `wanted`.
#[track_caller]
fn assert_same<K: Ordered>(rows: &Rows<K>, all: &Relation<K>, wanted: impl Fn(&K) -> bool) {
    let mut rows = rows.clone();
    rows.sort_by(|a, b| a.0.cmp(&b.0));
    let expected: Vec<_> = all.iter().filter(|row| wanted(row.1)).collect();
    let same = rows.len() == expected.len()
        && rows.iter().zip(&expected).all(|(a, b)| a.0 == *b.0 && a.1.is_close(b.1));
    assert!(same, "{rows:?} are not {expected:?}");
}

#[track_caller]
fn assert_ranking<K: Ordered>(rows: &Rows<K>, all: &Relation<K>) {
    assert_same(rows, all, |_| true);
    assert!(
        rows.is_sorted_by(|a, b| a.1.rounded().compare(&b.1.rounded()).is_ge()),
        "not best first: {rows:?}"
    );
}

/// The extents that the definition keeps.
fn greedy<K: Ordered>(all: &Relation<K>, text: &str) -> Vec<Option<Span>> {
    let mut rows: Vec<_> =
        all.iter().map(|(tuple, weight)| (weight.rounded(), Span::extent(tuple))).collect();
    let tie = |extent: Option<Span>| extent.map(|it| (Reverse(text[it.range()].chars().count()), it.start()));
    rows.sort_by(|a, b| b.0.compare(&a.0).then(tie(a.1).cmp(&tie(b.1))));
    let overlap = |a: Span, b: Span| a.start().max(b.start()) < a.end().min(b.end());
    let mut kept: Vec<Option<Span>> = Vec::new();
    for (_, extent) in rows {
        if !kept.iter().any(|&other| extent.zip(other).is_some_and(|(a, b)| overlap(a, b))) {
            kept.push(extent);
        }
    }
    kept
}

fn assert_searches<K: Ordered>(scanner: &Scanner<K>, text: &str, all: &Relation<K>, extra: K) {
    let list = |search: Search<K>| search.collect::<Result<Rows<K>, _>>().unwrap();
    let listed = || wspan_enumerate::enumerate(scanner, text).unwrap().collect::<Rows<K>>();
    assert_ranking(&list(try_ranked(scanner, text).unwrap()), all);
    assert_ranking(&list(Search::among(listed(), (text, 0), &Selection::default(), Some(usize::MAX))), all);
    let ranking = list(try_ranked(scanner, text).unwrap());
    for count in [0, 1, 3, 1000] {
        let best = list(top(scanner, text, count).unwrap());
        assert_eq!(best.len(), count.min(all.len()));
        assert!(
            best.iter().zip(&ranking).all(|(a, b)| a.0 == b.0 && a.1.is_close(&b.1)),
            "{best:?} do not begin {ranking:?}"
        );
    }
    let start = |row: &(Tuple, K)| Span::extent(&row.0).map(Span::start);
    assert!(
        ranking.is_sorted_by(|a, b| a.1.rounded() != b.1.rounded() || start(a) <= start(b)),
        "ties in {ranking:?}"
    );

    for threshold in all.iter().step_by(all.len() / 3 + 1).map(|row| row.1).chain([&extra]) {
        for rows in [
            at_least(scanner, text, threshold).unwrap(),
            Search::among(listed(), (text, 0), &Selection::default().threshold(threshold.clone()), None),
        ]
        .map(list)
        {
            assert_same(&rows, all, |weight| weight.rounded().compare(&threshold.rounded()).is_ge());
            assert!(rows.is_sorted_by_key(|row| Span::extent(&row.0).map(Span::start)));
        }
    }
    for rows in
        [non_overlapping(scanner, text).unwrap(), Search::non_overlapping_among(listed(), text)].map(list)
    {
        assert!(rows.iter().all(|row| row.1.is_close(&all.weight(&row.0))));
        assert_eq!(rows.iter().map(|row| Span::extent(&row.0)).collect::<Vec<_>>(), greedy(all, text));
    }
}

fn searches<K: Ordered + Arbitrary>(automaton: Automaton<K>, Document(text): Document, extra: K) {
    let scanner = scanner(&automaton);
    assert_searches(&scanner, &text, &evaluate(&automaton, &text), extra.clone());

    // On a longer document the enumerator stands in for the reference evaluator, which it is tested against.
    let text = text.repeat(if automaton.variables().len() < 2 { 7 } else { 2 });
    let mut all = Relation::new(automaton.variables()).unwrap();
    wspan_enumerate::enumerate(&scanner, &text).unwrap().for_each(|row| all.add(row.0, row.1).unwrap());
    assert_searches(&scanner, &text, &all, extra.clone());

    let tiny_windows = wspan_trellis::Tuning { block: 3, ..Default::default() };
    let scanner = Scanner::tuned(
        automaton.to_extended(&Limits::default()).unwrap().into(),
        &Limits::default(),
        tiny_windows,
    );
    assert_searches(&scanner, &text, &all, extra);
}

fn tractable_tasks<K: Tractable + Arbitrary>(automaton: Automaton<K>, Document(text): Document, bar: K) {
    let (scanner, all) = (scanner(&automaton), evaluate(&automaton, &text));
    assert_ranking(&ranked(&scanner, &text).unwrap().collect(), &all);
    let dag = yen::Dag::new(&automaton.to_extended(&Limits::default()).unwrap(), &text, &Limits::default())
        .unwrap();
    assert_ranking(&dag.best_weight_enumeration().collect(), &all);

    let best = all.iter().map(|row| row.1).max_by(|a, b| a.compare(b));
    for found in [max_tuple(&scanner, &text).unwrap(), dag.best_weight_evaluation()] {
        assert_eq!(found.is_some(), best.is_some());
        assert!(
            found
                .zip(best)
                .is_none_or(|(row, best)| row.1.is_close(best) && all.weight(&row.0).is_close(best))
        );
    }
    let witness = threshold(&scanner, &text, &bar).unwrap();
    let reaches = |weight: &K| weight.rounded().compare(&bar.rounded()).is_ge();
    assert_eq!(witness.is_some(), best.is_some_and(reaches));
    assert!(witness.is_none_or(|row| reaches(&all.weight(&row.0))));
}

macro_rules! over {
    ($property:ident: $($test:ident $semiring:ty),*) => {
        mod $property {
            use super::*;
            $(#[test]
            fn $test() {
                check(600, super::$property::<$semiring> as fn(_, _, _));
            })*
        }
    };
}

over!(tractable_tasks: viterbi Viterbi, tropical Tropical, access Access, lukasiewicz Lukasiewicz);
over!(searches: boolean Boolean, viterbi Viterbi, tropical Tropical, access Access, lukasiewicz Lukasiewicz,
    counting Counting, probability Probability, integer Integer);

/// The printed BestWeightEnumeration deletes both unlabelled edges out of s, and never finds the second tuple.
#[test]
fn the_union_of_two_automata_with_one_tuple_each_has_both() {
    let mut builder = Builder::new();
    let x = builder.variable("x");
    for (labels, weight) in [
        ([Label::open(x), Label::close(x), 'a'.into()], "0.9"),
        ([Label::open(x), 'a'.into(), Label::close(x)], "0.5"),
    ] {
        let states: [_; 4] = builder.add_states();
        builder.add_initial(states[0], Viterbi::parse(weight).unwrap());
        (0..).zip(labels).for_each(|(index, label)| builder.add(states[index], label, states[index + 1]));
        builder.add_final(states[3], Viterbi::one());
    }
    let automaton = builder.build().unwrap();
    let expected = [(0, "0.9"), (1, "0.5")]
        .map(|(end, weight)| ([Span::new(0, end)].into(), Viterbi::parse(weight).unwrap()));
    let dag =
        yen::Dag::new(&automaton.to_extended(&Limits::default()).unwrap(), "a", &Limits::default()).unwrap();
    assert_eq!(dag.best_weight_enumeration().collect::<Rows<_>>(), expected);
    assert_eq!(ranked(&scanner(&automaton), "a").unwrap().collect::<Rows<_>>(), expected);
}
