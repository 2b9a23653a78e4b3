//! Shows that the claims can fail: switches off each mechanism in turn, and notes the verdicts that turn.

use anyhow::{Result, ensure};
use serde::Serialize;
use wspan_semiring::steps::Mechanism;

use super::{Effort, meter::without};

const MECHANISMS: [(Mechanism, &str); 5] = [
    (Mechanism::Jumps, "jumps"),
    (Mechanism::JumpMemory, "the memory of jumps"),
    (Mechanism::RangeTree, "the range tree"),
    (Mechanism::Dive, "the dive"),
    (Mechanism::CommonDenominator, "the common denominator"),
];

#[derive(Debug, Serialize)]
pub(crate) struct Mutant {
    pub(crate) name: &'static str,
    /// Each claim that fails without the mechanism, with its miss.
    pub(crate) caught_by: Vec<(String, f64)>,
}

pub(crate) fn run() -> Result<Vec<Mutant>> {
    ensure!(failing()?.is_empty(), "some claims fail with every mechanism on");
    let mutant = |(mechanism, name)| {
        eprintln!("without {name}:");
        Ok(Mutant { name, caught_by: without(mechanism, failing)? })
    };
    MECHANISMS.into_iter().map(mutant).collect()
}

fn failing() -> Result<Vec<(String, f64)>> {
    let mut failing = Vec::new();
    for experiment in super::run(Effort::Quick)? {
        let claims = experiment.claims.iter().filter(|claim| !claim.control && !claim.holds);
        failing.extend(claims.map(|claim| (format!("{}: {}", experiment.title, claim.name), claim.miss)));
    }
    Ok(failing)
}
