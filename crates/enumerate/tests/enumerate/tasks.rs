use quickcheck::Arbitrary;
use wspan_enumerate::{Scanner, Stream, count, enumerate, weigh};
use wspan_semiring::*;
use wspan_vset::{
    Automaton, Builder, Error, Label, Letters, Limit, Limits, Span,
    random::{Document, check},
    reference::evaluate,
};

use crate::{assert_rows, scanner};

fn tasks_equal_the_reference<K: Semiring + Arbitrary>(automaton: Automaton<K>, Document(text): Document) {
    let (scanner, expected) = (scanner(&automaton), evaluate(&automaton, &text));
    assert_rows(&enumerate(&scanner, &text).unwrap().collect::<Vec<_>>(), &expected);
    assert_eq!(count(&scanner, &text).unwrap(), Counting::from(expected.len() as u64));

    // Some rows' spans and one tuple that may be no row, with each subset of the variables fixed.
    let variables = automaton.variables();
    let whole = vec![Span::new(0, text.len()); variables.len()];
    for tuple in expected.iter().step_by(7).map(|row| &**row.0).chain([&whole[..]]) {
        for subset in 0..1 << variables.len() {
            let fixed = || (0..variables.len()).filter(move |index| subset >> index & 1 == 1);
            let spans: Vec<_> = fixed().map(|index| (variables[index].as_str(), tuple[index])).collect();
            let rows = expected.iter().filter(|row| fixed().all(|index| row.0[index] == tuple[index]));
            let sum = rows.fold(K::zero(), |sum, row| sum.plus(row.1));
            let weight = weigh(&scanner, &text, &spans).unwrap();
            assert!(weight.is_close(&sum), "{spans:?} weigh {weight:?}, not {sum:?}");
        }
    }
}

macro_rules! over {
    ($($test:ident: $semiring:ty),*) => {$(
        #[test]
        fn $test() {
            check(1000, tasks_equal_the_reference::<$semiring> as fn(_, _));
        }
    )*};
}

over!(boolean: Boolean, counting: Counting, probability: Probability, viterbi: Viterbi, tropical: Tropical);
over!(weights_that_cancel: Integer, weights_that_multiply_to_zero: Lukasiewicz, provenance: Provenance);

/// `Σ* x⊢ a* ⊣x Σ*`, where each `a` weighs 2.
fn powers_of_two(limits: &Limits) -> Scanner<Counting> {
    let mut builder = Builder::new();
    let x = builder.variable("x");
    let [before, inside, after] = builder.add_states();
    builder.add_initial(before, Counting::one());
    builder.add(before, Letters::any(), before);
    builder.add(before, Label::open(x), inside);
    builder.add_weighted(inside, 'a', inside, Counting::from(2));
    builder.add(inside, Label::close(x), after);
    builder.add(after, Letters::any(), after);
    builder.add_final(after, Counting::one());
    Scanner::new(builder.build().unwrap().to_extended(limits).unwrap(), limits)
}

#[test]
fn bad_spans_are_errors() {
    let scanner = powers_of_two(&Limits::default());
    let error = |spans: &[_]| weigh(&scanner, "aé", spans).unwrap_err();
    assert_eq!(error(&[("y", Span::new(0, 1))]), Error::UnknownVariable("y".into(), vec!["x".into()]));
    assert_eq!(error(&[("x", Span::new(0, 4))]), Error::SpanOutOfRange(Span::new(0, 4), 3));
    assert_eq!(error(&[("x", Span::new(0, 2))]), Error::SpanSplitsLetter(Span::new(0, 2)));
    assert_eq!(error(&[("x", Span::new(0, 1)); 2]), Error::RepeatedVariable("x".into()));
}

#[test]
fn a_weight_past_the_limit_ends_the_stream_but_not_the_count() {
    let scanner = powers_of_two(&Limits::default().with(Limit::WeightBits, 200));
    let list = |letters: usize| {
        let mut stream = Stream::new(&scanner);
        stream.push(&"a".repeat(letters));
        stream.finish();
        let rows: Result<Vec<_>, _> = std::iter::from_fn(|| stream.next_row().transpose()).collect();
        assert_eq!(stream.next_row(), Ok(None));
        rows.map(|rows| rows.len())
    };
    assert_eq!(list(199), Ok(200 * 201 / 2));
    assert_eq!(list(200), Err(Error::Limit(Limit::WeightBits, 200)));
    assert_eq!(weigh(&scanner, &"a".repeat(200), &[]), Err(Error::Limit(Limit::WeightBits, 200)));
    assert_eq!(count(&scanner, &"a".repeat(100_000)), Ok(Counting::from(100_001 * 100_002 / 2)));
}
