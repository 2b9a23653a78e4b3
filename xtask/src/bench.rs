//! `cargo xtask bench`: runs its parts, and says what came of them.

use std::{process::Command, thread};

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};

use crate::{
    claims::{self, Effort},
    micro, peers,
    report::{docs, html, tables},
    results::Results,
    workspace,
};

#[derive(Args)]
pub(crate) struct Options {
    /// The part to run [default: all]
    part: Option<Part>,
    /// Check the claims on smaller inputs
    #[arg(long)]
    quick: bool,
    /// Put this run's figures and plots into docs/benchmarks.md
    #[arg(long, conflicts_with = "quick")]
    update_docs: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// Count steps to check the paper's complexity claims
    Claims,
    /// Switch off each mechanism in turn, and show which claim catches it
    Mutants,
    /// Race other tools on real text
    Peers,
    /// Time each layer with criterion
    Micro,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let wanted = |part| options.part.is_none_or(|only| only == part);
    let mut results = Results {
        machine: machine(),
        claims: None,
        mutants: None,
        peers: None,
        micro: None,
        failures: Vec::new(),
    };
    if wanted(Part::Claims) {
        results.claims = results.keep(claims::run(if options.quick { Effort::Quick } else { Effort::Full }));
        for experiment in results.claims.iter().flatten() {
            for claim in experiment.claims.iter().filter(|claim| !claim.is_as_expected()) {
                results.failures.push(format!("{}, {}: {}", experiment.title, claim.name, claim.verdict()));
            }
        }
    }
    if wanted(Part::Mutants) {
        results.mutants = results.keep(claims::mutants::run());
        let unnoticed = results.mutants.iter().flatten().filter(|mutant| mutant.caught_by.is_empty());
        results.failures.extend(unnoticed.map(|mutant| format!("no claim fails without {}", mutant.name)));
    }
    if wanted(Part::Peers) {
        results.peers = results.keep(peers::run());
        results.failures.extend(results.peers.iter().flat_map(|race| race.wrong.clone()));
    }
    if wanted(Part::Micro) {
        results.micro = results.keep(micro::run());
    }

    if let Some(timings) = &results.micro {
        println!("\n{}", tables::micro(timings).text());
    }
    if let Some(race) = &results.peers {
        println!("\n{}\n{}", tables::peers(race).text(), tables::peer_notes(race).join("\n"));
        println!("\n{}", tables::jobs(race).text());
    }
    if let Some(experiments) = &results.claims {
        println!("\n{}\n{}", tables::verdicts(experiments).text(), tables::tally(experiments));
    }
    if let Some(mutants) = &results.mutants {
        println!("\n{}", tables::mutants(mutants).text());
    }
    let folder = workspace::scratch("bench")?;
    let (report, figures) = (folder.join("report.html"), folder.join("results.json"));
    workspace::write(&figures, serde_json::to_string_pretty(&results)?)?;
    workspace::write(&report, html::page(&results)?)?;
    println!("\nReport:      {}\nRaw figures: {}", report.display(), figures.display());

    ensure!(results.failures.is_empty(), "not all is as expected:\n  {}", results.failures.join("\n  "));
    if options.update_docs {
        println!("Updated:     {}", docs::update(&results)?.display());
    }
    Ok(())
}

fn machine() -> String {
    let linux = std::fs::read_to_string("/proc/cpuinfo").ok().and_then(|info| {
        Some(info.lines().find(|line| line.starts_with("model name"))?.split_once(':')?.1.to_owned())
    });
    let macos = || workspace::output(Command::new("sysctl").args(["-n", "machdep.cpu.brand_string"])).ok();
    let processor = linux.or_else(macos).unwrap_or("unknown processor".to_owned());
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let rustc = workspace::output(Command::new("rustc").arg("--version")).unwrap_or_default();
    let rustc = rustc.split(" (").next().unwrap_or_default().trim();
    let (system, architecture) = (std::env::consts::OS, std::env::consts::ARCH);
    format!("{}, {cores} cores, {architecture} {system}, {rustc}", processor.trim())
}
