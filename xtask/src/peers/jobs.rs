//! Whole jobs, each against the tool that people use for it. `jobs.py` makes their inputs and times both sides.

use std::{path::Path, process::Command};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::{
    Race,
    corpora::{Corpus, unpack},
};
use crate::workspace;

/// Where a peer comes from.
#[derive(Clone, Copy)]
enum Origin {
    Python,
    Pip(&'static str),
    /// A package, and its program.
    Debian(&'static str, &'static str),
}

const MOODS: Origin = Origin::Pip("MOODS-python");
const AHO_CORASICK: Origin = Origin::Pip("ahocorasick_rs");
const SEQKIT: Origin = Origin::Debian("seqkit", "usr/bin/seqkit");
const RIPGREP: Origin = Origin::Debian("ripgrep", "usr/bin/rg");

/// Each job's function in `jobs.py`, its text and its peer.
const JOBS: [(&str, Corpus, Origin); 13] = [
    ("sites", Corpus::Genome, MOODS),
    ("best_sites", Corpus::Genome, MOODS),
    ("promoters", Corpus::Genome, Origin::Pip("numpy")),
    ("primer", Corpus::Genome, SEQKIT),
    ("guides", Corpus::Genome, SEQKIT),
    ("phrases", Corpus::Dictionary, AHO_CORASICK),
    ("short_texts", Corpus::Dictionary, AHO_CORASICK),
    ("intrusions", Corpus::Bible, Origin::Python),
    ("repeats", Corpus::Dictionary, Origin::Python),
    ("tokens", Corpus::Bible, RIPGREP),
    ("token_count", Corpus::Dictionary, RIPGREP),
    ("lines", Corpus::Dictionary, RIPGREP),
    ("context_lines", Corpus::Dictionary, RIPGREP),
];

#[derive(Serialize, Deserialize)]
pub(crate) struct Job {
    pub(crate) title: String,
    pub(crate) peer: String,
    /// Each of these has wspan's figure, and then the peer's.
    pub(crate) rows: [u64; 2],
    pub(crate) seconds: [f64; 2],
}

pub(super) fn run(wspan: &Path, python: &Path, race: &mut Race) {
    for (index, (name, corpus, origin)) in JOBS.into_iter().enumerate() {
        eprintln!("jobs {}/{}: {name}", index + 1, JOBS.len());
        let Some(mut command) =
            race.attempt(&format!("the job `{name}`"), command(wspan, python, name, corpus, origin))
        else {
            continue;
        };
        let job = workspace::output(&mut command)
            .and_then(|printed| serde_json::from_str::<Job>(&printed).context("it printed no result"));
        match job {
            Ok(job) if job.rows[0] == job.rows[1] => race.jobs.push(job),
            Ok(Job { peer, rows: [ours, theirs], .. }) => {
                race.wrong.push(format!("{name}: wspan found {ours} rows, and {peer} {theirs}"))
            }
            Err(error) => race.wrong.push(format!("{name}: {error:#}")),
        }
    }
}

fn command(wspan: &Path, python: &Path, name: &str, corpus: Corpus, origin: Origin) -> Result<Command> {
    let mut command = Command::new(python);
    command
        .args(["-c", include_str!("jobs.py"), name])
        .arg(wspan)
        .arg(corpus.file()?)
        .current_dir(workspace::scratch("bench/jobs")?);
    match origin {
        Origin::Python => {}
        Origin::Pip(package) => super::install(python, package.as_ref())?,
        Origin::Debian(package, program) => {
            let known = workspace::scratch(&format!("bench/packages/{package}"))?.join(program);
            command.arg(if known.is_file() { known } else { unpack(package)?.join(program) });
        }
    }
    Ok(command)
}
