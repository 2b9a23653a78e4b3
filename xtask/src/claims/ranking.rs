//! Ranked enumeration: the paper's method, the engine's, and listing then sorting.

use std::iter;

use anyhow::{Result, ensure};
use wspan_enumerate::{Rows, enumerate};
use wspan_ranked::{ranked, yen::Dag};
use wspan_semiring::{Ordered, Semiring, Viterbi, steps};
use wspan_vset::{Limits, Tuple};

use super::{
    Claim, Effort, Experiment,
    families::{graded_pairs, grades, scanner},
    growth::{LINEAR, LOGARITHMIC, QUADRATIC},
    meter::{Delays, measure, sweep},
};

type Row = (Tuple, Viterbi);

const ROWS: usize = 500;
/// For the paper's method, where each takes long.
const FEW_ROWS: usize = 5;

/// The control. All its work falls into the first call of `next`.
fn list_then_sort(rows: Rows<Viterbi>) -> impl Iterator<Item = Row> {
    let sorted = move || {
        let mut rows: Vec<_> = rows.collect();
        rows.sort_by(|a, b| {
            steps::add(1);
            b.1.compare(&a.1)
        });
        rows
    };
    iter::once_with(sorted).flatten()
}

pub(super) fn run(effort: Effort) -> Result<Vec<Experiment>> {
    let automaton = graded_pairs::<Viterbi>()?;
    // Rows that tie may come in any order, so the methods are compared by their weights.
    let check = |rows: &[Row], text: &str| {
        let best: Vec<_> = ranked(&scanner(automaton.clone()), text)?.take(rows.len()).collect();
        let agree = best.len() == rows.len() && best.iter().zip(rows).all(|(a, b)| a.1.is_close(&b.1));
        ensure!(agree && !rows.is_empty(), "two methods rank {} letters differently", text.len());
        Ok(())
    };

    let mut preprocessing = Vec::new();
    let engine = sweep(effort.sizes(500), |n| {
        let (scanner, text) = (scanner(automaton.clone()), grades(n));
        let (rows, cost) = measure(n, || ranked(&scanner, &text));
        preprocessing.push(cost);
        let (rows, delays) = Delays::of(n, rows?.take(ROWS));
        ensure!(rows.len() == ROWS, "ranked enumeration ended early");
        Ok(delays.largest())
    })?;
    let paper = sweep(Effort::Quick.sizes(10), |n| {
        let text = grades(n);
        let dag = Dag::new(&automaton, &text, &Limits::default())?;
        let (rows, delays) = Delays::of(n, dag.best_weight_enumeration().take(FEW_ROWS));
        check(&rows, &text)?;
        Ok(delays.largest())
    })?;
    let sorting = sweep(Effort::Quick.sizes(10), |n| {
        let text = grades(n);
        let rows = enumerate(&scanner(automaton.clone()), &text)?;
        let (rows, delays) = Delays::of(n, list_then_sort(rows).take(ROWS));
        check(&rows, &text)?;
        Ok(delays.largest())
    })?;

    Ok(vec![
        Experiment {
            id: "ranked-preprocessing",
            title: "Ranked enumeration: preprocessing",
            method: "An ambiguous automaton over Viterbi pairs each letter with each later one, so there are \
                     quadratically many rows. The best of them are spread over the whole document. The control \
                     lists and sorts them all before it gives the first.",
            size: ("n", "letters"),
            unit: "steps",
            claims: vec![
                Claim::new("wspan", "polynomial", LINEAR, preprocessing)?,
                Claim::control("listing, then sorting", LINEAR, sorting)?,
            ],
        },
        Experiment {
            id: "ranked-delay",
            title: "Ranked enumeration: largest delay",
            method: "The most steps between two rows on the same inputs: among wspan's first 500, and among the \
                     first 5 of the paper's method, after Yen. Both give the same weights in the same order.",
            size: ("n", "letters"),
            unit: "steps",
            claims: vec![
                Claim::new("wspan", "polynomial", LOGARITHMIC, engine)?,
                Claim::new("the paper's method", "polynomial", QUADRATIC, paper)?,
            ],
        },
    ])
}
