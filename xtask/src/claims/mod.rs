//! The paper's complexity claims, each judged by counting steps on a seeded family of inputs.

mod constructions;
mod encodings;
mod enumeration;
mod evaluation;
mod families;
pub(crate) mod growth;
mod hardness;
mod meter;
pub(crate) mod mutants;
mod ranking;
mod witness;

use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use growth::{Bound, MARGIN, Point};
pub(crate) use witness::Witness;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Effort {
    Quick,
    Full,
}

impl Effort {
    /// Three sizes a decade from `least` on: over two decades, or in a full run over three.
    fn sizes(self, least: usize) -> Vec<usize> {
        let steps = if self == Self::Quick { 6 } else { 9 };
        (0..=steps).map(|step| (least as f64 * 10f64.powf(f64::from(step) / 3.0)).round() as usize).collect()
    }
}

/// Claims that share their axes, and so a plot.
#[derive(Debug, Serialize)]
pub(crate) struct Experiment {
    pub(crate) id: &'static str,
    pub(crate) title: &'static str,
    /// The inputs, and whatever else a reader needs to judge the result.
    pub(crate) method: &'static str,
    /// The symbol for an input's size, and what that measures.
    pub(crate) size: (&'static str, &'static str),
    /// What is counted.
    pub(crate) unit: &'static str,
    pub(crate) claims: Vec<Claim>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Claim {
    pub(crate) name: String,
    /// What the paper proves.
    pub(crate) paper: &'static str,
    /// What is tested. Where the paper says "polynomial", this names a degree.
    pub(crate) bound: Bound,
    pub(crate) points: Vec<Point>,
    /// See [`Bound::miss`].
    pub(crate) miss: f64,
    pub(crate) holds: bool,
    /// A control must fail.
    pub(crate) control: bool,
    pub(crate) witness: Witness,
    /// The same as `miss`, for the witness. A quick run has none, since it must be the same every time.
    pub(crate) witness_miss: Option<f64>,
}

impl Claim {
    fn new(name: impl Into<String>, paper: &'static str, bound: Bound, points: Vec<Point>) -> Result<Self> {
        let name = name.into();
        ensure!(points.len() >= 6, "{name}: too few inputs for a fit");
        ensure!(points.iter().all(|point| point.count > 0.0), "{name}: nothing was counted");
        let miss = bound.miss(&points);
        let witnessed: Vec<_> = points.iter().map(|point| Point { count: point.witness, ..*point }).collect();
        let (witness, witness_miss) = (Witness::of_cost(), Some(bound.miss(&witnessed)));
        Ok(Self {
            name,
            paper,
            bound,
            points,
            miss,
            holds: miss <= MARGIN,
            control: false,
            witness,
            witness_miss,
        })
    }

    fn control(name: impl Into<String>, bound: Bound, points: Vec<Point>) -> Result<Self> {
        Ok(Self { control: true, ..Self::new(name, "control", bound, points)? })
    }

    /// For a claim about a size and not about a cost.
    fn of_size(self) -> Self {
        Self { witness: Witness::Printed, ..self }
    }

    /// Whether the witness comes to the other verdict.
    fn is_disputed(&self) -> bool {
        self.witness_miss.is_some_and(|miss| (miss <= self.witness.margin()) != self.holds)
    }

    pub(crate) fn is_as_expected(&self) -> bool {
        self.holds != self.control && !self.is_disputed()
    }

    pub(crate) fn verdict(&self) -> &'static str {
        match (self.holds, self.control) {
            (true, _) if self.is_disputed() => "HOLDS, BUT THE WITNESS DISAGREES",
            (false, _) if self.is_disputed() => "FAILS, BUT THE WITNESS DISAGREES",
            (true, false) => "holds",
            (false, true) => "fails, as it must",
            (false, false) => "FAILS",
            (true, true) => "HOLDS, BUT MUST FAIL",
        }
    }
}

type Topic = fn(Effort) -> Result<Vec<Experiment>>;

pub(crate) fn run(effort: Effort) -> Result<Vec<Experiment>> {
    let topics: [(&str, Topic); 6] = [
        ("encodings", encodings::run),
        ("constructions", constructions::run),
        ("evaluation", evaluation::run),
        ("enumeration", enumeration::run),
        ("ranking", ranking::run),
        ("hardness", hardness::run),
    ];
    let mut experiments = Vec::new();
    for (index, (name, topic)) in topics.iter().enumerate() {
        eprint!("claims {}/{}: {name} ", index + 1, topics.len());
        let start = Instant::now();
        let result = topic(effort);
        eprintln!("({:.1} s)", start.elapsed().as_secs_f64());
        experiments.extend(result.context(*name)?);
    }
    if effort == Effort::Quick {
        experiments.iter_mut().flat_map(|it| &mut it.claims).for_each(|claim| claim.witness_miss = None);
    }
    Ok(experiments)
}

#[cfg(test)]
mod tests {
    use super::{growth::CONSTANT, *};

    fn points(count: fn(f64) -> f64) -> Vec<Point> {
        (1..=6)
            .map(|size| Point { size, count: count(size as f64), seconds: 0.0, witness: count(size as f64) })
            .collect()
    }

    #[test]
    fn each_verdict_of_the_quick_run_is_as_expected() {
        for experiment in run(Effort::Quick).unwrap() {
            for claim in experiment.claims {
                assert!(
                    claim.is_as_expected(),
                    "{}, {}: {} by {}",
                    experiment.title,
                    claim.name,
                    claim.verdict(),
                    claim.miss
                );
            }
        }
    }

    #[test]
    fn a_claim_must_hold_and_a_control_must_fail() {
        let (level, rising) = (points(|_| 5.0), points(|size| size.powi(4)));
        assert!(Claim::new("", "", CONSTANT, level.clone()).unwrap().is_as_expected());
        assert!(!Claim::new("", "", CONSTANT, rising.clone()).unwrap().is_as_expected());
        assert!(!Claim::control("", CONSTANT, level).unwrap().is_as_expected());
        assert!(Claim::control("", CONSTANT, rising).unwrap().is_as_expected());
    }

    #[test]
    fn a_cost_that_is_declared_and_not_incurred_is_disputed() {
        let declared = points(|size| size.powi(4)).into_iter().map(|point| Point { count: 5.0, ..point });
        let claim = Claim::new("", "", CONSTANT, declared.collect()).unwrap();
        assert!(claim.holds && !claim.is_as_expected());
        assert_eq!(claim.verdict(), "HOLDS, BUT THE WITNESS DISAGREES");
    }

    #[test]
    fn an_algorithm_that_counts_nothing_gets_no_verdict() {
        let error = Claim::new("union", "", CONSTANT, points(|_| 0.0)).unwrap_err();
        assert_eq!(error.to_string(), "union: nothing was counted");
    }
}
