//! The race: the `wspan` command and the Python package against pyrematch and the `regex` crate, on the workloads of
//! `workloads.toml`; and then whole [jobs] against the tools that people use for them.

pub(crate) mod ceiling;
mod corpora;
pub(crate) mod jobs;
pub(crate) mod stopwatch;

use std::{
    collections::HashMap,
    env,
    ffi::OsStr,
    fs::{self, File},
    io::{BufRead, BufReader},
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::workspace;
use corpora::Corpus;
use stopwatch::Lap;

pub(crate) const PYREMATCH: &str = "1.2.1";
/// The seconds after which a peer is stopped.
pub(crate) const PATIENCE: u64 = 5;
/// The seconds after which wspan is taken to hang.
const OWN_PATIENCE: u64 = 60;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Workloads {
    workload: Vec<Workload>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Workload {
    name: String,
    corpus: Corpus,
    pattern: String,
    reql: String,
    rows: u64,
    #[serde(default)]
    weighted: Vec<Twin>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Twin {
    name: String,
    arguments: Vec<String>,
    pattern: String,
    rows: u64,
}

#[derive(Default, Serialize)]
pub(crate) struct Race {
    pub(crate) heats: Vec<Heat>,
    pub(crate) jobs: Vec<jobs::Job>,
    /// What could not run here, and why.
    pub(crate) skipped: Vec<String>,
    /// The workloads on which wspan failed or found another number of rows.
    pub(crate) wrong: Vec<String>,
}

#[derive(Clone, Serialize)]
pub(crate) struct Heat {
    pub(crate) workload: String,
    /// The weighted twin that wspan ran. The peers ran the workload itself.
    pub(crate) twin: Option<String>,
    pub(crate) corpus_bytes: u64,
    pub(crate) rows: u64,
    pub(crate) wspan: Lap,
    /// The Python package, which runs no twin.
    pub(crate) package: Option<Lap>,
    pub(crate) pyrematch: Option<Lap>,
    pub(crate) regex: Option<Lap>,
}

fn workloads() -> Result<Vec<Workload>> {
    Ok(toml::from_str::<Workloads>(include_str!("../../workloads.toml")).context("workloads.toml")?.workload)
}

pub(crate) fn run() -> Result<Race> {
    let (workloads, mut race) = (workloads()?, Race::default());
    let mut files = HashMap::new();
    for Workload { corpus, .. } in &workloads {
        files.entry(*corpus).or_insert_with(|| {
            race.attempt(&format!("the workloads on the corpus `{}`", corpus.name()), corpus.file())
        });
    }
    if files.values().all(Option::is_none) {
        return Ok(race);
    }
    let python = race.attempt(
        "all that runs in Python",
        workspace::scratch("bench/python").and_then(|folder| workspace::virtual_environment(&folder)),
    );
    let mut installed = |name: &str, package: &OsStr| {
        race.attempt(name, install(python.as_ref()?, package)).and(python.clone())
    };
    let [pyrematch, package] = [
        installed("pyrematch", format!("pyrematch=={PYREMATCH}").as_ref()),
        installed("the Python package", workspace::root().as_ref()),
    ];
    let runner = Runner {
        wspan: build_wspan()?,
        pyrematch,
        package,
        output: workspace::scratch("bench")?.join("output"),
    };
    for (index, workload) in workloads.iter().enumerate() {
        let Some(file) = &files[&workload.corpus] else { continue };
        eprintln!("peers {}/{}: {}", index + 1, workloads.len(), workload.name);
        if let Err(error) = runner.race(workload, file, &mut race) {
            race.wrong.push(format!("{}: {error:#}", workload.name));
        }
    }
    python.inspect(|python| jobs::run(&runner.wspan, python, &mut race));
    fs::remove_file(&runner.output)?;
    Ok(race)
}

impl Race {
    fn attempt<T>(&mut self, what: &str, result: Result<T>) -> Option<T> {
        result.inspect_err(|error| self.skipped.push(format!("{what}: {error:#}"))).ok()
    }
}

/// A release build by itself, so that it shares no feature with xtask and counts no steps.
fn build_wspan() -> Result<PathBuf> {
    eprintln!("peers: building wspan, which takes a few minutes the first time");
    let mut build = workspace::cargo();
    build.args(["build", "--release", "--package", "wspan-cli", "--message-format=json-render-diagnostics"]);
    let messages = workspace::output(build.stderr(Stdio::inherit()))?;
    let executable =
        |line| Some(serde_json::from_str::<serde_json::Value>(line).ok()?["executable"].as_str()?.into());
    messages.lines().rev().find_map(executable).context("cargo built no executable")
}

fn install(python: &Path, package: &OsStr) -> Result<()> {
    eprintln!("peers: installing {}", package.display());
    workspace::output(
        workspace::command(python).args(["-m", "pip", "install", "--disable-pip-version-check"]).arg(package),
    )
    .map(drop)
}

/// The fastest of five laps, or of as many as it takes to spend a second.
fn fastest(mut lap: impl FnMut() -> Result<Lap>) -> Result<Lap> {
    let mut best = lap()?;
    let mut spent = best.seconds;
    for _ in 1..5 {
        if spent > 1.0 {
            break;
        }
        let next = lap()?;
        spent += next.seconds;
        best = if next.seconds < best.seconds { next } else { best };
    }
    Ok(best)
}

struct Runner {
    wspan: PathBuf,
    /// The interpreter, if it has these.
    pyrematch: Option<PathBuf>,
    package: Option<PathBuf>,
    /// Where a command's output goes to be checked.
    output: PathBuf,
}

impl Runner {
    fn race(&self, workload: &Workload, file: &Path, race: &mut Race) -> Result<()> {
        let Workload { name, pattern, reql, rows, .. } = workload;
        let wspan = self.wspan(pattern, &[], file, *rows)?;
        let [package, pyrematch] = [(&self.package, "wspan", pattern), (&self.pyrematch, "pyrematch", reql)]
            .map(|(python, library, query)| {
                let mut command = Command::new(python.as_ref()?);
                command.args(["-c", include_str!("listing.py"), library, query]).arg(file);
                race.attempt(
                    &format!("{library} in Python on {name}"),
                    fastest(|| self.peer(&command, Some(*rows))),
                )
            });
        let mut ceiling = Command::new(env::current_exe()?);
        ceiling.args(["regex", "--", pattern]).arg(file);
        let regex = race.attempt(&format!("regex on {name}"), fastest(|| self.peer(&ceiling, None)));
        let corpus_bytes = fs::metadata(file)?.len();
        let heat = Heat {
            workload: name.clone(),
            twin: None,
            corpus_bytes,
            rows: *rows,
            wspan,
            package,
            pyrematch,
            regex,
        };
        race.heats.push(heat.clone());
        for Twin { name, arguments, pattern, rows } in &workload.weighted {
            let wspan = self.wspan(pattern, arguments, file, *rows).with_context(|| name.clone())?;
            race.heats.push(Heat {
                twin: Some(name.clone()),
                rows: *rows,
                wspan,
                package: None,
                ..heat.clone()
            });
        }
        Ok(())
    }

    fn wspan(&self, pattern: &str, arguments: &[String], file: &Path, rows: u64) -> Result<Lap> {
        let mut command = Command::new(&self.wspan);
        command
            .args(["extract", "-j1", "--no-text", "--format", "tsv", "-e", pattern])
            .args(arguments)
            .arg(file);
        let check = stopwatch::time(&command, OWN_PATIENCE, Some(&self.output))?;
        ensure!(check.finished, "wspan gave no answer in {OWN_PATIENCE} s");
        let found = BufReader::new(File::open(&self.output)?).split(b'\n').skip(1).count() as u64;
        ensure!(found == rows, "wspan found {found} rows, not {rows}");
        fastest(|| stopwatch::time(&command, OWN_PATIENCE, None))
    }

    /// A peer prints its number of rows and its own time, which leaves out starting and reading the file.
    fn peer(&self, command: &Command, expected: Option<u64>) -> Result<Lap> {
        // The extra second is for what the time leaves out.
        let lap = stopwatch::time(command, PATIENCE + 1, Some(&self.output))?;
        if !lap.finished {
            return Ok(Lap { seconds: PATIENCE as f64, ..lap });
        }
        let output = workspace::read(&self.output)?;
        let (rows, seconds) = output.trim().split_once(' ').context("it printed no result")?;
        if let Some(expected) = expected {
            ensure!(rows.parse() == Ok(expected), "it found {rows} rows, not {expected}");
        }
        Ok(Lap { seconds: seconds.parse()?, ..lap })
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_workloads_parse_and_their_patterns_are_regexes() {
        let workloads = super::workloads().unwrap();
        assert!(workloads.iter().any(|workload| !workload.weighted.is_empty()));
        for workload in workloads {
            assert!(regex::Regex::new(&workload.pattern).is_ok(), "{}", workload.name);
        }
    }
}
