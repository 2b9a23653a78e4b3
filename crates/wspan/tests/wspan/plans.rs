//! Each kind of plan against the others, on random programs.

use quickcheck::{Arbitrary, Gen};
use wspan::{Query, Selection, Source, semiring::*, syntax::Strategy, trellis::Tuning};

use crate::cases::*;

const HEADS: &str = r#"
    let d = words("a", "ab", "a b", "é").
    A(p) :- /(?<p>a|a(?w=2)|ab?)/.
    B(p) :- /\b(?<p>\w+)\b(?w=3)/.
    2 :: B(p) :- d(p).
    C(p, q) :- /(?<p>.)(?:.(?w=2)){0,3}(?<q>b+)/.
    D(p, q) :- /(?<p>\S(?s:.)*)\W+(?:\w+\W+){0,2}(?<q>\S.*)/.
    E(p, q) :- /(?<p>a(?s:.){0,40}b)(?<q>.?)/.
    F(p, q) :- /(?<!b)(?<p>[aé])(?:.*\n){0,2}.*(?<q>[ab])(?= |$)/.
    G(p, q) :- /(?<p>a)(?<q>b)?/.
"#;
const VARIABLES: [&str; 3] = ["x", "y", "z"];

#[derive(Clone, Debug)]
struct Case {
    rules: String,
    text: String,
    setup: Setup,
}

fn rule(g: &mut Gen, width: usize) -> String {
    let (mut body, mut bound) = (Vec::new(), Vec::new());
    while body.len() < pick(g, &[1, 2, 3]) || bound.len() < width {
        let (head, first) = (pick(g, &["A", "A", "B", "B", "C", "D", "E", "F", "G"]), pick(g, &[0, 1, 2]));
        let names =
            [VARIABLES[first], pick(g, &[VARIABLES[(first + 1) % 3], VARIABLES[(first + 2) % 3], "_"])];
        let names = &names[..if head < "C" { 1 } else { 2 }];
        // Without this, some programs have millions of rows.
        if bound.len() > 1 && !bound.contains(&names[0]) {
            body.push(format!("near({}, {}, 3 letters)", bound[0], names[0]));
        }
        body.push(format!("{head}({})", names.join(", ")));
        bound = VARIABLES.into_iter().filter(|name| bound.contains(name) || names.contains(name)).collect();
    }
    for _ in 0..pick(g, &[0, 1, 1, 2]) {
        let filters = [
            "before(X, Y)",
            "inside(X, Y)",
            "X == Y",
            "X != Y",
            "X ~ /a.*/",
            "X !~ /.b/",
            "not A(X)",
            "not C(_, X)",
            "not D(X, _)",
            "before(X, Y, 1 words)",
            "near(X, Y, 2 letters)",
            "before(X, Y, 0 lines)",
        ];
        body.push(pick(g, &filters).replace('X', pick(g, &bound)).replace('Y', pick(g, &bound)));
    }
    format!("{} :: Out({}) :- {}.\n", pick(g, &[1, 2]), bound[..width].join(", "), body.join(", "))
}

impl Arbitrary for Case {
    fn arbitrary(g: &mut Gen) -> Self {
        let width = pick(g, &[1, 2]);
        let rules = (0..pick(g, &[1, 1, 2])).map(|_| rule(g, width)).collect();
        Self {
            rules,
            text: text(g, &["a", "a", "b", "b", "é", " ", " ", "\n"], 14),
            setup: Setup::arbitrary(g),
        }
    }
}

fn all_plans_agree<K: Notation + Ordered>(Case { rules, text, setup }: Case) {
    let source = Source::rules(&format!("{HEADS}{rules}")).unwrap();
    let expected = in_order(extracted(&setup.compile::<K>(&source, Strategy::OneAutomaton), &text));
    for strategy in [Strategy::Fastest, Strategy::Relations, Strategy::Tests] {
        let query = setup.compile::<K>(&source, strategy);
        assert_eq!(in_order(setup.streamed(&query, query.stream(), &text)), expected, "{}", query.plan());
        let mut weights: Vec<_> = expected.iter().map(|row| row.1.clone()).collect();
        weights.sort_by(|a, b| b.compare(a));
        assert!(
            query
                .top(&text, 2)
                .unwrap()
                .map(|row| row.unwrap().weight().clone())
                .eq(weights.iter().take(2).cloned())
        );
        let Some(bar) = weights.get(weights.len() / 3) else { continue };
        let kept: Rows<K> = expected.iter().filter(|row| row.1.compare(bar).is_ge()).cloned().collect();
        assert_eq!(
            in_order(setup.streamed(&query, query.stream_at_least(bar), &text)),
            kept,
            "{}",
            query.plan()
        );
    }
}

#[test]
fn where_derivations_add_up() {
    check(120, all_plans_agree::<Counting> as fn(Case));
}

#[test]
fn where_the_best_derivation_counts() {
    check(120, all_plans_agree::<Tropical> as fn(Case));
}

#[test]
fn a_pattern_that_is_cut_at_its_gaps_keeps_its_rows() {
    fn property(setup: Setup, seed: u64) {
        let g = &mut Gen::from_size_and_seed(8, seed);
        let gap = pick(
            g,
            &[
                "(?s:.){0,40}",
                "(?s:.){2,36}",
                ".{0,33}",
                r"(?:\w+\W+){0,20}",
                "(?:.(?w=2)){1,35}",
                "(?s:.){0,35}(?s:.)?",
            ],
        );
        let pattern = pick(g, &["(?<x>ab)GAP(?<y>é)", "(?<x>abGAPba)", r"\b(?<x>a)GAPb+GAP(?<y>é.)"])
            .replace("GAP", gap);
        let (source, text) = (Source::pattern(&pattern), text(g, &["a", "b", "é", " ", "\n", "-----"], 50));
        let (one, cut) = [Strategy::OneAutomaton, Strategy::Tests]
            .map(|strategy| setup.compile::<Counting>(&source, strategy))
            .into();
        assert!(cut.plan().contains("is cut at its gaps"), "{pattern}");
        assert_eq!(
            in_order(setup.streamed(&cut, cut.stream(), &text)),
            sorted(extracted(&one, &text)),
            "{pattern}"
        );
    }
    check(100, property as fn(_, _));
}

#[test]
fn a_plan_holds_little_text_and_lists_no_atom_with_many_rows() {
    let rules = r"A(x) :- /\b(?<x>abba)\b/. B(x) :- /\b(?<x>baab)\b/.
        Near(x, y) :- /(?<x>\S(?s:.)*)\W+(?:\w+\W+){0,3}(?<y>\S(?s:.)*)/. R(x, y) :- A(x), B(y), Near(x, y).";
    let (query, text) = (Query::<Boolean>::rules(rules).unwrap(), crate::random_text("aabb ", 400_000));
    let (mut stream, mut rows) = (query.stream_of(&Selection::default()), 0);
    for pushed in (1..=100).map(|pieces| 4_000 * pieces) {
        stream.push(&text[pushed - 4_000..pushed]);
        rows += stream.take_count().unwrap().to_u64().unwrap();
        assert!(pushed - stream.needed_from() < 5_000);
    }
    stream.finish();
    let words: Vec<_> = text.split_whitespace().collect();
    let pairs = (0..words.len())
        .filter(|&at| words[at] == "abba")
        .flat_map(|at| words[at + 1..].iter().take(4))
        .filter(|&&it| it == "baab");
    assert_eq!(rows + stream.take_count().unwrap().to_u64().unwrap(), pairs.count() as u64);
}

#[test]
fn a_scan_without_its_dfa_finds_the_rows_of_an_automaton_too_wide_for_a_sieve() {
    let letter = |index: u32| char::from_u32(0x4e00 + index).unwrap();
    let word = |index| String::from_iter([letter(index), letter(index * 7 % 9_000)]);
    let source = Source::pattern(&(0..9_000).map(word).collect::<Vec<_>>().join("|"));
    let setup =
        Setup { tuning: Tuning { trial: 0, always_sift: true, block: 8, ..Tuning::default() }, piece: 1 };
    let query = setup.compile::<Counting>(&source, Strategy::OneAutomaton);
    let text = [5, 4_000, 8_999].map(word).join(" - - - - - ");
    let found: Vec<_> = query.extract(&text).unwrap().map(|row| row["match"].to_owned()).collect();
    assert_eq!(found, [5, 4_000, 8_999].map(word));
}
