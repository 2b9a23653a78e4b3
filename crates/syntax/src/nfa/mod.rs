//! The automata that expressions expand to. They have a path for each derivation, and know no semiring.

mod expansion;
mod resolution;
mod sizes;
mod trie;

pub(crate) use sizes::Parts;
use wspan_parse::{
    Weights,
    expression::{Action, ExprId, Expressions},
};
use wspan_semiring::{Semiring, boxed::Boxed};
use wspan_vset::{Builder, Extended, Label, Letters, Limit, Limits, StateId};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) source: u32,
    pub(crate) action: Action,
    pub(crate) target: u32,
}

/// An automaton whose runs lead from [`START`](Self::START) to [`END`](Self::END).
#[derive(Clone, Debug)]
pub(crate) struct Nfa {
    states: u32,
    edges: Vec<Edge>,
}

impl Nfa {
    pub(crate) const START: u32 = 0;
    pub(crate) const END: u32 = 1;

    pub(crate) fn new() -> Self {
        Self { states: 2, edges: Vec::new() }
    }

    /// Σ* `root` Σ*.
    pub(crate) fn anywhere(
        root: ExprId,
        parts: &mut Parts,
        limits: &Limits,
    ) -> Result<Self, wspan_vset::Error> {
        let mut nfa = Self::expand(root, parts, limits)?;
        nfa.surround(&mut parts.expressions);
        nfa.resolve(&mut parts.expressions, limits)
    }

    /// `root` alone, which must match a whole document.
    pub(crate) fn whole(root: ExprId, parts: &mut Parts, limits: &Limits) -> Result<Self, wspan_vset::Error> {
        Self::expand(root, parts, limits)?.resolve(&mut parts.expressions, limits)
    }

    /// Puts Σ* on both sides.
    fn surround(&mut self, expressions: &mut Expressions) {
        let inner = [self.add_state(), self.add_state()];
        for edge in &mut self.edges {
            for state in [&mut edge.source, &mut edge.target] {
                *state = inner.get(*state as usize).copied().unwrap_or(*state);
            }
        }
        let any = Action::Read(expressions.class(Letters::any()));
        self.add(Self::START, any, Self::START);
        self.add(Self::START, Action::EPSILON, inner[0]);
        self.add(inner[1], Action::EPSILON, Self::END);
        self.add(Self::END, any, Self::END);
    }

    pub(crate) fn state_count(&self) -> usize {
        self.states as usize
    }

    pub(crate) fn edges(&self) -> &[Edge] {
        &self.edges
    }

    pub(crate) fn add_state(&mut self) -> u32 {
        self.states += 1;
        self.states - 1
    }

    pub(crate) fn add(&mut self, source: u32, action: Action, target: u32) {
        self.edges.push(Edge { source, action, target });
    }

    pub(crate) fn check(&self, limits: &Limits) -> Result<(), wspan_vset::Error> {
        limits.check(Limit::States, self.state_count())?;
        limits.check(Limit::Transitions, self.edges.len())
    }

    /// Gives a resolved automaton its weights.
    pub(crate) fn into_extended(
        self,
        variables: &[String],
        expressions: &Expressions,
        weights: &Weights,
        limits: &Limits,
    ) -> Result<Extended<Boxed>, wspan_vset::Error> {
        let mut builder = Builder::new();
        for name in variables {
            builder.variable(name);
        }
        for _ in 0..self.states {
            builder.add_state();
        }
        let state = |number: u32| StateId::new(number as usize);
        builder.add_initial(state(Self::START), Boxed::one());
        builder.add_final(state(Self::END), Boxed::one());
        for edge in self.edges {
            let (label, weight) = match edge.action {
                Action::Read(class) => (expressions.letters(class).clone().into(), Boxed::one()),
                Action::Weigh(weight) => (Label::Epsilon, weights.get(weight).clone()),
                Action::Mark(marker) => (marker.into(), Boxed::one()),
                Action::Assert(_) | Action::Enter | Action::Leave => unreachable!("conditions are resolved"),
            };
            builder.add_weighted(state(edge.source), label, state(edge.target), weight);
        }
        builder.build()?.to_extended(limits)
    }
}
