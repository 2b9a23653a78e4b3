#![no_main]

use std::sync::LazyLock;

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [choice, atom, content @ ..] = bytes else { return };
    let name = ["terms.txt", "terms.tsv", "terms.CSV"][usize::from(*choice) % 3];
    let options = [
        "",
        ", ignore_case",
        ", anywhere",
        ", edits = 1, edit_weight = 2",
        ", loose",
        ", loose, edits = 1",
        ", iupac",
        r#", columns = "term, a, weight""#,
    ][usize::from(*choice) / 3 % 8];
    let atom =
        ["terms(x)", "terms(x, term)", "terms(x, a)", "/(?<x>(?&terms: *){s<=1})/"][usize::from(*atom) % 4];
    let path = FOLDER.path().join(name);
    std::fs::write(&path, content).unwrap();
    wspan_fuzz::run(wspan::Source::rules(&format!("let terms = dict({path:?}{options}). R(x) :- {atom}.")));
});
