//! The part of a compiled query that does not depend on its semiring, and so is compiled once for all of them.

use std::sync::{Arc, Mutex};

use wspan_semiring::boxed::{Arithmetic, Boxed};
use wspan_syntax::{Columns, Source, Strategy, Warning};
use wspan_vset::{Extended, Limits, Span, file, once::Once};

use crate::Error;

pub(crate) type Plan = wspan_syntax::Plan<Boxed, Arc<Extended<Boxed>>>;

/// What the cells of rows must be, and the automaton that has only those rows.
type Restricted = (Vec<Option<Span>>, Arc<Extended<Boxed>>);

#[derive(Debug)]
pub struct Program {
    pub(crate) plan: Plan,
    /// The source, if another strategy would give another plan, and that plan once it is needed.
    source: Option<Source>,
    as_one: Once<Option<Plan>>,
    pub(crate) last_restricted: Mutex<Option<Restricted>>,
    pub columns: Arc<Columns>,
    pub warnings: Vec<Warning>,
    pub messages: Vec<String>,
    pub(crate) functional: bool,
    pub limits: Limits,
    pub(crate) arithmetic: Arithmetic,
}

impl Program {
    pub(crate) fn compile(
        source: &Source,
        arithmetic: Arithmetic,
        limits: &Limits,
        strategy: Strategy,
    ) -> Result<Self, Error> {
        let compiled = wspan_syntax::compile_boxed(source, arithmetic, limits, strategy)?;
        let (warnings, messages) = (compiled.diagnostics().to_vec(), compiled.warnings().to_vec());
        let (functional, plan) = (compiled.is_functional(), compiled.into_plan());
        let source = (strategy == Strategy::Fastest
            && (plan.steps().by_cost || !plan.steps().lexicons.is_empty()))
        .then(|| source.clone());
        Ok(Self { source, warnings, messages, functional, ..Self::of_plan(plan, arithmetic, limits) })
    }

    pub(crate) fn of_plan(plan: wspan_syntax::Plan<Boxed>, arithmetic: Arithmetic, limits: &Limits) -> Self {
        let (columns, plan, (as_one, last_restricted, warnings, messages)) =
            (plan.steps().columns.clone(), plan.map_automata(Arc::new), Default::default());
        Self {
            plan,
            source: None,
            as_one,
            last_restricted,
            columns,
            warnings,
            messages,
            functional: true,
            limits: limits.clone(),
            arithmetic,
        }
    }

    /// The plan that has one automaton wherever that can be, and states for all its dictionaries, if it is another plan
    /// and is within the limits. The first call compiles it.
    pub(crate) fn as_one(&self) -> Option<&Plan> {
        let compile = || {
            wspan_syntax::compile_boxed(
                self.source.as_ref()?,
                self.arithmetic,
                &self.limits,
                Strategy::OneAutomaton,
            )
            .ok()
        };
        self.as_one.get_or_init(|| Some(compile()?.into_plan().map_automata(Arc::new))).as_ref()
    }

    /// The plan whose automata are shown to the user: one without lexicons, if there is such.
    pub(crate) fn shown(&self) -> &Plan {
        if self.plan.steps().lexicons.is_empty() { &self.plan } else { self.as_one().unwrap_or(&self.plan) }
    }

    pub fn may_lack_spans(&self) -> bool {
        self.plan.automata().any(|it| it.is_partial()) || self.plan.steps().adds_cells()
    }

    /// The states and the transitions of each automaton.
    pub fn sizes(&self) -> impl Iterator<Item = (usize, usize)> {
        self.plan.automata().map(|automaton| (automaton.state_count(), automaton.transition_count()))
    }

    /// The size of the automaton, if it is the whole plan.
    pub fn transition_count(&self) -> Option<usize> {
        self.plan.as_automaton().map(|automaton| automaton.transition_count())
    }

    /// One Graphviz graph, with all automata. The query must have been compiled from a source.
    pub fn dot(&self) -> String {
        let automata: Vec<_> = self.shown().automata().map(|it| it.to_automaton()).collect();
        self.arithmetic.run(|| file::dot_of_all(&automata, &self.columns.values))
    }
}
