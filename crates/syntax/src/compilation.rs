//! From a source to a plan.

use wspan_semiring::Notation;
use wspan_vset::{Limits, file};

use crate::{Error, Plan, Source, planner::Planner, rules::Program, source::Kind, weights::Table};

/// A compiled query.
#[derive(Clone, Debug)]
pub struct Compiled<K> {
    plan: Plan<K>,
    warnings: Vec<String>,
    functional: bool,
}

impl<K> Compiled<K> {
    /// What was guessed or skipped in the query's files. Each warning is one line that names its file.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether each run of the query as written is valid. Only an automaton file may have others, which the
    /// plan leaves out.
    pub fn is_functional(&self) -> bool {
        self.functional
    }

    /// How to evaluate the query.
    pub fn into_plan(self) -> Plan<K> {
        self.plan
    }
}

/// Compiles a query over the semiring `K`, whichever one the source declares. It reads no file.
pub fn compile<K: Notation>(source: &Source, limits: &Limits) -> Result<Compiled<K>, Error> {
    if let Some(rule) = source.rule.as_ref().filter(|_| source.kind != Kind::Rules) {
        return Err(Error::new(format!("there is no rule `{rule}`, since the query is not a rule file")));
    }
    let mut warnings = source.warnings.clone();
    let mut weights = Table::<K>::new(limits);
    let program = match source.kind {
        Kind::Pattern => Program::of_pattern(source, &mut weights, limits, &mut warnings)?,
        Kind::Rules => Program::of_rules(source, &mut weights, limits, &mut warnings)?,
        Kind::Automaton => {
            let text = &source.text;
            let automaton = file::parse::<K>(&text.content, limits)
                .map_err(|cause| text.error(text.word_at(cause.line(), cause.column()), cause.message()))?;
            let (functional, automaton) = (automaton.is_functional(), automaton.to_extended(limits)?);
            let plan = Plan::of_automaton(automaton.variables().to_vec(), automaton, limits);
            return Ok(Compiled { plan, warnings, functional });
        }
    };
    let plan = Planner::plan(program, &source.text, &weights, limits)?;
    Ok(Compiled { plan, warnings, functional: true })
}
