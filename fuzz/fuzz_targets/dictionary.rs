#![no_main]

use std::sync::LazyLock;

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, content)) = bytes.split_first() else { return };
    let name = ["terms.txt", "terms.tsv", "terms.CSV"][usize::from(choice) % 3];
    let options =
        ["", ", ignore_case", ", anywhere", ", edits = 1, edit_weight = 2"][usize::from(choice) / 3 % 4];
    let path = FOLDER.path().join(name);
    std::fs::write(&path, content).unwrap();
    wspan_fuzz::run(wspan::Source::rules(&format!("let terms = dict({path:?}{options}). R(x) :- terms(x).")));
});
