//! The functionality and ambiguity tests against brute force.

use std::collections::HashSet;

use wspan_semiring::{Boolean, Counting, Semiring};
use wspan_vset::{Automaton, Extended, Label, Limits, Marker, extended::Builder, reference::evaluate};

use crate::{parse, samples};

/// Explores each state with each variable's progress: 0, 1 or 2 markers in order, or 3 for a fault.
fn all_runs_are_valid(automaton: &Automaton<Boolean>) -> bool {
    let start = vec![0; automaton.variables().len()];
    let mut pending: Vec<_> = automaton.initial().iter().map(|(state, _)| (*state, start.clone())).collect();
    let mut seen = HashSet::new();
    while let Some((state, progress)) = pending.pop() {
        for out in automaton.transitions(state).iter().filter(|_| !seen.contains(&(state, progress.clone())))
        {
            let mut next = progress.clone();
            if let Label::Marker(marker) = out.label() {
                let (at, due) = (marker.variable().index(), i32::from(matches!(marker, Marker::Close(_))));
                next[at] = if next[at] == due { due + 1 } else { 3 };
            }
            pending.push((out.target(), next));
        }
        seen.insert((state, progress));
    }
    seen.iter().all(|(state, progress)| {
        automaton.final_weight(*state).is_none() || progress.iter().all(|&it| it == 2)
    })
}

#[test]
fn the_functionality_test_agrees_with_a_search() {
    for automaton in samples::<Automaton<Boolean>>(2000) {
        assert_eq!(automaton.is_functional(), all_runs_are_valid(&automaton), "{automaton:?}");
    }
}

/// The same runs, each weighing 1.
fn run_counter(automaton: &Extended<Boolean>) -> Automaton<Counting> {
    let mut builder = Builder::new(automaton.variables().to_vec());
    automaton.initial().iter().for_each(|(state, _)| builder.add_initial(*state, Counting::one()));
    for state in automaton.variable_states() {
        builder.add_variable_state();
        for mark in automaton.marks(state) {
            let set = builder.marker_set(&automaton.marker_sets()[mark.set().index()]);
            builder.add_mark(state, set, mark.target(), Counting::one());
        }
    }
    for state in automaton.letter_states() {
        builder.add_letter_state();
        builder.add_final(state, Counting::from(u64::from(automaton.final_weight(state).is_some())));
        for read in automaton.reads(state) {
            builder.add_read(state, read.letters().clone(), read.target(), Counting::one());
        }
    }
    builder.build().unwrap().to_automaton()
}

#[test]
fn the_ambiguity_test_agrees_with_counting_runs() {
    // A label that reads any other letter also reads `a`. The samples' shortest witnesses have up to 8 letters.
    let documents: Vec<String> = (1u32..1 << 9)
        .map(|bits| (0..bits.ilog2()).map(|at| if bits >> at & 1 == 0 { 'a' } else { 'b' }).collect())
        .collect();
    for automaton in samples::<Automaton<Boolean>>(300) {
        let extended = automaton.to_extended(&Limits::default()).unwrap();
        let runs = run_counter(&extended);
        let witness =
            documents.iter().find(|text| evaluate(&runs, text).iter().any(|(_, count)| !count.is_one()));
        assert_eq!(
            extended.is_unambiguous(&Limits::default()),
            Ok(witness.is_none()),
            "{witness:?} {extended:?}"
        );
    }
}

#[test]
fn runs_that_differ_only_in_the_order_of_markers_are_ambiguous() {
    let is_unambiguous = |lines: &str| {
        let extended = parse::<Counting>(lines).to_extended(&Limits::default()).unwrap();
        extended.is_unambiguous(&Limits::default()).unwrap()
    };
    let x_first = "variables x y\n0 1 <open:x>\n1 2 <open:y>\n2 3 a\n3 4 <close:x>\n4 5 <close:y>\n5\n";
    assert!(is_unambiguous(x_first));
    assert!(is_unambiguous(&format!("{x_first}0 6 <open:y>\n6 7 <open:x>\n7 3 b")));
    assert!(!is_unambiguous(&format!("{x_first}0 6 <open:y>\n6 7 <open:x>\n7 3 a")));
}
