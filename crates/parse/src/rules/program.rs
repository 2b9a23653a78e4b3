//! A query that has passed every check: what the planner starts from.

use std::ops::Range;

use wspan_vset::Values;

use crate::{
    expression::{ExprId, Expressions},
    weights::WeightId,
};

/// Names of variables are [inner ones](crate::fields::inner_name).
#[derive(Debug)]
pub struct Program {
    pub expressions: Expressions,
    pub values: Values,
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
    /// If it only sets its one label, the value.
    pub value: Option<u32>,
    pub root: ExprId,
    pub variables: Vec<String>,
    pub at: Range<usize>,
}

#[derive(Debug)]
pub struct Head {
    pub name: String,
    /// Distinct names.
    pub columns: Vec<String>,
    pub rules: Vec<Rule>,
}

#[derive(Debug, Clone)]
pub struct Rule {
    /// Its own, and those of the rules that were unfolded into it.
    pub weights: Vec<WeightId>,
    /// For each column of the head. It is absent if no atom binds the variable.
    pub variables: Vec<String>,
    /// There is at least one.
    pub atoms: Vec<Atom>,
    pub filters: Vec<Filter>,
    pub at: Range<usize>,
}

#[derive(Debug, Clone)]
pub struct Atom {
    pub table: Table,
    /// Distinct names for the table's columns. Each `_` and each string has one of its own.
    pub variables: Vec<String>,
    /// The columns in which only one value is wanted, with that value.
    pub constants: Vec<(usize, u32)>,
    pub at: Range<usize>,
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
    Matches {
        language: ExprId,
        wanted: bool,
    },
    SameText {
        wanted: bool,
    },
    /// The label has this value.
    Is(u32),
    Before,
    Inside,
    /// The first span comes before the second, or with `either` after it, with at most so many units between them.
    Within {
        most: usize,
        unit: Unit,
        either: bool,
    },
    Not(Atom),
}

#[derive(Clone, Copy, Debug)]
pub enum Unit {
    Letters,
    Words,
    Lines,
}
