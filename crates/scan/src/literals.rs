//! The literals with which the runs from a letter state start, and what it costs to search for them.

use std::collections::BTreeMap;

use wspan_vset::Letters;

use crate::{
    cut::{MAX_COST, Sample},
    graph::{Graph, SINK},
};

const MAX_LITERALS: usize = 64;
const MAX_LETTERS: usize = 12;
/// What searching for one more literal costs, hits aside.
const COST_PER_LITERAL: f64 = 3e-4;
/// What searching for any of a set of bytes costs, hits aside.
const COST_OF_BYTE_SET: f64 = 8e-3;

/// For each letter state, its cheapest literals. Each starts where a letter does, but may end inside one.
pub(crate) fn choices(graph: &Graph, sample: &Sample) -> Vec<Option<Choice>> {
    let classes = graph.classes.alphabet.classes();
    let leads = classes.iter().map(lead_bytes).collect();
    let letters: Vec<Option<Vec<char>>> = (classes.iter())
        .map(|class| {
            let letters: Vec<_> =
                class.ranges().iter().flat_map(|&(low, high)| low..=high).take(17).collect();
            (letters.len() <= 16).then_some(letters)
        })
        .chain([None])
        .collect();
    let model = Model { graph, letters, leads, sample };
    let cheapest = |state| {
        model.literals(state).into_iter().chain(model.first_bytes(state)).min_by(|a, b| a.1.total_cmp(&b.1))
    };
    graph.reads.keys().map(cheapest).collect()
}

/// Few enough literals to search for at once, of which each of these starts with one.
pub(crate) fn merged(mut literals: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
    literals.sort();
    literals.dedup_by(|longer, prefix| longer.starts_with(prefix));
    if literals.len() > MAX_LITERALS {
        literals.iter_mut().for_each(|literal| literal.truncate(1));
        literals.dedup();
    }
    literals
}

fn lead_bytes(letters: &Letters) -> Vec<u8> {
    let lead = |letter: char| letter.encode_utf8(&mut [0; 4]).as_bytes()[0];
    let bytes = letters.ranges().iter().flat_map(|&(low, high)| lead(low)..=lead(high));
    let mut bytes: Vec<_> = bytes.filter(|byte| !(0x80..0xc0).contains(byte)).collect();
    bytes.dedup();
    bytes
}

/// Literals, and their cost.
type Choice = (Vec<Vec<u8>>, f64);

struct Model<'a> {
    graph: &'a Graph,
    /// The letters of each class that has few.
    letters: Vec<Option<Vec<char>>>,
    /// The bytes with which the letters of each class start.
    leads: Vec<Vec<u8>>,
    sample: &'a Sample,
}

impl Model<'_> {
    /// The cheapest set of literals of which each run from `letter_state` starts with one, and its cost.
    fn literals(&self, letter_state: u32) -> Option<Choice> {
        // Each literal, with the letter states after it, or `None` once a run can end there.
        let mut prefixes = BTreeMap::from([(String::new(), Some(vec![letter_state]))]);
        let mut best: Option<Choice> = None;
        for _ in 0..MAX_LETTERS {
            let mut longer = BTreeMap::new();
            for (prefix, states) in &prefixes {
                match states.as_ref().and_then(|states| self.extensions(states)) {
                    Some(next) => {
                        longer.extend(next.into_iter().map(|(letter, to)| (format!("{prefix}{letter}"), to)))
                    }
                    None => drop(longer.insert(prefix.clone(), None)),
                }
            }
            let cost = longer.keys().map(|literal| self.chance(literal) + COST_PER_LITERAL).sum();
            if longer.contains_key("")
                || longer.len() > MAX_LITERALS
                || best.as_ref().is_some_and(|it| it.1 <= cost)
            {
                break;
            }
            best = Some((longer.keys().map(|literal| literal.as_bytes().to_vec()).collect(), cost));
            prefixes = longer;
        }
        best
    }

    /// The bytes with which a run from `letter_state` can start, for a class such as `\d` that is large but rare.
    fn first_bytes(&self, letter_state: u32) -> Option<Choice> {
        let mut bytes = [false; 256];
        for class in self.graph.reads.get(letter_state).iter().flat_map(|read| self.graph.classes_of(read)) {
            self.leads.get(*class as usize)?.iter().for_each(|&byte| bytes[usize::from(byte)] = true);
        }
        let bytes = (0..=u8::MAX).filter(|&byte| bytes[usize::from(byte)]);
        let cost = COST_OF_BYTE_SET + bytes.clone().map(|byte| self.sample.share(byte)).sum::<f64>();
        (cost < MAX_COST).then(|| (bytes.map(|byte| vec![byte]).collect(), cost))
    }

    /// The letters that can follow in these letter states, if they are few, and the letter states after each.
    fn extensions(&self, states: &[u32]) -> Option<BTreeMap<char, Option<Vec<u32>>>> {
        let mut next = BTreeMap::new();
        for read in states.iter().flat_map(|&state| self.graph.reads.get(state)) {
            for &class in self.graph.classes_of(read) {
                for &letter in self.letters[class as usize].as_ref()? {
                    let after = next.entry(letter).or_insert_with(|| Some(Vec::new()));
                    match after {
                        Some(after) if read.target != SINK => {
                            after.extend(self.graph.marks.get(read.target).iter().map(|mark| mark.target));
                            after.sort_unstable();
                            after.dedup();
                        }
                        _ => *after = None,
                    }
                }
            }
        }
        Some(next).filter(|next| next.len() <= MAX_LITERALS)
    }

    /// The chance that `literal` starts at some byte.
    fn chance(&self, literal: &str) -> f64 {
        let rarest_byte = |letter: char| {
            letter.encode_utf8(&mut [0; 4]).bytes().map(|it| self.sample.share(it)).fold(1.0, f64::min)
        };
        Sample::chance(literal.chars().map(rarest_byte))
    }
}
