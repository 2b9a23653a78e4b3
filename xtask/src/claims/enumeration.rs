//! Enumeration: linear preprocessing and constant delay.

use anyhow::{Result, ensure};
use wspan_enumerate::enumerate;
use wspan_semiring::{Probability, Semiring};
use wspan_vset::{Extended, Tuple};

use super::{
    Claim, Effort, Experiment,
    families::{far_pairs, far_pairs_document, scanner, substrings, words},
    growth::{Bound, CONSTANT, LINEAR, Point, QUADRATIC},
    letter_walk::LetterWalk,
    meter::{Delays, measure, sweep},
};

/// Its ⊕ is not idempotent, so a run that is lost or taken twice changes a weight.
type K = Probability;

const LETTERS: (&str, &str) = ("n", "letters");
/// The rows of a document with far pairs, whatever its length.
const ROWS: usize = 250;
/// The same where each row is slow.
const FEW_ROWS: usize = 10;

struct Listing {
    preprocessing: Point,
    delays: Delays,
}

fn list(size: usize, automaton: &Extended<K>, text: &str) -> Result<Listing> {
    // A new scanner has empty caches, so each input pays for filling them.
    let scanner = scanner(automaton.clone());
    let (rows, preprocessing) = measure(size, || enumerate(&scanner, text));
    let (rows, delays) = Delays::of(size, rows?.map(drop));
    ensure!(!rows.is_empty(), "a family has no rows");
    Ok(Listing { preprocessing, delays })
}

fn by_length(automaton: &Extended<K>, sizes: &[usize], text: fn(usize) -> String) -> Result<Vec<Listing>> {
    sizes.iter().map(|&n| list(n, automaton, &text(n))).collect()
}

fn preprocessing(name: &str, paper: &'static str, bound: Bound, listings: &[Listing]) -> Result<Claim> {
    Claim::new(name, paper, bound, listings.iter().map(|listing| listing.preprocessing).collect())
}

fn longest(listings: &[Listing], percent: usize) -> Vec<Point> {
    listings.iter().map(|listing| listing.delays.longest(percent)).collect()
}

/// The largest delay of the control, whose rows must be the engine's.
fn without_jumps(automaton: &Extended<K>, text: &str) -> Result<Point> {
    let (mut walked, delays) = Delays::of(text.len(), LetterWalk::new(automaton, text));
    let mut rows: Vec<_> = enumerate(&scanner(automaton.clone()), text)?.collect();
    walked.sort_by(|a, b| a.0.cmp(&b.0));
    rows.sort_by(|a, b| a.0.cmp(&b.0));
    let agree = |(a, b): (&(Tuple, K), &(Tuple, K))| a.0 == b.0 && a.1.is_close(&b.1);
    ensure!(
        rows.len() == FEW_ROWS && walked.len() == FEW_ROWS && rows.iter().zip(&walked).all(agree),
        "the engine and the letter-by-letter walk list different rows"
    );
    Ok(delays.largest())
}

fn against_the_document(effort: Effort) -> Result<[Experiment; 3]> {
    let (sizes, far_text) = (effort.sizes(3000), |n| far_pairs_document(n, ROWS));
    let parting = far_pairs(2)?;
    let unambiguous = by_length(&far_pairs(1)?, &sizes, far_text)?;
    let ambiguous = by_length(&parting, &sizes, far_text)?;
    let dense = by_length(&substrings()?, &sizes, words)?;
    let walked =
        sweep(Effort::Quick.sizes(3000), |n| without_jumps(&parting, &far_pairs_document(n, FEW_ROWS)))?;
    let constant =
        |name, listings, percent| Claim::new(name, "constant", CONSTANT, longest(listings, percent));
    Ok([
        Experiment {
            id: "preprocessing",
            title: "Enumeration: preprocessing",
            method: "Far pairs are 250 rows whose two spans lie up to a document apart. The unambiguous automaton \
                     has one run across the gap, which the engine contracts to one edge. In the ambiguous one, \
                     runs part at every letter, which takes jumps. Dense rows are all substrings of short \
                     words, found by an ambiguous automaton.",
            size: LETTERS,
            unit: "steps",
            claims: vec![
                preprocessing("far pairs, unambiguous", "linear", LINEAR, &unambiguous)?,
                preprocessing("far pairs, ambiguous", "linear", LINEAR, &ambiguous)?,
                preprocessing("dense rows", "linear", LINEAR, &dense)?,
            ],
        },
        Experiment {
            id: "delay",
            title: "Enumeration: largest delay",
            method: "The most steps between two rows, on the same inputs. The control walks letter by letter \
                     to 10 ambiguous far pairs, which must be the engine's rows. In seconds, the largest of \
                     many short delays mostly shows the operating system's interruptions.",
            size: LETTERS,
            unit: "steps",
            claims: vec![
                constant("far pairs, unambiguous", &unambiguous, 0)?,
                constant("far pairs, ambiguous", &ambiguous, 0)?,
                constant("dense rows", &dense, 0)?,
                Claim::control("without jumps", CONSTANT, walked)?,
            ],
        },
        Experiment {
            id: "delay-distribution",
            title: "Enumeration: distribution of the delay",
            method: "The mean of all delays, and of the longest ones, on the two ambiguous families.",
            size: LETTERS,
            unit: "steps",
            claims: vec![
                constant("far pairs, all", &ambiguous, 100)?,
                constant("far pairs, longest half", &ambiguous, 50)?,
                constant("far pairs, longest tenth", &ambiguous, 10)?,
                constant("dense rows, all", &dense, 100)?,
                constant("dense rows, longest tenth", &dense, 10)?,
                constant("dense rows, longest hundredth", &dense, 1)?,
            ],
        },
    ])
}

fn against_the_automaton() -> Result<Experiment> {
    let text = far_pairs_document(600, FEW_ROWS);
    let listings = Effort::Quick.sizes(2).into_iter().map(|width| list(width, &far_pairs(width)?, &text));
    let listings = listings.collect::<Result<Vec<_>>>()?;
    Ok(Experiment {
        id: "automaton-size",
        title: "Enumeration against the automaton's size",
        method: "Ambiguous far pairs in 600 letters. A ring of q states reads the gap, and runs stand in all \
                 of them at once.",
        size: ("q", "states that read the gap"),
        unit: "steps",
        claims: vec![
            preprocessing("preprocessing", "polynomial", QUADRATIC, &listings)?,
            Claim::new("largest delay", "polynomial", QUADRATIC, longest(&listings, 0))?,
            Claim::new("longest half of the delays", "polynomial", QUADRATIC, longest(&listings, 50))?,
            Claim::new("mean delay", "polynomial", QUADRATIC, longest(&listings, 100))?,
        ],
    })
}

pub(super) fn run(effort: Effort) -> Result<Vec<Experiment>> {
    Ok(against_the_document(effort)?.into_iter().chain([against_the_automaton()?]).collect())
}
