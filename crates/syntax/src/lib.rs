//! Patterns, compiled to weighted vset-automata.
#![allow(dead_code, unused_imports)]

mod error;
mod expression;
mod nfa;
mod pattern;
mod text;
mod weights;

pub use error::Error;
use wspan_semiring::{Notation, Semiring};
use wspan_vset::{Annotator, Extended, Limits, Relation, VarId};

/// A query's text.
#[derive(Clone, Debug)]
pub struct Source(text::Text);

impl Source {
    /// One pattern.
    pub fn pattern(pattern: &str) -> Self {
        Self(text::Text { name: "pattern".into(), content: pattern.into() })
    }

    /// The semiring that the source declares.
    pub fn semiring(&self) -> Option<&str> {
        None
    }
}

/// A compiled query.
#[derive(Clone, Debug)]
pub struct Compiled<K>(Plan<K>);

impl<K> Compiled<K> {
    /// What the user should be told.
    pub fn warnings(&self) -> &[String] {
        &[]
    }

    /// How to evaluate the query.
    pub fn into_plan(self) -> Plan<K> {
        self.0
    }
}

/// How to evaluate a query.
#[derive(Clone, Debug)]
pub struct Plan<K, A = Extended<K>>(A, Vec<String>, std::marker::PhantomData<K>);

impl<K, A> Plan<K, A> {
    /// The variables.
    pub fn variables(&self) -> &[String] {
        &self.1
    }

    /// The automaton, if the plan is just one.
    pub fn as_automaton(&self) -> Option<&A> {
        Some(&self.0)
    }

    /// Every automaton.
    pub fn automata(&self) -> impl Iterator<Item = &A> {
        std::iter::once(&self.0)
    }

    /// The same plan over other automata.
    pub fn map_automata<B>(self, mut convert: impl FnMut(A) -> B) -> Plan<K, B> {
        Plan(convert(self.0), self.1, self.2)
    }

    /// The plan in words.
    pub fn describe(&self) -> String {
        "one automaton".into()
    }
}

impl<K: Semiring, A: Annotator<K>> Annotator<K> for Plan<K, A> {
    fn variables(&self) -> &[String] {
        &self.1
    }

    fn annotate(&self, document: &str) -> Result<Relation<K>, wspan_vset::Error> {
        self.0.annotate(document)
    }
}

/// Compiles a query.
pub fn compile<K: Notation>(source: &Source, limits: &Limits) -> Result<Compiled<K>, Error> {
    let mut table = weights::Table::<K>::new(limits);
    let mut scope = pattern::Scope::new(&mut table, limits);
    let parsed = pattern::Pattern::parse(&source.0, 0..source.0.content.len(), Default::default())?;
    let mut it = parsed.translate(&mut scope)?;
    let mut expressions = scope.expressions;
    if it.variables.is_empty() {
        it.variables.push("match".into());
        it.root = expressions.add(expression::Expr::Bind(VarId::new(0), it.root));
    }
    let nfa = nfa::Nfa::anywhere(it.root, &mut expressions, limits)?;
    let automaton = nfa.into_extended(&it.variables, &expressions, &table, limits)?;
    Ok(Compiled(Plan(automaton, it.variables, std::marker::PhantomData)))
}
