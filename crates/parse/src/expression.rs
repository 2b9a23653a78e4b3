//! Regular expressions as written, with names resolved and classes translated.
//!
//! They live in one arena in which children precede parents. So a `let` is shared and not copied, and no
//! pass recurses, not even `drop`.

use hashbrown::HashMap;
use wspan_vset::{Letters, Marker, VarId};

use crate::{assertion::Assertion, dictionary::Dictionary, weights::WeightId};

#[derive(Clone, Copy, Debug)]
pub struct ExprId(u32);

impl ExprId {
    /// Its place in [`Expressions::all`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One of the distinct sets of letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(u32);

/// What a transition does. A finished automaton has only the first three.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Read(ClassId),
    Weigh(WeightId),
    Mark(Marker),
    Assert(Assertion),
    /// Begins a stretch that must read a letter. Stretches nest.
    Enter,
    /// Ends that stretch.
    Leave,
}

impl Action {
    pub const EPSILON: Self = Self::Weigh(WeightId::ONE);
}

#[derive(Debug)]
pub enum Expr {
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
    /// It is `None` once it has been [taken](Expressions::take_dictionaries).
    Dictionary(Option<Box<Dictionary>>),
}

/// What is known of an expression without expanding it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    /// Whether some way through it reads no letter.
    pub nullable: bool,
    pub weighted: bool,
}

#[derive(Debug, Default)]
pub struct Expressions {
    nodes: Vec<(Expr, Summary)>,
    classes: Vec<Letters>,
    class_ids: HashMap<Letters, ClassId>,
}

impl Expressions {
    pub fn add(&mut self, expr: Expr) -> ExprId {
        let summary = self.summarise(&expr);
        self.nodes.push((expr, summary));
        ExprId(self.nodes.len() as u32 - 1)
    }

    /// Every expression, each after its parts.
    pub fn all(&self) -> impl Iterator<Item = &Expr> {
        self.nodes.iter().map(|node| &node.0)
    }

    /// Moves each dictionary out, with its expression's index, so that its entries can be freed once it is built.
    pub fn take_dictionaries(&mut self) -> Vec<(usize, Dictionary)> {
        let take = |(index, node): (usize, &mut (Expr, Summary))| match &mut node.0 {
            Expr::Dictionary(dictionary) => Some((index, *dictionary.take()?)),
            _ => None,
        };
        self.nodes.iter_mut().enumerate().filter_map(take).collect()
    }

    pub fn step(&mut self, action: Action) -> ExprId {
        self.add(Expr::Step(action))
    }

    pub fn get(&self, id: ExprId) -> &Expr {
        &self.nodes[id.0 as usize].0
    }

    pub fn summary(&self, id: ExprId) -> Summary {
        self.nodes[id.0 as usize].1
    }

    pub fn class(&mut self, letters: Letters) -> ClassId {
        *self.class_ids.entry(letters).or_insert_with_key(|letters| {
            self.classes.push(letters.clone());
            ClassId(self.classes.len() as u32 - 1)
        })
    }

    pub fn letters(&self, class: ClassId) -> &Letters {
        &self.classes[class.0 as usize]
    }

    fn summarise(&self, expr: &Expr) -> Summary {
        let any_weighted = |parts: &[ExprId]| parts.iter().any(|&part| self.summary(part).weighted);
        let nullable = |part: &ExprId| self.summary(*part).nullable;
        match expr {
            &Expr::Step(action) => Summary {
                nullable: !matches!(action, Action::Read(_)),
                weighted: matches!(action, Action::Weigh(weight) if weight != WeightId::ONE),
            },
            Expr::Concat(parts) => {
                Summary { nullable: parts.iter().all(nullable), weighted: any_weighted(parts) }
            }
            Expr::Union(parts) => {
                Summary { nullable: parts.iter().any(nullable), weighted: any_weighted(parts) }
            }
            &Expr::Bind(_, body) => self.summary(body),
            Expr::Repeat { body, min, .. } => {
                Summary { nullable: nullable(body) || *min == 0, ..self.summary(*body) }
            }
            Expr::Dictionary(None) => Summary::default(),
            Expr::Dictionary(Some(dictionary)) => Summary {
                nullable: dictionary.entries.iter().any(|entry| entry.term.is_empty()),
                weighted: dictionary.entries.iter().any(|entry| entry.weight != WeightId::ONE)
                    || dictionary.matching.edits > 0 && dictionary.edit_weight != WeightId::ONE,
            },
        }
    }
}
