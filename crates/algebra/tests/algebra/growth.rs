//! Large operands: the work that they take, and the limits that stop a blow-up.

use std::collections::HashMap;

use quickcheck::Gen;
use wspan_algebra::{self as algebra, capture, relation};
use wspan_semiring::{Boolean, Counting, Semiring, steps};
use wspan_vset::{Builder, Error, Extended, Letters, Limit};

use crate::{
    cases::{agree, check, limits, pick, rows},
    spanners::parse,
};

fn trie(words: impl IntoIterator<Item = String>) -> Extended<Boolean> {
    let mut builder = Builder::new();
    let root = builder.add_state();
    builder.add_initial(root, Boolean::one());
    let mut children = HashMap::new();
    for word in words {
        let end = word.chars().fold(root, |node, letter| {
            *children.entry((node, letter)).or_insert_with(|| {
                let child = builder.add_state();
                builder.add(node, letter, child);
                child
            })
        });
        builder.add_final(end, Boolean::one());
    }
    builder.build().unwrap().to_extended(&limits()).unwrap()
}

fn steps_of(work: impl FnOnce()) -> u64 {
    let before = steps::taken();
    work();
    steps::taken() - before
}

#[test]
fn a_join_is_linear_in_the_fan_out() {
    let cost = |letters: usize| {
        let wide = trie(('一'..).take(letters).map(String::from));
        steps_of(|| {
            assert_eq!(algebra::join(&wide, &wide, &limits()).unwrap().state_count(), wide.state_count())
        })
    };
    assert!(cost(8000) < 5 * cost(2000));
}

/// One state with many transitions on single letters, on pairs, on ranges and on complements.
fn fan(g: &mut Gen) -> Extended<Counting> {
    let letters: Vec<char> = ('a'..='p').chain(['é', '😀']).collect();
    let mut builder = Builder::new();
    let state = builder.add_state();
    builder.add_initial(state, Counting::one());
    builder.add_final(state, Counting::one());
    for weight in 1..pick(g, &[4, 12, 20]) {
        let (a, b) = (pick(g, &letters), pick(g, &letters));
        let set = match pick(g, &[0, 0, 1, 1, 2, 3]) {
            0 => Letters::from(a),
            1 => [a, b].into_iter().collect(),
            2 => (a.min(b)..=a.max(b)).into(),
            _ => Letters::from(a).complement(),
        };
        builder.add_weighted(state, set, state, Counting::from(weight));
    }
    builder.build().unwrap().to_extended(&limits()).unwrap()
}

#[test]
fn indexed_fans_meet_as_small_ones_do() {
    check(200, |g, _| {
        let (a, b) = (fan(g), fan(g));
        let joined = algebra::join(&a, &b, &limits()).unwrap();
        let kept = algebra::filter(&a, &algebra::b_projection(&b).unwrap(), &limits()).unwrap();
        let mut telling = false;
        for text in ('a'..='q').chain(['é', '😀']).map(String::from) {
            let (r, s) = (rows(&a, &text), rows(&b, &text));
            agree(&kept, &text, &relation::select_spans(&r, &[], |_| !s.is_empty()).unwrap());
            telling |= agree(&joined, &text, &relation::join(&r, &s, &limits()).unwrap());
        }
        telling
    });
}

#[test]
fn two_dictionaries_in_a_sentence_take_near_linear_work() {
    let cost = |terms: usize| {
        let mut g = Gen::from_size_and_seed(8, 1);
        let letters: Vec<char> = ('a'..='z').collect();
        let [x, y] = ["x", "y"].map(|name| {
            let words = (0..terms).map(|_| (0..7).map(|_| pick(&mut g, &letters)).collect());
            capture(name, &trie(words)).unwrap()
        });
        let sentence = capture("s", &parse("0 0 [^.]\n0 1 .\n1")).unwrap();
        steps_of(|| {
            let mut all =
                algebra::join(&algebra::join(&x, &y, &limits()).unwrap(), &sentence, &limits()).unwrap();
            for name in ["x", "y"] {
                all = algebra::filter(&all, &algebra::inside(name, "s").unwrap(), &limits()).unwrap();
            }
            assert!(all.state_count() > terms);
        })
    };
    assert!(cost(1000) < 6 * cost(250));
}

/// The n-th letter from the end is `a`, which takes 2^n subsets.
fn nth_from_the_end(n: usize) -> Extended<Boolean> {
    let chain: String = (1..n).map(|state| format!("{state} {} <any>\n", state + 1)).collect();
    parse(&format!("0 0 <any>\n0 1 a\n{chain}{n}"))
}

#[test]
fn subsets_are_limited_and_built_only_where_runs_lead() {
    let [enough, short] = [256, 255].map(|states| limits().with(Limit::States, states));
    assert_eq!(algebra::determinize(&nth_from_the_end(8), &enough).unwrap().state_count(), 2 * 256);
    assert_eq!(algebra::determinize(&nth_from_the_end(8), &short), Err(Error::Limit(Limit::States, 255)));

    let (huge, text) = (nth_from_the_end(40), "ab".repeat(20));
    assert_eq!(
        algebra::filter(&parse("0 0 <any>\n0"), &huge, &enough),
        Err(Error::Limit(Limit::States, 256))
    );
    let one_text = algebra::filter(&algebra::literal(&text).unwrap(), &huge, &enough).unwrap();
    assert_eq!(rows(&one_text, &text).len(), 1);
}

#[test]
fn joins_and_unions_are_limited() {
    let cycle = |length: usize| {
        let lines: String =
            (0..length).map(|state| format!("{state} {} a\n", (state + 1) % length)).collect();
        parse(&(lines + "0"))
    };
    let (a, b) = (cycle(5), cycle(7));
    let within = |states| limits().with(Limit::States, states);
    assert!(algebra::join(&a, &b, &within(35)).is_ok());
    assert_eq!(algebra::join(&a, &b, &within(34)), Err(Error::Limit(Limit::States, 34)));
    assert!(algebra::union(&a, &b, &within(12)).is_ok());
    assert_eq!(algebra::union(&a, &b, &within(11)), Err(Error::Limit(Limit::States, 11)));

    let heavy = algebra::map_weights(&a, |_| Counting::from(u64::MAX)).unwrap();
    let light = limits().with(Limit::WeightBits, 100);
    assert_eq!(algebra::join(&heavy, &heavy, &light), Err(Error::Limit(Limit::WeightBits, 100)));
}

#[test]
fn work_that_builds_nothing_is_limited() {
    // Wide labels that never meet: a million pairs to try, for a result of two states.
    let ranges = |first: u32| {
        let lines: String =
            (first..first + 1000).map(|at| format!("0 0 [\\u{{{at:x}0}}-\\u{{{at:x}f}}]\n")).collect();
        parse(&(lines + "0"))
    };
    let (a, b) = (ranges(0x1000), ranges(0x2000));
    assert_eq!(algebra::join(&a, &b, &limits()).unwrap().state_count(), 2);
    let tight = limits().with(Limit::Transitions, 10_000);
    assert_eq!(algebra::join(&a, &b, &tight), Err(Error::Limit(Limit::Transitions, 10_000)));
}
