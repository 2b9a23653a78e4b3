//! The shape of what determinisation and filters build.

use wspan_algebra::{self as algebra, Recognizable, capture, literal};
use wspan_semiring::{Boolean, Counting, Semiring};
use wspan_vset::{Extended, Letters, Span, file};

use crate::cases::{agree, check, limits, operand, rows};

pub(crate) fn parse(lines: &str) -> Extended<Boolean> {
    file::parse(&format!("wspan-automaton 1\n{lines}"), &limits()).unwrap().to_extended(&limits()).unwrap()
}

#[test]
fn determinize_leaves_no_choice() {
    check(300, |g, text| {
        let (a, r) = operand::<Boolean>(g, &["x", "y"], text);
        let d = algebra::determinize(&a, &limits()).unwrap();
        assert!(d.initial().len() <= 1);
        for marks in d.variable_states().map(|state| d.marks(state)) {
            assert!((0..marks.len()).all(|i| (0..i).all(|j| marks[i].set() != marks[j].set())));
        }
        for reads in d.letter_states().map(|state| d.reads(state)) {
            assert!(
                (0..reads.len()).all(|i| (0..i).all(|j| !reads[i].letters().intersects(reads[j].letters())))
            );
        }
        agree(&d, text, &r)
    });
}

/// The letter states that read any letter into a plain loop back to themselves, at weight one.
fn plain_loops<K: Semiring>(automaton: &Extended<K>) -> usize {
    let is_loop = |&state: &_| match automaton.reads(state) {
        [read] if *read.letters() == Letters::any() && read.weight().is_one() => {
            automaton.marks(read.target()).iter().any(|mark| mark.target() == state && mark.weight().is_one())
        }
        _ => false,
    };
    automaton.letter_states().filter(is_loop).count()
}

#[test]
fn the_search_loops_stay_plain() {
    let any_span = capture("x", &parse("0 0 <any>\n0")).unwrap();
    let word = capture("x", &parse("0 1 [a-z]\n1 1 [a-z]\n1")).unwrap();
    let word = algebra::k_extension::<Counting>(&word, &limits()).unwrap();
    let the = Recognizable::product([literal("the").unwrap()]);
    for result in [
        algebra::select(&word, &["x"], &the, &limits()),
        algebra::select_not(&word, &["x"], &the, &limits()),
        algebra::filter(&word, &any_span, &limits()),
        algebra::scale(&word, &Counting::from(3)),
        algebra::join(&word, &word, &limits()),
    ] {
        assert_eq!(plain_loops(&result.unwrap()), 2);
    }
}

#[test]
fn a_filter_that_has_accepted_forgets_the_rest() {
    // Σ* a Σ^30 Σ*: some `a` is followed by 30 letters. Without the collapse, 2^30 subsets follow the first.
    let chain: String = (1..=30).map(|state| format!("{state} {} <any>\n", state + 1)).collect();
    let early = parse(&format!("0 0 <any>\n0 1 a\n{chain}31\n0 31 b\n31 31 <any>"));
    let starts_with_b = parse("0 1 b\n1 1 <any>\n1");
    let kept = algebra::filter(&starts_with_b, &early, &limits()).unwrap();
    assert_eq!(kept.state_count(), starts_with_b.state_count());
    assert_eq!(algebra::filter_out(&starts_with_b, &early, &limits()).unwrap().state_count(), 0);
}

#[test]
fn capture_finds_overlapping_and_empty_spans() {
    let spans = |text| {
        let found = rows(&capture("x", &literal(text).unwrap()).unwrap(), "aaa");
        found.iter().map(|(tuple, _)| tuple[0]).collect::<Vec<_>>()
    };
    assert_eq!(spans("aa"), [Span::new(0, 2), Span::new(1, 3)]);
    assert_eq!(spans(""), [0, 1, 2, 3].map(|at| Span::new(at, at)));
}
