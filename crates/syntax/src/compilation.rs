//! From a source to a plan.

use wspan_parse::{Program, Weights};
use wspan_semiring::{
    Notation,
    boxed::{Arithmetic, Boxed},
};
use wspan_vset::{Limits, file};

use crate::{Error, Plan, Source, Warning, planner::Planner, source::Kind};

/// What the planner aims at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// The least time for listing the rows of a document.
    Fastest,
    /// One automaton wherever that can be, for its guarantees.
    OneAutomaton,
    /// The same, with nothing that only this workspace's scanner can run: no labels, and no lexicons.
    Plain,
    /// For tests: lexicons and joins of rows, wherever they can serve.
    Relations,
    /// For tests: the same, with cuts at gaps and atoms as tests.
    Tests,
}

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
/// A plan's rows have spans alone, so rows that differ only in their labels add up. `wspan::Query` keeps them apart.
///
/// # Errors
///
/// If the query or one of its files is at fault, or an automaton is past a limit.
pub fn compile<K: Notation>(source: &Source, limits: &Limits) -> Result<Compiled<K>, Error> {
    let Compiled { plan, warnings, messages, functional } =
        compile_boxed(source, Arithmetic::with_notation::<K>(), limits, Strategy::Plain)?;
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
    strategy: Strategy,
) -> Result<Compiled<Boxed>, Error> {
    let texts = &source.texts;
    if let Some(rule) = texts.rules.first().filter(|_| source.kind != Kind::Rules) {
        return Err(Error::new(format!("there is no rule `{rule}`, since the query is not a rule file")));
    }
    let (mut warnings, mut weights) = (source.warnings(), Weights::new(limits));
    let (plan, functional) = arithmetic.run(|| {
        let program = match source.kind {
            Kind::Pattern => Program::of_patterns(texts, &mut weights, limits, &mut warnings)?,
            Kind::Rules => Program::of_rules(texts, &mut weights, limits, &mut warnings)?,
            Kind::Automaton => {
                let text = &texts.query;
                let automaton = file::parse::<Boxed>(&text.content, limits).map_err(|cause| {
                    text.error(text.word_at(cause.line(), cause.column()), cause.message())
                        .with_remedy(cause.remedy())
                })?;
                let (functional, automaton) = (automaton.is_functional(), automaton.to_extended(limits)?);
                if texts.ignore_case {
                    return Err(Error::new("an automaton file cannot ignore case")
                        .hint("give its transitions the letters of both cases"));
                }
                let plan = match texts.both_strands {
                    true => Planner::plan_strands(automaton, texts, arithmetic, &weights, limits, strategy)?,
                    false => Plan::of_automaton(automaton, arithmetic, limits),
                };
                return Ok((plan, functional));
            }
        };
        Ok::<_, Error>((Planner::plan(program, texts, arithmetic, &weights, limits, strategy)?, true))
    })?;
    Ok(Compiled { plan, messages: warnings.iter().map(Warning::to_string).collect(), warnings, functional })
}
