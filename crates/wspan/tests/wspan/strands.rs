//! Both strands against running the query on the reverse complement.

use quickcheck::Gen;
use wspan::{Source, Span, semiring::*, syntax::Strategy};

use crate::cases::*;

const DEFINITIONS: &str =
    r#"let g = words("ACR", "TN", "GGA", iupac). let w = words("ac", "Ca", "T", anywhere)."#;

fn reverse_complement(text: &str) -> String {
    let pairs = "ATCGatcgRY";
    text.chars()
        .rev()
        .map(|letter| pairs.find(letter).map_or(letter, |at| pairs.as_bytes()[at ^ 1].into()))
        .collect()
}

#[test]
fn the_minus_strand_has_the_rows_of_the_reverse_complement() {
    fn property(setup: Setup, seed: u64) {
        let g = &mut Gen::from_size_and_seed(8, seed);
        let parts = [
            "A",
            "[AC]",
            "(?:G(?w=2)|.)",
            "T*",
            "^",
            "$",
            r"\b",
            "(?=AC?)",
            "(?<!G)",
            "(?:AC){e<=1,w=2}",
            "(?&g)",
            "(?&w)",
            "(?&g){s<=1,w=3}",
            "(?i:c)",
            "R",
        ];
        let [x, y] = [(); 2].map(|()| [(); 2].map(|()| pick(g, &parts)).concat());
        let body = pick(
            g,
            &[
                "/(?<x>X).?(?<y>Y)/",
                "/(?<x>X)/, /(?<y>Y)/, before(x, y, 2 letters)",
                "/(?<x>X)(?<y>Y)/, x ~ /A.*/",
                "/(?<x>X).?(?<y>Y)/, x == y",
            ],
        );
        let rules = format!("{DEFINITIONS} Out(x, y) :- {}.", body.replace('X', &x).replace('Y', &y));
        let (source, text) =
            (Source::rules(&rules).unwrap(), text(g, &["A", "C", "G", "T", "a", "c", "N", "Y", "-"], 16));
        let forward = setup.compile::<Counting>(&source, Strategy::OneAutomaton);
        let on = |strand: &str, text: &str, place: &dyn Fn(Span) -> Span| -> Rows<Counting> {
            let row = |((spans, _), weight): (Key, _)| {
                ((spans.into_iter().map(place).collect(), vec![Some(strand.to_owned())]), weight)
            };
            extracted(&forward, text).into_iter().map(row).collect()
        };
        let mirrored = |span: Span| Span::new(text.len() - span.end(), text.len() - span.start());
        let expected =
            sorted([on("+", &text, &|span| span), on("-", &reverse_complement(&text), &mirrored)].concat());
        for strategy in [Strategy::OneAutomaton, Strategy::Tests] {
            let both = setup.compile::<Counting>(&source.clone().both_strands(), strategy);
            assert_eq!(in_order(setup.streamed(&both, both.stream(), &text)), expected, "{rules} on {text}");
        }
    }
    check(250, property as fn(_, _));
}

#[test]
fn a_matrix_weighs_its_log_odds() {
    let source = Source::pattern("(?&m: term)")
        .with_file("m.jaspar", ">M1 name\nA [3 0]\nC [0 1]\nG [0 1]\nT [0 1]\n");
    let source = source.with_definition(r#"m = matrix("m.jaspar")"#).unwrap().both_strands();
    let query = wspan::Query::<Arctic>::compile(&source, &Default::default()).unwrap();
    let best = query.best("NCTN").unwrap().unwrap();
    assert_eq!([&best["match"], &best["term"], &best["strand"]], ["AG", "M1", "-"]);
    assert!(best.weight().is_close(&Arctic::parse(&(3.25f64 * 1.25).log2().to_string()).unwrap()));
}
