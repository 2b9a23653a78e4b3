//! Compiles conditions away: a state remembers what came last and what may come next.

use hashbrown::HashMap;
use wspan_parse::{
    assertion::{self, ALL, Distinctions, EDGE, Kinds},
    expression::{Action, ClassId, Expressions},
};
use wspan_vset::{Letters, Limits, Lists};

use super::{Edge, Nfa};

/// A state of the result.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Situation {
    state: u32,
    /// The last letter's kind, only as exactly as the assertions before the next letter need it.
    before: Kinds,
    /// What the assertions since the last letter allow to come next.
    after: Kinds,
    /// Whether a stretch was entered since the last letter. One bit serves all nested stretches, since
    /// a letter in the innermost is a letter in each.
    hungry: bool,
}

impl Nfa {
    /// The automaton with the same derivations, and only letters, weights and markers as actions.
    pub(super) fn resolve(
        mut self,
        expressions: &mut Expressions,
        limits: &Limits,
    ) -> Result<Self, wspan_vset::Error> {
        if !self.edges.iter().any(|edge| matches!(edge.action, Action::Assert(_) | Action::Enter)) {
            return Ok(self);
        }
        let needs = self.needs();
        let edges = grouped(std::mem::take(&mut self.edges), self.states, |edge| edge.source);
        let mut restrictions = Restrictions::default();
        let mut result = Self::new();
        let before = needs[Self::START as usize].block(EDGE);
        let start = Situation { state: Self::START, before, after: ALL, hungry: false };
        let mut numbers = HashMap::with_capacity(self.state_count());
        numbers.insert(start, Self::START);
        let mut pending = vec![(start, Self::START)];
        while let Some((now, source)) = pending.pop() {
            if now.state == Self::END && now.after & EDGE != 0 {
                result.add(source, Action::EPSILON, Self::END);
            }
            let mut go = |action: Action, next: Situation| {
                let target = *numbers.entry(next).or_insert_with(|| {
                    let state = result.add_state();
                    pending.push((next, state));
                    state
                });
                result.add(source, action, target);
            };
            for edge in edges.get(now.state) {
                let need = needs[edge.target as usize];
                let next = Situation { state: edge.target, before: need.block(now.before), ..now };
                match edge.action {
                    Action::Read(class) => {
                        for before in need.blocks() {
                            if let Some(class) = restrictions.of(class, before & now.after, expressions) {
                                go(
                                    Action::Read(class),
                                    Situation { before, after: ALL, hungry: false, ..next },
                                );
                            }
                        }
                    }
                    Action::Assert(assertion) => match now.after & assertion.after(now.before) {
                        0 => {}
                        after => go(Action::EPSILON, Situation { after, ..next }),
                    },
                    Action::Enter => go(Action::EPSILON, Situation { hungry: true, ..next }),
                    Action::Leave if now.hungry => {}
                    Action::Leave => go(Action::EPSILON, next),
                    Action::Weigh(_) | Action::Mark(_) => go(edge.action, next),
                }
            }
            result.check(limits)?;
        }
        Ok(result)
    }

    /// For each state, what the assertions that it reaches without a letter ask about the last letter.
    fn needs(&self) -> Vec<Distinctions> {
        let silent = self.edges.iter().filter(|edge| !matches!(edge.action, Action::Read(_)));
        let mut pending: Vec<_> = (silent.clone())
            .filter_map(|edge| match edge.action {
                Action::Assert(assertion) => Some((edge.source, assertion.distinctions())),
                _ => None,
            })
            .collect();
        let incoming = grouped(silent.copied().collect(), self.states, |edge| edge.target);
        let mut needs = vec![Distinctions::NONE; self.state_count()];
        while let Some((state, more)) = pending.pop() {
            let finer = needs[state as usize].and(more);
            if std::mem::replace(&mut needs[state as usize], finer) != finer {
                pending.extend(incoming.get(state).iter().map(|edge| (edge.source, finer)));
            }
        }
        needs
    }
}

/// Edges by one of their ends.
fn grouped(edges: Vec<Edge>, states: u32, end: fn(&Edge) -> u32) -> Lists<Edge> {
    Lists::grouped_copy(states as usize, &edges.iter().map(end).collect::<Vec<_>>(), &edges)
}

/// Intersections of classes with kinds, each computed once: `\w` has hundreds of ranges.
#[derive(Default)]
struct Restrictions {
    kinds: HashMap<Kinds, Letters>,
    classes: HashMap<(ClassId, Kinds), Option<ClassId>>,
}

impl Restrictions {
    /// The letters of `class` that are of these kinds, unless there is none.
    fn of(&mut self, class: ClassId, kinds: Kinds, expressions: &mut Expressions) -> Option<ClassId> {
        match kinds | EDGE {
            ALL => Some(class),
            EDGE => None,
            kinds => *self.classes.entry((class, kinds)).or_insert_with(|| {
                let allowed = self.kinds.entry(kinds).or_insert_with(|| assertion::letters(kinds));
                let letters = expressions.letters(class).intersection(allowed);
                (!letters.is_empty()).then(|| expressions.class(letters))
            }),
        }
    }
}
