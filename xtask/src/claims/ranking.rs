//! Ranked enumeration: the paper's method, the engine's, and listing then sorting.

use std::iter;

use anyhow::{Result, ensure};
use wspan_enumerate::{Rows, Scanner, enumerate};
use wspan_ranked::{ranked, yen::Dag};
use wspan_semiring::{Ordered, Semiring, Viterbi, steps};
use wspan_vset::{Limits, Tuple};

use super::{
    Claim, Effort, Experiment,
    families::{GRADED_ABSENT, GRADED_LABELLED, graded_pairs, grades, of_pattern, scanner},
    growth::{LINEAR, LOGARITHMIC, Point, QUADRATIC},
    meter::{delays, largest, measure, sweep},
};

type Row = (Tuple, Viterbi);

const ROWS: usize = 500;
/// Their pairs are two million.
const LETTERS_FOR_MANY_ROWS: usize = 2_000;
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

/// For each size, the preprocessing and the largest delay.
fn rank(effort: Effort, scanner: &dyn Fn() -> Result<Scanner<Viterbi>>) -> Result<[Vec<Point>; 2]> {
    let mut preprocessing = Vec::new();
    let delays = sweep(effort.sizes(500), |n| {
        let (scanner, text) = (scanner()?, grades(n));
        let (rows, cost) = measure(n, || ranked(&scanner, &text));
        preprocessing.push(cost);
        let (rows, delays) = delays(n, rows?.take(ROWS));
        ensure!(rows.len() == ROWS, "ranked enumeration ended early");
        Ok(largest(n, &delays))
    })?;
    Ok([preprocessing, delays])
}

pub(super) fn run(effort: Effort) -> Result<Vec<Experiment>> {
    let automaton = graded_pairs::<Viterbi>()?;
    // The paper's method has no order for ties, so the methods are compared by their weights.
    let check = |rows: &[Row], text: &str| {
        let best: Vec<_> = ranked(&scanner(automaton.clone()), text)?.take(rows.len()).collect();
        let agree = best.len() == rows.len() && best.iter().zip(rows).all(|(a, b)| a.1.is_close(&b.1));
        ensure!(agree && !rows.is_empty(), "two methods rank {} letters differently", text.len());
        Ok(())
    };

    let [preprocessing, engine] = rank(effort, &|| Ok(scanner(automaton.clone())))?;
    let [absent, labelled] =
        [rank(effort, &|| of_pattern(GRADED_ABSENT))?, rank(effort, &|| of_pattern(GRADED_LABELLED))?];
    let counts = effort.sizes(300);
    let rows = ranked(&scanner(automaton.clone()), &grades(LETTERS_FOR_MANY_ROWS))?;
    let (_, each) = delays(0, rows.take(counts[counts.len() - 1]).map(drop));
    let by_rows = sweep(counts, |r| Ok(largest(r, &each[..r])))?;
    let paper = sweep(Effort::Quick.sizes(10), |n| {
        let text = grades(n);
        let dag = Dag::new(&automaton, &text, &Limits::default())?;
        let (rows, delays) = delays(n, dag.best_weight_enumeration().take(FEW_ROWS));
        check(&rows, &text)?;
        Ok(largest(n, &delays))
    })?;
    let sorting = sweep(Effort::Quick.sizes(10), |n| {
        let text = grades(n);
        let rows = enumerate(&scanner(automaton.clone()), &text)?;
        let (rows, delays) = delays(n, list_then_sort(rows).take(ROWS));
        check(&rows, &text)?;
        Ok(largest(n, &delays))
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
                Claim::new("absent variables", "polynomial", LINEAR, absent[0].clone())?,
                Claim::new("labels", "polynomial", LINEAR, labelled[0].clone())?,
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
                Claim::new("absent variables", "polynomial", LOGARITHMIC, absent[1].clone())?,
                Claim::new("labels", "polynomial", LOGARITHMIC, labelled[1].clone())?,
                Claim::new("the paper's method", "polynomial", QUADRATIC, paper)?,
            ],
        },
        Experiment {
            id: "ranked-rows",
            title: "Ranked enumeration: largest delay so far",
            method: "The heap of sub-problems grows with the rows, so the delay is O(log n + log r). This is the most \
                     steps between two of the first r rows of 2,000 letters, where thousands of rows tie.",
            size: ("r", "rows"),
            unit: "steps",
            claims: vec![Claim::new("wspan", "polynomial", LOGARITHMIC, by_rows)?],
        },
    ])
}
