//! Filtering by a spanner or its complement: the product with its subset construction.

use wspan_semiring::{Boolean, Semiring};
use wspan_vset::{Error, Extended, Limits, extended::Builder};

use crate::{
    budget::Budget,
    overlap::{Fan, Overlaps},
    pairs::{Pair, Pairs},
    subsets::{ACCEPT, REJECT, Subsets},
    variables,
};

/// Keeps the tuples whose restriction to the spanner's variables is a tuple of the spanner.
///
/// The spanner's variables must be among the automaton's. A kept tuple keeps its runs, and so its weight,
/// however ambiguous the spanner is: it is determinised, as far as the automaton's runs lead into it.
///
/// # Errors
///
/// If the spanner has a variable that the automaton lacks, or the result is past a limit.
pub fn filter<K: Semiring>(
    automaton: &Extended<K>,
    spanner: &Extended<Boolean>,
    limits: &Limits,
) -> Result<Extended<K>, Error> {
    product(automaton, spanner, true, limits)
}

/// Keeps the tuples that [`filter`] drops.
///
/// # Errors
///
/// As for [`filter`].
pub fn filter_out<K: Semiring>(
    automaton: &Extended<K>,
    spanner: &Extended<Boolean>,
    limits: &Limits,
) -> Result<Extended<K>, Error> {
    product(automaton, spanner, false, limits)
}

/// Keeps the tuples on which the spanner's verdict is `wanted`.
fn product<K: Semiring>(
    automaton: &Extended<K>,
    spanner: &Extended<Boolean>,
    wanted: bool,
    limits: &Limits,
) -> Result<Extended<K>, Error> {
    variables::columns(spanner.variables(), automaton.variables())?;
    let [keys, spanner_keys] = variables::agreement(
        (automaton.marker_sets(), automaton.variables()),
        (spanner.marker_sets(), spanner.variables()),
    );
    let (mut pairs, mut overlaps, mut budget) = (Pairs::default(), Overlaps::default(), Budget::new(limits));
    let mut subsets = Subsets::new(spanner, spanner_keys, &mut budget)?;
    let mut builder = Builder::new(automaton.variables().to_vec());
    let sets: Vec<_> = automaton.marker_sets().iter().map(|set| builder.marker_set(set)).collect();
    let hopeless = if wanted { REJECT } else { ACCEPT };

    let first = subsets.initial(&mut budget)?;
    for (state, weight) in automaton.initial().iter().filter(|_| first != hopeless) {
        let state = pairs.variable(&mut builder, *state, first);
        builder.add_initial(state, weight.clone());
    }
    while let Some(pair) = pairs.pop() {
        match pair {
            Pair::Variable(state, subset, source) => {
                let marks = subsets.marks(subset, &mut budget)?;
                for mark in automaton.marks(state) {
                    budget.spend(1 + mark.weight().bits() / 32)?;
                    let found = marks.binary_search_by_key(&keys[mark.set().index()], |entry| entry.0);
                    let next = found.map_or(REJECT, |at| marks[at].1);
                    if next != hopeless {
                        let target = pairs.letter(&mut builder, mark.target(), next);
                        builder.add_mark(source, sets[mark.set().index()], target, mark.weight().clone());
                    }
                }
            }
            Pair::Letter(state, subset, source) => {
                if let Some(weight) = automaton.final_weight(state)
                    && subsets.is_final(subset, &mut budget)? == wanted
                {
                    budget.spend(weight.bits() / 32)?;
                    builder.add_final(source, weight.clone());
                }
                let (a, b) = (automaton.reads(state), subsets.reads(subset, &mut budget)?);
                let found = overlaps.between(
                    &Fan { state: state.index(), len: a.len(), letters: &|i| a[i].letters() },
                    &Fan { state: subset, len: b.len(), letters: &|j| &b[j].0 },
                    &mut budget,
                )?;
                for (i, j, letters) in found.filter(|&(_, j, _)| b[j].1 != hopeless) {
                    budget.spend(a[i].weight().bits() / 32)?;
                    let target = pairs.variable(&mut builder, a[i].target(), b[j].1);
                    builder.add_read(source, letters, target, a[i].weight().clone());
                }
            }
        }
        builder.check(limits)?;
    }
    drop((pairs, overlaps, subsets));
    builder.build_partial()
}
