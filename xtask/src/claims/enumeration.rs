//! Enumeration: linear preprocessing and constant delay.

use anyhow::{Result, ensure};
use wspan_enumerate::{Scanner, enumerate};
use wspan_semiring::{Probability, steps::Mechanism};

use super::{
    Claim, Effort, Experiment,
    families::{
        ABSENT, LABELLED, far_pairs, far_pairs_document, goals, goals_document, of_pattern, scanner,
        substrings, words,
    },
    growth::{CONSTANT, CUBIC, LINEAR, Point, QUADRATIC},
    meter::{delays, largest, measure, without},
};

/// Its ⊕ is not idempotent, so a run that is lost or taken twice changes a weight.
type K = Probability;

const LETTERS: (&str, &str) = ("n", "letters");
/// The rows of a document with far pairs, whatever its length.
const ROWS: usize = 50;

/// For each input of a family, its preprocessing and its largest delay.
#[derive(Default)]
struct Listings {
    preprocessing: Vec<Point>,
    delays: Vec<Point>,
}

fn list(sizes: &[usize], input: impl Fn(usize) -> Result<(Scanner<K>, String)>) -> Result<Listings> {
    let mut listings = Listings::default();
    for &size in sizes {
        // A new scanner has empty caches, so each input pays for filling them.
        let (scanner, text) = input(size)?;
        let (rows, preprocessing) = measure(size, || enumerate(&scanner, &text));
        let (rows, delays) = delays(size, rows?.map(drop));
        ensure!(!rows.is_empty(), "a family has no rows");
        listings.preprocessing.push(preprocessing);
        listings.delays.push(largest(size, &delays));
    }
    Ok(listings)
}

fn against_the_document(effort: Effort) -> Result<[Experiment; 2]> {
    let sizes = effort.sizes(3000);
    let far_pairs = |n| Ok((scanner(far_pairs(2)?), far_pairs_document(n, ROWS)));
    let far = list(&sizes, far_pairs)?;
    // These two take quadratic time without the memory of jumps. They start small, so that the mutant ends soon.
    let two = list(&effort.sizes(100), |n| Ok((scanner(goals(2)?), goals_document(n, 2, 1))))?;
    let eight = list(&effort.sizes(20), |n| Ok((scanner(goals(8)?), goals_document(n, 8, 1))))?;
    let passing = list(&effort.sizes(1000), |n| Ok((scanner(goals(2)?), goals_document(n, 2, n / 100))))?;
    let dense = list(&sizes, |n| Ok((scanner(substrings()?), words(n))))?;
    let [absent, labelled] = [ABSENT, LABELLED]
        .map(|pattern| list(&sizes, |n| Ok((of_pattern(pattern)?, far_pairs_document(n, ROWS)))));
    let (absent, labelled) = (absent?, labelled?);
    let walked = without(Mechanism::Jumps, || list(&Effort::Quick.sizes(1000), far_pairs))?;
    let linear =
        |name, listings: &Listings| Claim::new(name, "linear", LINEAR, listings.preprocessing.clone());
    let constant =
        |name, listings: &Listings| Claim::new(name, "constant", CONSTANT, listings.delays.clone());
    Ok([
        Experiment {
            id: "preprocessing",
            title: "Enumeration: preprocessing",
            method: "Far pairs are 50 rows whose two spans lie up to a document apart, and whose runs part at every \
                     letter between. With several goals, the runs across a gap place their next markers at different \
                     positions, so that a jump must stop short of the jumps after it. Passing goals come every 100 \
                     letters. Dense rows are all substrings of short words. Two more kinds of far pairs have a second \
                     span that may be absent, or a label for each span. Every automaton is ambiguous.",
            size: LETTERS,
            unit: "steps",
            claims: vec![
                linear("far pairs", &far)?,
                linear("two goals", &two)?,
                linear("eight goals", &eight)?,
                linear("passing goals", &passing)?,
                linear("dense rows", &dense)?,
                linear("absent variables", &absent)?,
                linear("labels", &labelled)?,
            ],
        },
        Experiment {
            id: "delay",
            title: "Enumeration: largest delay",
            method: "The most steps between two rows, on the same inputs. The control lists far pairs without jumps.",
            size: LETTERS,
            unit: "steps",
            claims: vec![
                constant("far pairs", &far)?,
                constant("eight goals", &eight)?,
                constant("dense rows", &dense)?,
                constant("absent variables", &absent)?,
                constant("labels", &labelled)?,
                Claim::control("without jumps", CONSTANT, walked.delays)?,
            ],
        },
    ])
}

fn against_the_automaton() -> Result<Experiment> {
    let ring =
        list(&Effort::Quick.sizes(2), |width| Ok((scanner(far_pairs(width)?), far_pairs_document(600, 10))))?;
    let many = list(&[2, 3, 4, 6, 8, 11, 16, 23], |count| {
        Ok((scanner(goals(count)?), goals_document(300, count, 1)))
    })?;
    Ok(Experiment {
        id: "automaton-size",
        title: "Enumeration against the automaton's size",
        method: "Far pairs in 600 letters, where a ring of q states reads the gap and runs stand in all of them at \
                 once; and q goals in 300 letters.",
        size: ("q", "states that read the gap"),
        unit: "steps",
        claims: vec![
            Claim::new("preprocessing, far pairs", "polynomial", QUADRATIC, ring.preprocessing)?,
            Claim::new("preprocessing, q goals", "polynomial", CUBIC, many.preprocessing)?,
            Claim::new("largest delay, far pairs", "polynomial", QUADRATIC, ring.delays)?,
        ],
    })
}

pub(super) fn run(effort: Effort) -> Result<Vec<Experiment>> {
    Ok(against_the_document(effort)?.into_iter().chain([against_the_automaton()?]).collect())
}
