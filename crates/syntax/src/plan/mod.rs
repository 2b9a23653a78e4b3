//! Plans: one automaton, or operators on K-relations over several.

mod evaluation;

use std::{fmt::Write, marker::PhantomData};

use wspan_algebra::positional::{Condition, Join, Rows};
use wspan_semiring::{
    Semiring,
    boxed::{Arithmetic, Boxed},
};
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
    pub(crate) steps: Vec<Step>,
    /// Why it is not.
    pub(crate) reasons: Vec<String>,
    pub(crate) limits: Limits,
    /// The operators work on boxed weights, so that they are compiled once.
    pub(crate) arithmetic: Arithmetic,
    pub(crate) semiring: PhantomData<K>,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) operator: Operator,
    pub(crate) inputs: Vec<usize>,
    pub(crate) description: String,
}

/// Operators address columns by position, so that a head's rows serve under any variables without a copy.
#[derive(Clone, Debug)]
pub(crate) enum Operator {
    /// The rows of the automaton with this index.
    Scan(usize),
    Select(Condition),
    Project(Vec<usize>),
    Scale(Boxed),
    Union,
    Join(Join),
    /// The rows of the first input that agree with no row of the second on these columns of each.
    AntiJoin(Vec<usize>, Vec<usize>),
}

type Scan<'a> = dyn Fn(usize) -> Result<Rows<Boxed>, Error> + 'a;

impl<K, A> Plan<K, A> {
    #[doc(hidden)]
    pub fn of_automaton(
        variables: Vec<String>,
        automaton: A,
        arithmetic: Arithmetic,
        limits: &Limits,
    ) -> Self {
        Self {
            variables,
            automata: vec![automaton],
            steps: Vec::new(),
            reasons: Vec::new(),
            limits: limits.clone(),
            arithmetic,
            semiring: PhantomData,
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
        self.convert(convert)
    }

    pub(crate) fn convert<L, B>(self, convert: impl FnMut(A) -> B) -> Plan<L, B> {
        let Self { variables, automata, steps, reasons, limits, arithmetic, .. } = self;
        let automata = automata.into_iter().map(convert).collect();
        Plan { variables, automata, steps, reasons, limits, arithmetic, semiring: PhantomData }
    }

    /// The rows of a plan that is not one automaton, given those of each automaton by its index.
    #[doc(hidden)]
    pub fn evaluate(&self, scan: &Scan, document: &str) -> Result<Rows<Boxed>, Error> {
        evaluation::run(&self.steps, scan, document, self.arithmetic, &self.limits)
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
        let scan = |index: usize| {
            let rows = self.automata[index].annotate(document)?;
            Ok(rows.into_iter().map(|(tuple, weight)| (tuple, Boxed::new(weight))).collect())
        };
        let mut relation = Relation::new(&self.variables)?;
        for (tuple, weight) in self.evaluate(&scan, document)? {
            relation.add(tuple, weight.get())?;
        }
        Ok(relation)
    }
}
