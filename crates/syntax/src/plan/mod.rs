//! Plans: one automaton, or operators on K-relations over several.

mod horizon;
mod operators;
mod pruning;
#[doc(hidden)]
mod run;

use std::{fmt::Write, marker::PhantomData, ops::Range, sync::Arc};

pub use run::{Failure, Run, Scan, Wanted};
use wspan_algebra::positional::{Column, Condition, Join};
use wspan_parse::Text;
use wspan_semiring::{
    Semiring,
    boxed::{Arithmetic, Boxed},
};
use wspan_trellis::tester::Tester;
use wspan_vset::{Annotator, Error, Extended, Limits, Relation, Values, lexicon::Lexicon};

use crate::Columns;

/// How to evaluate a query: as one automaton if it is regular, and else by operators on the K-relations
/// of several automata.
///
/// It annotates documents once [`map_automata`](Self::map_automata) has made each automaton an annotator.
#[derive(Clone, Debug)]
pub struct Plan<K, A = Extended<K>> {
    pub(crate) automata: Vec<A>,
    pub(crate) steps: Arc<Steps>,
    pub(crate) semiring: PhantomData<K>,
}

/// All of a plan but its automata.
#[derive(Debug)]
pub struct Steps {
    /// What the cells of its rows mean.
    pub columns: Arc<Columns>,
    /// Those that the automata's guards name.
    pub lexicons: Vec<Arc<dyn Lexicon>>,
    /// Whether [`Strategy::OneAutomaton`](crate::Strategy::OneAutomaton) may give one automaton in its place.
    pub by_cost: bool,
    /// Each reads earlier ones only, and the last is the output. There are none if the plan is one automaton.
    pub(crate) list: Vec<Step>,
    /// Why it is not.
    pub(crate) reasons: Vec<String>,
    /// The query, to which the steps point.
    pub(crate) text: Option<Text>,
    pub(crate) limits: Limits,
    /// The operators work on boxed weights, so that they are compiled once.
    pub(crate) arithmetic: Arithmetic,
}

#[derive(Debug)]
pub(crate) struct Step {
    pub(crate) operator: Operator,
    pub(crate) inputs: Vec<usize>,
    /// What the query calls its rows, if anything.
    pub(crate) name: Option<String>,
    /// What it does, the variables of each input, and the rest of its description.
    pub(crate) verb: String,
    pub(crate) variables: Vec<String>,
    pub(crate) detail: String,
    /// The rule and the atom or filter that it is for, in words and as a place.
    pub(crate) cause: (String, Range<usize>),
}

/// Operators address columns by position, so that a head's rows serve under any variables without a copy.
#[derive(Debug)]
pub(crate) enum Operator {
    /// The rows of the automaton with this index.
    Scan(usize),
    Select(Condition),
    Arrange(Vec<Column>),
    Scale(Boxed),
    Union,
    Join(Join),
    /// The rows of the first input that agree with no row of the second on these columns of each.
    AntiJoin(Vec<usize>, Vec<usize>),
    /// Multiplies each row by what an automaton gives these columns of it, or if `negated` keeps it if that is zero.
    Test {
        automaton: usize,
        columns: Vec<usize>,
        negated: bool,
        forward: Arc<Tester>,
        backward: Option<Arc<Tester>>,
    },
}

impl Steps {
    pub(crate) fn new(columns: Columns, arithmetic: Arithmetic, limits: &Limits) -> Self {
        let (lexicons, list, reasons) = Default::default();
        Self {
            columns: Arc::new(columns),
            lexicons,
            by_cost: false,
            list,
            reasons,
            text: None,
            limits: limits.clone(),
            arithmetic,
        }
    }

    /// Whether some step gives its rows a label, or an absent variable.
    pub fn adds_cells(&self) -> bool {
        self.list.iter().any(|step| matches!(&step.operator, Operator::Arrange(columns) if columns.iter().any(|it| matches!(it, Column::Constant(_)))))
    }

    fn name(&self, step: usize) -> String {
        self.list[step].name.clone().unwrap_or_else(|| format!("r{}", step + 1))
    }
}

impl<K: Semiring> Plan<K> {
    #[doc(hidden)]
    pub fn of_automaton(automaton: Extended<K>, arithmetic: Arithmetic, limits: &Limits) -> Self {
        let columns = Columns::new(automaton.variables().to_vec(), Vec::new(), Values::default(), false);
        Self {
            automata: vec![automaton],
            steps: Arc::new(Steps::new(columns, arithmetic, limits)),
            semiring: PhantomData,
        }
    }
}

impl<K, A> Plan<K, A> {
    /// The variables, in the order of a tuple's spans.
    pub fn variables(&self) -> &[String] {
        self.steps.columns.variables()
    }

    #[doc(hidden)]
    pub fn steps(&self) -> &Arc<Steps> {
        &self.steps
    }

    /// The automaton, if it is the whole plan.
    pub fn as_automaton(&self) -> Option<&A> {
        self.automata.first().filter(|_| self.steps.list.is_empty())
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
        Plan {
            automata: self.automata.into_iter().map(convert).collect(),
            steps: self.steps,
            semiring: PhantomData,
        }
    }

    /// The plan for people to read: `one automaton`, or why not, and then a line for each operator.
    pub fn describe(&self) -> String {
        let steps = &self.steps;
        if steps.list.is_empty() {
            return format!(
                "one automaton{}",
                if steps.lexicons.is_empty() {
                    ""
                } else {
                    ", which looks its large dictionaries up in an index"
                }
            );
        }
        let mut text = format!("operators on K-relations, because {}", steps.reasons.join("; and "));
        for (index, Step { inputs, verb, variables, detail, .. }) in steps.list.iter().enumerate() {
            let inputs: Vec<_> = inputs
                .iter()
                .zip(variables)
                .map(|(&input, variables)| format!(" {}({variables})", steps.name(input)))
                .collect();
            // Writing to a string cannot fail.
            let _ = write!(text, "\n  {} = {verb}{}{detail}", steps.name(index), inputs.join(","));
        }
        text
    }
}

impl<K: Semiring, A: Annotator<K>> Annotator<K> for Plan<K, A> {
    fn variables(&self) -> &[String] {
        self.steps.columns.variables()
    }

    fn annotate(&self, document: &str) -> Result<Relation<K>, Error> {
        if let Some(automaton) = self.as_automaton() {
            return automaton.annotate(document);
        }
        let mut scan = |index: usize, wanted: &mut Wanted| {
            for (tuple, weight) in self.automata[index].annotate(document)? {
                wanted.offer(&tuple, || Boxed::new(weight))?;
            }
            Ok(document.len())
        };
        let mut relation = Relation::new(self.variables())?;
        for (tuple, weight) in Run::new(&self.steps, false)
            .advance(&mut scan, (document, 0), true)
            .map_err(|failure| failure.cause)?
        {
            relation.add(tuple, weight.get())?;
        }
        Ok(relation)
    }
}
