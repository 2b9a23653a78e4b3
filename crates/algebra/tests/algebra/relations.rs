//! The operators on K-relations against their definitions, and on annotators against those.

use quickcheck::Gen;
use wspan_algebra::{annotator, relation};
use wspan_semiring::{Counting, Integer, Semiring};
use wspan_vset::{Annotator, Error, Limit, Relation, Span, Tuple, random};

use crate::cases::{Weight, limits, operand, over_semirings, pick};

over_semirings!(definitions, joins, annotators);

fn spans(text: &str) -> Vec<Span> {
    let cuts: Vec<_> = (0..=text.len()).filter(|&at| text.is_char_boundary(at)).collect();
    cuts.iter().flat_map(|&i| cuts.iter().filter(move |&&j| i <= j).map(move |&j| Span::new(i, j))).collect()
}

fn definitions<K: Weight>(g: &mut Gen, text: &str) -> bool {
    let [r, s, t] = [["x", "y"], ["y", "x"], ["z", "y"]].map(|schema| operand::<K>(g, &schema, text).1);
    let factor = K::arbitrary(g);
    let union = relation::union(&r, &s, &limits()).unwrap();
    let projection = relation::project(&r, &["y"]).unwrap();
    let scaled = relation::scale(&r, &factor).unwrap();
    let selected = relation::select(&r, &["y", "x"], text, |texts| texts[0] < texts[1]).unwrap();
    let unmatched = relation::anti_join(&r, &t).unwrap();
    for y in spans(text) {
        let sum = spans(text).into_iter().fold(K::zero(), |sum, x| sum.plus(&r.weight(&[x, y])));
        assert_eq!(projection.weight(&[y]), sum);
        for x in spans(text) {
            let only_if = |holds: bool| if holds { r.weight(&[x, y]) } else { K::zero() };
            assert_eq!(union.weight(&[x, y]), r.weight(&[x, y]).plus(&s.weight(&[y, x])));
            assert_eq!(scaled.weight(&[x, y]), r.weight(&[x, y]).times(&factor));
            assert_eq!(selected.weight(&[x, y]), only_if(text[y.range()] < text[x.range()]));
            assert_eq!(unmatched.weight(&[x, y]), only_if(t.iter().all(|(tuple, _)| tuple[1] != y)));
        }
    }
    !r.is_empty()
}

fn joins<K: Weight>(g: &mut Gen, text: &str) -> bool {
    // Extracted rows seldom agree on `y`, so draw them from all spans.
    let spans = spans(text);
    let [r, s] = [["x", "y"], ["z", "y"]].map(|schema| {
        let mut rows = Relation::new(schema).unwrap();
        (0..12).for_each(|_| rows.add([pick(g, &spans), pick(g, &spans)], K::arbitrary(g)).unwrap());
        rows
    });
    let mut expected = Relation::new(["x", "y", "z"]).unwrap();
    for (a, u) in r.iter() {
        for (b, v) in s.iter().filter(|(b, _)| a[1] == b[1]) {
            expected.add([a[0], a[1], b[0]], u.times(v)).unwrap();
        }
    }
    assert_eq!(relation::join(&r, &s, &limits()).unwrap(), expected);
    let equal = relation::select(&expected, &["x", "z"], text, |texts| texts[0] == texts[1]).unwrap();
    assert_eq!(relation::join_on_text(&r, &s, &[("x", "z")], text, &limits()).unwrap(), equal);
    !equal.is_empty()
}

fn annotators<K: Weight>(g: &mut Gen, text: &str) -> bool {
    let [a, b, c] = ["x", "x", "y"].map(|name| random::automaton::<K>(g, &[name]));
    let [r, s, t] = [&a, &b, &c].map(|operand| operand.annotate(text).unwrap());
    let same = |texts: &[&str]| texts[0] == texts[1];

    let joined = annotator::join(annotator::union(a, b, &limits()).unwrap(), c, &limits());
    let selected = annotator::select(joined, &["x", "y"], same).unwrap();
    let query = annotator::rename(annotator::project(selected, &["y"]).unwrap(), &["u"]).unwrap();

    let joined = relation::join(&relation::union(&r, &s, &limits()).unwrap(), &t, &limits()).unwrap();
    let selected = relation::select(&joined, &["x", "y"], text, same).unwrap();
    let expected = relation::rename(&relation::project(&selected, &["y"]).unwrap(), &["u"]).unwrap();
    assert_eq!(query.variables(), ["u"]);
    assert_eq!(query.annotate(text).unwrap(), expected);
    !expected.is_empty()
}

fn column(name: &str, starts: std::ops::Range<usize>) -> Relation<Counting> {
    let mut rows = Relation::new([name]).unwrap();
    starts.for_each(|at| rows.add([Span::new(at, at + 1)], Counting::one()).unwrap());
    rows
}

#[test]
fn rows_are_limited() {
    let (x, more, y) = (column("x", 0..3), column("x", 2..12), column("y", 0..4));
    let [enough, short] = [12, 11].map(|rows| limits().with(Limit::Rows, rows));
    assert_eq!(relation::join(&x, &y, &enough).unwrap().len(), 12);
    assert_eq!(relation::join(&x, &y, &short), Err(Error::Limit(Limit::Rows, 11)));
    assert_eq!(relation::union(&x, &more, &enough).unwrap().len(), 12);
    assert_eq!(relation::union(&x, &more, &short), Err(Error::Limit(Limit::Rows, 11)));
    assert_eq!(relation::join_on_text(&x, &y, &[("x", "y")], "abcd", &short).unwrap().len(), 3);
}

#[test]
fn rows_that_cancel_in_a_projection_still_block_an_anti_join() {
    let (a, b) = (Span::new(0, 1), Span::new(1, 2));
    let mut blockers = Relation::new(["x", "y"]).unwrap();
    blockers.add([a, a], Integer::from(1)).unwrap();
    blockers.add([a, b], Integer::from(-1)).unwrap();
    assert!(relation::project(&blockers, &["x"]).unwrap().is_empty());
    let left = relation::anti_join(&column("x", 0..2), &blockers).unwrap();
    assert_eq!(left.into_rows().map(|row| row.0).collect::<Vec<_>>(), [Tuple::from([b])]);
}

#[test]
fn bad_operands_are_errors() {
    let x = column("x", 0..2);
    assert_eq!(relation::select(&x, &["x"], "a", |_| true), Err(Error::SpanOutOfRange(Span::new(1, 2), 1)));
    assert!(matches!(relation::union(&x, &column("y", 0..1), &limits()), Err(Error::DifferentVariables(..))));
    let automaton = wspan_algebra::before("x", "y").unwrap().to_automaton();
    assert!(matches!(annotator::project(automaton, &["z"]), Err(Error::UnknownVariable(..))));
}
