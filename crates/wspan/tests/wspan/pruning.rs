//! Each way in which a threshold or a top k prunes, against listing all rows and filtering them.

use std::{cmp::Ordering, fmt, sync::Arc};

use quickcheck::{Arbitrary, Gen, QuickCheck};
use wspan::{
    Limits, Query, Selection,
    enumerate::enumerate,
    ranked::{Best, Search, Selector, Top, at_least},
    semiring::*,
    trellis::{Order, Scanner, Tuning},
    vset::Tuple,
};

use crate::cases::pick;

type Rows<K> = Vec<(Tuple, K)>;

/// A pattern in which `W0` to `W4` stand for weights, and how to run it.
#[derive(Clone, Debug)]
struct Case {
    pattern: String,
    documents: [String; 2],
    tuning: Tuning,
    piece: usize,
}

/// A column of a matrix, a letter with a cost for a mismatch, a gap, or something that makes the pattern ambiguous.
fn piece(g: &mut Gen) -> String {
    let [a, b, c] = [(); 3].map(|()| format!("(?w=W{})", pick(g, &[0, 1, 2, 3, 4])));
    let letter = pick(g, &["a", "b", "é"]);
    match pick(g, &[0, 0, 0, 0, 1, 1, 1, 2, 3, 4, 5, 6, 7, 8]) {
        0 => format!("(?:a{a}|b{b}|[é語]{c})"),
        1 => format!("(?:{letter}|[^{letter}]{a})"),
        2 => format!("(?:.{a})*"),
        3 => format!(r"(?:\w|\W{a})+"),
        4 => format!("(?:.{a}|..{b})"),
        5 => format!("(?:{letter}{a}|.{b})"),
        6 => ".{0,3}".to_owned(),
        7 => r"\b".to_owned(),
        _ => letter.to_owned(),
    }
}

impl Arbitrary for Case {
    fn arbitrary(g: &mut Gen) -> Self {
        let mut pieces = |counts: &[usize]| (0..pick(g, counts)).map(|_| piece(g)).collect::<String>();
        let [before, x, between, y, after] =
            [&[0, 0, 1][..], &[1, 2, 4], &[0, 1], &[0, 0, 1], &[0, 0, 1]].map(&mut pieces);
        let y = if y.is_empty() { y } else { format!("(?<y>[ab]{})", y.replace(['*', '+'], "")) };
        let tuning = Tuning {
            block: pick(g, &[1, 3, 8, 40, 1000]),
            cache: pick(g, &[0, 2000, 1 << 20, 1 << 20]),
            trial: pick(g, &[0, 4, 1000]),
            sample: pick(g, &[0, 1000]),
            always_sift: pick(g, &[true, true, false]),
            portable: pick(g, &[true, false]),
            shortcuts: pick(g, &[true, false]),
            ..Tuning::default()
        };
        let open = [&before, &x, &between].iter().filter(|part| part.contains(['*', '+'])).count();
        let length = 30usize.checked_div(open).unwrap_or(if tuning.block < 40 { 40 } else { 170 });
        let mut text = || {
            (0..pick(g, &[3, length / 3, length]))
                .map(|_| pick(g, &['a', 'a', 'b', 'b', 'é', '語', ' ']))
                .collect()
        };
        let documents = [text(), text()];
        Self {
            pattern: format!("{before}(?<x>{x}){between}{y}{after}"),
            documents,
            tuning,
            piece: pick(g, &[1, 7, 1000]),
        }
    }
}

#[track_caller]
fn assert_same<K: Ordered>(found: &[(Tuple, K)], expected: &[(Tuple, K)]) {
    let same = |(a, b): (&(Tuple, K), &(Tuple, K))| a.0 == b.0 && a.1.rounded().is_close(&b.1.rounded());
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(same),
        "{found:?} are not {expected:?}"
    );
}

fn list<K: Ordered>(search: Search<K>) -> Rows<K> {
    search.map(Result::unwrap).collect()
}

/// Where each piece ends.
fn ends(text: &str, piece: usize) -> impl Iterator<Item = usize> {
    text.char_indices().map(|(at, _)| at).step_by(piece).skip(1).chain([text.len()])
}

fn streamed<K: Ordered>(scanner: &Scanner<K>, selection: &Selection<K>, text: &str, piece: usize) -> Rows<K> {
    let (mut selector, mut rows) = (Selector::new(scanner, selection), Vec::new());
    for end in ends(text, piece) {
        while let Some(more) = selector.next_rows(&text[selector.start()..end], end == text.len()).unwrap() {
            rows.extend(list(more));
        }
    }
    rows
}

/// The best rows of both documents, each of which comes in pieces and has a fork of its own. The later one goes first.
fn leaders<K: Ordered>(scanner: &Scanner<K>, selection: &Selection<K>, case: &Case, count: usize) -> Rows<K> {
    let (mut best, mut search) =
        (Best::new(count, Order::of::<K>(), &Limits::default()), Top::new(scanner, selection));
    let mut forks = [best.fork(), best.fork()];
    for (text, fork) in case.documents.iter().zip(&mut forks).rev() {
        search.reset();
        let mut collector = fork.collector(|row| ((row.spans.into(), row.weight.get()), 0));
        for end in ends(text, case.piece) {
            search.run(&text[search.start()..end], end == text.len(), &mut collector).unwrap();
        }
    }
    forks.into_iter().for_each(|fork| best.append(fork).unwrap());
    best.into_rows()
}

fn pruning_changes_no_row<K: Ordered + Notation>(case: &Case, weights: [&str; 5]) {
    let pattern =
        (0..).zip(weights).fold(case.pattern.clone(), |it, (n, weight)| it.replace(&format!("W{n}"), weight));
    let automaton = Arc::new(Query::<K>::pattern(&pattern).unwrap().automaton().unwrap().clone());
    let plain = Scanner::new(automaton.clone(), &Limits::default());
    let scanner = Scanner::tuned(automaton, &Limits::default(), case.tuning);
    let all = case.documents.each_ref().map(|text| enumerate(&plain, text).unwrap().collect::<Rows<K>>());
    let ranking =
        list(Search::among(all[0].clone(), (&case.documents[0], 0), &Selection::default(), Some(usize::MAX)));
    let near_the_top = [0, 2, ranking.len() / 4].map(|place| ranking.get(place).map(|row| row.1.clone()));
    for threshold in near_the_top.into_iter().flatten().chain(K::parse(weights[1])).map(Some).chain([None]) {
        let wanted = threshold.iter().cloned().fold(Selection::default(), Selection::threshold);
        for (text, all) in case.documents.iter().zip(&all) {
            let Some(threshold) = &threshold else { break };
            let reaches = |row: &&(Tuple, K)| row.1.rounded().compare(&threshold.rounded()).is_ge();
            let expected: Rows<K> = all.iter().filter(reaches).cloned().collect();
            assert_same(&list(at_least(&scanner, text, threshold).unwrap()), &expected);
        }
        for selection in [wanted.clone(), wanted.no_overlap()] {
            let selected = [0, 1]
                .map(|at| list(Search::among(all[at].clone(), (&case.documents[at], 0), &selection, None)));
            assert_same(&streamed(&scanner, &selection, &case.documents[0], case.piece), &selected[0]);
            let mut both = selected.concat();
            both.sort_by(|a, b| b.1.rounded().compare(&a.1.rounded()));
            for count in [1, 4] {
                assert_same(&leaders(&scanner, &selection, case, count), &both[..count.min(both.len())]);
            }
        }
    }
}

/// A user's semiring, whose ⊕ takes the best but which declares only that it is idempotent.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Stars(u8);

impl Semiring for Stars {
    type Positive = False;
    type Idempotent = True;
    type Bipotent = False;
    type Ordered = True;
    type ConstantCost = True;

    fn zero() -> Self {
        Self(0)
    }

    fn one() -> Self {
        Self(9)
    }

    fn plus(&self, other: &Self) -> Self {
        Self(self.0.max(other.0))
    }

    fn times(&self, other: &Self) -> Self {
        Self((self.0 + other.0).saturating_sub(9))
    }
}

impl Ordered for Stars {
    type PositivelyOrdered = True;

    fn compare(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl Notation for Stars {
    const NAME: &'static str = "stars";

    fn parse(text: &str) -> Result<Self, ParseWeightError> {
        text.parse().map(Self).map_err(|_| ParseWeightError::new::<Self>(text, "expected a digit"))
    }
}

impl fmt::Display for Stars {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

macro_rules! over {
    ($($test:ident $semiring:ty, $weights:expr;)*) => {$(
        #[test]
        fn $test() {
            let property: fn(Case) = |case| pruning_changes_no_row::<$semiring>(&case, $weights);
            QuickCheck::new().rng(Gen::from_size_and_seed(8, 14)).tests(120).quickcheck(property);
        }
    )*};
}

over! {
    costs Tropical, ["1", "2", "1", "0.25", "7"];
    scores_that_improve_on_cycles Arctic, ["-1", "-2.5", "0.75", "-0.125", "2"];
    confidences Viterbi, ["0.9", "0.5", "0.3", "0.99", "0.01"];
    probabilities_that_add_and_pass_one Probability, ["0.5", "0.25", "0.75", "0.125", "2"];
    signs Integer, ["1", "2", "3", "2", "-1"];
    a_semiring_of_ones_own Stars, ["8", "7", "8", "6", "9"];
}

#[test]
fn a_rule_file_may_name_a_semiring_of_ones_own() {
    let query = Query::<Stars>::rules("semiring stars. 7 :: R(x) :- /(?<x>a)(?w=8)/.").unwrap();
    assert_eq!(query.weigh("a", &[]).unwrap(), Stars(6));
}

#[test]
fn hopeless_runs_cost_no_steps_and_hold_no_text() {
    let primer: String = "abbabaababbbaaba".chars().map(|it| format!("(?:{it}|[^{it}](?w=1))")).collect();
    let (query, text) = (Query::<Tropical>::pattern(&primer).unwrap(), crate::random_text("ab", 200_000));
    let steps_of = |threshold: &str| {
        let before = steps::taken();
        let rows = query.at_least(&text, &threshold.parse().unwrap()).unwrap().count();
        (rows, steps::taken() - before)
    };
    let (all, few) = (steps_of("16"), steps_of("1"));
    assert!(all.0 == 200_000 - 15 && few.0 > 10 && few.1 < all.1 / 20, "{few:?} beside {all:?}");

    let query = Query::<Viterbi>::pattern(r"(?<x>a)(?:.(?w=0.9))*(?<y>b)").unwrap();
    let mut stream = query.stream_at_least(&"0.1".parse().unwrap());
    for pushed in (1..=50).map(|pieces| 4_000 * pieces) {
        stream.push(&text[pushed - 4_000..pushed]);
        while stream.next_row().unwrap().is_some() {}
        assert!(pushed - stream.needed_from() < 5_000);
    }
}

#[test]
fn the_best_of_many_documents_are_the_first_of_their_ranking_on_any_threads() {
    let query = Query::<Viterbi>::pattern(r"\b(?:a(?w=0.5)|b(?w=0.9)){2,}\b").unwrap();
    let text = crate::random_text("ab ", 150_000);
    let documents: Vec<_> = text.as_bytes().chunks(700).map(|it| str::from_utf8(it).unwrap()).collect();
    for selection in
        [Selection::default(), Selection::default().no_overlap().threshold("0.7".parse().unwrap())]
    {
        let ranking: Vec<_> =
            query.ranked_across(&documents, &selection).unwrap().map(Result::unwrap).collect();
        let key =
            |(index, row): &(usize, wspan::Row<Viterbi>)| (row.weight().rounded(), *index, row.spans()[0]);
        assert!(
            ranking.iter().map(key).is_sorted_by(|a, b| b
                .0
                .compare(&a.0)
                .then((a.1, a.2).cmp(&(b.1, b.2)))
                .is_lt())
        );
        for (count, threads) in [(1, 1), (5, 4), (2_000, 1), (2_000, 3)] {
            assert_eq!(query.top_across(&documents, count, &selection, threads).unwrap(), ranking[..count]);
        }
    }
}
