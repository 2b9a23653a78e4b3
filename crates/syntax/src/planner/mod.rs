//! Turns a program into a plan. Whatever is regular, and fits its budget, stays an automaton.

mod automata;
mod body;
mod budget;
mod ordering;
mod relations;

use std::{marker::PhantomData, rc::Rc};

use budget::Budget;
use hashbrown::HashMap;
use wspan_parse::{
    Error, Text, Texts, Weights,
    rules::{Atom, Head, Matcher, Program, Table},
};
use wspan_semiring::boxed::{Arithmetic, Boxed};
use wspan_vset::{Extended, Limits};

use crate::{
    Plan,
    nfa::{Nfa, Parts},
    plan::Step,
};

/// Some rows, with a name for each column.
#[derive(Clone)]
struct Operand {
    rows: Rows,
    variables: Vec<String>,
}

#[derive(Clone)]
enum Rows {
    /// Its own variables may have other names. It is not renamed until the algebra needs that, so that
    /// all uses of a head share one scan.
    Automaton(Rc<Extended<Boxed>>),
    /// The result of the step with this index.
    Step(usize),
}

impl Operand {
    fn is_automaton(&self) -> bool {
        matches!(self.rows, Rows::Automaton(_))
    }

    fn column(&self, variable: &str) -> Option<usize> {
        self.variables.iter().position(|name| name == variable)
    }

    fn covers(&self, variables: &[String]) -> bool {
        variables.iter().all(|name| self.variables.contains(name))
    }
}

pub(crate) struct Planner<'a> {
    text: &'a Text,
    weights: &'a Weights,
    limits: &'a Limits,
    /// Whether the semiring is positive.
    positive: bool,
    parts: Parts,
    matchers: Vec<Matcher>,
    tables: HashMap<Table, Operand>,
    budget: Budget<'a>,
    /// Each automaton that the plan scans, with the step that does.
    scans: Vec<(Rc<Extended<Boxed>>, usize)>,
    steps: Vec<Step>,
    reasons: Vec<String>,
    /// The head that is being planned.
    head: String,
}

impl<'a> Planner<'a> {
    pub(crate) fn plan(
        program: Program,
        texts: &'a Texts,
        arithmetic: Arithmetic,
        weights: &'a Weights,
        limits: &'a Limits,
    ) -> Result<Plan<Boxed>, Error> {
        let Program { expressions, matchers, heads, order, output } = program;
        let mut planner = Self {
            text: &texts.query,
            weights,
            limits,
            positive: arithmetic.is_positive(),
            parts: Parts::new(expressions, texts, limits)?,
            matchers,
            tables: HashMap::new(),
            budget: Budget::new(limits),
            scans: Vec::new(),
            steps: Vec::new(),
            reasons: Vec::new(),
            head: String::new(),
        };
        for head in order {
            let operand = planner.head(&heads[head])?;
            planner.tables.insert(Table::Head(head), operand);
        }
        let output = planner.table(output)?;
        planner.tables.clear();
        if let Some(automaton) = output.automaton()? {
            let Operand { rows, variables } = output;
            drop(rows);
            return Ok(Plan::of_automaton(variables, Rc::unwrap_or_clone(automaton), arithmetic, limits));
        }
        // Each step was made for a head that the output needs, so the output's own came last.
        let automata = planner.scans.into_iter().map(|scan| Rc::unwrap_or_clone(scan.0)).collect();
        let Self { steps, reasons, .. } = planner;
        Ok(Plan {
            variables: output.variables,
            automata,
            steps,
            reasons,
            arithmetic,
            limits: limits.clone(),
            semiring: PhantomData,
        })
    }

    fn head(&mut self, head: &Head) -> Result<Operand, Error> {
        self.head.clone_from(&head.name);
        let first = &head.rules[0];
        let mut operands = Vec::new();
        for rule in &head.rules {
            let operand = self.rule(rule).map_err(|cause| self.text.locate(rule.at.clone(), cause))?;
            operands.push(Operand { rows: operand.rows, variables: first.variables.clone() });
        }
        let (automata, mut operands): (Vec<_>, Vec<_>) =
            operands.into_iter().partition(Operand::is_automaton);
        match self.unite_automata(&automata).map_err(|cause| self.text.locate(first.at.clone(), cause))? {
            Some(union) => operands.push(union),
            None => operands.extend(automata),
        }
        Ok(if operands.len() == 1 { operands.remove(0) } else { self.unite_rows(&operands) })
    }

    /// A head is planned before its users, and a matcher when it is first used.
    fn table(&mut self, table: Table) -> Result<Operand, Error> {
        if let (Table::Matcher(index), false) = (table, self.tables.contains_key(&table)) {
            let Matcher { root, variables, at } = &self.matchers[index];
            let automaton = Nfa::anywhere(*root, &mut self.parts, self.limits)
                .and_then(|nfa| {
                    nfa.into_extended(variables, &self.parts.expressions, self.weights, self.limits)
                })
                .and_then(|automaton| self.budget.admit(automaton.transition_count()).map(|()| automaton))
                .map_err(|cause| self.text.locate(at.clone(), cause))?;
            self.tables.insert(table, automaton.into());
        }
        Ok(self.tables[&table].clone())
    }

    fn atom(&mut self, atom: &Atom) -> Result<Operand, Error> {
        Ok(Operand { rows: self.table(atom.table)?.rows, variables: atom.variables.clone() })
    }

    /// Records why the head that is being planned is no automaton. The first few reasons are enough.
    fn fall_back(&mut self, reason: &str) {
        let reason = format!("in `{}`, {reason}", self.head);
        if self.reasons.len() < 5 && !self.reasons.contains(&reason) {
            self.reasons.push(reason);
        }
    }
}
