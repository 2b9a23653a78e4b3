use std::{env, io::Write, process::Command};

use serde_json::{Value, json};

use crate::{Folder, pipe};

/// Uses the page as a reader would, and leaves what it saw in the page.
const READER: &str = r#"<script>
const texts = (selector) => [...document.querySelectorAll(selector)].map((element) => element.textContent);
const seen = { text: texts("section p")[0], before: texts("mark.chosen") };
document.querySelectorAll("tbody tr")[1].click();
seen.chosen = texts("mark.chosen").join("");
seen.overlap = document.querySelector("mark[title$='2']").textContent;
document.querySelectorAll("th button")[1].click();
seen.sorted = texts("td.weight");
seen.arrow = document.querySelector("th[aria-sort]").getAttribute("aria-sort");
document.querySelector("mark").click();
seen.row = texts("tr.chosen td.weight");
seen.attacked = "attacked" in window;
seen.elements = document.querySelectorAll("main script, main img").length;
const json = JSON.stringify(seen).replace(/[<>&]/g, (letter) => "\\u00" + letter.charCodeAt(0).toString(16));
document.documentElement.textContent = `SEEN${json}SEEN`;
</script>"#;

#[cfg(unix)]
fn is_root(folder: &Folder) -> bool {
    std::os::unix::fs::MetadataExt::uid(&folder.0.path().metadata().unwrap()) == 0
}

#[cfg(not(unix))]
fn is_root(_: &Folder) -> bool {
    false
}

#[test]
fn a_browser_shows_a_clicked_row_and_runs_nothing_of_the_document() {
    let folders: Vec<_> = env::split_paths(&env::var_os("PATH").unwrap()).collect();
    let names = ["chromium", "chromium-browser", "google-chrome"];
    let Some(browser) =
        folders.iter().flat_map(|at| names.map(|name| at.join(name))).find(|path| path.is_file())
    else {
        assert!(env::var_os("CI").is_none(), "Chromium must be on PATH in CI");
        // The test harness would swallow `eprintln!`.
        return writeln!(std::io::stderr(), "skipped the browser test: Chromium is not on PATH").unwrap();
    };
    let text = "one two three </p><script>attacked=1</script> <img src=x onerror='attacked=1'> &lt;";
    let query = r"one\x20two(?w=9)|two\x20three(?w=10)|<script>.*</script>(?w=2)";
    let page = pipe(text, &format!("extract --format html -s counting -e {query}")).quiet();
    let folder = Folder::new().with("report.html", page + READER);
    let output = Command::new(browser)
        .args([
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-sync",
            "--dump-dom",
        ])
        .args(["--disable-background-networking", "--disable-component-update"])
        .args(is_root(&folder).then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", folder.0.path().join("profile").display()))
        .arg(folder.0.path().join("report.html"))
        .output()
        .unwrap();
    let dom = String::from_utf8(output.stdout).unwrap();
    let seen =
        dom.split("SEEN").nth(1).unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    assert_eq!(
        serde_json::from_str::<Value>(seen).expect(&dom),
        json!({
            "text": text, "before": [], "chosen": "two three", "overlap": "two", "sorted": ["2", "9", "10"],
            "arrow": "ascending", "row": ["9"], "attacked": false, "elements": 0,
        })
    );
}

#[test]
fn a_large_result_is_cut_short_and_says_so() {
    let page = |rows: usize, options| {
        let text = format!("{}{}", "é ".repeat(rows), "-".repeat(200_000));
        pipe(text, &format!("extract --format html {options} -e é")).quiet()
    };
    for (rows, options, shown, cut) in [
        (5000, "", 5000, false),
        (5001, "", 5000, true),
        (6000, "--ranked", 5000, true),
        (6000, "--limit 7", 7, false),
    ] {
        let page = page(rows, options);
        assert_eq!((page.matches("<tr tabindex").count(), page.contains("rest are left out")), (shown, cut));
        assert!(page.contains("bytes left out") && page.len() < 2_000_000);
    }
}

#[test]
fn right_to_left_text_is_isolated_from_its_offsets() {
    let page = Folder::new().with("אב", "שלום").run("extract --format html --lines -e שלום אב").quiet();
    assert!(page.contains(r#"<bdi>שלום</bdi> <small dir="ltr">0..8</small>"#));
    assert_eq!(page.matches(r#"<bdi dir="ltr">אב:1</bdi>"#).count(), 2);
}

#[test]
fn the_arrow_follows_the_numbers_and_labels_have_a_legend() {
    for semiring in ["viterbi", "tropical"] {
        let query = r#"a(?kind="first")(?w=0.5)|b(?kind="second")(?w=0.25)"#;
        let page = pipe("ab", &format!("extract --ranked --format html -s {semiring} -e {query}")).quiet();
        let markup = &page[page.find("</style>").unwrap()..page.find("<script").unwrap()];
        // The page sorts by these places, ascending at first.
        let place = |weight: &str| {
            markup.split_once(&format!(r#"">{weight}<"#)).unwrap().0.rsplit_once('"').unwrap().1
        };
        assert_eq!(["0.25", "0.5"].map(place), ["0", "1"]);
        let legend = markup.split_once("legend").unwrap().1.split_once("<section").unwrap().0;
        assert!(legend.contains("first") && legend.contains("second"), "{legend}");
    }
}
