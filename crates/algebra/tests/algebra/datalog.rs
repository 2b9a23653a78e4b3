//! Evaluates the translation's text with a naive Datalog engine that knows nothing of automata.

use std::collections::BTreeMap;

use quickcheck::{Arbitrary, Gen};
use wspan_algebra::datalog;
use wspan_semiring::{Counting, Integer, Notation, Provenance, Semiring};
use wspan_vset::{Automaton, Relation, Span, Tuple, reference};

use crate::cases::{Weight, check, limits};

/// A predicate, then its terms.
type Atom<'a> = Vec<&'a str>;
type Database<'a, K> = BTreeMap<Atom<'a>, K>;
/// A variable and its value.
type Binding<'a> = (&'a str, &'a str);

fn atom(text: &str) -> Atom<'_> {
    text.split(['(', ',', ')', ' ']).filter(|part| !part.is_empty()).collect()
}

/// Calls `derive` with each way to extend the bindings so that the body holds.
fn solve<'a, K: Semiring>(
    body: &[Atom<'a>],
    database: &Database<'a, K>,
    bindings: &mut Vec<Binding<'a>>,
    weight: K,
    derive: &mut dyn FnMut(&[Binding<'a>], K),
) {
    let Some((goal, rest)) = body.split_first() else { return derive(bindings, weight) };
    for (fact, annotation) in database.range(vec![goal[0]]..).take_while(|(fact, _)| fact[0] == goal[0]) {
        assert_eq!(fact.len(), goal.len());
        let known = bindings.len();
        let unifies = goal.iter().zip(fact).all(|(&term, &constant)| match value(term, bindings) {
            Some(value) => value == constant,
            None => {
                bindings.push((term, constant));
                true
            }
        });
        if unifies {
            solve(rest, database, bindings, weight.times(annotation), derive);
        }
        bindings.truncate(known);
    }
}

fn value<'a>(term: &'a str, bindings: &[Binding<'a>]) -> Option<&'a str> {
    if !term.starts_with(char::is_uppercase) {
        return Some(term);
    }
    bindings.iter().find(|binding| binding.0 == term).map(|binding| binding.1)
}

/// The least fixed point.
fn evaluate<K: Notation>(program: &str) -> Database<'_, K> {
    let (mut facts, mut rules) = (Database::new(), Vec::new());
    for line in program.lines().filter(|line| !line.starts_with('%')) {
        let line = line.strip_suffix('.').unwrap();
        if let Some((head, body)) = line.split_once(" :- ") {
            rules.push((atom(head), body.split("), ").map(atom).collect::<Vec<_>>()));
        } else {
            let (weight, fact) =
                line.split_once(" :: ").map_or((K::one(), line), |it| (K::parse(it.0).unwrap(), it.1));
            assert!(facts.insert(atom(fact), weight).is_none());
        }
    }
    let mut database = facts.clone();
    loop {
        let mut next = facts.clone();
        for (head, body) in &rules {
            solve(body, &database, &mut Vec::new(), K::one(), &mut |bindings, weight| {
                let fact = head.iter().map(|term| value(term, bindings).unwrap()).collect();
                let sum = next.entry(fact).or_insert_with(K::zero);
                *sum = sum.plus(&weight);
            });
        }
        if next == database {
            return database;
        }
        database = next;
    }
}

fn answers_are_the_rows<K: Weight + Notation>(g: &mut Gen, text: &str) -> bool {
    let automaton = Automaton::<K>::arbitrary(g);
    let program = datalog::translate(&automaton, text, &limits()).unwrap();
    let mut answers = Relation::new(automaton.variables()).unwrap();
    for (fact, weight) in evaluate::<K>(&program).into_iter().filter(|(fact, _)| fact[0] == "answer") {
        let spans =
            fact[1..].chunks(2).map(|span| Span::new(span[0].parse().unwrap(), span[1].parse().unwrap()));
        answers.add(spans.collect::<Tuple>(), weight).unwrap();
    }
    assert_eq!(answers, reference::evaluate(&automaton, text), "{program}");
    !answers.is_empty()
}

#[test]
fn the_program_derives_the_rows() {
    check(80, answers_are_the_rows::<Counting>);
    check(40, answers_are_the_rows::<Integer>);
    check(40, answers_are_the_rows::<Provenance>);
}
