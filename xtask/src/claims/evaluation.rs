//! Answer testing and MaxTuple, against the length of the document.

use anyhow::{Result, ensure};
use wspan_enumerate::weigh;
use wspan_ranked::max_tuple;
use wspan_semiring::{Probability, Semiring, Viterbi};
use wspan_vset::Span;

use super::{
    Claim, Effort, Experiment,
    families::{graded_pairs, grades, scanner},
    growth::LINEAR,
    meter::{measure, sweep},
};

pub(super) fn run(_: Effort) -> Result<Vec<Experiment>> {
    // Shorter documents fit in one block of the scan, and cost less for each letter.
    let sizes = Effort::Quick.sizes(20_000);
    let testing = sweep(sizes.clone(), |n| {
        let (scanner, text) = (scanner(graded_pairs::<Probability>()?), grades(n));
        let spans = [("x", Span::new(0, 1)), ("y", Span::new(n - 1, n))];
        let (weight, cost) = measure(n, || weigh(&scanner, &text, &spans));
        ensure!(!weight?.is_zero(), "answer testing missed a row");
        Ok(cost)
    })?;
    let best = sweep(sizes.clone(), |n| {
        // The best row comes last, or the search could stop early.
        let (scanner, text) = (scanner(graded_pairs::<Viterbi>()?), grades(n - 2).replace('a', "b") + "aa");
        let (row, cost) = measure(n, || max_tuple(&scanner, &text));
        ensure!(row?.is_some_and(|(_, weight)| weight.is_one()), "MaxTuple missed the best row");
        Ok(cost)
    })?;
    Ok(vec![Experiment {
        id: "evaluation",
        title: "Evaluation",
        method: "An ambiguous automaton pairs each letter with each later one. The answer that is tested pairs \
                 the first with the last.",
        size: ("n", "letters"),
        unit: "steps",
        claims: vec![
            Claim::new("answer testing", "polynomial", LINEAR, testing)?,
            Claim::new("MaxTuple", "polynomial", LINEAR, best)?,
        ],
    }])
}
