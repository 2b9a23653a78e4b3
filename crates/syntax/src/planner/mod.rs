//! Turns a program into a plan.
//!
//! Whatever is regular can be one automaton, and becomes one where the product is small. A product that blows up is
//! slower to build and to scan than its operands are. So where those have few rows, by an [estimate](crate::estimate),
//! they are listed and joined, and an atom with very many rows only tests those of the others.

mod automata;
mod body;
mod budget;
mod implied;
mod operand;
mod ordering;
mod output;
mod pieces;
mod relations;

use std::{ops::Range, rc::Rc, sync::Arc};

use budget::Budget;
use hashbrown::HashMap;
use operand::{Check, Comparison, Kind, Operand, Rows, Studied};
use wspan_algebra::positional::{Distance, Unit};
use wspan_lexicon::letters::WORD;
use wspan_parse::{
    Error, Texts, Weights,
    error::{abridged, printable},
    fields::is_label,
    rules::{self, Atom, Filter, Head, Matcher, Table, Test},
};
use wspan_semiring::boxed::{Arithmetic, Boxed};
use wspan_vset::{Extended, Letters, Limits, Values};

use crate::{Strategy, nfa::Compiler, plan::Step};

pub(crate) struct Planner<'a> {
    texts: &'a Texts,
    weights: &'a Weights,
    limits: &'a Limits,
    arithmetic: Arithmetic,
    strategy: Strategy,
    compiler: Compiler<'a>,
    values: Values,
    matchers: &'a [Matcher],
    tables: HashMap<Table, Operand>,
    budget: Budget<'a>,
    /// The plan's automata, and for each that is scanned the step that has its rows.
    automata: Vec<Rc<Extended<Boxed>>>,
    scans: Vec<(Rc<Studied>, usize)>,
    steps: Vec<Step>,
    reasons: Vec<String>,
    /// Whether something that could be an automaton was not made one.
    by_cost: bool,
    /// Whether something is no automaton under any strategy.
    irregular: bool,
    /// The head that is being planned.
    head: Option<&'a str>,
}

impl<'a> Planner<'a> {
    fn weighs_costs(&self) -> bool {
        !matches!(self.strategy, Strategy::OneAutomaton | Strategy::Plain)
    }

    fn head(&mut self, head: &'a Head) -> Result<Operand, Error> {
        self.head = Some(&head.name);
        let (text, origin, mut operands) =
            (&self.texts.query, (format!("`{}`", head.name), head.rules[0].at.clone()), Vec::new());
        for rule in &head.rules {
            let operand = self.rule(rule).map_err(|cause| text.locate(rule.at.clone(), cause))?;
            operands.push(Operand { variables: head.columns.clone(), ..operand });
        }
        let operand = self.unite(operands).map_err(|cause| text.locate(origin.1.clone(), cause))?;
        match &operand.rows {
            Rows::Automaton(it) => _ = it.name.set(head.name.clone()),
            Rows::Step(step) => _ = self.steps[*step].name.get_or_insert_with(|| head.name.clone()),
        }
        Ok(Operand { origin, ..operand })
    }

    /// The operands must have the same variables.
    fn unite(&mut self, operands: Vec<Operand>) -> Result<Operand, Error> {
        let (automata, mut operands): (Vec<_>, Vec<_>) =
            operands.into_iter().partition(Operand::is_automaton);
        match self.unite_automata(&automata)? {
            Some(union) => operands.push(union),
            None => operands.extend(automata),
        }
        if operands.len() == 1 { Ok(operands.remove(0)) } else { self.unite_rows(&operands) }
    }

    /// A head is planned before its users, and a matcher when it is first used.
    fn table(&mut self, table: Table) -> Result<Operand, Error> {
        if let (Table::Matcher(index), false) = (table, self.tables.contains_key(&table)) {
            let operand = self.matcher(&self.matchers[index])?;
            self.tables.insert(table, operand);
        }
        Ok(self.tables[&table].clone())
    }

    /// The atom's rows, which need not have those that fail the `==` among `checks`.
    fn atom(&mut self, atom: &Atom, checks: &[Check]) -> Result<Operand, Error> {
        let table = match self.pieces_for(atom, checks)? {
            Some(joined) => joined,
            None => self.table(atom.table)?,
        };
        let mut operand =
            Operand { rows: table.rows, variables: atom.variables.clone(), origin: self.origin(&atom.at) };
        for &(column, value) in &atom.constants {
            let check = Check {
                kind: Kind::Is(value),
                variables: vec![atom.variables[column].clone()],
                origin: operand.origin.clone(),
            };
            operand = match self.filter_automaton(&operand, &check)? {
                Some(filtered) => filtered,
                None => self.filter_rows(&operand, &check)?,
            };
        }
        Ok(operand)
    }

    fn check(&mut self, Filter { test, variables, at }: &Filter) -> Result<Check, Error> {
        let mut variables = variables.clone();
        let kind = match *test {
            Test::Matches { language, wanted } => Kind::Matches { language, wanted },
            Test::Is(value) => Kind::Is(value),
            Test::SameText { .. }
                if self.compiler.mirrored && is_label(&variables[0]) != is_label(&variables[1]) =>
            {
                return Err(self
                    .texts
                    .query
                    .error(at.clone(), "on both strands, a label cannot be compared with the text of a span")
                    .hint("match the text with `~`"));
            }
            Test::SameText { wanted } => {
                Kind::Compare(if wanted { Comparison::SameText } else { Comparison::OtherText })
            }
            Test::Before => Kind::Compare(Comparison::Before),
            Test::Inside => Kind::Compare(Comparison::Inside),
            Test::Within { most, unit, either } => {
                let unit = match unit {
                    rules::Unit::Letters => Unit::Each(Letters::any()),
                    rules::Unit::Words => Unit::Runs(WORD.clone()),
                    rules::Unit::Lines => Unit::Lines,
                };
                Kind::Compare(if either { Comparison::Near } else { Comparison::Within }(Arc::new(
                    Distance::new(unit, most),
                )))
            }
            Test::Not(ref atom) => {
                let operand = self.atom(atom, &[])?;
                // Where weights can cancel, rows that exist may add up to none.
                Kind::Not(if self.arithmetic.is_positive() {
                    self.project(operand, &variables)?
                } else {
                    operand
                })
            }
        };
        if self.compiler.mirrored && matches!(test, Test::Before | Test::Within { .. }) {
            variables.reverse();
        }
        Ok(Check { kind, variables, origin: self.origin(at) })
    }

    /// These bytes of the query on one line, and their place.
    fn origin(&self, at: &Range<usize>) -> (String, Range<usize>) {
        let written = abridged(&self.texts.query.content[at.clone()]);
        (format!("`{}`", printable(&written.split_whitespace().collect::<Vec<_>>().join(" "))), at.clone())
    }

    fn in_head(&self, words: &str) -> String {
        self.head.map_or_else(|| words.to_owned(), |head| format!("in `{head}`, {words}"))
    }

    /// Records why the head that is being planned is no automaton. The first few reasons are enough.
    fn fall_back(&mut self, reason: &str) {
        let reason = self.in_head(reason);
        if self.reasons.len() < 5 && !self.reasons.contains(&reason) {
            self.reasons.push(reason);
        }
    }

    /// The same, where it could be one.
    fn choose_rows(&mut self, reason: &str) {
        self.by_cost = true;
        self.fall_back(reason);
    }
}
