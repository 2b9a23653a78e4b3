//! Thompson's construction, top down and with one path for each derivation.

use wspan_parse::expression::{Action, Expr, ExprId};
use wspan_vset::{Limit, Limits, Marker, memory};

use super::{Nfa, Parts};

/// About what a transition takes on its way to a scanner.
const BYTES_PER_TRANSITION: usize = 200;

/// An expression that is still to be built between two states. It may add no transition into the first
/// or out of the second, which lets the branches of a union share both.
type Task = (u32, ExprId, u32);

impl Nfa {
    /// The automaton of `root`. One that would be too large is refused before any of it is built.
    pub(super) fn expand(root: ExprId, parts: &Parts, limits: &Limits) -> Result<Self, wspan_vset::Error> {
        let (size, expressions) = (parts.size(root), &parts.expressions);
        limits.check(Limit::States, size.states)?;
        limits.check(Limit::Transitions, size.transitions)?;
        memory::require(size.transitions.saturating_mul(BYTES_PER_TRANSITION), limits)?;
        let mut nfa = Self::new();
        nfa.edges.reserve(size.transitions + 4);
        let mut tasks = vec![(Self::START, root, Self::END)];
        while let Some((from, expr, to)) = tasks.pop() {
            match expressions.get(expr) {
                &Expr::Step(action) => nfa.add(from, action, to),
                Expr::Union(branches) => {
                    tasks.extend(branches.iter().rev().map(|&branch| (from, branch, to)))
                }
                Expr::Concat(parts) => {
                    let mut at = from;
                    for (index, &part) in parts.iter().enumerate() {
                        let next = if index + 1 == parts.len() { to } else { nfa.add_state() };
                        tasks.push((std::mem::replace(&mut at, next), part, next));
                    }
                }
                &Expr::Bind(variable, body) => {
                    let (opened, read) = nfa.schedule(body, &mut tasks);
                    nfa.add(from, Action::Mark(Marker::Open(variable)), opened);
                    nfa.add(read, Action::Mark(Marker::Close(variable)), to);
                }
                &Expr::Repeat { body, min, max: Some(max) } => {
                    // Leaving the chain early is the nested (e(e(e)?)?)?, which derives each power once.
                    let mut at = nfa.chain(from, body, min, &mut tasks);
                    for _ in min..max {
                        nfa.add(at, Action::EPSILON, to);
                        at = nfa.chain(at, body, 1, &mut tasks);
                    }
                    nfa.add(at, Action::EPSILON, to);
                }
                &Expr::Repeat { body, min, max: None } => {
                    let nullable = expressions.summary(body).nullable;
                    let (first, last) = nfa.schedule(body, &mut tasks);
                    if nullable {
                        let (at, hub) = (nfa.chain(from, body, min, &mut tasks), nfa.add_state());
                        nfa.add(at, Action::EPSILON, hub);
                        nfa.add(hub, Action::Enter, first);
                        nfa.add(last, Action::Leave, hub);
                        nfa.add(hub, Action::EPSILON, to);
                    } else {
                        let at = nfa.chain(from, body, min.saturating_sub(1), &mut tasks);
                        nfa.add(at, Action::EPSILON, first);
                        nfa.add(last, Action::EPSILON, first);
                        nfa.add(if min == 0 { first } else { last }, Action::EPSILON, to);
                    }
                }
                Expr::Dictionary(_) => {
                    let fragment = parts.fragment(expr);
                    let shift = nfa.states - 2;
                    nfa.states += fragment.states - 2;
                    let place = |state: u32| [from, to].get(state as usize).copied().unwrap_or(state + shift);
                    for edge in &fragment.edges {
                        nfa.add(place(edge.source), edge.action, place(edge.target));
                    }
                }
            }
        }
        Ok(nfa)
    }

    /// Two new states, with `body` between them.
    fn schedule(&mut self, body: ExprId, tasks: &mut Vec<Task>) -> (u32, u32) {
        let (first, last) = (self.add_state(), self.add_state());
        tasks.push((first, body, last));
        (first, last)
    }

    /// The state after `count` copies of `body`.
    fn chain(&mut self, from: u32, body: ExprId, count: u32, tasks: &mut Vec<Task>) -> u32 {
        (0..count).fold(from, |at, _| {
            let next = self.add_state();
            tasks.push((at, body, next));
            next
        })
    }
}
