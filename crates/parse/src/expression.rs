//! Regular expressions as written, with names resolved and classes translated.
//!
//! They live in one arena in which children precede parents. So a `let` is shared and not copied, and no
//! pass recurses, not even `drop`. Each pattern numbers its own variables and labels, together called *fields*, and
//! an [insert](Expr::Insert) says which of a definition's become which of its user's.

use hashbrown::HashMap;
use wspan_lexicon::Edits;
use wspan_vset::{Letters, Marker, VarId};

use crate::{assertion::Assertion, dictionary::Dictionary, weights::WeightId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ExprId(u32);

/// One of the distinct sets of letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(u32);

/// What a transition does. A finished automaton has only the first four.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Read(ClassId),
    Weigh(WeightId),
    Mark(Marker),
    /// Places the note with this number in a list that the automaton's builder keeps.
    Note(u32),
    Assert(Assertion),
    /// Asks that this [look-around](Expr::Look) holds.
    Look(ExprId),
    /// Begins a stretch that must read a letter. Stretches nest.
    Enter,
    /// Ends that stretch.
    Leave,
}

impl Action {
    pub const EPSILON: Self = Self::Weigh(WeightId::ONE);
}

/// What stands in fuzzy braces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fuzz {
    pub edits: Edits,
    /// For each kind of edit.
    pub weights: [WeightId; 3],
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
    /// Sets a label to one of the query's values.
    Label(VarId, u32),
    /// A definition, and each of its fields that is listed, with the field here that it becomes.
    Insert(ExprId, Vec<(VarId, VarId)>),
    Fuzzy(ExprId, Fuzz),
    /// Holds where some match of the body starts, or with `behind` ends, or with `negated` none does.
    Look {
        body: ExprId,
        behind: bool,
        negated: bool,
    },
    /// One of [`Expressions::dictionaries`], whose fields are its columns.
    Dictionary(usize, Option<Fuzz>),
}

/// What is known of an expression without expanding it.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// Whether some way through it may read no letter.
    pub nullable: bool,
    pub weighted: bool,
    /// Whether it has an assertion, or a dictionary with word boundaries.
    pub asserts: bool,
    pub fuzzy: bool,
    /// How deeply look-around nests in it.
    pub looks: usize,
    /// The fields that some way through it binds, ascending.
    pub fields: Vec<VarId>,
}

#[derive(Debug, Default)]
pub struct Classes {
    letters: Vec<Letters>,
    ids: HashMap<Letters, ClassId>,
}

impl Classes {
    pub fn id(&mut self, letters: Letters) -> ClassId {
        *self.ids.entry(letters).or_insert_with_key(|letters| {
            self.letters.push(letters.clone());
            ClassId(self.letters.len() as u32 - 1)
        })
    }

    pub fn letters(&self, class: ClassId) -> &Letters {
        &self.letters[class.0 as usize]
    }
}

#[derive(Debug, Default)]
pub struct Expressions {
    nodes: Vec<(Expr, Summary)>,
    pub classes: Classes,
    pub dictionaries: Vec<Dictionary>,
}

impl Expressions {
    pub fn add(&mut self, expr: Expr) -> ExprId {
        let summary = self.summarise(&expr);
        self.nodes.push((expr, summary));
        ExprId(self.nodes.len() as u32 - 1)
    }

    pub fn step(&mut self, action: Action) -> ExprId {
        self.add(Expr::Step(action))
    }

    pub fn get(&self, id: ExprId) -> &Expr {
        &self.nodes[id.0 as usize].0
    }

    pub fn summary(&self, id: ExprId) -> &Summary {
        &self.nodes[id.0 as usize].1
    }

    fn summarise(&self, expr: &Expr) -> Summary {
        let of = |parts: &[ExprId]| {
            parts.iter().map(|&part| self.summary(part)).fold(Summary::default(), |mut all, part| {
                all.fields.extend(&part.fields);
                Summary {
                    nullable: all.nullable || part.nullable,
                    weighted: all.weighted || part.weighted,
                    asserts: all.asserts || part.asserts,
                    fuzzy: all.fuzzy || part.fuzzy,
                    looks: all.looks.max(part.looks),
                    ..all
                }
            })
        };
        let weighs = |fuzz: &Fuzz| fuzz.weights != [WeightId::ONE; 3];
        let mut summary = match expr {
            &Expr::Step(action) => Summary {
                nullable: !matches!(action, Action::Read(_)),
                weighted: matches!(action, Action::Weigh(weight) if weight != WeightId::ONE),
                asserts: matches!(action, Action::Assert(_)),
                ..Summary::default()
            },
            Expr::Concat(parts) => {
                Summary { nullable: parts.iter().all(|&part| self.summary(part).nullable), ..of(parts) }
            }
            Expr::Union(parts) => of(parts),
            &Expr::Look { body, .. } => Summary {
                nullable: true,
                asserts: true,
                looks: self.summary(body).looks + 1,
                ..Summary::default()
            },
            &Expr::Bind(variable, body) => {
                Summary { fields: [&self.summary(body).fields[..], &[variable]].concat(), ..of(&[body]) }
            }
            &Expr::Label(label, _) => Summary { nullable: true, fields: vec![label], ..Summary::default() },
            Expr::Insert(body, listed) => {
                Summary { fields: listed.iter().map(|field| field.1).collect(), ..of(&[*body]) }
            }
            &Expr::Repeat { body, min, .. } => {
                Summary { nullable: self.summary(body).nullable || min == 0, ..of(&[body]) }
            }
            Expr::Fuzzy(body, fuzz) => Summary {
                nullable: true,
                fuzzy: true,
                weighted: self.summary(*body).weighted || weighs(fuzz),
                ..of(&[*body])
            },
            Expr::Dictionary(index, fuzz) => {
                let dictionary = &self.dictionaries[*index];
                Summary {
                    nullable: dictionary.entries.terms.iter().any(|term| term.trim().is_empty()),
                    weighted: dictionary.weights.iter().any(|&weight| weight != WeightId::ONE)
                        || fuzz.as_ref().is_some_and(weighs),
                    asserts: !dictionary.matching.anywhere,
                    fuzzy: fuzz.is_some(),
                    looks: 0,
                    fields: (0..dictionary.columns.len()).map(VarId::new).collect(),
                }
            }
        };
        summary.fields.sort_unstable();
        summary.fields.dedup();
        summary
    }
}
