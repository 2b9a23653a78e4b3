//! Efficient encodings (Definition 5.1): how the length of I × Mᵏ × Fᵀ grows, and the time to compute it.

use std::fmt::Display;

use anyhow::Result;
use fastrand::Rng;
use wspan_semiring::{
    Counting, ExactViterbi, False, Integer, Notation, Provenance, Rational, Semiring,
    encoding::{CommonDenominator, Encode, MatrixSystem, Unreduced},
    steps::{self, Mechanism},
};

use super::{
    Claim, Effort, Experiment,
    growth::{LINEAR, Point, QUADRATIC},
    meter::{measure, sweep, without},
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

/// A weight whose operations take a step for each word of their operands.
#[derive(Clone, Debug, PartialEq)]
struct ByWords<K>(K);

impl<K: Semiring> ByWords<K> {
    fn apply(&self, other: &Self, operation: fn(&K, &K) -> K) -> Self {
        steps::add((self.0.bits() + other.0.bits()) / 64);
        Self(operation(&self.0, &other.0))
    }
}

impl<K: Semiring> Semiring for ByWords<K> {
    type Positive = False;
    type Idempotent = False;
    type Bipotent = False;
    type Ordered = False;
    type ConstantCost = False;

    fn zero() -> Self {
        Self(K::zero())
    }

    fn one() -> Self {
        Self(K::one())
    }

    fn plus(&self, other: &Self) -> Self {
        self.apply(other, K::plus)
    }

    fn times(&self, other: &Self) -> Self {
        self.apply(other, K::times)
    }
}

/// For each power, the length of the result and the cost of computing it.
struct Curves {
    lengths: Vec<Point>,
    costs: Vec<Point>,
}

fn curves<K: Encode + Display>(
    system: &MatrixSystem<K>,
    powers: impl IntoIterator<Item = usize>,
) -> Result<Curves> {
    let (system, mut lengths) = (system.map(|entry| ByWords(entry.clone())), Vec::new());
    let costs = sweep(powers, |k| {
        let (ByWords(term), cost) = measure(k, || system.term(k));
        lengths.push(Point {
            count: term.encoded_len() as f64,
            witness: term.to_string().len() as f64,
            ..cost
        });
        Ok(cost)
    })?;
    Ok(Curves { lengths, costs })
}

/// The paper's encoding of ℚ: a numerator, and the power of the common denominator that it stands over. Without
/// that denominator each sum multiplies those of its terms, so only the first few powers are within reach.
fn over_a_common_denominator(powers: &[usize]) -> Result<Curves> {
    let system = system::<Rational>(FRACTIONS)?;
    if Mechanism::CommonDenominator.is_off() {
        return curves(&system.map(|entry| Unreduced::from(entry)), 1..=7);
    }
    let common = CommonDenominator::new(&system);
    let mut curves = curves(common.numerators(), powers.iter().copied())?;
    for point in &mut curves.lengths {
        point.count += ((point.size + 2) * common.denominator().encoded_len()) as f64;
    }
    Ok(curves)
}

pub(super) fn run(effort: Effort) -> Result<Vec<Experiment>> {
    // Reducing long fractions is slow, so those stop earlier.
    let (powers, few) = (effort.sizes(30), Effort::Quick.sizes(5));
    let counting = curves(&system::<Counting>(&["1", "2", "3", "7"])?, powers.clone())?;
    let integer = curves(&system::<Integer>(&["-3", "2", "5", "7"])?, powers.clone())?;
    let common = over_a_common_denominator(&powers)?;
    let lowest = curves(&system::<Rational>(FRACTIONS)?, few.clone())?;
    let viterbi = curves(&system::<ExactViterbi>(FRACTIONS)?, few)?;
    let provenance = curves(&system::<Provenance>(&["x", "y"])?, Effort::Quick.sizes(2))?;
    let separate = without(Mechanism::CommonDenominator, || over_a_common_denominator(&powers))?;

    let length = |name, curves: &Curves| {
        Claim::new(name, "polynomial", LINEAR, curves.lengths.clone()).map(Claim::of_size)
    };
    let control =
        |name, curves: &Curves| Claim::control(name, LINEAR, curves.lengths.clone()).map(Claim::of_size);
    let time = |name, curves: &Curves| Claim::new(name, "polynomial", QUADRATIC, curves.costs.clone());
    let size = ("k", "power of the matrix");
    Ok(vec![
        Experiment {
            id: "encodings",
            title: "Length of I × Mᵏ × F",
            method: "A seeded system of dimension 4 over each semiring whose weights can grow fast. The paper expands \
                     ℚ to a common denominator; wspan's own weights are kept in lowest terms. One control does \
                     neither. The other is provenance, whose polynomials have ever more terms.",
            size,
            unit: "bits",
            claims: vec![
                length("ℕ", &counting)?,
                length("ℚ, common denominator", &common)?,
                length("ℚ, lowest terms", &lowest)?,
                length("exact viterbi", &viterbi)?,
                control("ℚ, no common denominator", &separate)?,
                control("provenance", &provenance)?,
            ],
        },
        Experiment {
            id: "encoding-time",
            title: "Time for I × Mᵏ × F",
            method: "The same systems. Definition 5.1 asks for polynomial time, so each operation counts the machine \
                     words of its operands.",
            size,
            unit: "words",
            claims: vec![time("ℤ", &integer)?, time("ℚ, common denominator", &common)?],
        },
    ])
}
