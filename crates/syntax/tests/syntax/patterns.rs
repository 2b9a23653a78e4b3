//! Patterns against a brute-force reading of their syntax trees.

use quickcheck::{Arbitrary, Gen};
use regex::Regex;
use wspan_semiring::Counting;
use wspan_syntax::Source;
use wspan_vset::Span;

use crate::{annotate, check, pick, plan, rows, text};

const CLASSES: &[&str] =
    &["a", "a", "b", "[aa-b]", r"\w", r"\W", ".", "(?s:.)", "(?i:É)", r"\n", r"\r", r"(?-u:\w)"];
const ASSERTIONS: &[&str] = &[
    "^",
    "$",
    r"\A",
    r"\z",
    r"\b",
    r"\B",
    r"\<",
    r"\>",
    r"\b{start-half}",
    r"\b{end-half}",
    r"(?-u:\b)",
    "(?-R:^)",
    "(?-R:$)",
    "(?-m:^)",
    "(?-m:$)",
    "",
];

#[derive(Clone, Debug)]
enum Tree {
    /// What it matches is left to the `regex` crate.
    Leaf(&'static str),
    Weight(u64),
    /// One of `=`, `!`, `<=` and `<!`, and a body without weights.
    Look(&'static str, Box<Tree>),
    Concat(Box<Tree>, Box<Tree>),
    Union(Box<Tree>, Box<Tree>),
    Repeat(Box<Tree>, usize, Option<usize>),
}

impl Tree {
    fn random(generator: &mut Gen, depth: usize) -> Self {
        let kind = pick(generator, if depth == 0 { &[0, 0, 0, 1, 1, 2] } else { &[0, 3, 3, 4, 4, 5, 5, 6] });
        let mut child = || Box::new(Self::random(generator, depth - 1));
        match kind {
            0 => Self::Leaf(pick(generator, CLASSES)),
            1 => Self::Leaf(pick(generator, ASSERTIONS)),
            2 => Self::Weight(pick(generator, &[0, 2, 3])),
            3 => Self::Concat(child(), child()),
            4 => Self::Union(child(), child()),
            6 => {
                let body =
                    std::iter::repeat_with(child).find(|body| !body.pattern().contains("(?w")).unwrap();
                Self::Look(pick(generator, &["=", "!", "<=", "<!"]), body)
            }
            _ => {
                let body = child();
                let min = pick(generator, &[0, 0, 1, 2]);
                Self::Repeat(body, min, pick(generator, &[None, None, Some(min), Some(min + 1), Some(2)]))
            }
        }
    }

    fn pattern(&self) -> String {
        match self {
            Self::Leaf(leaf) => format!("(?:{leaf})"),
            Self::Weight(weight) => format!("(?w={weight})"),
            Self::Look(kind, body) => format!("(?{kind}{})", body.pattern()),
            Self::Concat(a, b) => a.pattern() + &b.pattern(),
            Self::Union(a, b) => format!("(?:{}|{})", a.pattern(), b.pattern()),
            Self::Repeat(body, min, max) => {
                format!("({}){{{min},{}}}", body.pattern(), max.map_or(String::new(), |max| max.to_string()))
            }
        }
    }

    /// The weight from each position to each.
    fn weights(&self, document: &str, positions: &[usize]) -> Matrix {
        let size = positions.len();
        let identity = matrix(size, |i, j| u128::from(i == j));
        match self {
            Self::Leaf(leaf) => {
                let regex = Regex::new(&format!("(?mR){leaf}")).unwrap();
                let found = |i: usize| regex.find_at(document, positions[i]).map(|found| found.range());
                matrix(size, |i, j| u128::from(found(i) == Some(positions[i]..positions[j])))
            }
            Self::Weight(weight) => matrix(size, |i, j| identity[i][j] * u128::from(*weight)),
            Self::Look(kind, body) => {
                let body = body.weights(document, positions);
                let found = |i: usize| {
                    (0..size).any(|j| if kind.starts_with('<') { body[j][i] > 0 } else { body[i][j] > 0 })
                };
                matrix(size, |i, j| u128::from(i == j && found(i) == kind.ends_with('=')))
            }
            Self::Concat(a, b) => times(&a.weights(document, positions), &b.weights(document, positions)),
            Self::Union(a, b) => plus(&a.weights(document, positions), &b.weights(document, positions)),
            Self::Repeat(body, min, max) => {
                let body = body.weights(document, positions);
                let (step, steps) = match max {
                    Some(max) => (body.clone(), max - min),
                    None => (matrix(size, |i, j| if i == j { 0 } else { body[i][j] }), size),
                };
                let tail = (0..steps).fold(identity.clone(), |tail, _| plus(&identity, &times(&step, &tail)));
                (0..*min).fold(tail, |rest, _| times(&body, &rest))
            }
        }
    }
}

type Matrix = Vec<Vec<u128>>;

fn matrix(size: usize, entry: impl Fn(usize, usize) -> u128) -> Matrix {
    (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect()
}

fn plus(a: &Matrix, b: &Matrix) -> Matrix {
    matrix(a.len(), |i, j| a[i][j] + b[i][j])
}

fn times(a: &Matrix, b: &Matrix) -> Matrix {
    matrix(a.len(), |i, j| (0..a.len()).map(|k| a[i][k] * b[k][j]).sum())
}

/// What stands before, in and after a variable, and a document.
#[derive(Clone, Debug)]
struct Case([Tree; 3], String);

impl Arbitrary for Case {
    fn arbitrary(generator: &mut Gen) -> Self {
        let trees = [1, 3, 1].map(|depth| Tree::random(generator, depth));
        let trees = trees.map(|tree| {
            if pick(generator, &[true, false]) { Tree::Repeat(tree.into(), 0, Some(1)) } else { tree }
        });
        Self(trees, text(generator, &['a', 'a', 'b', 'é', ' ', '\n', '\r'], 4))
    }
}

#[test]
fn every_derivation_counts_once() {
    fn property(Case(trees, document): Case) {
        let [before, inside, after] = trees.each_ref().map(Tree::pattern);
        let found = annotate(
            plan::<Counting>(&Source::pattern(&format!("{before}(?<x>{inside}){after}"))),
            &document,
        );
        let positions: Vec<_> = document.char_indices().map(|it| it.0).chain([document.len()]).collect();
        let [before, inside, after] = trees.map(|tree| tree.weights(&document, &positions));
        for (i, &start) in positions.iter().enumerate() {
            for (j, &end) in positions.iter().enumerate().skip(i) {
                let weight = before.iter().map(|row| row[i]).sum::<u128>()
                    * inside[i][j]
                    * after[j].iter().sum::<u128>();
                assert_eq!(found.weight(&[Span::new(start, end)]).to_string(), weight.to_string());
            }
        }
    }
    check(1_500, property as fn(Case));
}

#[test]
fn our_forms_are_found_exactly_where_the_parser_sees_a_group() {
    for (pattern, document, expected) in [
        (r"[(?w=2)]", "=", "==1"),
        (r"\(?w=2\)", "w=2)", "w=2)=1"),
        (r"[](?&x)]", "&", "&=1"),
        (r"[^](?&x)]", "&]a", "a=1"),
        (r"[-](?w=2)", "-", "-=2"),
        (r"[+-[](?w=2)", "[", "[=2"),
        (r"[a-c--[b]](?w=2)", "bc", "c=2"),
        (r"[[:alpha:](?w=](?w=2)", "(", "(=2"),
        ("(?x) a # (?w=9) [ (?&nothing\n (?w= 2 )", "a", "a=2"),
        ("(?x)[a # ]\n (?w=9)](?w=2)", "9", "9=2"),
        ("(?x)[]# or [\n] (?<n>a)(?w=2)", "]a", "a=2"),
        ("(?x:a )#(?w=2)", "a#", "a#=2"),
        ("(?:(?x)a )#(?w=2)", "a#", "a#=2"),
        ("(?x)a (?-x)#(?w=2)", "a#", "a#=2"),
        ("(?x)( ?<x>a) | (?P<x>a)", "a", "a=2"),
        ("a(?w=2){3}", "a", "a=8"),
        ("(?:x(?i)y|z)Z", "ZZ zz", "ZZ=1"),
        ("(?<x>a){0}(?<x>b){1}", "b", "b=1"),
        (r"[a&&b]|(?i-u)k", "K\u{212a}", "K=1"),
    ] {
        assert_eq!(rows::<Counting>(&Source::pattern(pattern), document), [expected], "{pattern}");
    }
}

#[test]
fn variables_come_in_order_of_first_appearance() {
    let variables = |pattern| plan::<Counting>(&Source::pattern(pattern)).variables().to_vec();
    assert_eq!(variables("(?<z>(?<a>a))(?<m>b)|(?<m>b)(?<a>a)(?<z>)"), ["z", "a", "m"]);
    assert_eq!(variables("(a)"), ["match"]);
}

#[test]
fn only_states_before_an_assertion_remember_the_last_letter() {
    let states = |pattern| plan::<Counting>(&Source::pattern(pattern)).as_automaton().unwrap().state_count();
    assert!(states(r"\b.{100}\b") <= states(r".{100}") + 10);
}
