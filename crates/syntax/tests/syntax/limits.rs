//! Each limit, just below and just past. Tests run on threads with 2 MB of stack.

use wspan_semiring::Counting;
use wspan_syntax::{Error, Plan, Source, compile};
use wspan_vset::{Annotator, Limit, Limits};

use crate::{annotate, rules, try_pattern, try_rules};

fn assert_refused(result: Result<Plan<Counting>, Error>, limit: Option<Limit>) {
    let error = result.map(drop).unwrap_err();
    assert!(error.to_string().contains("limit"), "{error}");
    assert_eq!(error.limit(), limit);
}

/// The query of size `most` has one row on `a`, and the next is refused.
fn assert_boundary(
    query: impl Fn(usize) -> Result<Plan<Counting>, Error>,
    most: usize,
    limit: Option<Limit>,
) {
    assert_eq!(annotate(query(most).unwrap(), "a").len(), 1);
    assert_refused(query(most + 1), limit);
}

#[test]
fn nesting() {
    let nested = |open: &str, close: &str, depth| {
        try_pattern(&format!("{}a{}", open.repeat(depth), close.repeat(depth)), &Limits::default())
    };
    assert_boundary(|depth| nested("(", ")", depth), 1_000, None);
    assert_boundary(|depth| nested("[", "]", depth), 1_000, None);
    assert_boundary(|depth| nested("(b|", ")", depth), 500, None);
    assert_boundary(|depth| nested("", "{1}", depth), 1_000, None);
    assert_refused(nested("(?<x>", ")", 100_000), None);
}

#[test]
fn depth_of_definitions_and_of_rules() {
    let chain = |first: &str, link: fn(usize, usize) -> String, last: &str, depth: usize| {
        let links: String = (2..=depth).map(|level| link(level, level - 1)).collect();
        try_rules(&format!("{first} {links} {}", last.replace('N', &depth.to_string())), &Limits::default())
    };
    let definition = |level, below| format!("let d{level} = /b|(?&d{below})/.\n");
    assert_boundary(|depth| chain("let d1 = /a/.", definition, "R(x) :- dN(x).", depth), 10_000, None);
    let rule = |level, below| format!("R{level}(x) :- R{below}(x).\n");
    assert_boundary(|depth| chain("R1(x) :- /(?<x>a)/.", rule, "", depth), 10_000, None);
    let irregular = |level, below| format!("R{level}(x) :- R{below}(x), x == x.\n");
    assert_boundary(|depth| chain("R1(x) :- /(?<x>a)/.", irregular, "", depth), 10_000, None);
}

#[test]
fn atoms_of_a_rule() {
    let rule = |atoms| {
        try_rules(&format!("let a = /a/. R(x) :- {}.", vec!["a(x)"; atoms].join(", ")), &Limits::default())
    };
    assert_boundary(rule, 1_000, None);
}

#[test]
fn variables() {
    let pattern = |count| (0..count).map(|number| format!("(?<v{number}>)")).collect::<String>() + "a";
    assert_boundary(|count| try_pattern(&pattern(count), &Limits::default()), 1_000, Some(Limit::Variables));
}

#[test]
fn states_and_transitions() {
    let limits = Limits::default().with(Limit::States, 100);
    assert_boundary(|count| try_pattern(&format!("a{{1,{count}}}"), &limits), 96, Some(Limit::States));
    let limits = Limits::default().with(Limit::Transitions, 100);
    assert!(try_pattern(&["a"; 90].join("|"), &limits).is_ok());
    assert_refused(try_pattern(&["a"; 101].join("|"), &limits), Some(Limit::Transitions));
}

#[test]
fn expansions_are_refused_before_they_are_built() {
    let limits = Limits::default();
    assert_refused(try_pattern("((a{1000}){1000}){1000}", &limits), Some(Limit::States));
    assert_refused(try_pattern("(((){4000000000}){4000000000}){4000000000}", &limits), Some(Limit::States));
    for (between, limit) in [("", Limit::States), ("|", Limit::Transitions)] {
        let lets: String =
            (1..200).map(|n| format!("let d{n} = /(?&d{0}){between}(?&d{0})/.", n - 1)).collect();
        assert_refused(try_rules(&format!("let d0 = /a/. {lets} R(x) :- d199(x)."), &limits), Some(limit));
    }
    assert_refused(
        try_rules(r#"let d = words("a", edits = 99999999999999999999999). R(x) :- d(x)."#, &limits),
        Some(Limit::States),
    );
}

#[test]
fn heads_that_double_fall_back_to_relations() {
    let heads: String = (1..=70).map(|n| format!("R{n}(x) :- R{}(x).\n", n - 1).repeat(2)).collect();
    let limits = Limits::default().with(Limit::Transitions, 1_000);
    let rows = annotate(try_rules(&format!("R0(x) :- /(?<x>a)/. {heads}"), &limits).unwrap(), "a");
    assert_eq!(rows.iter().map(|row| row.1.to_string()).collect::<Vec<_>>(), [(1_u128 << 70).to_string()]);
}

#[test]
fn rows_of_the_fallback_plan() {
    let source = rules("A(x) :- /(?<x>a)/. R(x, y) :- A(x), A(y), x == y.");
    let run = |rows| {
        let plan =
            compile::<Counting>(&source, &Limits::default().with(Limit::Rows, rows)).unwrap().into_plan();
        plan.map_automata(|extended| extended.to_automaton()).annotate("aaaa").map(|rows| rows.len())
    };
    assert_eq!(run(16), Ok(16));
    assert_eq!(run(15), Err(wspan_vset::Error::Limit(Limit::Rows, 15)));
}

#[test]
fn size_of_a_weight() {
    let limits = Limits::default().with(Limit::WeightBits, 1_000);
    let weight = |digits| try_pattern(&format!("a(?w={})", "9".repeat(digits)), &limits);
    assert!(weight(280).is_ok());
    assert_refused(weight(320), Some(Limit::WeightBits));
}

#[test]
fn size_of_a_file() {
    let read = |length| {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(length).unwrap();
        Source::rules_file(file.path()).unwrap_err().to_string()
    };
    assert!(read(128 << 20).contains("is not a text file"));
    assert!(read((128 << 20) + 1).contains("limit of 128 MiB"));
}

#[test]
fn size_of_a_query() {
    let padded = |start: &str, length: usize| start.to_owned() + &"#".repeat(length - start.len());
    assert_boundary(|length| try_rules(&padded("R() :- /a/.", length), &Limits::default()), 8 << 20, None);
    assert_boundary(|length| try_pattern(&padded("(?x)a", length), &Limits::default()), 8 << 20, None);
}

#[test]
fn dictionaries_count_together() {
    let limits = Limits::default().with(Limit::Transitions, 100);
    let lets = |count| {
        (0..count).map(|n| format!("let d{n} = words(\"abcdef\"). R() :- d{n}(_).")).collect::<String>()
    };
    assert!(try_rules(&lets(2), &limits).is_ok());
    assert_refused(try_rules(&lets(30), &limits), Some(Limit::Transitions));
}
