//! Runs a plan's steps on one document.

use hashbrown::HashSet;
use wspan_semiring::Semiring;
use wspan_vset::{Error, Limit, Limits, Relation, Span, Tuple};

use super::{Operator, Step};

/// Distinct tuples, each with a weight that is not zero.
pub(super) type Rows<K> = Vec<(Tuple, K)>;

/// Each relation is held to the limit on rows, and all that are alive to this many times it: enough for
/// the two inputs and the output of one operator.
const RELATIONS_AT_LIMIT: usize = 3;

pub(super) fn run<K: Semiring>(
    steps: &[Step<K>],
    scan: &dyn Fn(usize) -> Result<Relation<K>, Error>,
    document: &str,
    limits: &Limits,
) -> Result<Rows<K>, Error> {
    let mut last_uses = vec![0; steps.len()];
    for (index, step) in steps.iter().enumerate() {
        step.inputs.iter().for_each(|&input| last_uses[input] = index);
    }
    let (mut results, mut held) = (Vec::<Rows<K>>::new(), 0);
    for (index, step) in steps.iter().enumerate() {
        let input = |place: usize| &results[step.inputs[place]];
        let rows: Rows<K> = match &step.operator {
            Operator::Scan(automaton) => scan(*automaton)?.into_rows().collect(),
            Operator::Select(condition) => input(0)
                .iter()
                .filter(|row| condition.holds(|column| row.0[column], document))
                .cloned()
                .collect(),
            Operator::Project(columns) => {
                Sum::of(&mut input(0).iter().map(|row| (pick(&row.0, columns), row.1.clone())), limits)?
            }
            Operator::Scale(factor) => {
                Sum::of(&mut input(0).iter().map(|row| (row.0.clone(), row.1.times(factor))), limits)?
            }
            Operator::Union => Sum::of(&mut (0..step.inputs.len()).flat_map(input).cloned(), limits)?,
            Operator::Join(join) => join.run([input(0), input(1)], document, limits)?,
            Operator::AntiJoin(left, right) => {
                let present: HashSet<Tuple> = input(1).iter().map(|row| pick(&row.0, right)).collect();
                input(0).iter().filter(|row| !present.contains(&pick(&row.0, left))).cloned().collect()
            }
        };
        held += rows.len();
        limits.check(Limit::Rows, rows.len().max(held / RELATIONS_AT_LIMIT))?;
        results.push(rows);
        for &input in step.inputs.iter().filter(|&&input| last_uses[input] == index) {
            held -= std::mem::take(&mut results[input]).len();
        }
    }
    Ok(results.pop().unwrap_or_default())
}

fn pick(tuple: &[Span], columns: &[usize]) -> Tuple {
    columns.iter().map(|&column| tuple[column]).collect()
}

/// Adds up rows. Equal tuples merge in the order of their arrival, so floats round the same way each time.
pub(super) struct Sum<'a, K> {
    rows: Rows<K>,
    /// The length at which to merge next.
    due: usize,
    limits: &'a Limits,
}

impl<'a, K: Semiring> Sum<'a, K> {
    pub(super) fn new(limits: &'a Limits) -> Self {
        Self { rows: Vec::new(), due: 1 << 10, limits }
    }

    fn of(rows: &mut dyn Iterator<Item = (Tuple, K)>, limits: &'a Limits) -> Result<Rows<K>, Error> {
        let mut sum = Self::new(limits);
        for (tuple, weight) in rows {
            sum.add(tuple, weight)?;
        }
        sum.finish()
    }

    pub(super) fn add(&mut self, tuple: Tuple, weight: K) -> Result<(), Error> {
        match self.rows.last_mut() {
            Some(last) if last.0 == tuple => last.1 = last.1.plus(&weight),
            _ => self.rows.push((tuple, weight)),
        }
        self.limits.check(Limit::WeightBits, self.rows.last().map_or(0, |last| last.1.bits()))?;
        if self.rows.len() >= self.due { self.merge() } else { Ok(()) }
    }

    pub(super) fn finish(mut self) -> Result<Rows<K>, Error> {
        self.merge().map(|()| self.rows)
    }

    fn merge(&mut self) -> Result<(), Error> {
        self.rows.sort_by(|a, b| a.0.cmp(&b.0));
        self.rows.dedup_by(|next, last| (next.0 == last.0).then(|| last.1 = last.1.plus(&next.1)).is_some());
        self.rows.retain(|row| !row.1.is_zero());
        let length = self.rows.len();
        self.due = length + length.min(self.limits.get(Limit::Rows) / 4).max(1 << 10);
        self.limits.check(Limit::WeightBits, self.rows.iter().map(|row| row.1.bits()).max().unwrap_or(0))?;
        self.limits.check(Limit::Rows, length)
    }
}
