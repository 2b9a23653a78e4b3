//! Efficient encodings: how the length of I × Mᵏ × Fᵀ grows.

use anyhow::Result;
use fastrand::Rng;
use wspan_semiring::{
    Access, Boolean, Counting, ExactArctic, ExactProbability, ExactTropical, ExactViterbi, Integer,
    IntegerTropical, Lukasiewicz, Modular, NaturalTropical, Notation, Provenance, Rational,
    encoding::{CommonDenominator, Encode, MatrixSystem, Unreduced},
    typenum::U7,
};

use super::{
    Claim, Effort, Experiment,
    growth::{LINEAR, Point},
    meter::{measure, sweep},
};

const DIMENSION: usize = 4;
const FRACTIONS: &[&str] = &["1/2", "2/3", "3/5", "6/7", "10/11"];

/// A system whose entries are drawn from `weights`.
fn system<K: Notation>(weights: &[&str]) -> Result<MatrixSystem<K>> {
    let mut rng = Rng::with_seed(1);
    let mut vector = || -> Result<Vec<K>, _> {
        (0..DIMENSION).map(|_| K::parse(weights[rng.usize(..weights.len())])).collect()
    };
    Ok(MatrixSystem::new(vector()?, (0..DIMENSION).map(|_| vector()).collect::<Result<_, _>>()?, vector()?)?)
}

fn lengths<K: Encode>(
    system: &MatrixSystem<K>,
    powers: impl IntoIterator<Item = usize>,
) -> Result<Vec<Point>> {
    sweep(powers, |k| {
        let (term, cost) = measure(k, || system.term(k));
        Ok(Point { count: term.encoded_len() as f64, ..cost })
    })
}

fn claim<K: Encode + Notation>(name: &str, weights: &[&str], powers: &[usize]) -> Result<Claim> {
    Claim::new(name, "polynomial", LINEAR, lengths(&system::<K>(weights)?, powers.iter().copied())?)
}

/// The length of a numerator, and of the power of the common denominator that it stands over.
fn over_a_common_denominator(system: &MatrixSystem<Rational>, powers: &[usize]) -> Result<Vec<Point>> {
    let common = CommonDenominator::new(system);
    let mut points = lengths(common.numerators(), powers.iter().copied())?;
    for point in &mut points {
        point.count += ((point.size + 2) * common.denominator().encoded_len()) as f64;
    }
    Ok(points)
}

pub(super) fn run(effort: Effort) -> Result<Vec<Experiment>> {
    // Reducing long fractions is slow, so those stop a decade earlier.
    let (powers, few) = (&effort.sizes(10), &Effort::Quick.sizes(10));
    let (size, unit) = (("k", "power of the matrix"), "bits");
    let rational = system::<Rational>(FRACTIONS)?;
    let unreduced = rational.map(|entry| Unreduced::from(entry));
    Ok(vec![
        Experiment {
            id: "encodings",
            title: "Length of I × Mᵏ × F",
            method: "A seeded system of dimension 4 over each exact semiring. The control is provenance, whose \
                     polynomials have ever more terms.",
            size,
            unit,
            claims: vec![
                claim::<Boolean>("boolean", &["true", "true", "false"], powers)?,
                claim::<Access>("access", &["P", "C", "S", "T"], powers)?,
                claim::<Modular<U7>>("integers modulo 7", &["1", "2", "3", "5"], powers)?,
                claim::<Counting>("counting", &["1", "2", "3", "7"], powers)?,
                claim::<Integer>("integer", &["-3", "2", "5", "7"], powers)?,
                claim::<Lukasiewicz>("lukasiewicz", &["1", "1", "9/10", "6/7"], powers)?,
                claim::<NaturalTropical>("tropical over ℕ", &["1", "2", "3", "7"], powers)?,
                claim::<IntegerTropical>("tropical over ℤ", &["-3", "2", "5", "7"], powers)?,
                Claim::control(
                    "provenance",
                    LINEAR,
                    lengths(&system::<Provenance>(&["x", "y"])?, Effort::Quick.sizes(2))?,
                )?,
            ],
        },
        Experiment {
            id: "fractions",
            title: "Length of I × Mᵏ × F over fractions",
            method: "The same with fractions for entries. The paper expands ℚ to a common denominator; wspan's \
                     own weights are kept in lowest terms. The control does neither, and multiplies the \
                     denominators in each sum.",
            size,
            unit,
            claims: vec![
                Claim::new(
                    "ℚ, common denominator",
                    "polynomial",
                    LINEAR,
                    over_a_common_denominator(&rational, powers)?,
                )?,
                claim::<Rational>("ℚ, lowest terms", FRACTIONS, few)?,
                claim::<ExactProbability>("exact probability", FRACTIONS, few)?,
                claim::<ExactViterbi>("exact viterbi", FRACTIONS, few)?,
                claim::<ExactTropical>("exact tropical", FRACTIONS, powers)?,
                claim::<ExactArctic>("exact arctic", FRACTIONS, powers)?,
                Claim::control("ℚ, no common denominator", LINEAR, lengths(&unreduced, 1..=7)?)?,
            ],
        },
    ])
}
