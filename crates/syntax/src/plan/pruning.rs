//! Which of a plan's scans may drop the rows that miss the plan's threshold.

use wspan_semiring::boxed::Boxed;

use super::{Operator, Steps};

impl Steps {
    /// For each of `count` automata, whether a row of it that misses a threshold can add nothing to one of the plan that
    /// reaches it. `takes_best` tells that of ⊕, and the two tests tell that an automaton's rows, and a weight, are no
    /// better than one.
    pub fn prunable(
        &self,
        count: usize,
        takes_best: bool,
        has_no_gain: &dyn Fn(usize) -> bool,
        is_no_gain: &dyn Fn(&Boxed) -> bool,
    ) -> Vec<bool> {
        let own = |operator: &Operator| match operator {
            Operator::Scan(automaton) | Operator::Test { automaton, negated: false, .. } => {
                takes_best && has_no_gain(*automaton)
            }
            Operator::Scale(factor) => takes_best && is_no_gain(factor),
            _ => true,
        };
        let mut no_gain = Vec::<bool>::new();
        for step in &self.list {
            let factors = if matches!(step.operator, Operator::AntiJoin(..)) {
                &step.inputs[..1]
            } else {
                &step.inputs
            };
            no_gain.push(own(&step.operator) && factors.iter().all(|&input| no_gain[input]));
        }
        let (mut steps, mut automata) = (vec![true; self.list.len()], vec![false; count]);
        for (index, step) in self.list.iter().enumerate().rev() {
            if let Operator::Scan(automaton) = step.operator {
                automata[automaton] = steps[index];
            }
            for (place, &input) in step.inputs.iter().enumerate() {
                steps[input] &= steps[index]
                    && match &step.operator {
                        Operator::AntiJoin(..) => place == 0,
                        Operator::Arrange(_) | Operator::Union => takes_best,
                        Operator::Join(_) => no_gain[step.inputs[1 - place]],
                        other => own(other),
                    };
            }
        }
        automata
    }
}
