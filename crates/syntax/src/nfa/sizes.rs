//! How large each expression's automaton is, so that one past the limits is refused before any of it is built.

use hashbrown::HashMap;
use wspan_parse::{
    Error, Texts,
    dictionary::Origin,
    expression::{Expr, ExprId, Expressions},
};
use wspan_vset::{Limit, Limits};

use super::{Nfa, trie};

/// Both counts saturate.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    /// States besides the two that the expression is built between.
    pub(super) states: usize,
    pub(super) transitions: usize,
}

/// A query's expressions, ready to be expanded.
pub(crate) struct Parts {
    pub(crate) expressions: Expressions,
    sizes: Vec<Size>,
    /// The automaton of each dictionary, by its expression's index. No transition enters its start or leaves
    /// its end.
    fragments: HashMap<usize, Nfa>,
}

impl Parts {
    /// Builds the dictionaries, whose size shows no sooner, and works out the other sizes from them.
    pub(crate) fn new(mut expressions: Expressions, texts: &Texts, limits: &Limits) -> Result<Self, Error> {
        let (mut fragments, mut transitions) = (HashMap::new(), 0);
        for (index, dictionary) in expressions.take_dictionaries() {
            let fragment = trie::automaton(&dictionary, &mut expressions, limits).and_then(|nfa| {
                transitions += nfa.edges().len();
                limits.check(Limit::Transitions, transitions).map(|()| nfa)
            });
            let fragment = fragment.map_err(|cause| match dictionary.origin {
                Origin::Definition(at) => texts.query.locate(at, cause),
                Origin::Supplied(name) => texts.dictionaries[&name].locate(0..0, cause),
            })?;
            fragments.insert(index, fragment);
        }
        let mut parts = Self { expressions, sizes: Vec::new(), fragments };
        for expr in parts.expressions.all() {
            let size = parts.measure(expr);
            parts.sizes.push(size);
        }
        Ok(parts)
    }

    pub(super) fn size(&self, id: ExprId) -> Size {
        self.sizes[id.index()]
    }

    pub(super) fn fragment(&self, id: ExprId) -> &Nfa {
        &self.fragments[&id.index()]
    }

    /// The size of the next expression. It mirrors [`Nfa::expand`].
    fn measure(&self, expr: &Expr) -> Size {
        let sum = |parts: &[ExprId], states: usize, transitions: usize| {
            parts.iter().map(|&part| self.size(part)).fold(Size { states, transitions }, |sum, part| Size {
                states: sum.states.saturating_add(part.states),
                transitions: sum.transitions.saturating_add(part.transitions),
            })
        };
        match expr {
            Expr::Step(_) => Size { states: 0, transitions: 1 },
            Expr::Concat(parts) => sum(parts, parts.len() - 1, 0),
            Expr::Union(parts) => sum(parts, 0, 0),
            &Expr::Bind(_, body) => sum(&[body], 2, 2),
            &Expr::Repeat { body, min, max } => {
                let (copies, exits) = match max {
                    Some(max) => (max as usize, (max - min) as usize + 1),
                    None if self.expressions.summary(body).nullable || min == 0 => (min as usize + 1, 4),
                    None => (min as usize, 3),
                };
                let body = self.size(body);
                let states = body.states.saturating_add(1).saturating_mul(copies);
                Size {
                    states: states.saturating_add(if max.is_none() { 2 } else { 0 }),
                    transitions: body.transitions.saturating_mul(copies).saturating_add(exits),
                }
            }
            Expr::Dictionary(_) => {
                let nfa = &self.fragments[&self.sizes.len()];
                Size { states: nfa.state_count() - 2, transitions: nfa.edges().len() }
            }
        }
    }
}
