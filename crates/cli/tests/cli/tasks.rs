use crate::{Folder, pipe};

/// A row for each bracket, which costs the letters in it.
const BRACKETS: &str = r"-s tropical -e \[(?<x>(?:a(?w=1))*)\]";

fn brackets(costs: impl IntoIterator<Item = usize>) -> String {
    costs.into_iter().map(|cost| format!("[{}]", "a".repeat(cost))).collect()
}

#[test]
fn ranking_is_merged_across_documents() {
    // The second has too many rows to be ranked at once, and the third is too long.
    let documents =
        [vec![5, 0, 9], (0..3000).map(|n| 1 + n % 7).collect(), vec![2, 70_000, 11], vec![], vec![3]];
    let texts = documents.clone().map(brackets);
    let mut costs = documents.concat();
    costs.sort_unstable();
    let folder = (0..5).fold(Folder::new(), |folder, n| folder.with(&format!("d/{n}"), &texts[n]));
    let folder = folder.with("lines", texts.join("\n"));
    for input in ["d", "--lines lines"] {
        for (options, count) in [
            ("--ranked", costs.len()),
            ("--top 1", 1),
            ("--top 500", 500),
            ("--ranked --limit 2 --top 9", 2),
            ("--top 99999999999", costs.len()),
            ("--ranked --threshold 1", 430),
            ("--ranked --no-overlap --threshold 0.5", 1),
        ] {
            let outcome = folder.run(&format!("extract {options} {BRACKETS} {input}"));
            let mut rows = outcome.rows();
            let weights: Vec<usize> =
                rows.iter().map(|row| row.split(' ').nth(1).unwrap().parse().unwrap()).collect();
            assert_eq!(weights, costs[..count], "{options} {input}");
            rows.sort();
            rows.dedup();
            assert_eq!((outcome.status, rows.len()), (0, count));
        }
    }
}

#[test]
fn overlaps_are_dropped_within_each_document() {
    let outcome = pipe("aaa\naa", "extract --lines --no-overlap -e a+");
    assert_eq!(outcome.rows(), ["<stdin>:1 true 0 3 aaa", "<stdin>:2 true 0 2 aa"]);
}

#[test]
fn a_threshold_may_be_negative() {
    let outcome = pipe("abc", "extract -s tropical --threshold -1.5 -e a(?w=-1.5)|b(?w=-1)|c(?w=-2)");
    assert_eq!(outcome.rows(), ["-1.5 0 1 a", "-2 2 3 c"]);
}

#[test]
fn a_limit_counts_rows_across_documents() {
    assert_eq!(pipe("aa\naa\naa", "extract --lines --limit 3 -e a").rows().len(), 3);
    for options in ["--limit 0", "--top 0", "--lines --top 0"] {
        let none = pipe("aa", &format!("extract {options} -e a"));
        assert_eq!((none.status, none.rows().len()), (1, 0));
    }
}

#[test]
fn a_task_that_cannot_be_done_is_refused_even_without_a_document() {
    pipe("", "extract --lines --ranked -s provenance -e a").assert_error(&["provenance", "order"]);
    pipe("", "extract --lines --threshold 2 -s viterbi -e a").assert_error(&["viterbi"]);
    pipe("", "weigh --lines --span nobody=0..0 -e a").assert_error(&["nobody"]);
}

#[test]
fn count_gives_a_number_for_each_input() {
    let folder = Folder::new().with("a", "xx\nx").with("empty", "");
    for options in ["", "--lines --piece-bytes 1"] {
        assert_eq!(folder.run(&format!("count {options} -e x+ a")).quiet(), "4\n");
        assert_eq!(folder.run(&format!("count {options} -e x+ a empty a")).quiet(), "a\t4\nempty\t0\na\t4\n");
        let none = folder.run(&format!("count {options} -e y a"));
        assert_eq!((none.status, none.stdout.as_str()), (1, "0\n"));
    }
}

#[test]
fn weigh_gives_a_weight_for_each_document() {
    let weigh = |text, options| pipe(text, &format!("weigh -s counting {options} -e (?<x>é+)(?w=2)"));
    assert_eq!(weigh("éé", "").quiet(), "6\n");
    assert_eq!(weigh("éé", "--span x=0..4").quiet(), "2\n");
    assert_eq!(weigh("é\nb", "--lines").quiet(), "<stdin>:1\t2\n<stdin>:2\t0\n");
    assert_eq!(weigh("éb", "--span x=2..3").status, 1);
    weigh("é", "--span x=0..1").assert_error(&["splits a letter"]);
    weigh("é", "--span x=0..3").assert_error(&["out of range"]);
    weigh("é", "--span x=2..0").assert_error(&["ends before it starts"]);
}

#[test]
fn queries_come_from_rule_files_and_dictionaries() {
    let folder = Folder::new()
        .with("q.wspan", "semiring counting.\nA(x) :- /(?<x>a)(?w=2)/.\nB(y) :- /(?<y>b)/.\n")
        .with("d.tsv", "ab\t3\n");
    assert_eq!(folder.pipe("ab", "extract -f q.wspan").rows(), ["1 1 2 b"]);
    assert_eq!(folder.pipe("ab", "extract -f q.wspan --rule A").rows(), ["2 0 1 a"]);
    assert_eq!(folder.pipe("ab", "extract -s counting --dict d=d.tsv -e (?&d)").rows(), ["3 0 2 ab"]);
    assert!(folder.run("inspect -f q.wspan").quiet().contains("counting"));
    assert!(folder.run("inspect --dot -f q.wspan").quiet().starts_with("digraph"));
    folder.run("extract -f gone.wspan").assert_error(&["gone.wspan"]);
}

#[test]
fn ties_come_by_document_and_start_whatever_the_threads_and_windows() {
    let folder = Folder::new().with("a", "a bb ccc dddd\n".repeat(3_000)).with("b", "e f");
    for input in ["a", "b a", "--lines a"] {
        let run = |options: &str| {
            folder.run(&format!(r"extract -s viterbi -e \b\w+\b(?w=0.5) {options} {input}")).rows()
        };
        let listed = run("");
        assert_eq!(run("--ranked"), listed);
        for options in ["-j1", "-j3 --piece-bytes 100"] {
            assert_eq!(run(&format!("--top 7 {options}")), listed[..7]);
        }
    }
}

#[test]
fn inspect_says_how_a_task_prunes() {
    let pruning = |options: &str| {
        let text = pipe("", &format!("inspect {options}")).quiet();
        text.split_once("pruning:").map(|(_, lines)| lines.trim().to_owned()).unwrap_or_default()
    };
    let primer = "-s tropical -e (?:a|[^a](?w=1))(?:b|[^b](?w=1))";
    assert_eq!(pruning(primer), "");
    assert!(pruning(&format!("{primer} --threshold 1")).contains("sifted by their first"));
    assert!(pruning(&format!("{primer} --threshold -1")).contains("no text is scanned"));
    assert!(pruning("-s viterbi --top 3 -e a(?:.(?w=0.9))*b").contains("holds no text"));
    assert!(pruning("-s integer --top 3 -e a(?w=-1)").starts_with("no"));
}
