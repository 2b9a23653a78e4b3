//! Dictionaries and rule files as editors and spreadsheets save them.

use std::fs;

use wspan_semiring::{Boolean, Tropical};
use wspan_syntax::{Loader, Source, compile};
use wspan_vset::Limits;

use crate::rows;

const DOCUMENT: &str = "Zürich; Paris, Texas; term; Places; 5\" disk";
const CLEAN: [&str; 2] = ["Zürich=0.5", "Paris, Texas=1.25"];

/// The rows on [`DOCUMENT`] and the warnings, or the error.
fn load(loader: &Loader, name: &str, bytes: impl AsRef<[u8]>) -> Result<(Vec<String>, String), String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    let source = loader
        .pattern("(?&d)")
        .with_dictionary("d", folder.path().join(name))
        .map_err(|it| it.to_string())?;
    let compiled = compile::<Tropical>(&source, &Limits::default()).map_err(|it| it.to_string())?;
    Ok((rows::<Tropical>(&source, DOCUMENT), compiled.warnings().join("\n")))
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|letter| letter as u8).collect()
}

#[test]
fn ordinary_forms_read_like_the_clean_file() {
    for (name, text) in [
        ("d.tsv", "Zürich\t0.5\nParis, Texas\t1.25\n"),
        ("d.TXT", "Zürich\t0.5\r\nParis, Texas\t1.25"),
        ("d", "Zürich\t\t\t1/2\rParis, Texas\t1,25\r\u{1a}"),
        ("d.txt", "\u{feff}term\tWeight\n\n \t \n Zürich\u{a0} \t 0.5 \n\"Paris, Texas\"\t1.25\t\n"),
        ("d.CSV", "Zürich,0.5\n\"Paris, Texas\",1.25\n"),
        (
            "d.csv",
            "Places,\n\"as of May, 2020\",draft\n,\nterm,SCORE\n \"Zürich\" , \"0,5\"\n \"Paris, Texas\",1.25,\n",
        ),
        ("d.csv", "term;cost\nZürich;0,5\nParis, Texas;1,25\n;\n"),
        ("d.csv", "Zürich;0,5\nParis, Texas;1,250\n"),
        ("d.csv", "sep=;\nZürich;0.5\nParis, Texas;1.250\n"),
        ("d.csv", "Zürich\t0.5\nParis, Texas\t1.25\n"),
        ("d.csv", "Zürich|0.5\nParis, Texas|1.25\n"),
        ("d.csv", ",Places\n,term,confidence,note\n,Zürich,0.5,\"two\nlines\"\n,\"Paris, Texas\",1.25,7\n"),
        ("d.csv", "weight,term\n0.5,Zürich\n1.25,\"Paris, Texas\"\n"),
        ("d.tsv", "Places\nScore\tname\tnote\n1/2\tZürich\tcity\n1.25\tParis, Texas\n"),
        ("d.csv", "Places\nweight;term\n0,5;Zürich\n1,25;Paris, Texas\n"),
        ("d.txt", "weight;term\n0,5;Zürich\n1,25;Paris, Texas\n"),
        ("d.txt", "term;weight\nZürich;0,5\nParis, Texas;1,25\n"),
    ] {
        assert_eq!(
            load(&Loader::new(), name, text),
            Ok((CLEAN.map(String::from).into(), String::new())),
            "{text:?}"
        );
    }
}

#[test]
fn a_quote_inside_a_term_is_a_letter() {
    for (name, text) in [("d.txt", "5\" disk\n\"a\" b"), ("d.csv", "5\" disk"), ("d.csv", "\"5\"\" disk\"")] {
        assert_eq!(
            load(&Loader::new(), name, text),
            Ok((vec!["5\" disk=0".into()], String::new())),
            "{text:?}"
        );
    }
}

#[test]
fn weights_may_be_left_out() {
    for text in ["Zürich\nParis, Texas;\nterm ;\n", "weight;term\n;Zürich\n;Paris, Texas\n0;term"] {
        let expected = ["Zürich=0", "Paris, Texas=0", "term=0"].map(String::from).into();
        assert_eq!(load(&Loader::new(), "d.csv", text), Ok((expected, String::new())), "{text:?}");
    }
}

#[test]
fn a_first_term_may_be_a_name_for_weights() {
    let source = Source::pattern("(?&d)").with_csv_dictionary("d", "cost,2\n7,3").unwrap();
    assert_eq!(rows::<Tropical>(&source, "cost 7 2 3"), ["cost=2", "7=3"]);
}

#[test]
fn truth_values_may_be_in_any_case() {
    for text in ["a,TRUE\nb,FALSE\nc,True", "a;TRUE\nb;False\nc", "score,name\nTRUE,a\nFALSE,b\nTRUE,c"] {
        let source = Source::pattern("(?&d)").with_csv_dictionary("d", text).unwrap();
        assert_eq!(rows::<Boolean>(&source, "a b c"), ["a=true", "c=true"], "{text:?}");
    }
}

#[test]
fn encodings() {
    let text = "Zürich\t0.5\r\nParis, Texas\t1.25\r\n";
    let (marked, named) = (format!("\u{feff}{text}"), Loader::new().encoding("latin1".parse().ok()));
    for (loader, bytes, guessed) in [
        (&Loader::new(), utf16(&marked, u16::to_le_bytes), false),
        (&Loader::new(), utf16(&marked, u16::to_be_bytes), false),
        (&Loader::new(), utf16(text, u16::to_le_bytes), true),
        (&Loader::new(), latin1(text), true),
        (&named, latin1(text), false),
        (&named, text.into(), false),
    ] {
        let (rows, warnings) = load(loader, "d.tsv", bytes).unwrap();
        assert_eq!(rows, CLEAN);
        assert_eq!(warnings.matches("guessed the encoding").count(), usize::from(guessed));
    }
}

#[test]
fn what_is_skipped_or_in_doubt_gets_a_warning() {
    for (name, text, expected, warning) in [
        ("d.csv", "term,price\nZürich,2", &["Zürich=2"][..], "d.csv:1: skipped the first row"),
        ("d.csv", "Zürich,2,city", &["Zürich=2"], "d.csv:1: ignored the cells"),
        ("d.tsv", "Zürich,0.5\nParis,2", &[], "d.tsv:1: read `Zürich,0.5` as a term"),
        ("d.tsv", "Zürich\t2\nParis 0.5", &["Zürich=2"], "d.tsv:2: read `Paris 0.5` as a term"),
        ("d.txt", "\"Paris\nterm\nPlaces\"", &[], "d.txt:1: a quoted term spans several lines"),
        ("d.txt", "a\nParis,\u{a0}Texas", &[], "d.txt:2: a term has a no-break space"),
        ("d.csv", "Zürich\nterm\nParis;", &["Zürich=0", "term=0"], "d.csv:3: read `Paris;` as one term"),
        ("d.csv", "Zürich\nParis;France", &["Zürich=0"], "d.csv:2: read `Paris;France` as one term"),
        ("d.json", "Zürich", &["Zürich=0"], "read as .txt"),
        ("d.csv", "term,weight\n", &[], "has no terms"),
    ] {
        let (rows, warnings) = load(&Loader::new(), name, text).unwrap();
        assert_eq!(rows, expected, "{text:?}");
        assert!(warnings.contains(warning), "{warnings}");
    }
}

#[test]
fn what_is_wrong_or_ambiguous_is_an_error_with_its_line() {
    for (name, text, place, cause) in [
        ("d.tsv", "a\t1\r\rb\tlots", "d.tsv:3:3", "`lots`"),
        ("d.tsv", "a\t1\nterm\tweight", "d.tsv:2:6", "header must come before"),
        ("d.tsv", "a\t1\n\t2", "d.tsv:2:1", "no term"),
        ("d.tsv", "\t1\n\t2", "d.tsv:1:1", "no term"),
        ("d.tsv", "a\t1\nb\t1,250.5", "d.tsv:2:3", "no mark for thousands"),
        ("d.tsv", "a\t1,000", "d.tsv:1:3", "ambiguous"),
        ("d.csv", "a;0,5\nb;1.000", "d.csv:2:3", "ambiguous"),
        ("d.csv", "term;weight\na;750\nb;12.000", "d.csv:3:3", "`12000` for thousands"),
        ("d.csv", "a;2.500", "d.csv:1:3", "`2.5000` for decimals"),
        ("d.csv", "a,\"1,000\"\nb,750", "d.csv:1:3", "ambiguous"),
        ("d.tsv", "a\t\"1,000\"\nb\t0.5", "d.tsv:1:3", "ambiguous"),
        ("d.csv", "weight,term\n1,a\nlots,b", "d.csv:3:1", "`lots`"),
        ("d.csv", "weight,term\n1,a\n2", "d.csv:3:1", "no term"),
        ("d.csv", "a,0,5", "d.csv:1:3", "too many cells"),
        ("d.csv", "a\nParis, Texas", "d.csv:2:8", "quote a term"),
        ("d.csv", "a;France\nb;Peru", "d.csv:2:3", "`Peru`"),
        ("d.csv", "a,1\n\"b,2\nc,3", "d.csv:2:1", "quote does not close"),
        ("d.xlsx", "PK\u{3}\u{4}\0\0\0\0\u{8}", "d.xlsx", "not a text file"),
    ] {
        let error = load(&Loader::new(), name, text).unwrap_err();
        assert!(error.contains(place) && error.contains(cause), "{error}");
    }
}

#[test]
fn a_rule_file_means_the_same_however_it_is_saved() {
    let text = "# é\nlet d = dict(\"d.txt\").\nR(x) :- /(?<x>(?&d)\né)/.\n";
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("d.txt"), "a").unwrap();
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    for bytes in
        [text.replace('\n', "\r").into(), utf16(&marked, u16::to_le_bytes), marked.into(), latin1(text)]
    {
        fs::write(folder.path().join("q.wspan"), bytes).unwrap();
        let source = Source::rules_file(folder.path().join("q.wspan")).unwrap();
        assert_eq!(rows::<Tropical>(&source, "a\né"), ["a\né=0"]);
    }
}

/// The files are as the first release had them, and must never be changed.
#[test]
fn files_of_the_first_release_still_read() {
    let file = |name| {
        Source::rules_file(format!("{}/tests/syntax/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
    };
    assert_eq!(
        rows::<wspan_semiring::Viterbi>(&file("jobs.wspan"), "Al Ng joined Northwind"),
        ["Al Ng,Northwind=0.8"]
    );
    let ranked = rows::<Tropical>(&file("motif.wspan"), &format!("TTGACG{}TATAAT", "C".repeat(16)));
    assert_eq!(ranked, ["TTGACG,TATAAT=1.5"]);
}
