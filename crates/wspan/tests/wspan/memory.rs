//! Whatever grows with the document ends at the limit on memory.

use wspan::{Error, Limit, Limits, Query, Source, semiring::Viterbi};

fn limited(source: &Source) -> Query<Viterbi> {
    Query::compile(source, &Limits::default().with(Limit::Memory, 8_000_000)).unwrap()
}

#[track_caller]
fn assert_refused<T>(result: Result<T, Error>) {
    assert_eq!(result.err().and_then(|error| error.limit()), Some(Limit::Memory));
}

#[test]
fn a_trellis_a_heap_and_held_text_are_limited() {
    let (query, text) =
        (limited(&Source::pattern("(?s)(?<x>a)(?:.(?w=0.999))*(?<y>b)")), crate::random_text("ab", 600_000));
    assert_refused(query.extract(&text));
    assert_refused(query.try_ranked(&text));
    assert_refused(query.try_ranked(&text[..8_000]).unwrap().try_for_each(|row| row.map(drop)));
    assert_refused(
        query.top(&text[..8_000], 100_000).and_then(|mut rows| rows.try_for_each(|row| row.map(drop))),
    );
    let mut counter = query.counter();
    assert_refused((0..20).try_for_each(|_| counter.push(&text)));
    drop(counter);

    // What was refused has been given back, and the best few rows need only a window.
    assert_eq!(query.top(&text, 3).unwrap().count(), 3);
}

#[test]
fn relations_and_large_automata_are_limited() {
    let query = limited(&Source::rules("R(x, y) :- /(?<x>a)/, /(?<y>a)/, x == y.").unwrap());
    assert_eq!(query.extract(&"a".repeat(20)).unwrap().count(), 400);
    assert_refused(query.extract(&"a".repeat(1_000)));
    assert_refused(Query::<Viterbi>::compile(
        &Source::pattern("a{100000}"),
        &Limits::default().with(Limit::Memory, 1 << 20),
    ));
}
