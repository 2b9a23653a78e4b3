//! Plans: one automaton, or operators on K-relations over several.

mod condition;
mod evaluation;
mod join;

use std::fmt::Write;

pub(crate) use condition::Condition;
pub(crate) use join::Join;
use wspan_semiring::Semiring;
use wspan_vset::{Annotator, Error, Extended, Limits, Relation};

/// How to evaluate a query: as one automaton if it is regular, and else by operators on the K-relations
/// of several automata.
///
/// It annotates documents once [`map_automata`](Self::map_automata) has made each automaton an annotator.
#[derive(Clone, Debug)]
pub struct Plan<K, A = Extended<K>> {
    pub(crate) variables: Vec<String>,
    pub(crate) automata: Vec<A>,
    /// Each reads earlier ones only, and the last is the output. There are none if the plan is one automaton.
    pub(crate) steps: Vec<Step<K>>,
    /// Why it is not.
    pub(crate) reasons: Vec<String>,
    pub(crate) limits: Limits,
}

#[derive(Clone, Debug)]
pub(crate) struct Step<K> {
    pub(crate) operator: Operator<K>,
    pub(crate) inputs: Vec<usize>,
    pub(crate) description: String,
}

/// Operators address columns by position, so that a head's rows serve under any variables without a copy.
#[derive(Clone, Debug)]
pub(crate) enum Operator<K> {
    /// The rows of the automaton with this index.
    Scan(usize),
    Select(Condition),
    Project(Vec<usize>),
    Scale(K),
    Union,
    Join(Join),
    /// The rows of the first input that agree with no row of the second on these columns of each.
    AntiJoin(Vec<usize>, Vec<usize>),
}

impl<K, A> Plan<K, A> {
    pub(crate) fn of_automaton(variables: Vec<String>, automaton: A, limits: &Limits) -> Self {
        Self {
            variables,
            automata: vec![automaton],
            steps: Vec::new(),
            reasons: Vec::new(),
            limits: limits.clone(),
        }
    }

    /// The variables, in the order of a tuple's spans.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The automaton, if it is the whole plan.
    pub fn as_automaton(&self) -> Option<&A> {
        self.automata.first().filter(|_| self.steps.is_empty())
    }

    /// Every automaton, in the order in which [`describe`](Self::describe) numbers them from 1.
    pub fn automata(&self) -> impl Iterator<Item = &A> {
        self.automata.iter()
    }

    /// The same plan, with each automaton converted to something that has the same variables and rows.
    pub fn map_automata<B>(self, convert: impl FnMut(A) -> B) -> Plan<K, B> {
        let Self { variables, automata, steps, reasons, limits } = self;
        Plan { variables, automata: automata.into_iter().map(convert).collect(), steps, reasons, limits }
    }

    /// The plan for people to read: `one automaton`, or why not, and then a line for each operator.
    pub fn describe(&self) -> String {
        if self.steps.is_empty() {
            return "one automaton".to_owned();
        }
        let mut text = format!("operators on K-relations, because {}", self.reasons.join("; and "));
        for (index, step) in self.steps.iter().enumerate() {
            // Writing to a string cannot fail.
            let _ = write!(text, "\n  r{} = {}", index + 1, step.description);
        }
        text
    }
}

impl<K: Semiring, A: Annotator<K>> Annotator<K> for Plan<K, A> {
    fn variables(&self) -> &[String] {
        &self.variables
    }

    fn annotate(&self, document: &str) -> Result<Relation<K>, Error> {
        if let Some(automaton) = self.as_automaton() {
            return automaton.annotate(document);
        }
        let scan = |index: usize| self.automata[index].annotate(document);
        let mut relation = Relation::new(&self.variables)?;
        for (tuple, weight) in evaluation::run(&self.steps, &scan, document, &self.limits)? {
            relation.add(tuple, weight)?;
        }
        Ok(relation)
    }
}
