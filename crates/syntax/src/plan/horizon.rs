//! How far the text that one row of a plan depends on can reach.

use wspan_algebra::positional::{Column, Condition, Texts};

use super::{Operator, Steps};

/// A plan that joins more operands than this in a row is taken to reach anywhere.
const HOPS: usize = 64;

impl Steps {
    /// An offset by which all is over that began before `text`, given that for each of the plan's automata. `is_partial`
    /// tells whether one of those has labels or absent variables, on which rows can be joined at any distance.
    pub fn horizon(
        &self,
        text: &str,
        is_partial: bool,
        of_automata: &dyn Fn(&str) -> Option<usize>,
    ) -> Option<usize> {
        let (mut hops, mut distances, mut is_partial) = (Vec::<usize>::new(), Vec::new(), is_partial);
        for step in &self.list {
            let inputs = step.inputs.iter().map(|&input| hops[input]);
            hops.push(match &step.operator {
                Operator::Scan(_) => 1,
                Operator::Test { columns, .. } if !columns.is_empty() => inputs.sum::<usize>() + 1,
                Operator::AntiJoin(keys, _) if !is_partial && !keys.is_empty() => inputs.sum(),
                Operator::Join(join) => {
                    let touches = |it: &Condition| {
                        matches!(it, Condition::Inside(..))
                            || !is_partial && matches!(it, Condition::SameSpan(..))
                    };
                    let distance = || {
                        join.conditions().iter().find_map(|it| {
                            if let Condition::Within(_, _, distance) = it { Some(distance) } else { None }
                        })
                    };
                    if !join.conditions().iter().any(touches) {
                        distances.push(distance()?);
                    }
                    inputs.sum::<usize>() + 1
                }
                Operator::AntiJoin(..) | Operator::Test { .. } => return None,
                Operator::Arrange(columns) => {
                    is_partial |= columns.iter().any(|column| matches!(column, Column::Constant(_)));
                    inputs.sum()
                }
                _ => inputs.max()?,
            });
            hops.last().filter(|&&hops| hops <= HOPS)?;
        }
        let texts = Texts { document: text, offset: 0, values: &self.columns.values };
        (0..hops.last().copied().unwrap_or(1)).try_fold(0, |at, _| {
            let limit = distances
                .iter()
                .map(|distance| distance.limits(&[at], &texts)[0])
                .fold(at + of_automata(&text[at..])?, usize::max);
            (limit < text.len()).then(|| text.ceil_char_boundary(limit + 1))
        })
    }
}
