//! Shows that the claims can fail: switches off each mechanism in turn, and notes the verdicts that turn.

use anyhow::{Result, ensure};
use serde::Serialize;
use wspan_semiring::steps::Mechanism;

use super::{Effort, Topic, encodings, enumeration, meter::without, ranking};

/// Each with the claims that are about it.
const MECHANISMS: [(Mechanism, &str, Topic); 5] = [
    (Mechanism::Jumps, "jumps", enumeration::run),
    (Mechanism::JumpMemory, "the memory of jumps", enumeration::run),
    (Mechanism::RangeTree, "the range tree", ranking::run),
    (Mechanism::Dive, "the dive", ranking::run),
    (Mechanism::CommonDenominator, "the common denominator", encodings::run),
];

#[derive(Debug, Serialize)]
pub(crate) struct Mutant {
    pub(crate) name: &'static str,
    /// Each claim that fails without the mechanism, with its miss.
    pub(crate) caught_by: Vec<(String, f64)>,
}

pub(crate) fn run() -> Result<Vec<Mutant>> {
    ensure!(failing(super::run)?.is_empty(), "some claims fail with every mechanism on");
    let mutant = |(mechanism, name, topic)| {
        eprintln!("mutants: without {name}");
        Ok(Mutant { name, caught_by: without(mechanism, || failing(topic))? })
    };
    MECHANISMS.into_iter().map(mutant).collect()
}

fn failing(topic: Topic) -> Result<Vec<(String, f64)>> {
    let mut failing = Vec::new();
    for experiment in topic(Effort::Quick)? {
        let claims = experiment.claims.iter().filter(|claim| !claim.control && !claim.holds);
        failing.extend(claims.map(|claim| (format!("{}: {}", experiment.title, claim.name), claim.miss)));
    }
    Ok(failing)
}
