//! Builds a threshold into the automaton, where only a few weights can reach it.
//!
//! Under the threshold 0.7, a run through `(?:\S|\s(?w=0.9))+` weighs 1, 0.9, 0.81 or 0.729, or is hopeless. With a copy
//! of each state for each of those weights, the hopeless runs have nowhere to go. They then die in the scan, at no cost,
//! as they do in a pattern whose gap is bounded by hand.

use wspan_scan::{Graph, Mark, Parts, Read, SINK};
use wspan_semiring::{Semiring, boxed::Boxed};
use wspan_vset::Lists;

use super::{Floor, Outlook};

/// The most copies of one state. Runs can be in any set of them, so the DFA grows exponentially with this.
const COPIES: usize = 10;
/// The most states of an automaton that is unfolded.
const STATES: usize = 300;

/// The copies of the states, or of the letter states.
struct Copies {
    /// By its number, each copy's original, and what its runs weigh so far.
    all: Vec<(u32, Boxed)>,
    of_original: Vec<Vec<u32>>,
}

impl Copies {
    fn new(originals: usize) -> Self {
        Self { all: Vec::new(), of_original: vec![Vec::new(); originals] }
    }

    /// The number of a copy, unless there would be too many.
    fn number(&mut self, original: u32, weight: Boxed) -> Option<u32> {
        let copies = &mut self.of_original[original as usize];
        if let Some(&known) = copies.iter().find(|&&copy| self.all[copy as usize].1 == weight) {
            return Some(known);
        }
        copies.push(self.all.len() as u32);
        self.all.push((original, weight));
        copies.last().copied().filter(|_| copies.len() <= COPIES)
    }
}

impl Outlook {
    /// A graph with the same weights whose runs are those that may reach the floor, if runs can fade and it is small.
    pub(crate) fn unfold(&self, graph: &Graph, initial: &[Boxed], floor: &Floor<Boxed>) -> Option<Graph> {
        if !self.fades() || graph.state_count() > STATES || !graph.guards.is_empty() {
            return None;
        }
        let (mut states, mut letter_states) =
            (Copies::new(graph.state_count()), Copies::new(graph.reads.keys().len()));
        // The sink and the idle states keep their numbers.
        (0..graph.first_busy).try_for_each(|state| states.number(state, Boxed::one()).map(drop))?;
        let initial = graph
            .initial
            .iter()
            .zip(initial)
            .map(|(&state, weight)| states.number(state, weight.clone()))
            .collect::<Option<_>>()?;
        let times =
            |weight: &Boxed, number: u32| self.order.rounded(&weight.times(&self.weights[number as usize]));
        let (mut marks, mut reads) = (Lists::default(), Lists::default());
        while let Some((state, weight)) = states.all.get(marks.keys().len()).cloned() {
            let copy = |mark: &Mark| {
                Some(Mark {
                    target: letter_states.number(mark.target, times(&weight, mark.weight))?,
                    ..*mark
                })
            };
            marks.push(graph.marks.get(state).iter().map(copy).collect::<Option<Vec<_>>>()?);
            while let Some((state, weight)) = letter_states.all.get(reads.keys().len()) {
                let mut hopeful = Vec::new();
                for read in graph.reads.get(*state) {
                    let weight = times(weight, read.weight);
                    if self.may_reach(&self.bounds.after[read.target as usize].times(&weight), floor) {
                        hopeful.push(Read {
                            target: if read.target == SINK {
                                SINK
                            } else {
                                states.number(read.target, weight)?
                            },
                            ..*read
                        });
                    }
                }
                reads.push(hopeful);
            }
        }
        Some(Graph::new(Parts {
            classes: graph.classes.clone(),
            class_sets: graph.class_sets.clone(),
            marks,
            reads,
            first_busy: graph.first_busy,
            idle_after: graph.idle_after.clone(),
            initial,
            marked: states.all.iter().map(|copy| graph.marked[copy.0 as usize]).collect(),
            guards: Vec::new(),
        }))
    }
}
