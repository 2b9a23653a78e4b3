//! Compares the engine, with tiny blocks and caches, to the reference evaluator.

#![no_main]

use std::collections::BTreeMap;

use arbitrary::Arbitrary;
use wspan::{
    Limits, Span,
    enumerate::{Scanner, Stream, count, enumerate, weigh},
    ranked::{at_least, try_ranked},
    semiring::{Counting, Semiring},
    vset::{Automaton, Builder, Label, Letters, Tuple, reference},
};
use wspan_trellis::Tuning;

#[derive(Arbitrary, Debug)]
struct Case {
    variables: u8,
    /// Source, label, target and weight.
    transitions: Vec<[u8; 4]>,
    document: Vec<u8>,
    tuning: [u8; 5],
}

fn pick<T: Clone, const N: usize>(choice: u8, options: [T; N]) -> T {
    options[usize::from(choice) % N].clone()
}

fn automaton(case: &Case) -> Option<Automaton<Counting>> {
    let mut builder = Builder::new();
    let variables: Vec<_> =
        ["x", "y"][..usize::from(case.variables % 3)].iter().map(|it| builder.variable(it)).collect();
    let mut labels =
        vec![Label::Epsilon, 'a'.into(), 'b'.into(), 'é'.into(), Letters::any().into(), ('a'..='b').into()];
    labels.extend(variables.iter().flat_map(|&it| [Label::open(it), Label::close(it)]));
    let states: [_; 8] = builder.add_states();
    builder.add_initial(states[0], Counting::one());
    builder.add_final(states[1], Counting::one());
    for &[source, label, target, weight] in case.transitions.iter().take(16) {
        let label = labels[usize::from(label) % labels.len()].clone();
        builder.add_weighted(
            pick(source, states),
            label,
            pick(target, states),
            pick(weight, [1, 1, 2, 3]).into(),
        );
    }
    builder.build().ok()
}

/// Whether the reference evaluator would follow few enough runs, dead and invalid ones included.
fn is_within_reach(automaton: &Automaton<Counting>, text: &str) -> bool {
    let letters: Vec<_> = text.chars().collect();
    let mut runs = vec![(automaton.initial()[0].0, 0, 0)];
    for _ in 0..5_000 {
        let Some((state, position, markers)) = runs.pop() else { return true };
        runs.extend(automaton.transitions(state).iter().filter_map(|out| match out.label() {
            Label::Epsilon => Some((out.target(), position, markers)),
            Label::Marker(_) => (markers < 4).then_some((out.target(), position, markers + 1)),
            Label::Letters(set) => {
                set.contains(*letters.get(position)?).then_some((out.target(), position + 1, markers))
            }
        }));
    }
    false
}

libfuzzer_sys::fuzz_target!(|case: Case| {
    let text: String =
        case.document.iter().take(80).map(|&it| pick(it, ['a', 'b', 'é', '-', '😀'])).collect();
    let Some(automaton) = automaton(&case).filter(|automaton| is_within_reach(automaton, &text)) else {
        return;
    };
    let expected: BTreeMap<_, _> = reference::evaluate(&automaton, &text).into_rows().collect();
    let tuning = Tuning {
        block: pick(case.tuning[0], [1, 2, 5, 100]),
        lanes: pick(case.tuning[4], [1, 8, 100]),
        cache: pick(case.tuning[1], [0, 500, 1 << 20]),
        trial: pick(case.tuning[2], [0, 2, 100]),
        sample: pick(case.tuning[3], [0, 1000]),
        ..Tuning::default()
    };
    let scanner =
        Scanner::tuned(automaton.to_extended(&Limits::default()).unwrap().into(), &Limits::default(), tuning);
    let is_expected = |rows: &[(Tuple, Counting)]| {
        rows.len() == expected.len() && BTreeMap::from_iter(rows.to_vec()) == expected
    };

    let rows: Vec<_> = enumerate(&scanner, &text).unwrap().collect();
    assert!(is_expected(&rows) && rows.is_sorted_by_key(|row| Span::extent(&row.0).map(Span::start)));
    assert_eq!(count(&scanner, &text).unwrap(), Counting::from(rows.len() as u64));
    assert_eq!(
        weigh(&scanner, &text, &[]).unwrap(),
        rows.iter().fold(Counting::zero(), |sum, row| sum.plus(&row.1))
    );

    let (mut stream, mut streamed) = (Stream::new(&scanner), Vec::new());
    for letter in text.chars().map(Some).chain([None]) {
        match letter {
            Some(letter) => stream.push(&letter.to_string()),
            None => stream.finish(),
        }
        while let Some(weight) = stream.next_row().unwrap() {
            streamed.push((stream.spans().into(), weight));
        }
    }
    assert_eq!(streamed, rows);

    let ranked: Vec<_> = try_ranked(&scanner, &text).unwrap().map(Result::unwrap).collect();
    assert!(is_expected(&ranked) && ranked.is_sorted_by(|a, b| a.1 >= b.1));
    let threshold = Counting::from(3);
    assert!(
        at_least(&scanner, &text, &threshold)
            .unwrap()
            .map(Result::unwrap)
            .eq(rows.into_iter().filter(|row| row.1 >= threshold))
    );
});
