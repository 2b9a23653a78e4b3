//! What could be missed in silence gets a message, and following that gives the rows.

use crate::{Folder, pipe};

#[test]
fn following_a_warning_gives_the_rows() {
    let folder = Folder::new().with("d.txt", "paris");
    for (input, query, hint, row) in [
        (">a\nACGTACGTGA\nTTACGTACGT\n", "-e GATT", "--sequences", "a true 8 12 GATT"),
        ("Paris", "--dict d=d.txt -e (?i)(?&d)", "-i", "true 0 5 Paris"),
        ("<a> b>", "-e <.*?>", "--no-overlap=shortest", "true 0 3 <a>"),
    ] {
        assert!(folder.pipe(input, &format!("extract {query}")).stderr.contains(hint), "{query}");
        let followed = folder.pipe(input, &format!("extract {hint} {query}"));
        assert_eq!(followed.rows(), [row]);
        assert!(!followed.stderr.contains(hint), "{followed:?}");
    }
}

#[test]
fn a_bad_glob_in_an_ignore_file_gets_a_warning() {
    let outcome = Folder::new().with("d/.ignore", "{a\n").with("d/a", "a").run("extract -e a d");
    assert!(
        outcome.stderr.contains("warning") && outcome.stderr.contains("{a") && outcome.rows().len() == 1,
        "{outcome:?}"
    );
}

#[test]
fn iso_2022_jp_is_not_taken_for_ascii() {
    let outcome = pipe(b"in \x1b$BF|K\\\x1b(B", "extract -e 日本");
    assert_eq!(outcome.rows(), ["true 3 9 日本"]);
    assert!(outcome.stderr.contains("ISO-2022-JP"), "{outcome:?}");
}

#[test]
fn a_field_may_be_nested() {
    let lines = "{\"a\": {\"b\": \"x\"}}\n{\"a\": null}\n{\"a.b\": \"yx\"}\n";
    assert_eq!(
        pipe(lines, "extract --field a.b -e x").rows(),
        ["<stdin>:1 true 0 1 x", "<stdin>:3 true 1 2 x"]
    );
}

#[test]
fn a_plan_is_one_graph() {
    let graph =
        Folder::new().with("q", "R(x, y) :- /(?<x>a)/, /(?<y>.)/, x == y.").run("inspect --dot -f q").quiet();
    assert_eq!((graph.matches("digraph").count(), graph.matches("subgraph").count()), (1, 2));
}

#[test]
fn what_fstprint_writes_reads_under_the_header() {
    let printed = "0\t1\ta\t0.5\n0\t2\tb\n1\t1.25\n2\tInfinity\n";
    let folder = Folder::new().with("f", format!("wspan-automaton 1\nsemiring tropical\n{printed}"));
    assert_eq!(["a", "b"].map(|text| folder.pipe(text, "weigh --automaton f").stdout), ["1.75\n", "inf\n"]);
}

#[test]
fn a_dictionary_in_doubt_says_what_gives_the_rows() {
    // A file, the options and the listed columns before and after the hint, a part of the hint, and the row.
    for (file, before, after, hint, row) in [
        ("ab,x\ncd,y\n", ["", ":*"], [r#",columns="term,k""#, ":*"], "columns =", "0 2 ab x"),
        ("term,kind\nab,x\n", ["", ""], [r#",columns="term,kind""#, ""], "\"term, kind\"", "0 2 ab"),
        ("term,id\nab,x\n", ["", ":k"], ["", ":k=id"], "`k = id`", "0 2 ab x"),
        ("GATTACAGATTACA\n", ["", ""], [",iupac", ""], "`iupac`", "4 18 GATTACAGATTACA"),
        ("name,id\nab,x\n", [r#",columns="term,id""#, ""], [r#",columns="name,id""#, ""], "repeat", "0 2 ab"),
    ] {
        let run = |[options, listed]: [&str; 2]| {
            let command = format!(r#"extract --let d=dict("d.csv"{options}) -e (?&d{listed})"#);
            Folder::new().with("d.csv", file).pipe("ab TGATTACAGATTACAT", &command)
        };
        assert!(run(before).stderr.contains(hint), "{:?}", run(before));
        let followed = run(after);
        assert_eq!((followed.rows(), &*followed.stderr), (vec![format!("true {row}")], ""));
    }
}

#[test]
fn a_dictionary_that_would_find_nothing_gets_a_warning() {
    for (name, file, hint) in
        [("d.txt", "\"term\" \"id\"\n\"1\" \"ab\" \"x\"\n", "tabs"), ("d.csv", "id,name\nx,ab\n", "`term`")]
    {
        let pattern = if name == "d.csv" { "(?&d:id)" } else { "(?&d)" };
        let outcome =
            Folder::new().with(name, file).pipe("ab", &format!("extract --dict d={name} -e {pattern}"));
        assert!(outcome.stderr.contains(hint), "{outcome:?}");
    }
}

#[test]
fn a_header_shows_the_delimiter() {
    let folder = Folder::new().with("d.csv", "term,id\nab,1;2\ncd,3;4\n").with("e.csv", ",term\n0,ab\n");
    assert_eq!(folder.pipe("ab", "extract --dict d=d.csv -e (?&d:id)").rows(), ["true 0 2 ab 1;2"]);
    assert_eq!(folder.pipe("ab", "extract --dict d=e.csv -e (?&d)").rows(), ["true 0 2 ab"]);
}

#[test]
fn options_that_would_mislead_are_refused() {
    assert!(pipe("a", "extract --no-overlap shortest -e a").stderr.contains("--no-overlap=shortest"));
    assert!(pipe(">a\nA\n", "extract --sequences -n -e A").stderr.contains("cannot be used with"));
    let rules = "R(x, y) :- /(?<x>a)/, /(?<y>b)/, not near(x, y, 1 word).";
    assert!(Folder::new().with("q", rules).pipe("a", "extract -f q").stderr.contains("not Close(x)"));
}
