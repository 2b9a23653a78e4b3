//! Regular expressions as written, with names resolved and classes translated.
//!
//! They live in one arena in which children precede parents. So a `let` is shared and not copied, its
//! expanded size is known before anything is built, and no pass recurses, not even `drop`.

use hashbrown::HashMap;
use wspan_vset::{Letters, VarId};

use crate::{
    nfa::{Action, Nfa},
    weights::WeightId,
};

#[derive(Clone, Copy, Debug)]
pub(crate) struct ExprId(u32);

/// One of the distinct sets of letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ClassId(u32);

pub(crate) enum Expr {
    /// One transition.
    Step(Action),
    Concat(Vec<ExprId>),
    Union(Vec<ExprId>),
    Repeat {
        body: ExprId,
        min: u32,
        max: Option<u32>,
    },
    Bind(VarId, ExprId),
    /// A dictionary. No transition enters its start or leaves its end.
    Fragment {
        nfa: Nfa,
        nullable: bool,
    },
}

/// What is known of an expression without expanding it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Summary {
    /// States besides the two that the expression is built between. Both counts saturate.
    pub(crate) states: usize,
    pub(crate) transitions: usize,
    /// Whether some way through it reads no letter.
    pub(crate) nullable: bool,
    pub(crate) weighted: bool,
}

#[derive(Default)]
pub(crate) struct Expressions {
    nodes: Vec<(Expr, Summary)>,
    classes: Vec<Letters>,
    class_ids: HashMap<Letters, ClassId>,
    fragment_transitions: usize,
}

impl Expressions {
    pub(crate) fn add(&mut self, expr: Expr) -> ExprId {
        let summary = self.summarise(&expr);
        if let Expr::Fragment { .. } = expr {
            self.fragment_transitions += summary.transitions;
        }
        self.nodes.push((expr, summary));
        ExprId(self.nodes.len() as u32 - 1)
    }

    /// The transitions of all dictionaries together. Unlike other expressions, they are built when added.
    pub(crate) fn fragment_transitions(&self) -> usize {
        self.fragment_transitions
    }

    pub(crate) fn step(&mut self, action: Action) -> ExprId {
        self.add(Expr::Step(action))
    }

    pub(crate) fn get(&self, id: ExprId) -> &Expr {
        &self.nodes[id.0 as usize].0
    }

    pub(crate) fn summary(&self, id: ExprId) -> Summary {
        self.nodes[id.0 as usize].1
    }

    pub(crate) fn class(&mut self, letters: Letters) -> ClassId {
        *self.class_ids.entry(letters).or_insert_with_key(|letters| {
            self.classes.push(letters.clone());
            ClassId(self.classes.len() as u32 - 1)
        })
    }

    pub(crate) fn letters(&self, class: ClassId) -> &Letters {
        &self.classes[class.0 as usize]
    }

    /// The sizes mirror [`Nfa::expand`].
    fn summarise(&self, expr: &Expr) -> Summary {
        let weighs = |action: Action| matches!(action, Action::Weigh(weight) if weight != WeightId::ONE);
        let sum = |parts: &[ExprId], start: Summary, nullable: fn(bool, bool) -> bool| {
            parts.iter().map(|&part| self.summary(part)).fold(start, |sum, part| Summary {
                states: sum.states.saturating_add(part.states),
                transitions: sum.transitions.saturating_add(part.transitions),
                nullable: nullable(sum.nullable, part.nullable),
                weighted: sum.weighted || part.weighted,
            })
        };
        match expr {
            &Expr::Step(action) => Summary {
                states: 0,
                transitions: 1,
                nullable: !matches!(action, Action::Read(_)),
                weighted: weighs(action),
            },
            Expr::Concat(parts) => {
                let start = Summary { states: parts.len() - 1, nullable: true, ..Summary::default() };
                sum(parts, start, |a, b| a && b)
            }
            Expr::Union(parts) => sum(parts, Summary::default(), |a, b| a || b),
            &Expr::Bind(_, body) => {
                sum(&[body], Summary { states: 2, transitions: 2, ..Summary::default() }, |_, body| body)
            }
            &Expr::Repeat { body, min, max } => {
                let body = self.summary(body);
                let (copies, exits) = match max {
                    Some(max) => (max as usize, (max - min) as usize + 1),
                    None if body.nullable || min == 0 => (min as usize + 1, 4),
                    None => (min as usize, 3),
                };
                let states = body.states.saturating_add(1).saturating_mul(copies);
                Summary {
                    states: states.saturating_add(if max.is_none() { 2 } else { 0 }),
                    transitions: body.transitions.saturating_mul(copies).saturating_add(exits),
                    nullable: body.nullable || min == 0,
                    weighted: body.weighted,
                }
            }
            Expr::Fragment { nfa, nullable } => Summary {
                states: nfa.state_count() - 2,
                transitions: nfa.edges().len(),
                nullable: *nullable,
                weighted: nfa.edges().iter().any(|edge| weighs(edge.action)),
            },
        }
    }
}
