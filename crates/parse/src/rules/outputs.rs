//! Queries that are patterns, and those with several outputs: a union, in which a label says which one a row is from.

use std::ops::Range;

use regex_syntax::ast::AssertionKind;
use wspan_vset::{Limits, VarId};

use super::{Atom, Head, Matcher, Program, Rule, Table};
use crate::{
    Error, Text, Texts, Warning, WeightId, Weights,
    assertion::Assertion,
    expression::{Action, Expr},
    fields::{inner_name, is_label, mixed_kinds, typed_name},
    pattern::{Flags, Pattern},
    scope::Scope,
};

impl Program {
    pub fn of_patterns(
        texts: &Texts,
        weights: &mut Weights,
        limits: &Limits,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        texts.query.check_query_length()?;
        let patterns = texts
            .main
            .iter()
            .map(|at| Pattern::parse(texts, at.clone(), Flags::default()))
            .collect::<Result<Vec<_>, _>>()?;
        let mut scope = Scope::new(texts, weights, limits, warnings);
        scope.define(Vec::new(), patterns.iter().flat_map(Pattern::references).collect::<Result<_, _>>()?)?;
        let mut matchers = Vec::new();
        for (number, pattern) in (1..).zip(&patterns) {
            let it = pattern.translate(&mut scope)?;
            let (mut root, mut fields) = (it.root, it.fields);
            if fields.names.iter().all(|name| is_label(name)) {
                root = scope
                    .expressions
                    .add(Expr::Bind(fields.get(&texts.query, ("match", false), &pattern.at, limits)?, root));
            }
            if patterns.len() > 1 {
                if let Some(index) = fields.names.iter().position(|name| typed_name(name) == "pattern") {
                    return Err(taken(&texts.query, "pattern", fields.places[index].clone()));
                }
                let label = fields.get(&texts.query, ("pattern", true), &pattern.at, limits)?;
                let label =
                    scope.expressions.add(Expr::Label(label, scope.values.intern(&number.to_string())));
                root = scope.expressions.add(Expr::Concat(vec![label, root]));
            }
            matchers.push(Matcher { value: None, root, variables: fields.names, at: pattern.at.clone() });
        }
        let (expressions, values) = (scope.expressions, scope.values);
        let mut program = Self {
            expressions,
            values,
            matchers,
            heads: Vec::new(),
            order: Vec::new(),
            output: Table::Matcher(0),
        };
        if patterns.len() > 1 {
            let atom = |(index, it): (usize, &Matcher)| {
                vec![Atom::new(Table::Matcher(index), it.variables.clone(), &it.at)]
            };
            program.unite(
                &texts.query,
                "pattern",
                program.matchers.iter().enumerate().map(atom).collect(),
            )?;
        }
        Ok(program)
    }

    /// Makes the union of these heads the output.
    pub(super) fn unite_heads(&mut self, text: &Text, heads: &[usize]) -> Result<(), Error> {
        let mut bodies = Vec::new();
        for &head in heads {
            let Head { name, columns, rules } = &self.heads[head];
            let (value, at) = (self.values.intern(name), rules[0].at.clone());
            if columns.iter().any(|name| typed_name(name) == "rule") {
                return Err(taken(text, "rule", at));
            }
            let (atom, variables) =
                (Atom::new(Table::Head(head), columns.clone(), &at), vec![inner_name("rule", true)]);
            self.matchers.push(Matcher::constant(&mut self.expressions, Some(value), variables.clone(), &at));
            bodies.push(vec![atom, Atom::new(Table::Matcher(self.matchers.len() - 1), variables, &at)]);
        }
        self.unite(text, "rule", bodies)
    }

    /// Adds a head with a rule for each body, and makes it the output. Variables of the same name share a column, and
    /// the label comes before the other labels.
    fn unite(&mut self, text: &Text, label: &str, bodies: Vec<Vec<Atom>>) -> Result<(), Error> {
        let mut columns = vec![inner_name(label, true)];
        for atom in bodies.iter().flatten() {
            for name in &atom.variables {
                match columns.iter().find(|known| typed_name(known) == typed_name(name)) {
                    Some(known) if known != name => {
                        return Err(mixed_kinds(text, typed_name(name), &atom.at));
                    }
                    Some(_) => {}
                    None => columns.push(name.clone()),
                }
            }
        }
        let rule = |atoms: Vec<Atom>| Rule {
            weights: vec![WeightId::ONE],
            variables: columns.clone(),
            filters: Vec::new(),
            at: atoms[0].at.clone(),
            atoms,
        };
        let rules = bodies.into_iter().map(rule).collect();
        self.output = Table::Head(self.heads.len());
        self.order.push(self.heads.len());
        self.heads.push(Head { name: format!("the union of the {label}s"), columns, rules });
        Ok(())
    }
}

fn taken(text: &Text, label: &str, at: Range<usize>) -> Error {
    text.error(at, format!("with several {label}s, `{label}` is the label that says which one matched"))
        .hint("rename the variable")
}

impl Atom {
    pub(super) fn new(table: Table, variables: Vec<String>, at: &Range<usize>) -> Self {
        Self { table, variables, constants: Vec::new(), at: at.clone() }
    }
}

impl Matcher {
    /// One row of weight one in any document, which `\A` has, perhaps with a value for its one label.
    pub(super) fn constant(
        expressions: &mut crate::expression::Expressions,
        value: Option<u32>,
        variables: Vec<String>,
        at: &Range<usize>,
    ) -> Self {
        let start =
            expressions.step(Action::Assert(Assertion::new(&AssertionKind::StartText, true, true, true)));
        let label = value.map(|value| expressions.add(Expr::Label(VarId::new(0), value)));
        Self {
            value,
            root: expressions.add(Expr::Concat([start].into_iter().chain(label).collect())),
            variables,
            at: at.clone(),
        }
    }
}
