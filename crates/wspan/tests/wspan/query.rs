use std::collections::BTreeMap;

use wspan::{
    Limit, Limits, Query, Row, Source, Span,
    algebra::max3sat::Formula,
    semiring::{Boolean, Counting, Integer, Notation, Ordered, Provenance, Viterbi},
    vset::reference,
};

use crate::{noise, random_text};

fn bare<'a, K: Clone + 'a>(rows: impl IntoIterator<Item = Row<'a, 'a, K>>) -> Vec<(Vec<Span>, K)> {
    rows.into_iter().map(|row| (row.spans().to_vec(), row.weight().clone())).collect()
}

#[test]
fn a_query_can_be_shared_between_threads() {
    let query = Query::<Provenance>::pattern("(?<x>a(?w=p)|a(?w=q))").unwrap();
    let clone = query.clone();
    let weigh = |query: &Query<Provenance>| query.weigh("aa", &[]).unwrap().to_string();
    std::thread::scope(|scope| {
        let threads = [scope.spawn(|| weigh(&query)), scope.spawn(move || weigh(&clone))];
        assert_eq!(threads.map(|thread| thread.join().unwrap()), ["2*p + 2*q"; 2]);
    });
}

#[test]
fn a_row_shows_its_variables() {
    let query = Query::<Boolean>::pattern("(?<y>é)(?<x>b)").unwrap();
    let row = query.extract("aéb").unwrap().next().unwrap();
    assert_eq!(row.iter().collect::<Vec<_>>(), [("y", Span::new(1, 3), "é"), ("x", Span::new(3, 4), "b")]);
    assert_eq!((row.span("x"), &row["y"], row.text("z")), (Some(Span::new(3, 4)), "é", None));
}

/// `x == x` keeps every row, so the plan on relations must give what the automaton gives.
#[test]
fn every_task_works_on_a_plan_that_is_not_one_automaton() {
    let pattern = "(?<x>a+)(?:.(?w=0.5)|b(?w=0.9))*(?<y>a+)";
    let regular = Query::<Viterbi>::rules(&format!("R(x, y) :- /{pattern}/, x ~ /a/, y ~ /a/.")).unwrap();
    let general = Query::<Viterbi>::rules(&format!("R(x, y) :- /{pattern}/, x ~ /a/, x == y.")).unwrap();
    assert!(regular.automaton().is_some() && general.automaton().is_none());
    let (text, threshold) = ("aabacabba", Viterbi::parse("0.4").unwrap());
    let results = |query: &Query<Viterbi>| {
        let printed = |rows: Vec<(Vec<Span>, Viterbi)>| {
            rows.into_iter().map(|(spans, weight)| (spans, weight.to_string())).collect::<BTreeMap<_, _>>()
        };
        let ranking: Vec<_> = query.ranked(text).unwrap().map(|row| row.weight().to_string()).collect();
        let rows = [
            bare(query.extract(text).unwrap()),
            bare(query.at_least(text, &threshold).unwrap().map(Result::unwrap)),
            bare(query.non_overlapping(text).unwrap().map(Result::unwrap)),
            bare(query.best(text).unwrap()),
            query
                .extract_from(text.as_bytes())
                .map(Result::unwrap)
                .map(|it| (it.spans().into(), *it.weight()))
                .collect(),
        ];
        let marginal = query.weigh(text, &[("y", Span::new(5, 6))]).unwrap().to_string();
        (rows.map(printed), ranking, query.count(text).unwrap(), marginal)
    };
    assert_eq!(results(&general), results(&regular));
    assert_eq!(general.count(text).unwrap(), Counting::from(10));
}

#[test]
fn ranking_a_long_text_equals_sorting_its_rows() {
    fn check<K: Notation + Ordered>(pattern: &str) {
        let (query, text) = (Query::<K>::pattern(pattern).unwrap(), random_text("aabc\n", 20_000));
        let (mut listed, mut ranked) =
            (bare(query.extract(&text).unwrap()), bare(query.try_ranked(&text).unwrap().map(Result::unwrap)));
        assert!(
            ranked.len() > 1000 && ranked.is_sorted_by(|a, b| a.1.rounded().compare(&b.1.rounded()).is_ge())
        );
        let threshold = ranked[ranked.len() / 10].1.rounded();
        let kept = listed.iter().filter(|row| row.1.rounded().compare(&threshold).is_ge()).map(|row| &row.0);
        assert!(kept.clone().eq(
            bare(query.at_least(&text, &threshold).unwrap().map(Result::unwrap)).iter().map(|row| &row.0)
        ));
        let (mut stream, mut streamed) = (query.stream_at_least(&threshold), Vec::new());
        for piece in text.as_bytes().chunks(700).map(Some).chain([None]) {
            match piece {
                Some(piece) => stream.push(str::from_utf8(piece).unwrap()),
                None => stream.finish(),
            }
            while stream.next_row().unwrap().is_some() {
                assert!(stream.spans().iter().all(|&span| stream.text(span) == Some(&text[span.range()])));
                streamed.push(stream.spans().to_vec());
            }
        }
        assert!(streamed.iter().eq(kept));
        [&mut listed, &mut ranked].into_iter().for_each(|rows| rows.sort_by(|a, b| a.0.cmp(&b.0)));
        assert!(
            listed.len() == ranked.len()
                && listed.iter().zip(&ranked).all(|(a, b)| a.0 == b.0 && a.1.is_close(&b.1))
        );
    }
    check::<Viterbi>(r"(?<x>b)(?s:.(?w=0.9)|aa(?w=0.85)){0,40}(?<y>c.?)");
    check::<Counting>(r"(?<x>b)(?:.|a(?w=2)|aa)*(?<y>c.?)");
}

#[test]
fn a_search_is_exact_within_its_budget_and_an_error_past_it() {
    let mut literals = noise().map(|number| if number % 2 == 0 { 1 } else { -1 });
    let clauses: Vec<_> = (0..12)
        .map(|clause| [0, 1, 3].map(|it| ((clause + it) % 7 + 1) * literals.next().unwrap()))
        .collect();
    let formula = Formula::new(7, clauses).unwrap();
    let (automaton, text) =
        (formula.automaton::<Counting>(1, &Limits::default()).unwrap(), formula.document(1));
    let mut expected: Vec<_> = reference::evaluate(&automaton, &text).into_rows().map(|row| row.1).collect();
    expected.sort_by(|a, b| b.cmp(a));
    let ranking = |budget: usize| {
        let limits = Limits::default().with(Limit::Search, budget);
        let query = Query::from_automaton(automaton.to_extended(&limits).unwrap(), &limits);
        query.try_ranked(&text).unwrap().map(|row| row.map(|row| row.weight().clone())).collect::<Vec<_>>()
    };
    let enough = (1..).find(|&budget| ranking(budget).iter().all(Result::is_ok)).unwrap();
    assert!(ranking(enough).into_iter().map(Result::unwrap).eq(expected.iter().cloned()));
    let mut rows = ranking(enough - 1);
    let error = rows.pop().unwrap().unwrap_err();
    assert_eq!(error.limit(), Some(Limit::Search));
    assert!(["budget", "NP-hard"].iter().all(|word| error.to_string().contains(word)));
    assert!(rows.into_iter().zip(expected).all(|(row, weight)| row.unwrap() == weight));
}

#[test]
fn sorting_holds_no_more_rows_than_the_limit() {
    let limits = Limits::default().with(Limit::Rows, 3);
    let query = Query::<Integer>::compile(&Source::pattern("a(?w=-1)|b(?w=2)"), &limits).unwrap();
    let weights: Vec<_> =
        query.try_ranked("aba").unwrap().map(|row| row.unwrap().weight().to_string()).collect();
    assert_eq!(weights, ["2", "-1", "-1"]);
    assert_eq!(query.try_ranked("abab").unwrap_err().limit(), Some(Limit::Rows));
}

/// Random automata have short literals and small classes. These patterns have what the scan skips to.
#[test]
fn skipping_and_lanes_lose_no_row() {
    let words = [
        "the", "subject", "Nonsense", "final", "nonstop", "été", "1913", "٣٤", "Émile", "sing", "singer", "x",
    ];
    let text: String = noise()
        .take(30_000)
        .flat_map(|it| [words[it % 60 % 23 % 12], [" ", " ", ".\n", "-"][it / 64 % 4]])
        .collect();
    let patterns = [
        r"\W(?<x>\w+al\Wnon\w+)\W",
        r"(?i)\b(?<x>émile|nonsense|ÉTÉ)\b",
        r"(?<x>\d+)\W(?<y>\p{Lu})",
        r"^(?<x>.*ing\W\w+er).*$",
        r"ject.{0,9}(?<x>x|19)",
    ];
    for pattern in patterns {
        let query = Query::<Counting>::pattern(pattern).unwrap();
        let never_skips =
            wspan_trellis::Tuning { sample: usize::MAX, lanes: usize::MAX, ..Default::default() };
        let general = wspan::enumerate::Scanner::tuned(
            query.automaton().unwrap().clone().into(),
            &Limits::default(),
            never_skips,
        );
        let expected: Vec<_> = wspan::enumerate::enumerate(&general, &text)
            .unwrap()
            .map(|row| (row.0.to_vec(), row.1))
            .collect();
        assert!(expected.len() > 10, "{pattern}");
        assert_eq!(bare(query.extract(&text).unwrap()), expected, "{pattern}");
        let streamed = query.extract_from(text.as_bytes()).map(Result::unwrap);
        assert!(streamed.map(|row| (row.spans().to_vec(), row.weight().clone())).eq(expected), "{pattern}");
    }
}
