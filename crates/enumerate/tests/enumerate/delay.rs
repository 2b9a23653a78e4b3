//! The delay, in counted steps.

use std::collections::{BTreeMap, BTreeSet};

use wspan_enumerate::{Stream, enumerate};
use wspan_semiring::{Probability, Semiring, steps};
use wspan_vset::{
    Automaton, Builder, Extended, Label, Letters, Limits,
    extended::{Mark, MarkerSetId, Read, VariableState},
};

use crate::scanner;

/// `Σ* x⊢ x ⊣x (a | aa | x)* (b y⊢ ⊣y | bb y⊢ ⊣y) Σ*`. It is ambiguous, and between the variables its runs
/// part at every letter, towards two different markers, so that no stretch can be contracted to one edge.
fn far_pairs() -> Automaton<Probability> {
    let mut builder = Builder::new();
    let [x, y] = ["x", "y"].map(|name| builder.variable(name));
    let [before, opened, read, gap, half, one_b, ready, empty, after] = builder.add_states();
    builder.add_initial(before, Probability::one());
    builder.add(before, Letters::any(), before);
    builder.add(before, Label::open(x), opened);
    builder.add(opened, 'x', read);
    builder.add(read, Label::close(x), gap);
    for (source, letter, target) in [(gap, 'a', gap), (gap, 'a', half), (half, 'a', gap), (gap, 'x', gap)] {
        builder.add(source, letter, target);
    }
    for (source, target) in [(gap, ready), (gap, one_b), (one_b, ready)] {
        builder.add(source, 'b', target);
    }
    builder.add(ready, Label::open(y), empty);
    builder.add(empty, Label::close(y), after);
    builder.add(after, Letters::any(), after);
    builder.add_final(after, Probability::one());
    builder.build().unwrap()
}

/// Ten `x` with long gaps, so that a walk from the first passes the markers of all others, and then `bb`.
fn document(letters: usize) -> String {
    format!("x{}", "a".repeat(letters / 10)).repeat(10) + "bb"
}

#[test]
fn the_largest_delay_does_not_grow_and_preprocessing_is_linear() {
    let scanner = scanner(&far_pairs());
    let measure = |letters: usize| {
        let (text, start) = (document(letters), steps::taken());
        let mut rows = enumerate(&scanner, &text).unwrap();
        let preprocessing = steps::taken() - start;
        let delays: Vec<_> = (0..=20)
            .map(|index| {
                let before = steps::taken();
                assert_eq!(rows.next().is_some(), index < 20);
                steps::taken() - before
            })
            .collect();
        (preprocessing / letters as u64, delays.into_iter().max().unwrap())
    };
    let small = measure(1_000);
    assert!(small.1 > 0, "steps are not counted");
    for letters in [10_000, 100_000, 1_000_000] {
        let (per_letter, delay) = measure(letters);
        assert!(
            per_letter <= small.0 + 1,
            "{per_letter} steps a letter at {letters} letters, after {small:?}"
        );
        assert!(delay <= small.1, "a delay of {delay} at {letters} letters, after {small:?}");
    }
}

/// Runs across the gap wait for a `y`, or move on and wait for a `z`. So each jump to the `y` must stop short of
/// the jumps to the `z`, and asks for their reach.
#[test]
fn jumps_to_two_goals_take_linear_time_because_reaches_are_remembered() {
    let text = "wspan-automaton 1\nvariables x y\n0 1 <open:x>\n1 2 x\n2 3 <close:x>\n3 3 <any>\n3 4 <any>\n\
        4 4 <any>\n4 5 <any>\n5 5 <any>\n5 4 <any>\n3 6 <open:y>\n6 9 y\n4 7 <open:y>\n7 9 z\n5 8 <open:y>\n\
        8 9 z\n9 10 <close:y>\n10 10 <any>\n10";
    let scanner = scanner(&wspan_vset::file::parse::<Probability>(text, &Limits::default()).unwrap());
    let per_letter = |letters: usize| {
        let start = steps::taken();
        assert_eq!(enumerate(&scanner, &format!("x{}yz", "a".repeat(letters))).unwrap().count(), 2);
        (steps::taken() - start) / letters as u64
    };
    assert!(per_letter(100_000) <= per_letter(1_000) + 2);
    let _off = steps::Mechanism::JumpMemory.switch_off();
    assert!(per_letter(2_000) > 5 * per_letter(200));
}

/// The most letters that a depth-first walk passes between two rows if it has no index and goes letter by
/// letter, even though it follows vectors of states, and knows which of them lead to a row.
fn naive_delay(automaton: &Extended<Probability>, text: &str) -> usize {
    let letters: Vec<_> = text.chars().collect();
    let marks = |state: VariableState| automaton.marks(state).iter();
    let targets = |mark: &Mark<_>, position: usize| {
        let reads = automaton.reads(mark.target()).iter();
        let letter = letters.get(position).copied();
        reads.filter(move |read| letter.is_some_and(|it| read.letters().contains(it))).map(Read::target)
    };
    let leads_on = |mark: &Mark<_>, position: usize, live: &[u64]| match live.get(position + 1) {
        Some(next) => targets(mark, position).any(|state| next >> state.index() & 1 == 1),
        None => automaton.final_weight(mark.target()).is_some(),
    };
    let mut live = vec![0u64; letters.len() + 1];
    for position in (0..live.len()).rev() {
        let states =
            automaton.variable_states().filter(|&it| marks(it).any(|mark| leads_on(mark, position, &live)));
        live[position] = states.map(|state| 1 << state.index()).sum();
    }

    let mut stack = vec![(0, 0, automaton.initial().iter().map(|entry| entry.0).collect::<BTreeSet<_>>())];
    let (mut delay, mut largest) = (0, 0);
    while let Some((position, placed, states)) = stack.pop() {
        delay += 1;
        if placed == 2 * automaton.variables().len() {
            largest = largest.max(std::mem::take(&mut delay));
            continue;
        }
        let mut branches = BTreeMap::<_, BTreeSet<_>>::new();
        for mark in states.into_iter().flat_map(marks).filter(|mark| leads_on(mark, position, &live)) {
            branches.entry(mark.set()).or_default().extend(targets(mark, position));
        }
        let size = |set: MarkerSetId| automaton.marker_sets()[set.index()].iter().count();
        stack.extend(branches.into_iter().map(|(set, states)| (position + 1, placed + size(set), states)));
    }
    largest
}

#[test]
fn the_delay_of_a_naive_walk_grows_with_the_same_documents() {
    let automaton = far_pairs().to_extended(&Limits::default()).unwrap();
    for letters in [1_000, 10_000, 100_000] {
        assert!(naive_delay(&automaton, &document(letters)) >= letters);
    }
}

#[test]
fn a_stream_that_never_settles_takes_linear_time_in_tiny_pieces() {
    let scanner = scanner(&far_pairs());
    let per_letter = |letters: usize| {
        let (mut stream, text, start) = (Stream::new(&scanner), document(letters), steps::taken());
        for index in 0..text.len() - 2 {
            stream.push(&text[index..=index]);
            assert_eq!(stream.next_row(), Ok(None));
        }
        (steps::taken() - start) / letters as u64
    };
    assert!(per_letter(100_000) <= per_letter(1_000) + 1);
}
