//! The control: an enumerator without jumps.
//!
//! Like the real one, it first finds the states that lead to acceptance, so it meets no dead end, and it
//! follows all runs with the same markers at once, so it lists no row twice. But it goes letter by letter.

use wspan_semiring::{Semiring, steps};
use wspan_vset::{
    Extended, Marker, Span, Tuple,
    extended::{LetterState, MarkerSetId, VariableState},
};

pub(super) struct LetterWalk<'a, K> {
    automaton: &'a Extended<K>,
    letters: Vec<(usize, char)>,
    end: usize,
    /// For each position, and each letter state there, whether it leads to acceptance.
    live: Vec<bool>,
    branches: Vec<Branch<K>>,
}

/// The runs that have placed the same markers up to and at `position`.
struct Branch<K> {
    position: usize,
    runs: Vec<(LetterState, K)>,
    bounds: Vec<(usize, usize)>,
}

impl<'a, K: Semiring> LetterWalk<'a, K> {
    /// `K` must be positive.
    pub(super) fn new(automaton: &'a Extended<K>, document: &str) -> Self {
        let letters: Vec<_> = document.char_indices().collect();
        let live = vec![false; (letters.len() + 1) * automaton.letter_states().len()];
        let mut walk = Self { automaton, letters, end: document.len(), live, branches: Vec::new() };
        for position in (0..=walk.letters.len()).rev() {
            for state in automaton.letter_states() {
                let live = match walk.letters.get(position) {
                    None => automaton.final_weight(state).is_some(),
                    Some(&(_, letter)) => (automaton.reads(state).iter())
                        .filter(|read| read.letters().contains(letter))
                        .flat_map(|read| automaton.marks(read.target()))
                        .any(|mark| walk.live[walk.cell(position + 1, mark.target())]),
                };
                let cell = walk.cell(position, state);
                walk.live[cell] = live;
            }
        }
        walk.branch(0, automaton.initial(), &vec![(0, 0); automaton.variables().len()]);
        walk
    }

    fn cell(&self, position: usize, state: LetterState) -> usize {
        position * self.automaton.letter_states().len() + state.index()
    }

    /// Opens a branch for each set of markers that the runs can place at `position`.
    fn branch(&mut self, position: usize, runs: &[(VariableState, K)], bounds: &[(usize, usize)]) {
        let mut by_set: Vec<(MarkerSetId, Vec<_>)> = Vec::new();
        for (state, weight) in runs {
            for mark in self.automaton.marks(*state) {
                steps::add(1);
                if self.live[self.cell(position, mark.target())] {
                    add(entry(&mut by_set, mark.set(), Vec::new), mark.target(), weight.times(mark.weight()));
                }
            }
        }
        let offset = self.letters.get(position).map_or(self.end, |letter| letter.0);
        for (set, runs) in by_set {
            let mut bounds = bounds.to_vec();
            for marker in self.automaton.marker_sets()[set.index()].iter() {
                match marker {
                    Marker::Open(variable) => bounds[variable.index()].0 = offset,
                    Marker::Close(variable) => bounds[variable.index()].1 = offset,
                }
            }
            self.branches.push(Branch { position, runs, bounds });
        }
    }
}

impl<K: Semiring> Iterator for LetterWalk<'_, K> {
    type Item = (Tuple, K);

    fn next(&mut self) -> Option<Self::Item> {
        let mut after = Vec::new();
        loop {
            let Branch { position, runs, bounds } = self.branches.pop()?;
            let Some(&(_, letter)) = self.letters.get(position) else {
                let accepted = |run: &(_, K)| Some(run.1.times(self.automaton.final_weight(run.0)?));
                let weight = runs.iter().filter_map(accepted).fold(K::zero(), |sum, run| sum.plus(&run));
                return Some((
                    bounds.into_iter().map(|(start, end)| Span::new(start, end)).collect(),
                    weight,
                ));
            };
            after.clear();
            for (state, weight) in runs {
                for read in self.automaton.reads(state).iter().filter(|it| it.letters().contains(letter)) {
                    steps::add(1);
                    add(&mut after, read.target(), weight.times(read.weight()));
                }
            }
            self.branch(position + 1, &after, &bounds);
        }
    }
}

fn entry<Key: PartialEq, T>(entries: &mut Vec<(Key, T)>, key: Key, new: fn() -> T) -> &mut T {
    let index = entries.iter().position(|entry| entry.0 == key).unwrap_or_else(|| {
        entries.push((key, new()));
        entries.len() - 1
    });
    &mut entries[index].1
}

fn add<State: PartialEq, K: Semiring>(runs: &mut Vec<(State, K)>, state: State, weight: K) {
    let sum = entry(runs, state, K::zero);
    *sum = sum.plus(&weight);
}

#[cfg(test)]
mod tests {
    use wspan_semiring::Counting;
    use wspan_vset::reference;

    use super::LetterWalk;
    use crate::claims::families::{far_pairs, substrings};

    #[test]
    fn it_lists_the_rows_of_the_reference_evaluator() {
        for (automaton, text) in [(far_pairs::<Counting>(3), "xéxayxaay"), (substrings(), "aaab éaa")] {
            let automaton = automaton.unwrap();
            let mut expected: Vec<_> =
                reference::evaluate(&automaton.to_automaton(), text).into_rows().collect();
            let mut rows: Vec<_> = LetterWalk::new(&automaton, text).collect();
            expected.sort_by(|a, b| a.0.cmp(&b.0));
            rows.sort_by(|a, b| a.0.cmp(&b.0));
            assert!(rows.len() >= 5);
            assert_eq!(rows, expected);
        }
    }
}
