//! The delay, in counted steps.

use wspan_enumerate::{Stream, enumerate};
use wspan_semiring::{Probability, Semiring, steps};
use wspan_vset::{Automaton, Builder, Label, Letters};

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
        // Where the last jump lands shifts with the length, by less than one short walk.
        assert!(
            delay <= small.1 + 64 && delay < 200,
            "a delay of {delay} at {letters} letters, after {small:?}"
        );
    }
}

#[test]
fn a_naive_walk_must_pass_the_whole_document_between_two_rows() {
    let scanner = scanner(&far_pairs());
    for letters in [1_000, 100_000] {
        let rows: Vec<_> = enumerate(&scanner, &document(letters)).unwrap().collect();
        // Going letter by letter, it gets from the second row's last marker back to the third row's first
        // and on to its last.
        assert!(rows[2].0[1].start() - rows[2].0[0].start() >= letters * 9 / 10);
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
