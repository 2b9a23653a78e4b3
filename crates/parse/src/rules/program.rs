//! A query that has passed every check: what the planner starts from.

use std::ops::Range;

use wspan_vset::{Limits, VarId};

use crate::{
    Error, Texts, Warning,
    dictionary::{self, Dictionary, Matching, Origin},
    expression::{Expr, ExprId, Expressions},
    pattern::{Flags, Pattern, Scope},
    weights::{WeightId, Weights},
};

#[derive(Debug)]
pub struct Program {
    pub expressions: Expressions,
    pub matchers: Vec<Matcher>,
    pub heads: Vec<Head>,
    /// The heads that the output needs, each after those that it uses.
    pub order: Vec<usize>,
    pub output: Table,
}

/// What has rows: an index into [`Program::matchers`] or [`Program::heads`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Table {
    Matcher(usize),
    Head(usize),
}

/// A pattern that matches anywhere.
#[derive(Debug)]
pub struct Matcher {
    pub root: ExprId,
    pub variables: Vec<String>,
    pub at: Range<usize>,
}

#[derive(Debug)]
pub struct Head {
    pub name: String,
    pub rules: Vec<Rule>,
}

#[derive(Debug, Clone)]
pub struct Rule {
    /// Its own, and those of the rules that were unfolded into it.
    pub weights: Vec<WeightId>,
    pub variables: Vec<String>,
    /// There is at least one.
    pub atoms: Vec<Atom>,
    pub filters: Vec<Filter>,
    pub at: Range<usize>,
}

#[derive(Debug, Clone)]
pub struct Atom {
    pub table: Table,
    /// Distinct names for the table's columns. Each `_` has one of its own.
    pub variables: Vec<String>,
}

#[derive(Debug, Clone)]
pub struct Filter {
    pub test: Test,
    /// The variables that it looks at, which the rule's atoms bind.
    pub variables: Vec<String>,
    pub at: Range<usize>,
}

#[derive(Debug, Clone)]
pub enum Test {
    Matches { language: ExprId, wanted: bool },
    SameText { wanted: bool },
    Before,
    Inside,
    Not(Atom),
}

impl Program {
    pub fn of_pattern(
        source: &Texts,
        weights: &mut Weights,
        limits: &Limits,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        source.query.check_query_length()?;
        let pattern = Pattern::parse(&source.query, 0..source.query.content.len(), Flags::default())?;
        let mut scope = outer_scope(source, weights, limits, warnings)?;
        let translated = pattern.translate(&mut scope)?;
        let mut matcher = Matcher { root: translated.root, variables: translated.variables, at: pattern.at };
        if matcher.variables.is_empty() {
            matcher.root = scope.expressions.add(Expr::Bind(VarId::new(0), matcher.root));
            matcher.variables.push("match".to_owned());
        }
        let (expressions, output) = (scope.expressions, Table::Matcher(0));
        Ok(Self { expressions, matchers: vec![matcher], heads: Vec::new(), order: Vec::new(), output })
    }
}

/// A scope with the dictionaries that were added from outside the query.
pub(super) fn outer_scope<'a>(
    source: &Texts,
    weights: &'a mut Weights,
    limits: &'a Limits,
    warnings: &mut Vec<Warning>,
) -> Result<Scope<'a>, Error> {
    let mut scope = Scope::new(weights, limits);
    for (name, text) in &source.dictionaries {
        let entries = dictionary::read(text, scope.weights, limits, warnings)?;
        let origin = Origin::Supplied(name.clone());
        let dictionary =
            Dictionary { entries, matching: Matching::default(), edit_weight: WeightId::ONE, origin };
        let root = scope.expressions.add(Expr::Dictionary(Some(Box::new(dictionary))));
        scope.definitions.insert(name.clone(), root);
    }
    Ok(scope)
}
