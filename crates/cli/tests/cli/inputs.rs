use std::io::Write;

use flate2::{Compression, write::GzEncoder};

use crate::{Folder, pipe};

const TEXT: &str = "Le garçon a goûté\r\nà la crème brûlée.";
const WORDS: &str = r"extract -e \b\w+\b";

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_saved_form_gives_the_rows_of_the_clean_file() {
    let clean = pipe(TEXT, WORDS).quiet();
    let marked = format!("\u{FEFF}{TEXT}");
    let latin1: Vec<u8> = TEXT.chars().map(|letter| letter as u8).collect();
    let forms: [(Vec<u8>, &str, bool); 10] = [
        (marked.clone().into(), "", false),
        (marked.encode_utf16().flat_map(u16::to_le_bytes).collect(), "", false),
        (marked.encode_utf16().flat_map(u16::to_be_bytes).collect(), "", false),
        (TEXT.encode_utf16().flat_map(u16::to_le_bytes).collect(), "", true),
        (latin1.clone(), "", true),
        (latin1, "--encoding latin1", false),
        (marked.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(), "", false),
        (gzip(TEXT), "", false),
        ([gzip(TEXT), vec![0; 40_000]].concat(), "", false),
        ([gzip(&TEXT[..3]), gzip(&TEXT[3..])].concat(), "", false),
    ];
    for (bytes, option, guessed) in forms {
        let folder = Folder::new().with("doc", &bytes);
        for outcome in
            [folder.run(&format!("{WORDS} {option} doc")), folder.pipe(&bytes, &format!("{WORDS} {option}"))]
        {
            assert_eq!((outcome.status, &outcome.stdout), (0, &clean));
            assert_eq!(outcome.stderr.lines().count(), usize::from(guessed));
            assert_eq!(outcome.stderr.contains("--encoding"), guessed);
        }
    }
}

#[test]
fn stray_bytes_lose_no_row() {
    let outcome = pipe(b"caf\xC3\xA9 \xFF th\xC3\xA9", WORDS);
    assert_eq!((outcome.status, outcome.rows()), (0, vec!["true 0 5 café".into(), "true 10 14 thé".into()]));
    assert!(outcome.stderr.starts_with("warning: <stdin>: "));
}

#[test]
fn folders_are_walked_by_name_without_hidden_ignored_and_binary_files() {
    let folder = Folder::new()
        .with("d/b.txt", "a")
        .with("d/a/c.txt.GZ", gzip("a"))
        .with("d/.hidden", "a")
        .with("d/.ignore", "*.log")
        .with("d/x.log", "a")
        .with("d/program", "a\0\0\0\0a");
    assert_eq!(folder.run("count -e a d").quiet().replace('\\', "/"), "d/a/c.txt.GZ\t1\nd/b.txt\t1\n");
    assert_eq!(folder.run("extract --lines -e a d").rows().len(), 2);
    let named = folder.run("count -e a d/program");
    assert_eq!((named.stdout.as_str(), named.stderr.contains("NUL")), ("2\n", true));
}

#[test]
fn an_unreadable_file_is_named_and_the_rest_are_read() {
    let folder = Folder::new().with("a", "x").with("cut.gz", &gzip("y")[..14]).with("b", "x");
    for options in ["", "--lines", "--ranked", "--top 5"] {
        let outcome = folder.run(&format!("extract {options} -e x a gone cut.gz b"));
        outcome.assert_error(&["gone: ", "cut.gz: "]);
        assert_eq!(outcome.rows().len(), 2);
    }
}

#[test]
fn lines_are_documents_whatever_ends_them() {
    for text in ["a\n\nbc\n", "a\r\n\r\nbc\r\n", "a\r\rbc\r", "a\n\r\nbc"] {
        for piece in [1, 2, 100] {
            assert_eq!(
                pipe(text, &format!(r"extract --lines --piece-bytes {piece} -e (?s)\A.*\z")).rows(),
                ["<stdin>:1 true 0 1 a", "<stdin>:2 true 0 0 ", "<stdin>:3 true 0 2 bc"]
            );
        }
    }
}

#[test]
fn a_bad_json_line_is_named_and_the_rest_are_read() {
    let lines = [
        r#"{"id": [1, {"text": "no"}], "text": "caf\u00e9"}"#,
        "",
        r#"{"text": "cut"#,
        r#"{"body": "other"}"#,
        r#"{"text": null}"#,
        r#"{"text": 7}"#,
        r#"{"text": "one\ntwo"}"#,
    ];
    let outcome = Folder::new().with("c", lines.join("\r\n")).run(&format!("{WORDS} --field text c"));
    outcome.assert_error(&["c:3: ", "c:4: there is no field `text`; the fields are (body)", "c:6: "]);
    assert_eq!(outcome.stderr.lines().count(), 3);
    assert_eq!(outcome.rows(), ["c:1 true 0 5 café", "c:7 true 0 3 one", "c:7 true 4 7 two"]);
}

#[test]
fn standard_input_is_read_once() {
    assert_eq!(Folder::new().with("a", "x").pipe("xx", "count -e x - a").quiet(), "<stdin>\t2\na\t1\n");
    pipe("x", "count -e x - -").assert_error(&["only once"]);
}

#[test]
fn json_lines_are_read_as_python_writes_them() {
    let lines = [
        r#"{"t": "NaN \"-Infinity\\", "n": [NaN, Infinity, -Infinity]}"#,
        r#"{"\udc00": 1, "t": "\ud83d\ud83e\udd80\udd80 \\ud83d"}"#,
        r#"{"t": NaN}"#,
    ];
    let run = |text: &str| pipe(text, r"extract --format csv --field t -e \A.*\z");
    let found = run(&lines.join("\n")).quiet();
    let texts: Vec<_> =
        csv::Reader::from_reader(found.as_bytes()).records().map(|row| row.unwrap()[4].to_owned()).collect();
    assert_eq!(texts, [r#"NaN "-Infinity\"#, "\u{FFFD}🦀\u{FFFD} \\ud83d"]);
    for value in ["nan", "NaNs", "1Infinity", "Infinity1", "--Infinity", "NaN,", r#""\ud8é""#, "\"\\"] {
        run(&format!(r#"{{"t": "a", "n": {value}}}"#)).assert_error(&["<stdin>:1: not a JSON object"]);
    }
    run(r#"{"t": Infinity}"#).assert_error(&["a string in `t`"]);
    run(r#"{"n": Infinity}"#).assert_error(&["the fields are (n)"]);
}

#[test]
fn a_damaged_gzip_file_is_an_error_even_with_padding() {
    let whole = gzip(TEXT);
    let cut = |bytes: usize| &whole[..whole.len() - bytes];
    for parts in
        [[cut(1), b""], [cut(12), &[0; 512]], [cut(0), b"\0\0more"], [cut(0), b"more"], [cut(0), cut(12)]]
    {
        Folder::new().with("d.gz", parts.concat()).run("count -e a d.gz").assert_error(&["d.gz: "]);
    }
}

#[test]
fn other_compressed_files_are_refused_by_name() {
    for (format, bytes) in [
        ("bzip2", &b"BZh91AY&SYa"[..]),
        ("xz", b"\xFD7zXZ\0a"),
        ("zstd", b"\x28\xB5\x2F\xFDa"),
        ("zip", b"PK\x03\x04a"),
    ] {
        let folder = Folder::new().with("d/packed", bytes).with("d/text", "BZh9a");
        let named = folder.run("count -e a d/packed");
        named.assert_error(&[&format!("compressed with {format}")]);
        assert!(!named.stderr.contains("--encoding"));
        assert_eq!(folder.run("count -e a d").quiet().replace('\\', "/"), "d/text\t1\n");
    }
}

#[test]
fn a_folder_with_nothing_to_search_gets_a_warning() {
    let folder = Folder::new().with("d/.hidden", "a").with("d/program", "a\0\0\0\0a").with("e/text", "a");
    let outcome = folder.run("extract -e a d e");
    assert_eq!((outcome.status, outcome.rows().len(), outcome.stderr.lines().count()), (0, 1, 1));
    assert!(outcome.stderr.starts_with("warning: d: no file to search"));
}
