//! Runs a plan's steps on one document, and frees each result after its last use.

use wspan_algebra::positional::{self, Rows};
use wspan_semiring::{
    Semiring,
    boxed::{Arithmetic, Boxed},
};
use wspan_vset::{Error, Limit, Limits, Tuple, memory::Held};

use super::{Operator, Scan, Step};

/// Each relation is held to the limit on rows, and all that are alive to this many times it: enough for
/// the two inputs and the output of one operator.
const RELATIONS_AT_LIMIT: usize = 3;

pub(super) fn run(
    steps: &[Step],
    scan: &Scan,
    document: &str,
    arithmetic: Arithmetic,
    limits: &Limits,
) -> Result<Rows<Boxed>, Error> {
    let mut last_uses = vec![0; steps.len()];
    for (index, step) in steps.iter().enumerate() {
        step.inputs.iter().for_each(|&input| last_uses[input] = index);
    }
    let (mut results, mut held, mut memory) = (Vec::<Rows<Boxed>>::new(), 0, Held::default());
    for (index, step) in steps.iter().enumerate() {
        let inputs: Vec<_> = step.inputs.iter().map(|&input| &results[input]).collect();
        // An operator may copy or index its inputs.
        let rows = held + 2 * inputs.iter().map(|rows| rows.len()).sum::<usize>();
        memory.set(rows * size_of::<(Tuple, Boxed)>(), limits)?;
        let rows = arithmetic.run(|| match &step.operator {
            Operator::Scan(automaton) => scan(*automaton),
            Operator::Select(condition) => positional::select(inputs[0], &mut |tuple| {
                Ok(condition.holds(|column| tuple[column], document))
            }),
            Operator::Project(columns) => positional::project(inputs[0], columns, limits),
            Operator::Scale(factor) => positional::map_weights(inputs[0], &|it| it.times(factor), limits),
            Operator::Union => positional::union(&inputs, limits),
            Operator::Join(join) => join.run([inputs[0], inputs[1]], document, limits),
            Operator::AntiJoin(left, right) => positional::anti_join((inputs[0], left), (inputs[1], right)),
        })?;
        held += rows.len();
        limits.check(Limit::Rows, rows.len().max(held / RELATIONS_AT_LIMIT))?;
        results.push(rows);
        for &input in step.inputs.iter().filter(|&&input| last_uses[input] == index) {
            held -= std::mem::take(&mut results[input]).len();
        }
    }
    Ok(results.pop().unwrap_or_default())
}
