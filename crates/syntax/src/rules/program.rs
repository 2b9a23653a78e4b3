//! A query that has passed every check: what the planner starts from.

use std::ops::Range;

use wspan_vset::{Limits, VarId};

use crate::{
    Error, Source,
    dictionary::{self, Matching},
    expression::{Expr, ExprId, Expressions},
    pattern::{Flags, Pattern, Scope},
    weights::{WeightId, Weights},
};

pub(crate) struct Program {
    pub(crate) expressions: Expressions,
    pub(crate) matchers: Vec<Matcher>,
    pub(crate) heads: Vec<Head>,
    /// The heads that the output needs, each after those that it uses.
    pub(crate) order: Vec<usize>,
    pub(crate) output: Table,
}

/// What has rows: an index into [`Program::matchers`] or [`Program::heads`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Table {
    Matcher(usize),
    Head(usize),
}

/// A pattern that matches anywhere.
pub(crate) struct Matcher {
    pub(crate) root: ExprId,
    pub(crate) variables: Vec<String>,
    pub(crate) at: Range<usize>,
}

pub(crate) struct Head {
    pub(crate) name: String,
    pub(crate) rules: Vec<Rule>,
}

#[derive(Clone)]
pub(crate) struct Rule {
    /// Its own, and those of the rules that were unfolded into it.
    pub(crate) weights: Vec<WeightId>,
    pub(crate) variables: Vec<String>,
    /// There is at least one.
    pub(crate) atoms: Vec<Atom>,
    pub(crate) filters: Vec<Filter>,
    pub(crate) at: Range<usize>,
}

#[derive(Clone)]
pub(crate) struct Atom {
    pub(crate) table: Table,
    /// Distinct names for the table's columns. Each `_` has one of its own.
    pub(crate) variables: Vec<String>,
}

#[derive(Clone)]
pub(crate) struct Filter {
    pub(crate) test: Test,
    /// The variables that it looks at, which the rule's atoms bind.
    pub(crate) variables: Vec<String>,
    pub(crate) at: Range<usize>,
}

#[derive(Clone)]
pub(crate) enum Test {
    Matches { language: ExprId, wanted: bool },
    SameText { wanted: bool },
    Before,
    Inside,
    Not(Atom),
}

impl Program {
    pub(crate) fn of_pattern(
        source: &Source,
        weights: &mut dyn Weights,
        limits: &Limits,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Error> {
        source.text.check_query_length()?;
        let pattern = Pattern::parse(&source.text, 0..source.text.content.len(), Flags::default())?;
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
    source: &Source,
    weights: &'a mut dyn Weights,
    limits: &'a Limits,
    warnings: &mut Vec<String>,
) -> Result<Scope<'a>, Error> {
    let mut scope = Scope::new(weights, limits);
    for (name, text) in &source.dictionaries {
        let entries = dictionary::read(text, scope.weights, limits, warnings)?;
        let root = dictionary::expression(
            &entries,
            Matching::default(),
            WeightId::ONE,
            &mut scope.expressions,
            limits,
        )
        .map_err(|cause| text.locate(0..0, cause))?;
        scope.definitions.insert(name.clone(), root);
    }
    Ok(scope)
}
