//! The enumerator, the scan under it and the one-pass tasks, against the reference evaluator.

mod delay;
mod fast_paths;
mod tasks;

use wspan_enumerate::Scanner;
use wspan_semiring::Semiring;
use wspan_vset::{Automaton, Limits, Relation, Span, Tuple};

fn scanner<K: Semiring>(automaton: &Automaton<K>) -> Scanner<K> {
    Scanner::new(automaton.to_extended(&Limits::default()).unwrap(), &Limits::default())
}

/// Checks that `rows` are those of `expected`, each once, in the order of their earliest start.
#[track_caller]
fn assert_rows<K: Semiring>(rows: &[(Tuple, K)], expected: &Relation<K>) {
    assert!(rows.is_sorted_by_key(|row| Span::extent(&row.0).map(Span::start)), "out of order: {rows:?}");
    let mut found = Relation::new(expected.variables()).unwrap();
    rows.iter().for_each(|(tuple, weight)| found.add(tuple.clone(), weight.clone()).unwrap());
    assert!(rows.len() == expected.len() && found.is_close(expected), "{rows:?} are not {expected:?}");
}
