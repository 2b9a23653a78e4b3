//! The manual agrees with the code.

use std::{fs, path::Path};

use wspan::{Limit, Limits};

fn read(path: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path);
    fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

#[test]
fn each_page_with_rust_examples_is_a_doctest() {
    let doctests = read("crates/wspan/src/manual.rs");
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs")).unwrap() {
        let page = format!("docs/{}", entry.unwrap().file_name().to_str().unwrap());
        assert!(
            !page.ends_with(".md") || !read(&page).contains("```rust") || doctests.contains(&page),
            "{page}"
        );
    }
}

#[test]
fn the_table_of_limits_has_each_default() {
    let page = read("docs/limits.md").replace(',', "");
    for &limit in Limit::ALL {
        let value = if limit == Limit::Memory {
            "most of what is free".into()
        } else {
            Limits::default().get(limit).to_string()
        };
        let cells = format!("| {value} | `--max-{}` |", limit.name());
        assert!(page.contains(&cells), "{cells}");
    }
}

/// The page links each test as ``[`name`](../path)``.
#[test]
fn the_tests_that_the_paper_page_names_exist() {
    let page = read("docs/paper.md");
    let links: Vec<_> =
        page.split("[`").filter_map(|rest| rest.split_once(')')?.0.split_once("`](../")).collect();
    assert!(links.len() > 30);
    for (name, path) in links {
        assert!(read(path).contains(&format!("fn {name}")), "{path} has no {name}");
    }
}
