//! The standard traits of the public types.

use serde_json::json;
use wspan::{
    Limit, Limits, OwnedRow, Query, Span,
    semiring::{Counting, Viterbi},
    vset::{Annotator, Relation},
};

#[test]
fn rows_serialise_compare_and_outlive_their_document() {
    let query = Query::<Viterbi>::pattern("(?<x>é)(?w=0.5)").unwrap();
    let rows: Vec<_> = query.extract("aéé").unwrap().collect();
    let expected = json!({"weight": 0.5, "spans": {"x": {"start": 1, "end": 3, "text": "é"}}});
    assert_eq!(json!(rows[0]), expected);
    let read: Vec<_> = query.extract_from("aéé".as_bytes()).map(Result::unwrap).collect();
    assert_eq!(json!(read[0]), expected);
    assert_ne!(read[0], read[1]);
    assert_eq!(rows.into_iter().map(OwnedRow::from).collect::<Vec<_>>(), read);
    assert_eq!(json!(Span::new(1, 3)), json!({"start": 1, "end": 3}));
    assert_eq!(json!(Limits::default().with(Limit::WeightBits, 7))["weight-bits"], 7);
}

#[test]
fn debugging_output_leaves_the_document_out() {
    let query = Query::<Viterbi>::pattern("t").unwrap();
    let mut read = query.extract_from("top secret".as_bytes());
    read.next();
    let shown = format!(
        "{:?} {read:?} {:?}",
        query.extract("top secret").unwrap(),
        query.ranked("top secret").unwrap()
    );
    assert!(shown.contains("ReadRows") && !shown.contains("secret") && !shown.contains("115"), "{shown}");
}

#[test]
fn annotators_compose_at_run_time() {
    let query = Query::<Counting>::pattern("a(?w=2)").unwrap();
    let all: [Box<dyn Annotator<Counting>>; 3] = [
        Box::new(&query),
        Box::new(query.scanner().unwrap().clone()),
        Box::new(query.automaton().unwrap().clone()),
    ];
    let total = |rows: Relation<Counting>| {
        rows.into_iter().map(|(tuple, weight)| (tuple.into_iter().collect(), weight)).collect()
    };
    for annotator in &all {
        let rows: Vec<(Vec<Span>, _)> = total(Annotator::annotate(&annotator, "ba").unwrap());
        assert_eq!(rows, [(vec![Span::new(1, 2)], "2".parse().unwrap())]);
    }
}
