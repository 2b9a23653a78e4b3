//! The operators on K-relations, as steps of the plan. An automaton among their operands is scanned.

use std::{rc::Rc, sync::Arc};

use wspan_algebra::positional::{Condition, Join};
use wspan_parse::{
    Error,
    error::{abridged, printable},
    rules::{Filter, Test},
};
use wspan_semiring::boxed::Boxed;

use super::{Operand, Planner, Rows};
use crate::plan::{Operator, Step};

impl Planner<'_> {
    /// The step that gives the operand's rows.
    pub(super) fn step_of(&mut self, operand: &Operand) -> usize {
        let automaton = match &operand.rows {
            Rows::Step(step) => return *step,
            Rows::Automaton(automaton) => automaton,
        };
        if let Some(scan) = self.scans.iter().find(|scan| Rc::ptr_eq(&scan.0, automaton)) {
            return scan.1;
        }
        let description =
            format!("scan automaton {} ({} states)", self.scans.len() + 1, automaton.state_count());
        self.steps.push(Step { operator: Operator::Scan(self.scans.len()), inputs: Vec::new(), description });
        self.scans.push((Rc::clone(automaton), self.steps.len() - 1));
        self.steps.len() - 1
    }

    pub(super) fn unite_rows(&mut self, operands: &[Operand]) -> Operand {
        self.push(Operator::Union, "union", &operands.iter().collect::<Vec<_>>(), "", &operands[0].variables)
    }

    pub(super) fn project_rows(&mut self, operand: &Operand, onto: &[String]) -> Operand {
        let detail = format!(" onto ({})", listed(onto));
        self.push(Operator::Project(columns(operand, onto)), "project", &[operand], &detail, onto)
    }

    pub(super) fn scale_rows(&mut self, operand: &Operand, factor: &Boxed) -> Operand {
        self.push(
            Operator::Scale(factor.clone()),
            "scale",
            &[operand],
            &format!(" by {factor}"),
            &operand.variables,
        )
    }

    pub(super) fn filter_rows(&mut self, operand: &Operand, filter: &Filter) -> Result<Operand, Error> {
        let (tested, detail) = (columns(operand, &filter.variables), format!(" on {}", self.quote(filter)));
        let condition = match &filter.test {
            Test::Not(atom) => {
                let other = self.atom(atom)?;
                let operator = Operator::AntiJoin(tested, columns(&other, &filter.variables));
                return Ok(self.push(operator, "anti-join", &[operand, &other], &detail, &operand.variables));
            }
            &Test::Matches { language, wanted } => Condition::Matches {
                column: tested[0],
                language: Arc::new(self.language(language, filter)?),
                wanted,
            },
            test => comparison(test).expect("every other test compares two spans")(tested[0], tested[1]),
        };
        Ok(self.push(Operator::Select(condition), "select", &[operand], &detail, &operand.variables))
    }

    /// Each filter is a [`comparison`] of a variable that only one side has with one that only the other has.
    pub(super) fn join_rows(
        &mut self,
        sides: [&Operand; 2],
        filters: &[&Filter],
        kept: &[String],
    ) -> Operand {
        let [left, right] = sides;
        let width = left.variables.len();
        let column = |name: &String| left.column(name).or(right.column(name).map(|at| width + at));
        let (mut conditions, mut details) = (Vec::new(), Vec::new());
        for (at, name) in right.variables.iter().enumerate() {
            if let Some(shared) = left.column(name) {
                conditions.push(Condition::SameSpan(shared, width + at));
                details.push(name.clone());
            }
        }
        for filter in filters {
            let (x, y) = (column(&filter.variables[0]), column(&filter.variables[1]));
            conditions
                .extend(comparison(&filter.test).zip(x.zip(y)).map(|(condition, (x, y))| condition(x, y)));
            details.push(self.quote(filter));
        }
        let any = |test: fn(&Condition) -> bool| conditions.iter().any(test);
        let name = if any(|it| matches!(it, Condition::SameSpan(..) | Condition::SameText(..))) {
            "hash join"
        } else if any(|it| matches!(it, Condition::Before(..) | Condition::Inside(..))) {
            "range join"
        } else {
            "cross product"
        };
        let on = if details.is_empty() { String::new() } else { format!(" on {}", details.join(", ")) };
        let join = Join::new(width, conditions, kept.iter().filter_map(column).collect());
        self.push(Operator::Join(join), name, &sides, &format!("{on}, keeping ({})", listed(kept)), kept)
    }

    /// The filter as written, on one line.
    pub(super) fn quote(&self, filter: &Filter) -> String {
        let words: Vec<_> = self.text.content[filter.at.clone()].split_whitespace().collect();
        format!("`{}`", printable(&abridged(&words.join(" "))))
    }

    fn push(
        &mut self,
        operator: Operator,
        name: &str,
        operands: &[&Operand],
        detail: &str,
        variables: &[String],
    ) -> Operand {
        let inputs: Vec<_> = operands.iter().map(|operand| self.step_of(operand)).collect();
        let shown: Vec<_> = inputs
            .iter()
            .zip(operands)
            .map(|(step, it)| format!("r{}({})", step + 1, listed(&it.variables)))
            .collect();
        self.steps.push(Step {
            operator,
            inputs,
            description: format!("{name} {}{detail}", shown.join(", ")),
        });
        Operand { rows: Rows::Step(self.steps.len() - 1), variables: variables.to_vec() }
    }
}

/// The condition on two columns that the test is, if it compares two spans.
pub(super) fn comparison(test: &Test) -> Option<fn(usize, usize) -> Condition> {
    match test {
        Test::SameText { wanted: true } => Some(Condition::SameText),
        Test::SameText { wanted: false } => Some(Condition::OtherText),
        Test::Before => Some(Condition::Before),
        Test::Inside => Some(Condition::Inside),
        Test::Matches { .. } | Test::Not(_) => None,
    }
}

fn columns(operand: &Operand, variables: &[String]) -> Vec<usize> {
    variables.iter().filter_map(|name| operand.column(name)).collect()
}

/// The variables as the rule has them: each `_` without what makes it fresh.
fn listed(variables: &[String]) -> String {
    variables.iter().filter_map(|name| name.split('#').next()).collect::<Vec<_>>().join(", ")
}
