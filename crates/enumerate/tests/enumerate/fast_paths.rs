//! Blocks, caches, sparse sets, skipping, jumps, shortcuts and windows, on documents that are long enough to need them.

use std::collections::HashMap;

use quickcheck::{Arbitrary, Gen};
use wspan_enumerate::{Scanner, Stream, count, enumerate};
use wspan_semiring::{Boolean, Counting, Integer, Semiring};
use wspan_trellis::Tuning;
use wspan_vset::{
    Automaton, Extended, Limits, Marker, Relation, Span, Tuple,
    random::{Document, check},
    reference::evaluate,
};

use crate::assert_rows;

/// The rows by a dynamic program over (state, markers so far). Unlike the reference evaluator, it does not
/// take exponential time on a long document.
fn rows_by_table<K: Semiring>(automaton: &Extended<K>, text: &str) -> Relation<K> {
    let mut relation = Relation::new(automaton.variables()).unwrap();
    let unbound = vec![(0, 0); automaton.variables().len()];
    let mut table: HashMap<_, _> = automaton
        .initial()
        .iter()
        .map(|(state, weight)| ((*state, unbound.clone()), weight.clone()))
        .collect();
    for (position, letter) in text.char_indices().map(|(at, it)| (at, Some(it))).chain([(text.len(), None)]) {
        for ((state, bounds), weight) in std::mem::take(&mut table) {
            for mark in automaton.marks(state) {
                let (mut bounds, weight) = (bounds.clone(), weight.times(mark.weight()));
                for marker in automaton.marker_sets()[mark.set().index()].iter() {
                    let span = &mut bounds[marker.variable().index()];
                    *if let Marker::Open(_) = marker { &mut span.0 } else { &mut span.1 } = position;
                }
                if let (None, Some(last)) = (letter, automaton.final_weight(mark.target())) {
                    let tuple: Tuple = bounds.iter().map(|span| Span::new(span.0, span.1)).collect();
                    relation.add(tuple, weight.times(last)).unwrap();
                }
                for read in automaton.reads(mark.target()) {
                    if letter.is_some_and(|letter| read.letters().contains(letter)) {
                        let sum = table.entry((read.target(), bounds.clone())).or_insert_with(K::zero);
                        *sum = sum.plus(&weight.times(read.weight()));
                    }
                }
            }
        }
    }
    relation
}

#[test]
fn the_table_equals_the_reference() {
    fn property(automaton: Automaton<Counting>, Document(text): Document) -> bool {
        rows_by_table(&automaton.to_extended(&Limits::default()).unwrap(), &text)
            == evaluate(&automaton, &text)
    }
    check(500, property as fn(_, _) -> _);
}

#[derive(Clone, Debug)]
struct Setup {
    tuning: Tuning,
    documents: [String; 2],
    /// The letters in a piece.
    piece: usize,
    variables: usize,
}

impl Setup {
    fn new(g: &mut Gen, variables: usize) -> Self {
        let mut pick = |options: &[usize]| *g.choose(options).unwrap();
        let tuning = Tuning {
            block: pick(&[1, 2, 3, 7, 20, 90, 1000]),
            lanes: pick(&[1, 8, 1000]),
            cache: pick(&[0, 300, 2000, 1 << 20]),
            trial: pick(&[0, 1, 4, 1000, 1000]),
            sample: pick(&[0, 0, 0, 1000]),
            always_sift: pick(&[0, 1]) == 1,
            shortcuts: pick(&[0, 1, 1]) == 1,
            ..Tuning::default()
        };
        let documents = [(); 2].map(|()| {
            // Runs of one letter make long stretches without markers, and `-` is in no literal.
            let (mut text, len) = (Vec::new(), [200, 80, 14][variables]);
            while text.len() < len && pick(&[0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]) == 1 {
                let letter = ['a', 'b', 'é', '😀', '語', '-'][pick(&[0, 0, 0, 1, 1, 2, 3, 4, 5, 5, 5])];
                text.extend(std::iter::repeat_n(letter, pick(&[1, 1, 1, 1, 2, 3, len / 3])));
            }
            text.into_iter().collect()
        });
        Self { tuning, documents, piece: pick(&[1, 2, 5, 1000]), variables }
    }
}

#[derive(Clone, Debug)]
struct Case<K>(Automaton<K>, Setup);

impl<K: Semiring + Arbitrary> Arbitrary for Case<K> {
    fn arbitrary(g: &mut Gen) -> Self {
        let automaton = Automaton::<K>::arbitrary(g);
        let setup = Setup::new(g, automaton.variables().len());
        Self(automaton, setup)
    }
}

fn every_path_gives_the_same_rows<K: Semiring + Arbitrary>(Case(automaton, setup): Case<K>) {
    let automaton = std::sync::Arc::new(automaton.to_extended(&Limits::default()).unwrap());
    let scanner = Scanner::tuned(automaton.clone(), &Limits::default(), setup.tuning);
    let mut stream = Stream::new(&scanner);
    for text in &setup.documents {
        let expected = rows_by_table(&automaton, text);
        let rows: Vec<_> = enumerate(&scanner, text).unwrap().collect();
        assert_rows(&rows, &expected);
        assert_eq!(count(&scanner, text).unwrap(), Counting::from(rows.len() as u64));

        let letters: Vec<char> = text.chars().collect();
        let mut feed = |take: &mut dyn FnMut(&mut Stream<K>)| {
            stream.reset();
            for piece in letters.chunks(setup.piece) {
                stream.push(&String::from_iter(piece));
                take(&mut stream);
            }
            stream.finish();
            take(&mut stream);
        };
        let mut streamed = Vec::new();
        feed(&mut |stream| {
            while let Some(weight) = stream.next_row().unwrap() {
                assert!(stream.spans().iter().all(|&span| stream.text(span) == Some(&text[span.range()])));
                streamed.push((Tuple::from(stream.spans()), weight));
            }
        });
        assert_eq!(streamed, rows);
        let mut total = K::zero();
        feed(&mut |stream| total = stream.take_weight(total.clone()).unwrap());
        assert_eq!(total, rows.iter().fold(K::zero(), |sum, row| sum.plus(&row.1)));

        if let Some(reach) = scanner.reach() {
            assert_ne!(setup.variables, 0);
            assert_part_has_its_rows(&scanner, text, reach, &rows);
        }
    }
}

/// The rows that start in the middle of a document are those of a slice that is `reach` wider.
fn assert_part_has_its_rows<K: Semiring>(
    scanner: &Scanner<K>,
    text: &str,
    reach: usize,
    rows: &[(Tuple, K)],
) {
    let part = text.len() / 2..text.len() / 2 + 8;
    let start = text.floor_char_boundary(part.start.saturating_sub(reach));
    let slice = &text[start..text.ceil_char_boundary(part.end + reach)];
    let shift =
        |tuple: Tuple| tuple.iter().map(|span| Span::new(span.start() + start, span.end() + start)).collect();
    let found = enumerate(scanner, slice).unwrap().map(|(tuple, weight)| (shift(tuple), weight));
    let inside = |row: &(Tuple, K)| part.contains(&Span::extent(&row.0).unwrap().start());
    assert!(found.filter(inside).eq(rows.iter().filter(|row| inside(row)).cloned()));
}

#[test]
fn counting() {
    check(800, every_path_gives_the_same_rows::<Counting> as fn(_));
}

#[test]
fn boolean() {
    check(500, every_path_gives_the_same_rows::<Boolean> as fn(_));
}

#[test]
fn weights_that_cancel() {
    check(300, every_path_gives_the_same_rows::<Integer> as fn(_));
}
