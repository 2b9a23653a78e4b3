use wspan_dynamic::Limit;

use crate::{Folder, pipe};

/// A document, and a command that needs more than a little of the limit.
fn workload(limit: Limit) -> (String, &'static str) {
    match limit {
        Limit::States | Limit::Transitions => ("a".repeat(50), "extract -e a{50}"),
        Limit::Variables => ("abc".to_owned(), "extract -e (?<x>a)(?<y>b)(?<z>c)"),
        Limit::WeightBits => ("a".repeat(100), r"extract -s counting -e \A(?:a(?w=3))*\z"),
        Limit::Rows => ("a".repeat(10), "extract -s integer --ranked -e a+"),
        Limit::Search => ("ab".repeat(8), AMBIGUOUS),
        Limit::Memory => ("a".repeat(60), "extract -e a+"),
        _ => panic!("{limit:?} has no test"),
    }
}

/// Each branch favours other spans, so the bound of a sum is loose.
const AMBIGUOUS: &str = r"extract -s counting --ranked -e \A(?:(?:.(?w=2))*(?<x>.)(?<y>.*).*|.*(?<x>.)(?<y>(?:.(?w=2))*).*|.*(?<x>.)(?<y>.*)(?:.(?w=2))*)\z";

#[test]
fn each_limit_gives_all_rows_just_below_it_and_a_refusal_past_it() {
    for &limit in Limit::ALL {
        let ((text, command), flag) = (workload(limit), format!("--max-{}", limit.name()));
        let folder = Folder::new().with("doc", text);
        let expected = folder.run(&format!("{command} doc")).quiet();
        let run = |value: usize| folder.run(&format!("{command} {flag} {value} doc"));
        let values: Vec<usize> = (0..1 << 16).collect();
        let needed = values.partition_point(|&value| run(value).status == 2);
        assert!(needed > 1, "{flag}");
        assert_eq!(run(needed).quiet(), expected);
        let refused = run(needed - 1);
        refused.assert_error(&["limit", &flag]);
        assert!(expected.starts_with(&refused.stdout), "{flag}");
    }
}

#[test]
fn a_merged_ranking_is_right_until_a_search_runs_out_of_budget() {
    let text = ["ab", &"ab".repeat(8), "abab", &"a".repeat(30)].join("\n");
    let weights = |options: &str| {
        let outcome = pipe(&text, &format!("{AMBIGUOUS} --lines {options}"));
        let weights: Vec<_> =
            outcome.rows().iter().map(|row| row.split(' ').nth(1).unwrap().to_owned()).collect();
        (outcome.status, weights)
    };
    let (_, all) = weights("");
    let mut refusals = 0;
    for budget in [1, 4, 16, 64, 256] {
        for top in ["", "--top 300"] {
            let (status, some) = weights(&format!("{top} --max-search {budget}"));
            assert!(all.starts_with(&some) && (status == 2 || some.len() >= 300));
            refusals += usize::from(status == 2);
        }
    }
    assert!(refusals > 0);
}

#[test]
fn rows_held_for_a_merged_ranking_are_limited() {
    let run = |options| pipe("a\na\na", &format!("extract --lines -e a {options}"));
    assert_eq!(run("--ranked --max-rows 3").rows().len(), 3);
    run("--ranked --max-rows 2").assert_error(&["limit", "--max-rows", "--top"]);
    assert_eq!(run("--top 2 --max-rows 2").rows().len(), 2);
}

#[test]
fn memory_takes_a_unit_and_bounds_a_long_line_and_a_merged_ranking() {
    let folder = Folder::new().with("long", "a".repeat(3_000_000)).with("short", "a\n".repeat(15_000));
    for (task, file) in
        [("--lines -e b", "long"), ("--ranked -e b", "long"), ("--lines --ranked -e a", "short")]
    {
        folder
            .run(&format!("extract --max-memory 2M {task} {file}"))
            .assert_error(&["limit", "--max-memory"]);
        assert!(folder.run(&format!("extract --max-memory 0.5GiB {task} {file}")).status < 2);
    }
    assert_eq!(folder.run(r"extract --max-memory 2M --top 2 -e \Aa|a\z long").rows().len(), 2);
    folder.run("extract --max-memory 2X -e a long").assert_error(&["500M"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_limit_on_the_address_space_gives_an_error_and_no_abort() {
    let folder = Folder::new().with("doc", "ab ".repeat(2_000_000));
    let script =
        format!("ulimit -v 250000; exec {} extract -j1 --limit 3 --no-text -e '(?s).+' doc", crate::WSPAN);
    let output =
        std::process::Command::new("sh").args(["-c", &script]).current_dir(&folder.0).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("--max-memory"));
}
