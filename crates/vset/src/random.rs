//! Random automata and documents, for seeded properties against the [reference evaluator](crate::reference).

use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};
use wspan_semiring::Semiring;

use crate::{Automaton, Builder, Label, Letters, Marker, StateId};

/// Checks a quickcheck property on `cases` inputs, which are the same in every run.
///
/// # Panics
///
/// If the property fails.
pub fn check(cases: u64, property: impl Testable) {
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(8, 2022))
        .tests(cases)
        .max_tests(20 * cases)
        .quickcheck(property);
}

/// A document that is short enough for the reference evaluator, of the letters that random automata read.
#[derive(Clone, Debug)]
pub struct Document(pub String);

impl Arbitrary for Document {
    fn arbitrary(g: &mut Gen) -> Self {
        Self((0..below(g, 7)).map(|_| ['a', 'a', 'a', 'b', 'b', 'é', '😀'][below(g, 7)]).collect())
    }
}

/// Up to two variables, `x` and `y`; see [`automaton`].
impl<K: Semiring + Arbitrary> Arbitrary for Automaton<K> {
    fn arbitrary(g: &mut Gen) -> Self {
        let variables = [0, 1, 1, 1, 2, 2, 2][below(g, 7)];
        automaton(g, &["x", "y"][..variables])
    }
}

/// A small automaton over these variables. It often has ε-transitions, is ambiguous, is not functional,
/// places its markers in several orders, and matches anywhere.
pub fn automaton<K: Semiring + Arbitrary>(g: &mut Gen, variables: &[&str]) -> Automaton<K> {
    let mut builder = Builder::new();
    let variables: Vec<_> = variables.iter().map(|name| builder.variable(name)).collect();
    let first = builder.add_state();
    builder.add_initial(first, weight(g));
    let mut ends = Vec::new();
    for _ in 0..1 + below(g, 2) {
        // A path that places each marker once. Detours stay between two markers.
        let mut markers: Vec<_> = variables.iter().map(|&variable| Marker::Open(variable)).collect();
        let mut state = first;
        if below(g, 3) == 0 {
            state = builder.add_state();
            builder.add_initial(state, weight(g));
            builder.add(state, Letters::any(), state);
        }
        state = stretch(g, &mut builder, state);
        while !markers.is_empty() {
            let marker = markers.swap_remove(below(g, markers.len()));
            if let Marker::Open(variable) = marker {
                markers.push(Marker::Close(variable));
            }
            let next = builder.add_state();
            builder.add_weighted(state, marker, next, weight(g));
            state = stretch(g, &mut builder, next);
        }
        ends.push(state);
    }
    let last = builder.add_state();
    builder.add_final(last, weight(g));
    for end in ends {
        builder.add_weighted(end, Label::Epsilon, last, weight(g));
    }
    for state in [first, last] {
        if below(g, 5) > 0 {
            builder.add(state, Letters::any(), state);
        }
    }
    for _ in 0..[0, 0, 0, 1, 3][below(g, 5)] {
        let [source, target] = [(); 2].map(|()| StateId::new(below(g, last.index() + 1)));
        match (below(g, 4), g.choose(&variables)) {
            (0, Some(&variable)) => builder.add(source, Label::open(variable), target),
            (1, Some(&variable)) => builder.add(source, Label::close(variable), target),
            (2, _) if source < target => builder.add_weighted(source, Label::Epsilon, target, weight(g)),
            _ => builder.add_weighted(source, letters(g), target, weight(g)),
        }
    }
    // Every ε-transition leads to a later state.
    builder.build_acyclic()
}

/// A few states and transitions without markers, from `start` to the state that is returned.
fn stretch<K: Semiring + Arbitrary>(g: &mut Gen, builder: &mut Builder<K>, start: StateId) -> StateId {
    let mut states = vec![start];
    for _ in 0..[0, 0, 1, 1, 2][below(g, 5)] {
        let next = builder.add_state();
        let label = if below(g, 3) == 0 { Label::Epsilon } else { letters(g).into() };
        builder.add_weighted(states[states.len() - 1], label, next, weight(g));
        states.push(next);
    }
    for _ in 0..below(g, states.len() + 1) {
        let [source, target] = [(); 2].map(|()| states[below(g, states.len())]);
        let label = if source < target && below(g, 2) == 0 { Label::Epsilon } else { letters(g).into() };
        builder.add_weighted(source, label, target, weight(g));
    }
    states[states.len() - 1]
}

fn letters(g: &mut Gen) -> Letters {
    match below(g, 8) {
        0 | 1 => 'a'.into(),
        2 => 'b'.into(),
        3 => ('a'..='b').into(),
        4 => ['a', 'é'].into_iter().collect(),
        5 => Letters::from('b').complement(),
        _ => Letters::any(),
    }
}

fn weight<K: Semiring + Arbitrary>(g: &mut Gen) -> K {
    (below(g, 3) == 0).then(|| K::arbitrary(g)).filter(|weight| !weight.is_zero()).unwrap_or_else(K::one)
}

fn below(g: &mut Gen, bound: usize) -> usize {
    // `usize::arbitrary` favours extreme values, so draw from a slice.
    let all: Vec<usize> = (0..bound).collect();
    g.choose(&all).copied().unwrap_or(0)
}
