//! The part of a compiled query that does not depend on its semiring, and so is compiled once for all of them.

use std::sync::Arc;

use wspan_semiring::boxed::{Arithmetic, Boxed};
use wspan_syntax::{Plan, Source, Warning};
use wspan_vset::{Error, Extended, Limits, Span, Tuple, file};

type Rows = Vec<(Tuple, Boxed)>;

#[derive(Debug)]
pub struct Program {
    pub(crate) plan: Plan<Boxed, Arc<Extended<Boxed>>>,
    pub variables: Arc<[String]>,
    pub warnings: Vec<Warning>,
    pub messages: Vec<String>,
    pub(crate) functional: bool,
    pub limits: Limits,
    arithmetic: Arithmetic,
}

impl Program {
    pub(crate) fn compile(
        source: &Source,
        arithmetic: Arithmetic,
        limits: &Limits,
    ) -> Result<Self, crate::Error> {
        let compiled = wspan_syntax::compile_boxed(source, arithmetic, limits)?;
        let (warnings, messages) = (compiled.diagnostics().to_vec(), compiled.warnings().to_vec());
        let functional = compiled.is_functional();
        Ok(Self { warnings, messages, functional, ..Self::of_plan(compiled.into_plan(), arithmetic, limits) })
    }

    pub(crate) fn of_automaton(automaton: Extended<Boxed>, arithmetic: Arithmetic, limits: &Limits) -> Self {
        let plan = Plan::of_automaton(automaton.variables().to_vec(), automaton, arithmetic, limits);
        Self::of_plan(plan, arithmetic, limits)
    }

    fn of_plan(plan: Plan<Boxed>, arithmetic: Arithmetic, limits: &Limits) -> Self {
        Self {
            variables: plan.variables().into(),
            plan: plan.map_automata(Arc::new),
            warnings: Vec::new(),
            messages: Vec::new(),
            functional: true,
            limits: limits.clone(),
            arithmetic,
        }
    }

    /// The rows of a plan on relations, in the order of where their earliest span starts.
    pub(crate) fn evaluate(
        &self,
        scan: &dyn Fn(usize) -> Result<Rows, Error>,
        document: &str,
    ) -> Result<Rows, Error> {
        let mut rows = self.plan.evaluate(scan, document)?;
        let start = |row: &(Tuple, _)| Span::extent(&row.0).map(Span::start);
        rows.sort_unstable_by(|a, b| (start(a), &a.0).cmp(&(start(b), &b.0)));
        Ok(rows)
    }

    /// The states and the transitions of each automaton.
    pub fn sizes(&self) -> impl Iterator<Item = (usize, usize)> {
        self.plan.automata().map(|automaton| (automaton.state_count(), automaton.transition_count()))
    }

    /// The size of the automaton, if it is the whole plan.
    pub fn transition_count(&self) -> Option<usize> {
        self.plan.as_automaton().map(|automaton| automaton.transition_count())
    }

    /// A Graphviz graph of each automaton. The query must have been compiled from a source.
    pub fn dot(&self) -> String {
        self.arithmetic.run(|| self.plan.automata().map(|it| file::dot(&it.to_automaton())).collect())
    }
}
