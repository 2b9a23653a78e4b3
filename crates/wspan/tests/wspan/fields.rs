//! Absent variables and labels against the reference evaluator, which is given each way through a pattern by itself.

use quickcheck::{Arbitrary, Gen};
use wspan::{Query, Source, Span, semiring::*, syntax::Strategy, vset::reference::evaluate};

use crate::cases::*;

/// A pattern without variables, the variable that binds it, and the value of the label `k` before it or after it.
type Choice = (&'static str, Option<&'static str>, Option<(&'static str, bool)>);

#[derive(Clone, Debug)]
struct Case {
    /// A union of concatenations of unions.
    branches: Vec<[Vec<Choice>; 2]>,
    text: String,
    setup: Setup,
}

impl Arbitrary for Case {
    fn arbitrary(g: &mut Gen) -> Self {
        let branch = |g: &mut Gen| {
            let (labelled, names) = (pick(g, &[0, 1]), pick(g, &[["x", "y"], ["y", "x"]]));
            [0, 1].map(|place| {
                let choice = |g: &mut Gen| {
                    let body = pick(g, &["a", "a|a(?w=2)", "", ".", "[ab]*", "é?(?w=3)", "b|.", r"a\b"]);
                    let label = (pick(g, &["p", "q"]), bool::arbitrary(g));
                    (
                        body,
                        pick(g, &[None, Some(names[place]), Some(names[place])]),
                        pick(g, &[None, Some(label)]).filter(|_| place == labelled),
                    )
                };
                (0..pick(g, &[1, 2, 2])).map(|_| choice(g)).collect()
            })
        };
        let branches = (0..pick(g, &[1, 2])).map(|_| branch(g)).collect();
        Self { branches, text: text(g, &["a", "a", "b", "é", " "], 6), setup: Setup::arbitrary(g) }
    }
}

fn spelled(&(body, variable, label): &Choice) -> String {
    let group = variable.map_or(format!("(?:{body})"), |name| format!("(?<{name}>{body})"));
    match label {
        Some((value, true)) => format!(r#"(?k="{value}"){group}"#),
        Some((value, false)) => format!(r#"{group}(?k="{value}")"#),
        None => group,
    }
}

impl Case {
    fn pattern(&self) -> String {
        let union = |choices: &Vec<Choice>| {
            format!("(?:{})", choices.iter().map(spelled).collect::<Vec<_>>().join("|"))
        };
        let branches: Vec<String> =
            self.branches.iter().map(|branch| branch.iter().map(union).collect()).collect();
        // No text has this way, which names all columns.
        format!(r#"(?<x>-)(?<y>-)(?k="p")|{}"#, branches.join("|"))
    }

    fn expected<K: Notation>(&self) -> Rows<K> {
        let ways = self
            .branches
            .iter()
            .flat_map(|[first, second]| first.iter().flat_map(move |a| second.iter().map(move |b| [a, b])));
        summed(ways.flat_map(|way| {
            let pattern = way.map(|choice| spelled(&(choice.0, choice.1, None))).concat() + "(?<end>)";
            let automaton = Query::<K>::pattern(&pattern).unwrap().automaton().unwrap().to_automaton();
            let label = way.iter().find_map(|choice| choice.2).map(|label| label.0.to_owned());
            let places = ["x", "y"].map(|name| automaton.variables().iter().position(|known| known == name));
            let rows = evaluate(&automaton, &self.text).into_rows();
            rows.map(move |(tuple, weight)| {
                (
                    (places.map(|it| it.map_or(Span::ABSENT, |it| tuple[it])).to_vec(), vec![label.clone()]),
                    weight,
                )
            })
        }))
    }
}

fn every_task_agrees<K: Notation + Ordered>(case: Case) {
    let (text, expected) = (&case.text, case.expected::<K>());
    let query = case.setup.compile::<K>(&Source::pattern(&case.pattern()), Strategy::Fastest);
    assert_eq!(in_order(extracted(&query, text)), expected);
    assert_eq!(in_order(case.setup.streamed(&query, query.stream(), text)), expected);
    assert_eq!(query.count(text).unwrap(), Counting::from(expected.len() as u64));

    let ranking = plain(&query, query.try_ranked(text).unwrap().map(Result::unwrap));
    assert!(ranking.is_sorted_by(|a, b| a.1.compare(&b.1).is_ge()));
    assert_eq!(
        plain(&query, query.top(text, 3).unwrap().map(Result::unwrap)),
        ranking[..ranking.len().min(3)]
    );
    assert_eq!(sorted(ranking), expected);

    let Some(((spans, labels), weight)) = expected.get(expected.len() / 2) else { return };
    let kept: Rows<K> = expected.iter().filter(|row| row.1.compare(weight).is_ge()).cloned().collect();
    assert_eq!(sorted(case.setup.streamed(&query, query.stream_at_least(weight), text)), kept);
    let label = labels[0].as_deref().map(|value| ("k", value));
    let fixed: Vec<_> = [("x", spans[0]), ("y", spans[1])]
        .into_iter()
        .chain(label.is_none().then_some(("k", Span::ABSENT)))
        .collect();
    assert_eq!(&query.weigh_with_labels(text, &fixed, label.as_slice()).unwrap(), weight);
}

#[test]
fn where_derivations_add_up() {
    check(400, every_task_agrees::<Counting> as fn(Case));
}

#[test]
fn where_the_best_derivation_counts() {
    check(400, every_task_agrees::<Tropical> as fn(Case));
}

#[test]
fn each_iteration_that_binds_gives_a_row() {
    let query = Query::<Counting>::pattern(r"^(?<at>\S+)(?: (?<key>\w+)=(?<value>\w+))*$").unwrap();
    let rows: Vec<_> = query
        .extract("9:00 a=1 b=2\n9:01")
        .unwrap()
        .map(|row| ["at", "key", "value"].map(|name| row.text(name)))
        .collect();
    assert_eq!(
        rows,
        [
            [Some("9:00"), Some("a"), Some("1")],
            [Some("9:00"), Some("b"), Some("2")],
            [Some("9:01"), None, None]
        ]
    );
}
