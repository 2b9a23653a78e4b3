use quickcheck::Arbitrary;
use wspan_semiring::{Boolean, Counting, Integer, Probability, Semiring, Tropical, Viterbi};
use wspan_vset::{
    Automaton, Builder, Error, Label, Limits, Marker, Span, StateId, VarId, extended,
    random::{self, Document},
    reference::evaluate,
};

use crate::{parse, samples};

fn has_epsilon<K: Semiring>(automaton: &Automaton<K>) -> bool {
    automaton
        .states()
        .flat_map(|state| automaton.transitions(state))
        .any(|out| *out.label() == Label::Epsilon)
}

fn keep_the_rows<K: Semiring + Arbitrary>() {
    fn property<K: Semiring>(automaton: Automaton<K>, document: Document) {
        let limits = Limits::default();
        let expected = evaluate(&automaton, &document.0);
        let without_epsilons = automaton.remove_epsilons(&limits).unwrap();
        assert!(!has_epsilon(&without_epsilons));
        assert!(without_epsilons.is_functional() || !automaton.is_functional());
        let functional = automaton.to_functional(&limits).unwrap();
        let back = automaton.to_extended(&limits).unwrap().to_automaton();
        assert!(functional.is_functional() && back.is_functional());
        for form in [automaton.trim(), without_epsilons, functional, back] {
            assert_eq!(form.trim().state_count(), form.state_count());
            let rows = evaluate(&form, &document.0);
            assert!(rows.is_close(&expected), "{rows:?} is not {expected:?}");
        }
    }
    random::check(300, property::<K> as fn(_, _));
}

#[test]
fn normal_forms_keep_the_rows_with_exact_weights() {
    keep_the_rows::<Boolean>();
    keep_the_rows::<Counting>();
    keep_the_rows::<Integer>();
}

#[test]
fn normal_forms_keep_the_rows_with_floats() {
    keep_the_rows::<Probability>();
    keep_the_rows::<Viterbi>();
    keep_the_rows::<Tropical>();
}

#[test]
fn random_automata_are_varied_and_have_rows() {
    let mut counts = [0; 5];
    for (automaton, document) in samples::<(Automaton<Counting>, Document)>(1000) {
        if !evaluate(&automaton, &document.0).is_empty() {
            let limits = Limits::default();
            let unambiguous = automaton.to_extended(&limits).unwrap().is_unambiguous(&limits).unwrap();
            let functional = automaton.is_functional();
            let kinds = [unambiguous, !unambiguous, functional, !functional, has_epsilon(&automaton)];
            counts.iter_mut().zip(kinds).for_each(|(count, is)| *count += usize::from(is));
        }
    }
    assert!(counts.iter().all(|&count| count >= 30), "{counts:?}");
}

#[test]
fn the_reference_evaluator_adds_runs_and_skips_invalid_ones() {
    let automaton = parse::<Counting>(
        "variables x\ninitial 0 2\n0 0 <any>\n0 1 <open:x> 3\n1 1 é 5\n1 1 <any>\n1 2 <close:x>\n2 7\n\
         0 2 <close:x>\n2 1 <open:x>\n1",
    );
    let rows: Vec<_> =
        evaluate(&automaton, "é").into_rows().map(|(tuple, weight)| (tuple[0], weight)).collect();
    assert_eq!(
        rows,
        [(Span::new(0, 2), Counting::from(2 * 3 * 6 * 7)), (Span::new(2, 2), Counting::from(2 * 3 * 7))]
    );
}

#[test]
fn trimming_drops_unreachable_and_dead_states() {
    let trimmed = parse::<Boolean>("0 1 a\n0 2 b\n3 1 c\n1").trim();
    assert_eq!((trimmed.state_count(), trimmed.transition_count()), (2, 1));
}

#[test]
fn one_state_may_need_three_to_the_k() {
    for k in 0..=5 {
        let automaton = crate::limits::all_markers(k);
        assert_eq!(automaton.is_functional(), k == 0);
        assert_eq!(automaton.to_functional(&Limits::default()).unwrap().state_count(), 3usize.pow(k));
        assert_eq!(evaluate(&automaton, "").len(), 1);
    }
}

#[test]
fn epsilon_cycles_are_refused() {
    let build = |edges: &[(usize, usize)]| {
        let mut builder = Builder::<Counting>::new();
        let states: [_; 4] = builder.add_states();
        edges.iter().for_each(|&(p, q)| builder.add(states[p], Label::Epsilon, states[q]));
        builder.build().map(drop)
    };
    assert_eq!(build(&[(0, 1), (1, 1)]), Err(Error::EpsilonCycle(1)));
    assert!(matches!(build(&[(0, 1), (1, 2), (2, 1), (2, 3)]), Err(Error::EpsilonCycle(1 | 2))));
    assert_eq!(build(&[(0, 1), (0, 2), (1, 3), (2, 3)]), Ok(()));
}

#[test]
fn a_long_chain_of_epsilons_needs_no_stack_and_sums_its_paths() {
    let chain = |length: usize, copies: usize| {
        let lines: String = (0..length).map(|p| format!("{p} {} <eps>\n", p + 1).repeat(copies)).collect();
        let automaton = parse::<Counting>(&format!("{lines}{length}"));
        evaluate(&automaton.remove_epsilons(&Limits::default()).unwrap(), "").weight(&[])
    };
    assert_eq!(chain(100_000, 1), Counting::one());
    assert_eq!(chain(60, 2), Counting::from(1 << 60));
}

#[test]
fn builders_refuse_what_is_not_theirs() {
    let mut builder = Builder::<Boolean>::new();
    let state = builder.add_state();
    let mut other = builder.clone();
    builder.add(state, 'a', StateId::new(1));
    other.add(state, Label::open(VarId::new(0)), state);
    assert_eq!([builder.build(), other.build()], [Err(Error::ForeignId), Err(Error::ForeignId)]);

    let mut builder = extended::Builder::new(vec!["x".to_owned()]);
    let (source, target) = (builder.add_variable_state(), builder.add_letter_state());
    let only_open = builder.marker_set(&[Marker::Open(VarId::new(0))].into_iter().collect());
    builder.add_initial(source, Boolean::one());
    builder.add_mark(source, only_open, target, Boolean::one());
    builder.add_final(target, Boolean::one());
    assert_eq!(builder.build(), Err(Error::NotFunctional("x".to_owned())));
}

#[test]
fn the_size_counts_states_and_the_bits_of_weights() {
    let automaton = parse::<Counting>("initial 0 2\n0 1 [a-z] 255\n1 2 <eps>\n2 2 a 0\n2 4");
    assert_eq!(automaton.size(), 3 + 2 + 8 + 1 + 3);
}
