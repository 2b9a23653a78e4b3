use serde_json::{Value, json};

use crate::pipe;

const HOSTILE: &str = "a\t\"b\",\\\r\n\x1B[2J\u{9B}\x01é";

#[test]
fn tsv_has_a_header_and_one_line_a_row() {
    assert_eq!(
        pipe(HOSTILE, r"extract -e (?s)\A(?<x>.*)\z").quiet(),
        "weight\tx.start\tx.end\tx.text\ntrue\t0\t18\ta\\t\"b\",\\\\\\r\\n\\u001b[2J\\u009b\\u0001é\n"
    );
    assert_eq!(pipe("ab", "extract --no-text -e b").quiet(), "weight\tmatch.start\tmatch.end\ntrue\t1\t2\n");
}

#[test]
fn without_rows_only_tsv_and_csv_print_anything() {
    let headers = [
        ("tsv", "weight\tx.start\tx.end\n"),
        ("csv", "weight,x.start,x.end\n"),
        ("jsonl", ""),
        ("table", ""),
    ];
    for (format, header) in headers {
        let outcome = pipe("a", &format!("extract --no-text --format {format} -e (?<x>b)"));
        assert_eq!((outcome.status, outcome.stdout.as_str()), (1, header));
    }
}

#[test]
fn csv_reads_back_and_runs_no_formula() {
    let cell = |text: &str| {
        let output = pipe(text, r"extract --format csv -s tropical -e (?s)\A(?<x>.*)\z(?w=-1.5)").quiet();
        let record = csv::Reader::from_reader(output.as_bytes()).records().next().unwrap().unwrap();
        assert_eq!(&record[0], "-1.5");
        record[3].to_owned()
    };
    for text in [HOSTILE, "-12.5", "a;=1+1", ""] {
        assert_eq!(cell(text), text);
    }
    for formula in ["=1+1", "+A1", "-1+A1", "@SUM(A1,A2)", " =1", "\t=1"] {
        assert_eq!(cell(formula), format!("'{formula}"));
    }
}

#[test]
fn jsonl_is_as_documented() {
    assert_eq!(
        pipe("Carter", "extract --format jsonl -s viterbi -e (?<who>Carter)(?w=0.9)").quiet(),
        "{\"doc\":\"<stdin>\",\"weight\":0.9,\"spans\":{\"who\":{\"start\":0,\"end\":6,\"text\":\"Carter\"}}}\n"
    );
    let output = pipe(HOSTILE, r"extract --format jsonl -n -e (?s)\A(?<x>.*)\z").quiet();
    let row: Value = serde_json::from_str(&output).unwrap();
    assert_eq!((&row["spans"]["x"]["text"], &row["line"]), (&json!(HOSTILE), &json!(1)));
}

#[test]
fn a_json_weight_that_a_double_would_change_is_a_string() {
    for (semiring, weight, expected) in [
        ("boolean", "true", json!(true)),
        ("counting", "9007199254740992", json!(1_u64 << 53)),
        ("counting", "9007199254740993", json!("9007199254740993")),
        ("integer", "-9007199254740993", json!("-9007199254740993")),
        ("probability", "1e-300", json!(1e-300)),
        ("probability", "1e-320", json!("1e-320")),
        ("rational", "1/4", json!("0.25")),
        ("viterbi --exact", "1/3", json!("1/3")),
        ("access", "S", json!("S")),
    ] {
        let output = pipe("a", &format!("extract --format jsonl -s {semiring} -e a(?w={weight})")).quiet();
        assert_eq!(serde_json::from_str::<Value>(&output).unwrap()["weight"], expected);
    }
}

#[test]
fn the_table_aligns_wide_letters_and_shortens_long_texts() {
    let text = format!("東京 1\nab\x1B 2\n{} 3\n", "x".repeat(100));
    let short = format!("{}…{}", "x".repeat(20), "x".repeat(19));
    assert_eq!(
        pipe(text, r"extract --format table -e ^(?<x>\S+)\x20(?<y>\d)").quiet().lines().collect::<Vec<_>>(),
        [
            format!("weight  x.span   {:40}  y.span    y", "x"),
            format!("true    0..6     {:38}  7..8      1", "東京"),
            format!("true    9..12    {:40}  13..14    2", r"ab\u001b"),
            format!("true    15..115  {short}  116..117  3"),
        ]
    );
}

#[test]
fn line_numbers_follow_every_kind_of_line_end() {
    for options in ["", "--piece-bytes 1", "--no-overlap"] {
        let outcome = pipe("a\r\nb\rc\n\nd", &format!(r"extract -n --no-text {options} -e \w"));
        assert_eq!(outcome.rows(), ["1 true 0 1", "2 true 3 4", "3 true 5 6", "5 true 8 9"]);
    }
}

#[test]
fn messages_do_not_pass_control_letters_on() {
    pipe("", "extract -e a \x1B[2J.txt").assert_error(&[r"\u001b[2J.txt"]);
}

#[test]
fn help_completions_and_the_manual_page_name_the_options() {
    for command in ["extract --help", "completions bash", "completions zsh", "completions fish", "man"] {
        let output = pipe("", command).quiet().replace(r"\-", "-");
        assert!(output.contains("no-overlap") && output.contains("max-search"), "{command}");
    }
    assert!(pipe("", "--help").quiet().contains("Examples:"));
}
