//! How the work grows with the document, in counted steps.

use wspan::{
    Query,
    semiring::{Boolean, Counting, Notation, Ordered, Probability, Viterbi, steps},
};

use crate::random_text;

fn counted<T>(work: impl FnOnce() -> T) -> (u64, T) {
    let before = steps::taken();
    let result = work();
    (steps::taken() - before, result)
}

/// From 10^3 to 10^6 letters the logarithm doubles. A delay like the cube root of n would grow tenfold.
#[track_caller]
fn assert_logarithmic_delay<K: Notation + Ordered>(pattern: &str) -> Vec<K> {
    let query = Query::<K>::pattern(pattern).unwrap();
    let mut weights = Vec::new();
    let figures = [1_000, 10_000, 100_000, 1_000_000].map(|letters| {
        let text = random_text("aabc", letters);
        let (preprocessing, mut rows) = counted(|| query.try_ranked(&text).unwrap());
        weights.clear();
        let mut next = || weights.push(rows.next().unwrap().unwrap().weight().clone());
        (preprocessing / letters as u64, (0..300).map(|_| counted(&mut next).0).max().unwrap())
    });
    for (per_letter, delay) in figures {
        assert!(2 * per_letter <= 3 * figures[0].0, "preprocessing is not linear: {figures:?}");
        assert!(2 * delay <= 5 * figures[0].1, "the delay is not logarithmic: {figures:?}");
    }
    weights
}

#[test]
fn ranking_has_logarithmic_delay_with_distinct_weights() {
    // The rows that end latest are best, so each dive crosses the document.
    let mut weights =
        assert_logarithmic_delay::<Viterbi>(r"(?<x>b)(?:.(?w=0.9999)|aa(?w=0.5))*(?<y>c)(?:.(?w=0.9))*\z");
    weights.dedup();
    assert!(weights.len() > 100, "{weights:?}");
}

#[test]
fn ranking_has_logarithmic_delay_when_all_weights_tie() {
    let weights = assert_logarithmic_delay::<Viterbi>("(?<x>b)(?:.|aa)*(?<y>c)(?w=0.5)");
    assert!(weights.iter().all(|weight| *weight == weights[0]));
}

#[test]
fn ranking_sums_has_logarithmic_delay_if_the_query_is_unambiguous() {
    assert_logarithmic_delay::<Probability>("(?<x>b)(?:a(?w=0.9)|b(?w=0.5)|c(?w=0.7))*(?<y>c)");
}

/// Checks that `task` takes about linear work, although the query has quadratically many rows.
#[track_caller]
fn assert_nearly_linear(task: impl Fn(&str) -> usize) {
    let [small, large] = [40_000, 640_000].map(|letters| {
        let (work, rows) = counted(|| task(&random_text("aabc", letters)));
        assert!(rows > 0);
        work / letters as u64
    });
    assert!(2 * large <= 3 * small + 2, "{small} steps a letter grow to {large}");
}

#[test]
fn rows_that_are_not_wanted_are_not_visited() {
    let decaying = Query::<Viterbi>::pattern("(?<x>b)(?:.(?w=0.9))*(?<y>c)").unwrap();
    let tied = Query::<Boolean>::pattern("(?<x>b).*(?<y>c)").unwrap();
    let threshold = Viterbi::parse("0.7").unwrap();
    assert_nearly_linear(|text| decaying.at_least(text, &threshold).unwrap().count());
    assert_nearly_linear(|text| decaying.non_overlapping(text).unwrap().count());
    assert_nearly_linear(|text| tied.non_overlapping(text).unwrap().count());
    assert_nearly_linear(|text| decaying.best(text).unwrap().iter().count());
    assert_nearly_linear(|text| tied.count(text).unwrap().to_u64().unwrap() as usize);
}

#[test]
fn skipping_to_a_literal_never_rescans_quadratically() {
    // From each hit, and from a single hit at the very end, the way back leads to the start of the text.
    for (pattern, text) in
        [("(?<x>a.*zzz)q", "azzz"), ("(?s)a.*zzz(?<x>q)", "a---"), ("(?<x>a+zzzq)", "aaaa")]
    {
        let query = Query::<Counting>::pattern(pattern).unwrap();
        let [small, large] = [50_000, 800_000].map(|repeats| {
            let text = text.repeat(repeats) + "zzzq";
            counted(|| query.count(&text).unwrap()).0 / text.len() as u64
        });
        assert!(large <= small + 2, "{pattern}: {small} steps a letter grow to {large}");
    }
}

#[test]
fn a_rare_inner_literal_spares_the_automaton_most_of_the_text() {
    // Looking for the literal counts one step a byte. The DFA would count one forward and one back.
    let text = (random_text("abcde ", 10_000) + " subject ").repeat(20);
    let query = Query::<Boolean>::pattern(r"\W(?<x>\w+ject)\W").unwrap();
    let (work, rows) = counted(|| query.extract(&text).unwrap().count());
    assert_eq!(rows, 20);
    assert!(work < text.len() as u64 * 11 / 10, "{work} steps for {} bytes", text.len());
}
