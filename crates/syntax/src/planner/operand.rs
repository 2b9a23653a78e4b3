//! What the planner combines: rows with named columns, and checks on them.

use std::{cell::OnceCell, ops::Range, rc::Rc, sync::Arc};

use wspan_algebra::{
    self as algebra,
    positional::{Condition, Distance},
};
use wspan_parse::expression::ExprId;
use wspan_semiring::boxed::Boxed;
use wspan_trellis::tester::Tester;
use wspan_vset::{Error, Extended, Note};

use crate::estimate;

/// An automaton with more rows than this for each letter is not listed if that can be helped.
pub(super) const LISTABLE: f64 = 2.0;
/// What is assumed of rows that operators give.
const USUAL_DENSITY: f64 = 0.01;

/// Some rows, with a name for each column.
#[derive(Clone)]
pub(super) struct Operand {
    pub(super) rows: Rows,
    pub(super) variables: Vec<String>,
    /// The atom that it is or began as: as it is written, and where.
    pub(super) origin: (String, Range<usize>),
}

#[derive(Clone)]
pub(super) enum Rows {
    /// Its own variables may have other names. It is not renamed until the algebra needs that, so that
    /// all uses of a head share one scan.
    Automaton(Rc<Studied>),
    /// The result of the step with this index.
    Step(usize),
}

/// An automaton, and what has been worked out about it.
pub(super) struct Studied {
    pub(super) automaton: Rc<Extended<Boxed>>,
    /// The head that it is.
    pub(super) name: OnceCell<String>,
    density: OnceCell<f64>,
    tester: OnceCell<Option<Arc<Tester>>>,
}

impl Studied {
    pub(super) fn tester(&self) -> Option<&Arc<Tester>> {
        let automaton = &self.automaton;
        let is_plain = || {
            !automaton.is_partial() && !automaton.variables().is_empty() && automaton.notes().next().is_none()
        };
        self.tester
            .get_or_init(|| is_plain().then(|| Tester::new(automaton, false)).flatten().map(Arc::new))
            .as_ref()
    }

    pub(super) fn has_guards(&self) -> bool {
        self.automaton.notes().any(Note::is_guard)
    }
}

impl Operand {
    pub(super) fn new(automaton: Extended<Boxed>, origin: (String, Range<usize>)) -> Self {
        let (variables, (name, density, tester)) = (automaton.variables().to_vec(), Default::default());
        Self {
            variables,
            rows: Rows::Automaton(Rc::new(Studied { automaton: Rc::new(automaton), name, density, tester })),
            origin,
        }
    }

    pub(super) fn studied(&self) -> Option<&Rc<Studied>> {
        if let Rows::Automaton(it) = &self.rows { Some(it) } else { None }
    }

    pub(super) fn is_automaton(&self) -> bool {
        self.studied().is_some()
    }

    /// The automaton, under the operand's names.
    pub(super) fn automaton(&self) -> Result<Option<Rc<Extended<Boxed>>>, Error> {
        Ok(match self.studied().map(|it| &it.automaton) {
            Some(it) if it.variables() != self.variables => {
                Some(Rc::new(algebra::rename(it, &borrowed(&self.variables))?))
            }
            same => same.cloned(),
        })
    }

    /// The expected rows for each letter.
    pub(super) fn density(&self) -> f64 {
        self.studied()
            .map_or(USUAL_DENSITY, |it| *it.density.get_or_init(|| estimate::density(&it.automaton)))
    }

    pub(super) fn is_listable(&self) -> bool {
        self.density() <= LISTABLE
    }

    pub(super) fn can_test(&self) -> bool {
        self.studied().is_some_and(|it| it.tester().is_some())
    }

    pub(super) fn column(&self, variable: &str) -> Option<usize> {
        self.variables.iter().position(|name| name == variable)
    }

    pub(super) fn columns(&self, variables: &[String]) -> Vec<usize> {
        variables.iter().filter_map(|name| self.column(name)).collect()
    }

    pub(super) fn covers(&self, variables: &[String]) -> bool {
        variables.iter().all(|name| self.variables.contains(name))
    }
}

pub(super) fn borrowed(names: &[String]) -> Vec<&str> {
    names.iter().map(String::as_str).collect()
}

/// A filter of the rule, an atom that serves as one, or one that follows from such an atom.
#[derive(Clone)]
pub(super) struct Check {
    pub(super) kind: Kind,
    pub(super) variables: Vec<String>,
    pub(super) origin: (String, Range<usize>),
}

#[derive(Clone)]
pub(super) enum Kind {
    Matches {
        language: ExprId,
        wanted: bool,
    },
    Is(u32),
    Compare(Comparison),
    Not(Operand),
    /// Multiplies by the weight that the operand gives the row.
    Weigh(Operand),
}

#[derive(Clone)]
pub(super) enum Comparison {
    SameText,
    OtherText,
    Before,
    Inside,
    Within(Arc<Distance>),
    Near(Arc<Distance>),
}

impl Comparison {
    pub(super) fn on(&self, x: usize, y: usize) -> Condition {
        match self {
            Self::SameText => Condition::SameText(x, y),
            Self::OtherText => Condition::OtherText(x, y),
            Self::Before => Condition::Before(x, y),
            Self::Inside => Condition::Inside(x, y),
            Self::Within(distance) => Condition::Within(x, y, distance.clone()),
            Self::Near(distance) => Condition::Near(x, y, distance.clone()),
        }
    }
}

impl Check {
    pub(super) fn comparison(&self) -> Option<&Comparison> {
        if let Kind::Compare(it) = &self.kind { Some(it) } else { None }
    }
}
