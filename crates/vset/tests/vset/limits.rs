use wspan_semiring::{Boolean, Counting, Semiring};
use wspan_vset::{Automaton, Builder, Error, Label, Letters, Limit, Limits};

use crate::parse;

/// One state with a loop for every letter and for each marker of `k` variables.
pub(crate) fn all_markers(k: u32) -> Automaton<Boolean> {
    let mut builder = Builder::new();
    let state = builder.add_state();
    builder.add_initial(state, Boolean::one());
    builder.add_final(state, Boolean::one());
    builder.add(state, Letters::any(), state);
    for index in 0..k {
        let variable = builder.variable(&format!("x{index}"));
        builder.add(state, Label::open(variable), state);
        builder.add(state, Label::close(variable), state);
    }
    builder.build().unwrap()
}

#[track_caller]
fn needs_exactly<T>(limit: Limit, value: usize, work: impl Fn(&Limits) -> Result<T, Error>) {
    assert_eq!(work(&Limits::default().with(limit, value)).err(), None);
    let refusal = work(&Limits::default().with(limit, value - 1)).err();
    assert_eq!(refusal, Some(Error::Limit(limit, value - 1)));
}

#[test]
fn conversions_stop_just_past_each_limit() {
    let automaton = all_markers(4);
    needs_exactly(Limit::Variables, 4, |limits| automaton.to_functional(limits));
    needs_exactly(Limit::States, 81, |limits| automaton.to_functional(limits));
    // A letter for each state, and a marker for each variable that is not closed.
    needs_exactly(Limit::Transitions, 81 + 4 * 54, |limits| automaton.to_functional(limits));
    needs_exactly(Limit::Variables, 4, |limits| automaton.to_extended(limits));
    needs_exactly(Limit::States, 81, |limits| automaton.to_extended(limits));
    // Each variable stays or advances in one of six ways.
    needs_exactly(Limit::Transitions, 81 + 6usize.pow(4), |limits| automaton.to_extended(limits));
}

#[test]
fn epsilon_removal_stops_just_past_each_limit() {
    let lines: String = (0..10).map(|p| format!("{p} {0} <eps> 4294967296\n{p} {0} a\n", p + 1)).collect();
    let automaton = parse::<Counting>(&(lines + "10"));
    needs_exactly(Limit::Transitions, 55, |limits| automaton.remove_epsilons(limits));
    let heaviest = (0..10).fold(Counting::one(), |product, _| product.times(&Counting::from(1 << 32)));
    needs_exactly(Limit::WeightBits, heaviest.bits(), |limits| automaton.remove_epsilons(limits));
}

#[test]
fn the_ambiguity_test_is_limited() {
    // Forty branches that read the same letter, and then one of their own.
    let lines: String = (2..42).map(|p| format!("0 {p} a\n{p} 1 \\u{{{p}00}}\n")).collect();
    let extended = parse::<Boolean>(&(lines + "1")).to_extended(&Limits::default()).unwrap();
    needs_exactly(Limit::States, 40 * 41 / 2 + 2, |limits| extended.is_unambiguous(limits));
}

#[test]
fn the_marker_sets_of_many_variables_count() {
    let limits = Limits::default().with(Limit::Transitions, 20_000).with(Limit::States, 10_000);
    assert_eq!(all_markers(1000).to_functional(&limits), Err(Error::Limit(Limit::Transitions, 20_000)));
}

#[test]
fn each_refusal_says_how_to_raise_its_limit() {
    for &limit in Limit::ALL {
        needs_exactly(limit, 8, |limits| limits.check(limit, 8));
        let error = Error::Limit(limit, 7);
        assert!(error.to_string().contains("limit of 7") && !error.to_string().contains("--"));
        assert_eq!(error.remedy(), Some(wspan_vset::Remedy::RaiseLimit(limit)));
    }
}
