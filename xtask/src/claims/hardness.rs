//! The paper's reduction from MAX-3SAT, searched exactly over two semirings.

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use wspan_algebra::max3sat::Formula;
use wspan_ranked::try_ranked;
use wspan_semiring::{Counting, Ordered, Semiring, Viterbi};
use wspan_vset::Limits;

use super::{
    Claim, Effort, Experiment,
    families::scanner,
    growth::{Bound, CUBIC, Growth, Point},
    meter::{measure, sweep},
};

const CLAUSES_PER_VARIABLE: usize = 3;

fn formula(variables: usize) -> Result<Formula> {
    let mut rng = Rng::with_seed(8);
    let mut order: Vec<_> = (1..=variables as i32).collect();
    let clause = |_| {
        rng.shuffle(&mut order);
        [0, 1, 2].map(|index| if rng.bool() { order[index] } else { -order[index] })
    };
    Ok(Formula::new(variables, (0..CLAUSES_PER_VARIABLE * variables).map(clause))?)
}

/// The weight of the best row, and the cost of finding it.
fn search<K: Ordered>(formula: &Formula, variables: usize) -> Result<(K, Point)> {
    let limits = Limits::default();
    let scanner = scanner(formula.automaton::<K>(1, &limits)?.to_extended(&limits)?);
    let text = formula.document(1);
    let (best, cost) = measure(variables, || try_ranked(&scanner, &text)?.next().transpose());
    Ok((best?.context("a formula has no assignment")?.1, cost))
}

fn most_satisfied(formula: &Formula, variables: usize) -> usize {
    let assignment = |bits: usize| (0..variables).map(|index| bits >> index & 1 == 1).collect::<Vec<_>>();
    (0..1 << variables).map(|bits| formula.satisfied(&assignment(bits))).max().unwrap_or(0)
}

pub(super) fn run(effort: Effort) -> Result<Vec<Experiment>> {
    let counting = sweep(4..=if effort == Effort::Quick { 14 } else { 16 }, |n| {
        let formula = formula(n)?;
        let (weight, cost) = search::<Counting>(&formula, n)?;
        ensure!(
            weight == Counting::from(most_satisfied(&formula, n) as u64),
            "the search missed the optimum"
        );
        Ok(cost)
    })?;
    let viterbi = sweep([4, 6, 8, 11, 16, 23, 32, 45], |n| {
        let (weight, cost) = search::<Viterbi>(&formula(n)?, n)?;
        ensure!(weight.is_one(), "the search missed the optimum");
        Ok(cost)
    })?;
    Ok(vec![Experiment {
        id: "hardness",
        title: "Best row of the MAX-3SAT automaton",
        method: "Seeded formulas with n variables and 3n clauses, whose automata have Θ(n²) states. Over ℕ a row \
                 weighs the clauses that it satisfies, and the optimum is checked by brute force. Over Viterbi \
                 the same search runs on the same automata. This illustrates the hardness theorem and proves \
                 nothing: it measures one algorithm on one family.",
        size: ("n", "variables of the formula"),
        unit: "steps",
        claims: vec![
            Claim::new("over ℕ", "NP-hard", Bound::AtLeast(Growth::Exponential(1.5)), counting)?,
            Claim::new("over Viterbi", "polynomial", CUBIC, viterbi)?,
        ],
    }])
}
