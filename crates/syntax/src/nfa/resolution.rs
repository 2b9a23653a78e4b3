//! Compiles conditions away: a state remembers what came last and what may come next.

use hashbrown::HashMap;
use wspan_parse::{
    Error,
    assertion::{self, ALL, Distinctions, EDGE, Kinds},
    expression::{Action, ClassId, Classes},
};
use wspan_vset::{Letters, Limit, Lists};

use super::{Compiler, Edge, Nfa};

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
    /// The number of its trackers and obligations, for look-around.
    watched: u32,
}

impl Compiler<'_> {
    /// Resolves Σ* `inner` Σ*.
    ///
    /// Trackers that ran all through the first Σ* would leave the scan no idle state. So a run waits there without them, and
    /// starts them at the last letter before its match that synchronises them, or at the start of the document if there is
    /// none. That is one way for each match.
    pub(super) fn resolve_anywhere(&mut self, inner: &Nfa) -> Result<Nfa, Error> {
        let (mut nfa, any) = (Nfa::new(), self.read(Letters::any()));
        let [idle, tracking, first, last, after] = [(); 5].map(|()| nfa.add_state());
        nfa.embed(first, inner, last);
        let synchronising = self.watch(inner)?.synchronising(&self.classes);
        let idle = if !inner.edges.iter().any(|edge| matches!(edge.action, Action::Look(_))) {
            nfa.add(Nfa::START, any, Nfa::START);
            nfa.add(Nfa::START, Action::EPSILON, first);
            None
        } else {
            nfa.add(Nfa::START, Action::EPSILON, idle);
            nfa.add(Nfa::START, Action::EPSILON, tracking);
            nfa.add(idle, any, idle);
            nfa.add(tracking, self.read(synchronising.complement()), tracking);
            nfa.add(idle, self.read(synchronising), tracking);
            nfa.add(tracking, Action::EPSILON, first);
            Some(idle)
        };
        nfa.add(last, Action::EPSILON, after);
        nfa.add(after, any, after);
        nfa.add(after, Action::EPSILON, Nfa::END);
        self.resolve(nfa, idle)
    }

    /// The automaton with the same derivations, and only letters, weights, markers and notes as actions. Trackers stand
    /// still on the loop of the state `idle`.
    pub(super) fn resolve(&mut self, mut nfa: Nfa, idle: Option<u32>) -> Result<Nfa, Error> {
        if !nfa
            .edges
            .iter()
            .any(|edge| matches!(edge.action, Action::Assert(_) | Action::Enter | Action::Look(_)))
        {
            return Ok(nfa);
        }
        let (needs, mut watch) = (nfa.needs(), self.watch(&nfa)?);
        let edges = grouped(std::mem::take(&mut nfa.edges), nfa.states, |edge| edge.source);
        let (mut restrictions, mut result) = (Restrictions::default(), Nfa::new());
        let before = needs[Nfa::START as usize].block(EDGE);
        let start =
            Situation { state: Nfa::START, before, after: ALL, hungry: false, watched: watch.start() };
        let mut numbers = HashMap::with_capacity(nfa.states as usize);
        numbers.insert(start, Nfa::START);
        let mut pending = vec![(start, Nfa::START)];
        while let Some((now, source)) = pending.pop() {
            if now.state == Nfa::END && now.after & EDGE != 0 && watch.can_end(now.watched) {
                result.add(source, Action::EPSILON, Nfa::END);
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
                        let split = (!watch.is_empty() && Some(edge.target) != idle)
                            .then(|| watch.read(now.watched, class, edge.target, &mut self.classes));
                        for &(class, watched) in split.as_deref().unwrap_or(&[(class, now.watched)]) {
                            for before in need.blocks() {
                                if let Some(class) =
                                    restrictions.of(class, before & now.after, &mut self.classes)
                                {
                                    go(
                                        Action::Read(class),
                                        Situation { before, after: ALL, hungry: false, watched, ..next },
                                    );
                                }
                            }
                        }
                    }
                    Action::Assert(assertion) => match now.after & assertion.after(now.before) {
                        0 => {}
                        after => go(Action::EPSILON, Situation { after, ..next }),
                    },
                    Action::Look(look) => {
                        _ = watch
                            .look(now.watched, look, edge.target)
                            .map(|watched| go(Action::EPSILON, Situation { watched, ..next }))
                    }
                    Action::Enter => go(Action::EPSILON, Situation { hungry: true, ..next }),
                    Action::Leave if now.hungry => {}
                    Action::Leave => go(Action::EPSILON, next),
                    Action::Weigh(_) | Action::Mark(_) | Action::Note(_) => go(edge.action, next),
                }
            }
            result.check(self.limits)?;
            self.limits.check(Limit::Transitions, watch.size())?;
        }
        Ok(result)
    }
}

impl Nfa {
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
        let mut needs = vec![Distinctions::NONE; self.states as usize];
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
pub(super) fn grouped(edges: Vec<Edge>, states: u32, end: fn(&Edge) -> u32) -> Lists<Edge> {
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
    fn of(&mut self, class: ClassId, kinds: Kinds, classes: &mut Classes) -> Option<ClassId> {
        match kinds | EDGE {
            ALL => Some(class),
            EDGE => None,
            kinds => *self.classes.entry((class, kinds)).or_insert_with(|| {
                let allowed = self.kinds.entry(kinds).or_insert_with(|| assertion::letters(kinds));
                let letters = classes.letters(class).intersection(allowed);
                (!letters.is_empty()).then(|| classes.id(letters))
            }),
        }
    }
}
