//! Determinisation of spanners, and the K-extension that rests on it.

use wspan_semiring::{Boolean, Semiring};
use wspan_vset::{
    Error, Extended, Limits,
    extended::{Builder, LetterState, VariableState},
};

use crate::{
    budget::Budget,
    map_weights,
    pairs::{Pair, Pairs},
    subsets::{REJECT, Subsets},
};

/// The equivalent spanner with at most one initial state, and at most one transition out of a state for
/// each letter and each set of markers. So each of its tuples has exactly one run.
///
/// Only reachable subsets of states are built, but there may be exponentially many.
///
/// # Errors
///
/// If the result is past a limit.
pub fn determinize(spanner: &Extended<Boolean>, limits: &Limits) -> Result<Extended<Boolean>, Error> {
    let mut budget = Budget::new(limits);
    let mut builder = Builder::new(spanner.variables().to_vec());
    let sets: Vec<_> = spanner.marker_sets().iter().map(|set| builder.marker_set(set)).collect();
    let mut subsets = Subsets::new(spanner, (0..sets.len() as u32).collect(), &mut budget)?;
    // The product with an automaton that has one state of each kind.
    let (mut pairs, variable, letter) = (Pairs::default(), VariableState::new(0), LetterState::new(0));
    let first = pairs.variable(&mut builder, variable, subsets.initial(&mut budget)?);
    builder.add_initial(first, Boolean::one());
    while let Some(pair) = pairs.pop() {
        match pair {
            Pair::Variable(_, subset, source) => {
                for &(set, next) in subsets.marks(subset, &mut budget)? {
                    let target = pairs.letter(&mut builder, letter, next);
                    builder.add_mark(source, sets[set as usize], target, Boolean::one());
                }
            }
            Pair::Letter(_, subset, source) => {
                builder.add_final(source, subsets.is_final(subset, &mut budget)?.into());
                for (letters, next) in subsets.reads(subset, &mut budget)?.iter().filter(|it| it.1 != REJECT)
                {
                    let target = pairs.variable(&mut builder, variable, *next);
                    builder.add_read(source, letters.clone(), target, Boolean::one());
                }
            }
        }
        builder.check(limits)?;
    }
    drop((pairs, subsets));
    builder.build()
}

/// The K-extension: each tuple of the spanner has exactly one run, which weighs one.
///
/// It costs what [`determinize`] does.
///
/// # Errors
///
/// If the result is past a limit.
pub fn k_extension<K: Semiring>(spanner: &Extended<Boolean>, limits: &Limits) -> Result<Extended<K>, Error> {
    map_weights(&determinize(spanner, limits)?, |_| K::one())
}
