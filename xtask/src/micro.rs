//! Runs the criterion benchmarks in `benches/`, and collects their estimates.

use std::{fs, path::Path};

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use serde_json::Value;

use crate::workspace;

#[derive(Serialize)]
pub(crate) struct Timing {
    pub(crate) layer: String,
    pub(crate) name: String,
    /// The median.
    pub(crate) seconds: f64,
    /// The length of the input, where it has one.
    pub(crate) bytes: Option<u64>,
}

pub(crate) fn run() -> Result<Vec<Timing>> {
    eprintln!("micro: building and running the criterion benchmarks");
    let home = workspace::scratch("bench/criterion")?;
    // Else benchmarks that no longer exist would be reported.
    fs::remove_dir_all(&home)?;
    let arguments = ["bench", "--package", "wspan-benches", "--bench", "layers", "--", "--quiet"];
    workspace::run(workspace::cargo().args(arguments).env("CRITERION_HOME", &home))?;

    let mut folders = Vec::new();
    for group in fs::read_dir(&home)? {
        for benchmark in fs::read_dir(group?.path())? {
            let folder = benchmark?.path().join("new");
            folders.push((fs::metadata(&folder)?.modified()?, folder));
        }
    }
    ensure!(!folders.is_empty(), "criterion left no estimates in {}", home.display());
    // In the order in which they ran, which is from the lowest layer up.
    folders.sort();
    folders.iter().map(|(_, folder)| timing(folder)).collect()
}

fn timing(folder: &Path) -> Result<Timing> {
    let json = |name| -> Result<Value> { Ok(serde_json::from_str(&workspace::read(&folder.join(name))?)?) };
    let (benchmark, estimates) = (json("benchmark.json")?, json("estimates.json")?);
    let timing = || {
        Some(Timing {
            layer: benchmark["group_id"].as_str()?.to_owned(),
            name: benchmark["function_id"].as_str()?.to_owned(),
            seconds: estimates["median"]["point_estimate"].as_f64()? / 1e9,
            bytes: benchmark["throughput"]["Bytes"].as_u64(),
        })
    };
    timing().with_context(|| format!("criterion's files in {} have an unknown form", folder.display()))
}
