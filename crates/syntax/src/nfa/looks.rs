//! Look-around, as deterministic automata that run beside the pattern. Being deterministic, they add no derivation.
//!
//! The automaton of `(?=e)` accepts a document with one *point* in it if a match of e starts there, and that of `(?<=e)`
//! if one ends there. A *tracker* runs it from the start without a point. Where the pattern looks, it forks an
//! *obligation* that has placed the point, and which must be accepted in the end, or for a negation must not.

use std::rc::Rc;

use hashbrown::HashMap;
use wspan_parse::{
    Error,
    expression::{Action, ClassId, Classes, Expr, ExprId},
};
use wspan_semiring::{Boolean, Semiring};
use wspan_vset::{
    Extended, Letters, VarId,
    extended::{LetterState, MarkerSetId},
};

use super::{Compiler, Nfa, expansion::Ways, point, resolution::grouped};

/// The states that reject and accept whatever follows.
const REJECT: u32 = 0;
const ACCEPT: u32 = 1;

struct State {
    accepts: bool,
    /// The state after the point.
    pointed: u32,
    /// They partition the letters.
    reads: Vec<(ClassId, u32)>,
}

pub(super) struct Dfa {
    start: u32,
    states: Vec<State>,
}

impl Dfa {
    /// A variable state stands for the letter state that it gets to without the point. Letter states are numbered
    /// after them.
    fn new(automaton: &Extended<Boolean>, classes: &mut Classes) -> Self {
        let is_universal = |state: LetterState| {
            let returns = |target| automaton.marks(target).iter().any(|mark| mark.target() == state);
            automaton.final_weight(state).is_some()
                && matches!(automaton.reads(state), [read] if *read.letters() == Letters::any() && returns(read.target()))
        };
        let number = |state: LetterState| {
            if is_universal(state) {
                ACCEPT
            } else {
                (2 + automaton.variable_states().len() + state.index()) as u32
            }
        };
        let after = |state, pointed: bool| {
            automaton
                .marks(state)
                .iter()
                .find(|mark| (mark.set() != MarkerSetId::EMPTY) == pointed)
                .map(|mark| mark.target())
        };
        let mut state = |from: Option<LetterState>, pointed: u32| {
            let (mut reads, mut all) = (Vec::new(), Letters::from_ranges([]));
            for read in from.map_or(&[][..], |from| automaton.reads(from)) {
                let target = if after(read.target(), false).is_some_and(is_universal) {
                    ACCEPT
                } else {
                    2 + read.target().index() as u32
                };
                reads.push((classes.id(read.letters().clone()), target));
                all = all.union(read.letters());
            }
            reads.extend((all != Letters::any()).then(|| (classes.id(all.complement()), REJECT)));
            State { accepts: from.is_some_and(|from| automaton.final_weight(from).is_some()), pointed, reads }
        };
        let mut states = vec![state(None, REJECT), state(None, REJECT)];
        states.extend(
            automaton
                .variable_states()
                .map(|it| state(after(it, false), after(it, true).map_or(REJECT, number))),
        );
        states.extend(automaton.letter_states().map(|it| state(Some(it), REJECT)));
        Self { start: automaton.initial().first().map_or(REJECT, |first| 2 + first.0.index() as u32), states }
    }

    /// The letters after which a tracker is in one and the same state, wherever it was.
    fn synchronising(&self, classes: &Classes) -> Letters {
        let (mut seen, mut pending, mut letters) =
            (vec![false; self.states.len()], vec![self.start], Letters::any());
        let (first, mut compared) = (&self.states[self.start as usize].reads, hashbrown::HashSet::new());
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut seen[state as usize], true) {
                for &(class, target) in &self.states[state as usize].reads {
                    pending.push(target);
                    for other in
                        first.iter().filter(|other| other.1 != target && compared.insert((class, other.0)))
                    {
                        letters = letters.intersection(
                            &classes.letters(class).intersection(classes.letters(other.0)).complement(),
                        );
                    }
                }
            }
        }
        letters
    }
}

/// A state of a look-around's automaton, and for an obligation whether it must be accepted.
type Thread = (ExprId, Option<bool>, u32);

/// The trackers and obligations of one pattern's runs. Each list of them has a number, and that of none is 0.
#[derive(Default)]
pub(super) struct Watch {
    /// For each look-around: its automaton, whether it must hold, and the pattern's states that can get to it.
    looks: HashMap<ExprId, (Rc<Dfa>, bool, Vec<bool>)>,
    lists: Vec<Vec<Thread>>,
    numbers: HashMap<Vec<Thread>, u32>,
    intersections: HashMap<(ClassId, ClassId), Option<ClassId>>,
}

impl Compiler<'_> {
    pub(super) fn watch(&mut self, nfa: &Nfa) -> Result<Watch, Error> {
        let mut watch = Watch::default();
        watch.number(Vec::new());
        let incoming =
            std::cell::LazyCell::new(|| grouped(nfa.edges.clone(), nfa.states, |edge| edge.target));
        for edge in &nfa.edges {
            let Action::Look(look) = edge.action else { continue };
            let Expr::Look { body, behind, negated } = *self.expressions.get(look) else {
                unreachable!("only look-around looks")
            };
            let dfa = self.look(look, body, behind)?;
            let (leads, mut pending) = (
                &mut watch
                    .looks
                    .entry(look)
                    .or_insert_with(|| (dfa, !negated, vec![false; nfa.states as usize]))
                    .2,
                vec![edge.source],
            );
            while let Some(state) = pending.pop() {
                if !std::mem::replace(&mut leads[state as usize], true) {
                    pending.extend(incoming.get(state).iter().map(|edge| edge.source));
                }
            }
            self.limits
                .check(wspan_vset::Limit::Transitions, watch.looks.len() * nfa.states as usize / 16)?;
        }
        Ok(watch)
    }

    fn look(&mut self, look: ExprId, body: ExprId, behind: bool) -> Result<Rc<Dfa>, Error> {
        if let Some(known) = self.looks.get(&(look, self.mirrored)) {
            return Ok(known.clone());
        }
        let (nfa, point) = (self.expand(body, Vec::new(), Ways::All, false)?, point(VarId::new(0)));
        let nfa =
            self.on_its_strand(if behind { nfa.between(&[], &point) } else { nfa.between(&point, &[]) });
        let spanner = self.anywhere(&nfa, &["point".to_owned()])?.convert(&|_| Boolean::one());
        let dfa = Rc::new(Dfa::new(&wspan_algebra::determinize(&spanner, self.limits)?, &mut self.classes));
        self.looks.insert((look, self.mirrored), dfa.clone());
        Ok(dfa)
    }
}

impl Watch {
    pub(super) fn is_empty(&self) -> bool {
        self.looks.is_empty()
    }

    fn number(&mut self, mut list: Vec<Thread>) -> u32 {
        list.sort_unstable();
        list.dedup();
        *self.numbers.entry(list).or_insert_with_key(|list| {
            self.lists.push(list.clone());
            self.lists.len() as u32 - 1
        })
    }

    fn state(&self, thread: Thread) -> &State {
        &self.looks[&thread.0].0.states[thread.2 as usize]
    }

    /// The trackers at the start of a document.
    pub(super) fn start(&mut self) -> u32 {
        self.number(self.looks.iter().map(|(&look, it)| (look, None, it.0.start)).collect())
    }

    /// The letters after which no tracker depends on anything before them.
    pub(super) fn synchronising(&self, classes: &Classes) -> Letters {
        self.looks.values().fold(Letters::any(), |all, it| all.intersection(&it.0.synchronising(classes)))
    }

    /// The list without the trackers that a run in `state` has no more use for, and the obligations that are met.
    /// There is none if one is broken.
    fn settled(&mut self, mut list: Vec<Thread>, state: u32) -> Option<u32> {
        if list.iter().any(|it| it.2 <= ACCEPT && it.1 == Some(it.2 == REJECT)) {
            return None;
        }
        list.retain(|it| if it.1.is_some() { it.2 > ACCEPT } else { self.looks[&it.0].2[state as usize] });
        Some(self.number(list))
    }

    /// The list after a look, which leads to `state`.
    pub(super) fn look(&mut self, list: u32, look: ExprId, state: u32) -> Option<u32> {
        let mut list = self.lists[list as usize].clone();
        let tracker = *list.iter().find(|it| (it.0, it.1) == (look, None))?;
        list.push((look, Some(self.looks[&look].1), self.state(tracker).pointed));
        self.settled(list, state)
    }

    /// Splits a class that leads to `state` by the list after its letters.
    pub(super) fn read(
        &mut self,
        list: u32,
        class: ClassId,
        state: u32,
        classes: &mut Classes,
    ) -> Vec<(ClassId, u32)> {
        let mut parts = vec![(class, Vec::new())];
        for thread in self.lists[list as usize].clone() {
            let (dfa, _, leads) = &self.looks[&thread.0];
            if thread.1.is_none() && !leads[state as usize] {
                continue;
            }
            for (class, list) in std::mem::take(&mut parts) {
                for &(other, target) in &dfa.states[thread.2 as usize].reads {
                    let common = *self.intersections.entry((class, other)).or_insert_with(|| {
                        Some(classes.letters(class).intersection(classes.letters(other)))
                            .filter(|it| !it.is_empty())
                            .map(|it| classes.id(it))
                    });
                    parts.extend(
                        common.map(|class| (class, [&list[..], &[(thread.0, thread.1, target)]].concat())),
                    );
                }
            }
        }
        parts.into_iter().filter_map(|(class, list)| Some((class, self.settled(list, state)?))).collect()
    }

    /// Whether all obligations are met if the document ends.
    pub(super) fn can_end(&self, list: u32) -> bool {
        self.lists[list as usize].iter().all(|&it| it.1.is_none_or(|wanted| self.state(it).accepts == wanted))
    }

    /// About the words that its lists take.
    pub(super) fn size(&self) -> usize {
        self.lists.len() * self.lists.last().map_or(0, Vec::len)
    }
}
