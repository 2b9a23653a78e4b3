//! Rules against nested loops over their atoms' rows, both as one automaton and as the fallback plan.

use std::collections::HashMap;

use quickcheck::{Arbitrary, Gen};
use wspan_semiring::{Counting, Integer, Notation};
use wspan_syntax::{Source, compile};
use wspan_vset::{Limit, Limits, Relation, Span};

use crate::{annotate, check, pick, plan, rows, rules, text};

/// Each head has one rule of one pattern, whose variables are in the head's order.
const HEADS: [(&str, &str, &str); 4] = [
    ("A", "p", "(?<p>a|a(?w=2)|ab?)"),
    ("B", "p", "(?<p>.?)(?w=3)"),
    ("C", "p, q", "(?<p>.).?(?<q>b*)"),
    ("D", "p, q", "(?<p>.?(?<q>a)(?:b|.)?)"),
];
const VARIABLES: [&str; 3] = ["x", "y", "z"];

type Atom = (usize, Vec<&'static str>);

#[derive(Clone, Debug)]
struct Case {
    head: Vec<&'static str>,
    atoms: Vec<Atom>,
    filters: Vec<(&'static str, &'static str, &'static str)>,
    document: String,
}

impl Arbitrary for Case {
    fn arbitrary(generator: &mut Gen) -> Self {
        let mut atoms = Vec::new();
        for _ in 0..pick(generator, &[1, 2, 2, 3]) {
            let (head, first) = (pick(generator, &[0, 1, 2, 3]), pick(generator, &[0, 1, 2]));
            let second = pick(generator, &[VARIABLES[(first + 1) % 3], VARIABLES[(first + 2) % 3], "_"]);
            atoms.push((head, [VARIABLES[first], second][..1 + head / 2].to_vec()));
        }
        let bound: Vec<_> =
            VARIABLES.into_iter().filter(|name| atoms.iter().any(|atom| atom.1.contains(name))).collect();
        let kinds = ["before", "before", "inside", "inside", "==", "!=", "~", "!~", "not A", "not C"];
        let filters = (0..pick(generator, &[0, 1, 2, 3]))
            .map(|_| (pick(generator, &kinds), pick(generator, &bound), pick(generator, &bound)))
            .collect();
        let head = bound.into_iter().rev().filter(|_| bool::arbitrary(generator)).collect();
        Self { head, atoms, filters, document: text(generator, &['a', 'b'], 4) }
    }
}

/// With `irregular`, each head goes through a filter that is always true but forces K-relations.
fn heads(irregular: bool) -> String {
    let filter = if irregular { ", p == p" } else { "" };
    HEADS.map(|(name, variables, pattern)| format!("{name}({variables}) :- /{pattern}/{filter}.\n")).concat()
}

impl Case {
    fn source(&self, irregular: bool) -> Source {
        rules(&format!("{} 2 :: {rule} {rule}", heads(irregular), rule = self.rule()))
    }

    fn rule(&self) -> String {
        let atoms =
            self.atoms.iter().map(|(head, names)| format!("{}({})", HEADS[*head].0, names.join(", ")));
        let filters = self.filters.iter().map(|&(kind, x, y)| match kind {
            "before" | "inside" => format!("{kind}({x}, {y})"),
            "==" | "!=" => format!("{x} {kind} {y}"),
            "~" | "!~" => format!("{x} {kind} /^a*|a/"),
            "not A" => format!("not A({x})"),
            _ => format!("not C(_, {x})"),
        });
        format!("Out({}) :- {}.", self.head.join(", "), atoms.chain(filters).collect::<Vec<_>>().join(", "))
    }

    fn expected<K: Notation>(&self) -> Relation<K> {
        let tables = HEADS.map(|head| annotate(plan::<K>(&Source::pattern(head.2)), &self.document));
        let mut bindings = vec![(HashMap::<&str, Span>::new(), K::parse("3").unwrap())];
        for (head, names) in &self.atoms {
            let pairs = bindings.iter().flat_map(|known| tables[*head].iter().map(move |row| (known, row)));
            bindings = pairs
                .filter_map(|((spans, weight), (tuple, factor))| {
                    let mut spans = spans.clone();
                    let mut columns = names.iter().zip(tuple.iter());
                    let agrees = columns
                        .all(|(&name, &span)| name == "_" || *spans.entry(name).or_insert(span) == span);
                    agrees.then(|| (spans, weight.times(factor)))
                })
                .collect();
        }
        let mut relation = Relation::new(self.head.clone()).unwrap();
        for (spans, weight) in bindings {
            let holds = |&(kind, x, y): &(&str, &str, &str)| {
                let (x, y) = (spans[x], spans[y]);
                let text = |span: Span| &self.document[span.range()];
                match kind {
                    "before" => x.end() <= y.start(),
                    "inside" => y.start() <= x.start() && x.end() <= y.end(),
                    "==" | "!=" => (text(x) == text(y)) == (kind == "=="),
                    "~" | "!~" => text(x).contains('b') != (kind == "~"),
                    "not A" => tables[0].iter().all(|row| row.0[0] != x),
                    _ => tables[2].iter().all(|row| row.0[1] != x),
                }
            };
            if self.filters.iter().all(holds) {
                relation
                    .add(&self.head.iter().map(|name| spans[name]).collect::<Vec<_>>()[..], weight)
                    .unwrap();
            }
        }
        relation
    }
}

#[test]
fn one_automaton_and_the_fallback_plan_both_follow_the_definition() {
    fn property(case: Case) {
        let expected = case.expected::<Counting>();
        let (direct, fallback) =
            (plan::<Counting>(&case.source(false)), plan::<Counting>(&case.source(true)));
        let regular = case.filters.iter().all(|filter| !filter.0.contains('='));
        assert_eq!(direct.as_automaton().is_some(), regular);
        assert!(fallback.as_automaton().is_none());
        assert_eq!(annotate(direct, &case.document), expected);
        assert_eq!(annotate(fallback, &case.document), expected);
        assert_eq!(annotate(plan::<Integer>(&case.source(false)), &case.document), case.expected());
    }
    check(600, property as fn(Case));
}

#[test]
fn comparing_the_columns_of_a_head_keeps_their_weights() {
    fn property(case: Case) {
        let [x, y, ..] = case.head[..] else { return };
        let names = ["y", "x", "z"][..case.head.len()].join(", ");
        let mut expected = case.clone();
        expected.filters.push(("==", x, y));
        let rule = case.rule();
        let text = format!("{} 3 :: {rule} Same({names}) :- Out({names}), x == y.", heads(false));
        let found = annotate(plan::<Counting>(&rules(&text)), &case.document);
        assert!(found.into_rows().eq(expected.expected().into_rows()));
    }
    check(600, property as fn(Case));
}

#[test]
fn a_comparison_reaches_a_join_in_an_earlier_rule() {
    let source = rules(
        r"W(x) :- /\b(?<x>\w+)\b/. 2 :: Pair(a, b) :- W(a), W(b), before(a, b).
          3 :: Swapped(x, y) :- Pair(y, x). Same(x) :- Swapped(x, y), x == y.",
    );
    assert!(plan::<Counting>(&source).describe().contains("hash join"));
    assert_eq!(rows::<Counting>(&source, "to be to to"), ["to=6", "to=12"]);
}

#[test]
fn running_out_of_budget_at_any_point_changes_no_row() {
    fn property(case: Case) {
        let expected = case.expected::<Counting>();
        for transitions in [80, 120, 200, 500] {
            let limits = Limits::default().with(Limit::Transitions, transitions);
            assert_eq!(
                annotate(compile(&case.source(false), &limits).unwrap().into_plan(), &case.document),
                expected
            );
        }
    }
    check(200, property as fn(Case));
}

#[test]
fn equal_texts_are_a_hash_join_over_one_scan() {
    let source = rules(r"W(x) :- /\b(?<x>\w+)\b/. R(x) :- W(x), W(y), before(x, y), x == y.");
    let plan = plan::<Counting>(&source);
    assert_eq!(plan.automata().count(), 1);
    assert!(plan.describe().contains("in `R`, `x == y` compares texts"));
    assert!(plan.describe().ends_with("R = hash join W(x), W(y) on `x == y`, `before(x, y)`, keeping (x)"));
    assert_eq!(rows::<Counting>(&source, "to be or to be to"), ["to=2", "be=1", "to=1"]);
}

#[test]
fn joins_of_relations_form_no_cross_product() {
    let document: String = (0..200).map(|number| format!("{number} ")).collect();
    let limits = Limits::default().with(Limit::Rows, 200);
    for (body, count) in
        [("x == y", 200), ("inside(x, y)", 200), ("before(x, y)", 199), ("before(y, x)", 199)]
    {
        let source = rules(&format!(r"W(x) :- /\b(?<x>\w+)\b/, x == x. R(x) :- W(x), W(y), {body}."));
        assert_eq!(
            annotate(compile::<Counting>(&source, &limits).unwrap().into_plan(), &document).len(),
            count
        );
    }
}

#[test]
fn a_filter_that_is_exponential_to_determinise_tests_rows() {
    let source = rules(r"R(x) :- /<(?<x>[ab]*)>/, x ~ /[ab]*a[ab]{20}/.");
    let limits = Limits::default().with(Limit::Transitions, 10_000);
    let plan = compile::<Counting>(&source, &limits).unwrap().into_plan();
    assert!(plan.describe().contains("grows past its budget"));
    assert_eq!(annotate(plan, &format!("<ba{0}> <ab{0}>", "b".repeat(20))).len(), 1);
}

#[test]
fn not_sees_rows_after_cancellation_and_before_projection() {
    let source = rules("Z(x) :- /(?<x>[ab])/. -1 :: Z(x) :- /(?<x>a)/. R(x) :- /(?<x>.)/, not Z(x).");
    assert_eq!(rows::<Integer>(&source, "ab"), ["a=1"]);
    let source = rules(
        "Z(x, y) :- /(?<x>a)(?<y>b)/. -1 :: Z(x, y) :- /(?<x>a)b(?<y>c)/. R(x) :- /(?<x>[ac])/, not Z(x, _).",
    );
    assert_eq!(rows::<Integer>(&source, "abc"), ["c=1"]);
}

#[test]
fn statements_mean_what_the_reference_says() {
    for (text, document, expected) in [
        ("R(x) :- /(?<x>(?&a))/i. let a = /(?&b)c/. let b = /b/i.", "Bc BC", &["Bc=1"][..]),
        (r"R(x):-/(?<x>#a\/[/]::)/. # comment", "#a//::", &["#a//::=1"]),
        ("R(x) :- /(?<x>a . # any\n b)/sx.", "a\nb", &["a\nb=1"]),
        ("R() :- /a/.", "aaa", &["=3"]),
        ("A(x) :- /(?<x>a)/. 2::R() :- not A(_).", "b", &["=2"]),
        ("A(x) :- /(?<x>a)/. R() :- not A(_).", "a", &[]),
        ("R(x, y) :- /(?<x>a)(?<y>b)/. R(y, x) :- /(?<x>a)(?<y>b)/.", "ab", &["a,b=1", "b,a=1"]),
        (r"R(x) :- /a(?<x>b)c/, x ~ /\A\bb\b\z/.", "abc", &["b=1"]),
        (r#"let stop = words("b"). letter(x) :- /(?<x>\w)/, x !~ /(?&stop)/."#, "ab", &["a=1"]),
    ] {
        assert_eq!(rows::<Counting>(&rules(text), document), expected, "{text}");
    }
    let source = rules("A(first) :- /(?<first>a)/. A(x) :- /(?<x>c)/. B(x) :- /(?<x>b)/.").with_rule("A");
    assert_eq!(plan::<Counting>(&source).variables(), ["first"]);
    assert_eq!(rows::<Counting>(&source, "abc"), ["a=1", "c=1"]);
}

#[test]
fn an_underscore_in_a_pattern_is_fresh() {
    let source = crate::rules("R(x) :- /(?<x>a)(?<_>b)/, /(?<_>c)/.");
    assert_eq!(crate::rows::<wspan_semiring::Counting>(&source, "ab c c"), ["a=2"]);
    let absent = annotate(plan::<Counting>(&rules("R(_) :- /(?<_>a)/.")), "aa");
    assert_eq!(absent.weight(&[Span::ABSENT]), Counting::from(2));
}
