//! From a source to a plan.

use wspan_parse::{Program, Weights};
use wspan_semiring::{
    Notation,
    boxed::{Arithmetic, Boxed},
};
use wspan_vset::{Limits, file};

use crate::{Error, Plan, Source, Warning, planner::Planner, source::Kind};

/// A compiled query.
#[derive(Clone, Debug)]
pub struct Compiled<K> {
    plan: Plan<K>,
    warnings: Vec<Warning>,
    messages: Vec<String>,
    functional: bool,
}

impl<K> Compiled<K> {
    /// What was guessed or skipped in the query's files. Each warning is one line that names its file.
    pub fn warnings(&self) -> &[String] {
        &self.messages
    }

    /// The [warnings](Self::warnings), each with its remedy.
    pub fn diagnostics(&self) -> &[Warning] {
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
///
/// # Errors
///
/// If the query or one of its files is at fault, or an automaton is past a limit.
pub fn compile<K: Notation>(source: &Source, limits: &Limits) -> Result<Compiled<K>, Error> {
    let Compiled { plan, warnings, messages, functional } =
        compile_boxed(source, Arithmetic::with_notation::<K>(), limits)?;
    Ok(Compiled { plan: plan.convert(|it| it.convert(&Boxed::get)), warnings, messages, functional })
}

/// [`compile`], without unboxing the weights.
///
/// # Errors
///
/// As for [`compile`].
pub fn compile_boxed(
    source: &Source,
    arithmetic: Arithmetic,
    limits: &Limits,
) -> Result<Compiled<Boxed>, Error> {
    let texts = &source.texts;
    if let Some(rule) = texts.rule.as_ref().filter(|_| source.kind != Kind::Rules) {
        return Err(Error::new(format!("there is no rule `{rule}`, since the query is not a rule file")));
    }
    let (mut warnings, mut weights) = (source.warnings(), Weights::new(limits));
    let (plan, functional) = arithmetic.run(|| {
        let program = match source.kind {
            Kind::Pattern => Program::of_pattern(texts, &mut weights, limits, &mut warnings)?,
            Kind::Rules => Program::of_rules(texts, &mut weights, limits, &mut warnings)?,
            Kind::Automaton => {
                let text = &texts.query;
                let automaton = file::parse::<Boxed>(&text.content, limits).map_err(|cause| {
                    text.error(text.word_at(cause.line(), cause.column()), cause.message())
                        .with_remedy(cause.remedy())
                })?;
                let (functional, automaton) = (automaton.is_functional(), automaton.to_extended(limits)?);
                let plan = Plan::of_automaton(automaton.variables().to_vec(), automaton, arithmetic, limits);
                return Ok((plan, functional));
            }
        };
        Ok::<_, Error>((Planner::plan(program, texts, arithmetic, &weights, limits)?, true))
    })?;
    Ok(Compiled { plan, messages: warnings.iter().map(Warning::to_string).collect(), warnings, functional })
}
