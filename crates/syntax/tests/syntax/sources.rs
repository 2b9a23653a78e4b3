//! Automaton files, dictionaries from outside, and the serialised form.

use std::{fs, io::ErrorKind};

use wspan_semiring::Counting;
use wspan_syntax::{Source, compile};
use wspan_vset::Limits;

use crate::{rows, rules};

#[test]
fn an_automaton_file_compiles_and_its_errors_have_a_place() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let load = |semiring, weight| {
        let text = format!(
            "wspan-automaton 1\r\nsemiring {semiring}\nvariables x\n0 1 <open:x>\n1 2 é {weight}\n2 3 <close:x>\n3"
        );
        fs::write(file.path(), text).unwrap();
        Source::automaton_file(file.path())
    };
    let source = load("counting", "2").unwrap();
    assert_eq!(source.semiring(), Some("counting"));
    assert_eq!(rows::<Counting>(&source, "é"), ["é=2"]);
    let error = load("countign", "2").unwrap().check_semiring(&["counting"]).unwrap_err().to_string();
    assert!(error.contains(":2:10") && error.contains("did you mean `counting`?"), "{error}");
    let error =
        compile::<Counting>(&load("counting", "two").unwrap(), &Limits::default()).unwrap_err().to_string();
    assert!(error.contains(":5:7") && error.ends_with("|       ^^^"), "{error}");
}

#[test]
fn a_dictionary_from_outside_needs_a_free_name_and_a_file() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let source = rules("let d = /a/. R(x) :- d(x).").with_dictionary("d", file.path()).unwrap();
    assert!(
        compile::<Counting>(&source, &Limits::default())
            .unwrap_err()
            .to_string()
            .contains("supplied as a dictionary")
    );
    assert!(source.clone().with_dictionary("d", file.path()).unwrap_err().to_string().contains("twice"));
    assert!(
        source.clone().with_dictionary("a-b", file.path()).unwrap_err().to_string().contains("cannot name")
    );
    assert_eq!(source.with_dictionary("e", "gone.txt").unwrap_err().io_kind(), Some(ErrorKind::NotFound));
}

#[test]
fn the_serialised_form_needs_no_files() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    let text = r#"semiring counting. let d = dict("d.csv"). A(x) :- d(x), e(x). B() :- /b/."#;
    for (name, text) in [("q.wspan", text), ("d.csv", "a,2"), ("e.tsv", "a\t3")] {
        fs::write(path(name), text).unwrap();
    }
    let source = Source::rules_file(path("q.wspan")).unwrap().with_dictionary("e", path("e.tsv")).unwrap();
    let stored = serde_json::to_string(&source.with_rule("A")).unwrap();
    drop(folder);
    let source: Source = serde_json::from_str(&stored).unwrap();
    assert_eq!(source.semiring(), Some("counting"));
    assert_eq!(rows::<Counting>(&source, "a"), ["a=6"]);
}

#[test]
fn the_first_serialised_form_stays_readable() {
    let stored = r#"{"v1":{"kind":"pattern","query":{"name":"pattern","text":"(?&d)"},"files":{},
        "dictionaries":{"d":{"name":"d.csv","text":"a,2"}},"rule":null,"semiring":null,"warnings":[]}}"#;
    assert_eq!(rows::<Counting>(&serde_json::from_str(stored).unwrap(), "a"), ["a=2"]);
}
