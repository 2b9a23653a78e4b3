//! What a run of the benchmarks found.

use anyhow::Result;
use serde::Serialize;

use crate::{
    claims::{Experiment, mutants::Mutant},
    micro::Timing,
    peers::Race,
};

/// The raw figures of the parts that ran.
#[derive(Serialize)]
pub(crate) struct Results {
    pub(crate) machine: String,
    pub(crate) claims: Option<Vec<Experiment>>,
    pub(crate) mutants: Option<Vec<Mutant>>,
    pub(crate) peers: Option<Race>,
    pub(crate) micro: Option<Vec<Timing>>,
    /// Unexpected verdicts, wrong rows, and parts that could not finish.
    pub(crate) failures: Vec<String>,
}

impl Results {
    /// A part that breaks does not cost the figures of the others.
    pub(crate) fn keep<T>(&mut self, part: Result<T>) -> Option<T> {
        part.inspect_err(|error| self.failures.push(format!("{error:#}"))).ok()
    }
}
