//! The natural join: the product of two extended automata.

use hashbrown::HashMap;
use wspan_semiring::{Semiring, steps};
use wspan_vset::{
    Error, Extended, Limit, Limits, MarkerSet,
    extended::{Builder, LetterState, VariableState},
};

use crate::{
    budget::Budget,
    overlap::{Fan, Overlaps},
    pairs::{Pair, Pairs},
    variables,
};

/// A ⋈ B: a tuple weighs the ⊗ of the weights of its restrictions to each operand's variables.
///
/// The result has the variables of `left`, then the others of `right`. Its runs are the pairs of runs that
/// agree on the shared variables, so it is unambiguous if both operands are. Only reachable pairs of
/// states are built: O(m₁m₂) for m₁ and m₂ transitions, and usually far less.
///
/// # Errors
///
/// If the result is past a limit.
pub fn join<K: Semiring>(
    left: &Extended<K>,
    right: &Extended<K>,
    limits: &Limits,
) -> Result<Extended<K>, Error> {
    let names = variables::joined(left.variables(), right.variables());
    limits.check(Limit::Variables, names.len())?;
    let [left_keys, right_keys] = variables::agreement(
        (left.marker_sets(), left.variables()),
        (right.marker_sets(), right.variables()),
    );
    let right_sets = variables::translate(right.marker_sets(), right.variables(), &names);
    let set_words = 24 + names.len() / 16;
    let mut builder = Builder::new(names);
    let (mut pairs, mut overlaps, mut budget) = (Pairs::default(), Overlaps::default(), Budget::new(limits));
    let (mut unions, mut by_key) = (HashMap::new(), Vec::new());
    let times = |a: &K, b: &K, budget: &mut Budget| {
        let product = a.times(b);
        limits.check(Limit::WeightBits, product.bits())?;
        budget.hold(product.bits() / 64)?;
        Ok::<K, Error>(product)
    };

    for (p, a) in left.initial() {
        for (q, b) in right.initial() {
            let state = pairs.variable(&mut builder, *p, q.index());
            builder.add_initial(state, times(a, b, &mut budget)?);
        }
        builder.check(limits)?;
    }
    while let Some(pair) = pairs.pop() {
        match pair {
            Pair::Variable(p, q, source) => {
                by_key.clear();
                by_key.extend(
                    right
                        .marks(VariableState::new(q))
                        .iter()
                        .inspect(|_| steps::add(1))
                        .map(|b| (right_keys[b.set().index()], b)),
                );
                by_key.sort_by_cached_key(|entry| entry.0);
                budget.spend(left.marks(p).len() + by_key.len())?;
                for a in left.marks(p) {
                    steps::add(1);
                    let key = left_keys[a.set().index()];
                    let from = by_key.partition_point(|entry| entry.0 < key);
                    for (_, b) in by_key[from..].iter().take_while(|entry| entry.0 == key) {
                        budget.spend(1)?;
                        let set = match unions.get(&(a.set(), b.set())) {
                            Some(&set) => set,
                            None => {
                                budget.hold(set_words)?;
                                let both =
                                    [&left.marker_sets()[a.set().index()], &right_sets[b.set().index()]];
                                let markers: MarkerSet = both.iter().flat_map(|set| set.iter()).collect();
                                let set = builder.marker_set(
                                    &markers.with_notes(both.iter().flat_map(|set| set.notes()).cloned()),
                                );
                                *unions.entry((a.set(), b.set())).or_insert(set)
                            }
                        };
                        let target = pairs.letter(&mut builder, a.target(), b.target().index());
                        builder.add_mark(source, set, target, times(a.weight(), b.weight(), &mut budget)?);
                    }
                    builder.check(limits)?;
                }
            }
            Pair::Letter(p, q, source) => {
                if let Some((a, b)) = left.final_weight(p).zip(right.final_weight(LetterState::new(q))) {
                    builder.add_final(source, times(a, b, &mut budget)?);
                }
                let (a, b) = (left.reads(p), right.reads(LetterState::new(q)));
                for (i, j, letters) in overlaps.between(
                    &Fan { state: p.index(), len: a.len(), letters: &|i| a[i].letters() },
                    &Fan { state: q, len: b.len(), letters: &|j| b[j].letters() },
                    &mut budget,
                )? {
                    let target = pairs.variable(&mut builder, a[i].target(), b[j].target().index());
                    builder.add_read(
                        source,
                        letters,
                        target,
                        times(a[i].weight(), b[j].weight(), &mut budget)?,
                    );
                    builder.check(limits)?;
                }
            }
        }
    }
    drop((pairs, overlaps, unions));
    builder.build_partial()
}
