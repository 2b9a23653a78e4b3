//! Output, messages and exit status depend neither on the threads nor on the size of the buffers.

use quickcheck::Gen;

use crate::Folder;

fn text(seed: u64, letters: usize) -> String {
    let mut random = Gen::from_size_and_seed(10, seed);
    (0..letters)
        .map(|_| *random.choose(&["a", "a", "b", "é", "🦀", " ", "\n", "\r\n", "\r"]).unwrap())
        .collect()
}

fn assert_like_one_thread(folder: &Folder, arguments: &str) {
    let expected = folder.run(&format!("{arguments} -j1"));
    assert!(!expected.stdout.is_empty() && expected.status != 1, "{arguments}: {expected:?}");
    for options in ["-j2", "-j3 --piece-bytes 1", "-j4 --piece-bytes 37"] {
        assert!(folder.run(&format!("{arguments} {options}")) == expected, "{arguments} {options}");
    }
}

#[test]
fn documents_in_parallel() {
    let folder =
        (0..30).fold(Folder::new(), |folder, n| folder.with(&format!("d/{n}"), text(n, 9 * n as usize)));
    let folder = folder.with("d/15-latin1", b"a\xE9b a\xE9b");
    for task in [
        "extract -n",
        "extract --limit 150",
        "extract --format table",
        "extract --format html",
        "extract --format html --top 40",
        "extract --top 40",
        "extract --ranked",
        "extract --no-overlap --threshold 3",
        "count",
        "weigh",
    ] {
        for input in ["d gone d/7", "--lines d gone"] {
            assert_like_one_thread(
                &folder,
                &format!(r"{task} -s counting -e (?<x>a(?:\w|a(?w=2))*) {input}"),
            );
        }
    }
}

#[test]
fn json_lines_in_parallel() {
    let line = |n| {
        if n % 50 == 7 { "{\n".to_owned() } else { format!("{}\n", serde_json::json!({"t": text(n, 9)})) }
    };
    let folder = Folder::new().with("c", (0..300).map(line).collect::<String>());
    assert_like_one_thread(&folder, r"extract --field t --format jsonl -e a\w* c");
}

#[test]
fn parts_of_one_file_in_parallel() {
    let folder =
        Folder::new().with("doc", [text(1, 3000).as_bytes(), b"\xFF", text(2, 3000).as_bytes()].concat());
    for query in [
        r"-e a",
        r"-e (?<x>)",
        r"-e \A.?|.?\z|\n",
        r"-e \b(?<x>\w{1,3})\b",
        r"-e ^(?<x>.{0,3})$",
        r"-e (?s)b.{0,2}(?<x>a.?).{0,3}é",
        r"-s counting -e (?s)(?<x>a|a|é)(?:.(?w=2)|a){0,3}(?<y>.b?)",
        r"-s probability -e (?s)(?<y>(?:.(?w=0.3)){1,2})(?<x>(?:a(?w=0.7)|.){0,3})",
        r"--limit 700 -e a",
    ] {
        assert_like_one_thread(&folder, &format!("extract -n {query} doc"));
    }
}

#[test]
fn every_streaming_task_shares_one_file() {
    let rules = r"A(x) :- /\b(?<x>\w+)\b/. R(x, y) :- A(x), A(y), before(x, y, 2 words), x == y, x ~ /./. R(x, y) :- A(x), A(y), near(x, y, 1 lines), x == y.";
    let folder = Folder::new().with("doc", text(3, 3000)).with("q", rules);
    for task in ["extract -n --offsets letters", "extract --no-text", "extract --top 30", "count"] {
        for query in [
            r"-e \b\w+\b",
            r"--no-overlap -e \w+",
            r"--no-overlap=shortest -e (?s)a.+b",
            r"--no-overlap=leftmost -e \S\S",
            r"-s viterbi --threshold 0.5 -e (?<x>b)(?:\S|\s(?w=0.8))+(?<y>é)",
            r#"-e (?<x>a)(?<y>b)?(?k="v") -e é\b"#,
            "-f q",
        ] {
            assert_like_one_thread(&folder, &format!("{task} {query} doc"));
        }
    }
}

#[test]
fn skipping_lines_loses_no_row() {
    let document = text(4, 6000);
    let folder = Folder::new().with("doc", &document);
    let lines = document.replace("\r\n", "\n").replace('\r', "\n");
    let found = (1..).zip(lines.split('\n')).flat_map(|(number, line)| {
        line.match_indices("bé").map(move |it| format!("doc:{number} true {} {}", it.0, it.0 + 3))
    });
    let expected: Vec<_> = found.collect();
    for options in ["-j1", "-j2 --piece-bytes 100"] {
        assert_eq!(folder.run(&format!("extract --lines --no-text {options} -e bé doc")).rows(), expected);
    }
}
