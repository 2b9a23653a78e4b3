//! The operators on K-relations, as steps of the plan. An automaton among their operands is scanned.

use std::{ops::Range, rc::Rc, sync::Arc};

use wspan_algebra::{
    self as algebra, fields,
    positional::{Column, Condition, Join},
};
use wspan_parse::{Error, fields::typed_name};
use wspan_semiring::boxed::Boxed;
use wspan_trellis::tester::Tester;
use wspan_vset::{Extended, Letters};

use super::{Check, Kind, Operand, Planner, Rows};
use crate::{
    Strategy,
    plan::{Operator, Step},
};

impl Planner<'_> {
    /// The step that gives the operand's rows.
    pub(super) fn step_of(&mut self, operand: &Operand) -> Result<usize, Error> {
        let studied = match &operand.rows {
            Rows::Step(step) => return Ok(*step),
            Rows::Automaton(studied) => studied,
        };
        if let Some(scan) = self.scans.iter().find(|scan| Rc::ptr_eq(&scan.0, studied)) {
            return Ok(scan.1);
        }
        let (mut automaton, mut determined) = (studied.automaton.clone(), true);
        if automaton.is_partial() {
            let settled = fields::settle(Rc::unwrap_or_clone(automaton), self.limits)?;
            (automaton, determined) = (Rc::new(settled.0), settled.1);
        }
        let of =
            if studied.name.get().is_some() { String::new() } else { format!(" for {}", operand.origin.0) };
        let detail =
            format!(" automaton {} ({} states){of}", self.automata.len() + 1, automaton.state_count());
        let mut rows = self.push(
            Operator::Scan(self.automata.len()),
            "scan",
            &[],
            detail,
            &operand.variables,
            &operand.origin,
        )?;
        self.automata.push(automaton);
        if !determined {
            self.fall_back(
                "a row does not show where its labels were set, so its derivations are added up afterwards",
            );
            rows = self.arrange_rows(
                &rows,
                (0..rows.variables.len()).map(Column::Kept).collect(),
                &operand.variables,
            )?;
        }
        let step = self.step_of(&rows)?;
        self.steps[step].name = studied.name.get().cloned();
        self.scans.push((studied.clone(), step));
        Ok(step)
    }

    pub(super) fn unite_rows(&mut self, operands: &[Operand]) -> Result<Operand, Error> {
        self.push(
            Operator::Union,
            "union",
            &operands.iter().collect::<Vec<_>>(),
            String::new(),
            &operands[0].variables,
            &operands[0].origin,
        )
    }

    pub(super) fn arrange_rows(
        &mut self,
        operand: &Operand,
        columns: Vec<Column>,
        names: &[String],
    ) -> Result<Operand, Error> {
        self.push(
            Operator::Arrange(columns),
            "project",
            &[operand],
            format!(" onto ({})", listed(names)),
            names,
            &operand.origin,
        )
    }

    pub(super) fn scale_rows(&mut self, operand: &Operand, factor: &Boxed) -> Result<Operand, Error> {
        self.push(
            Operator::Scale(factor.clone()),
            "scale",
            &[operand],
            format!(" by {factor}"),
            &operand.variables,
            &operand.origin,
        )
    }

    pub(super) fn filter_rows(&mut self, operand: &Operand, check: &Check) -> Result<Operand, Error> {
        let (tested, detail) = (operand.columns(&check.variables), format!(" on {}", check.origin.0));
        let tests = |other: &Operand| {
            other.variables.len() == tested.len()
                && (self.strategy == Strategy::Tests || !other.is_listable())
                && other.can_test()
        };
        let (operator, verb, other) = match &check.kind {
            Kind::Weigh(other) => (self.test(operand, other, false)?, "test", None),
            Kind::Not(other) if tests(other) => (self.test(operand, other, true)?, "test", None),
            Kind::Not(other) => {
                (Operator::AntiJoin(tested, other.columns(&check.variables)), "anti-join", Some(other))
            }
            &Kind::Matches { language, wanted } => (
                Operator::Select(Condition::Matches {
                    column: tested[0],
                    language: Arc::new(self.language(language, check)?),
                    wanted,
                }),
                "select",
                None,
            ),
            &Kind::Is(value) => (Operator::Select(Condition::Is(tested[0], value)), "select", None),
            Kind::Compare(comparison) => {
                (Operator::Select(comparison.on(tested[0], tested[1])), "select", None)
            }
        };
        self.push(
            operator,
            verb,
            &[operand].into_iter().chain(other).collect::<Vec<_>>(),
            detail,
            &operand.variables,
            &check.origin,
        )
    }

    fn test(&mut self, operand: &Operand, test: &Operand, negated: bool) -> Result<Operator, Error> {
        let (automaton, forward) = test
            .studied()
            .and_then(|it| Some((&it.automaton, it.tester()?.clone())))
            .expect("only what can test is chosen to");
        // Read from its end, `.{1,1000}` is in a thousand states at once.
        let reversed = Some(algebra::reverse(automaton, &Letters::clone)?)
            .filter(|it| fan_out(it) <= fan_out(automaton) + 64);
        let backward = reversed.and_then(|reversed| Tester::new(&reversed, true)).map(Arc::new);
        let index = self
            .automata
            .iter()
            .position(|known| Rc::ptr_eq(known, automaton))
            .unwrap_or(self.automata.len());
        self.automata.extend((index == self.automata.len()).then(|| automaton.clone()));
        Ok(Operator::Test {
            automaton: index,
            columns: operand.columns(&test.variables),
            negated,
            forward,
            backward,
        })
    }

    /// Each check compares a variable that only one side has with one that only the other has.
    pub(super) fn join_rows(
        &mut self,
        sides: [&Operand; 2],
        checks: &[Check],
        kept: &[String],
    ) -> Result<Operand, Error> {
        let [left, right] = sides;
        let width = left.variables.len();
        let column = |name: &String| left.column(name).or(right.column(name).map(|at| width + at));
        let (mut conditions, mut details) = (Vec::new(), Vec::new());
        for (at, name) in right.variables.iter().enumerate() {
            if let Some(shared) = left.column(name) {
                conditions.push(Condition::SameSpan(shared, width + at));
                details.push(typed_name(name).to_owned());
            }
        }
        for check in checks {
            let columns = column(&check.variables[0]).zip(column(&check.variables[1]));
            conditions
                .extend(check.comparison().zip(columns).map(|(comparison, (x, y))| comparison.on(x, y)));
            details.push(check.origin.0.clone());
        }
        let any = |test: fn(&Condition) -> bool| conditions.iter().any(test);
        let verb = if any(|it| matches!(it, Condition::SameSpan(..) | Condition::SameText(..))) {
            "hash join"
        } else if any(|it| !matches!(it, Condition::OtherText(..))) {
            "range join"
        } else {
            "cross product"
        };
        let on = if details.is_empty() { String::new() } else { format!(" on {}", details.join(", ")) };
        let origin =
            (format!("the join of {} and {}", left.origin.0, right.origin.0), right.origin.1.clone());
        let mut join = |conditions| {
            let join = Join::new(width, conditions, kept.iter().filter_map(column).collect());
            let joined = self.push(
                Operator::Join(join),
                verb,
                &sides,
                format!("{on}, keeping ({})", listed(kept)),
                kept,
                &origin,
            )?;
            Ok::<_, Error>(Operand { origin: left.origin.clone(), ..joined })
        };
        // An index serves one order, so `near` takes two joins.
        let is_ordered = any(|it| matches!(it, Condition::Within(..) | Condition::Inside(..)));
        let near = conditions.iter().position(|it| matches!(it, Condition::Near(..))).filter(|_| !is_ordered);
        let Some(Condition::Near(x, y, distance)) = near.map(|place| conditions.remove(place)) else {
            return join(conditions);
        };
        let orders = [
            vec![Condition::Within(x, y, distance.clone())],
            vec![Condition::Within(y, x, distance), Condition::NotBefore(x, y)],
        ];
        let [first, second] = orders.map(|order| join([order, conditions.clone()].concat()));
        self.unite_rows(&[first?, second?])
    }

    fn push(
        &mut self,
        operator: Operator,
        verb: &str,
        operands: &[&Operand],
        detail: String,
        variables: &[String],
        origin: &(String, Range<usize>),
    ) -> Result<Operand, Error> {
        let inputs = operands.iter().map(|operand| self.step_of(operand)).collect::<Result<_, _>>()?;
        let (shown, cause) = (
            operands.iter().map(|it| listed(&it.variables)).collect(),
            (self.in_head(&origin.0), origin.1.clone()),
        );
        self.steps.push(Step {
            operator,
            inputs,
            name: None,
            verb: verb.to_owned(),
            variables: shown,
            detail,
            cause,
        });
        Ok(Operand {
            rows: Rows::Step(self.steps.len() - 1),
            variables: variables.to_vec(),
            origin: operands.first().map_or(origin, |first| &first.origin).clone(),
        })
    }
}

/// The most transitions out of one state.
fn fan_out(automaton: &Extended<Boxed>) -> usize {
    let marks = automaton.variable_states().map(|state| automaton.marks(state).len());
    marks.chain(automaton.letter_states().map(|state| automaton.reads(state).len())).max().unwrap_or(0)
}

/// The variables as the rule has them.
fn listed(variables: &[String]) -> String {
    variables.iter().map(|name| typed_name(name)).collect::<Vec<_>>().join(", ")
}
