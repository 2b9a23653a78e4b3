//! The automata that expressions expand to. They have a path for each derivation, and know no semiring.
//!
//! `expansion` builds one, with `dictionary`, `trie` and `fuzzy`. It may then be turned around for the other strand, or
//! cut at its `gaps`. Last, `resolution` compiles assertions and `looks` away.

mod dictionary;
mod expansion;
mod fuzzy;
mod gaps;
mod looks;
mod resolution;
mod trie;

use std::{rc::Rc, sync::Arc};

pub(crate) use gaps::Split;
use hashbrown::HashMap;
use wspan_parse::{
    Error, Texts, Weights,
    expression::{Action, Classes, ExprId, Expressions, Fuzz},
};
use wspan_semiring::{Semiring, boxed::Boxed};
use wspan_sequence::complement;
use wspan_vset::{
    Builder, Extended, Label, Letters, Limit, Limits, Marker, Note, StateId, VarId, lexicon::Lexicon, memory,
};

use crate::Strategy;

/// About what a transition takes on its way to a scanner.
const BYTES_PER_TRANSITION: usize = 200;

#[derive(Clone, Copy, Debug)]
struct Edge {
    source: u32,
    action: Action,
    target: u32,
}

/// An automaton whose runs lead from [`START`](Self::START) to [`END`](Self::END). No transition enters the one or
/// leaves the other.
#[derive(Clone, Debug)]
pub(crate) struct Nfa {
    states: u32,
    edges: Vec<Edge>,
}

impl Nfa {
    const START: u32 = 0;
    const END: u32 = 1;

    fn new() -> Self {
        Self { states: 2, edges: Vec::new() }
    }

    fn add_state(&mut self) -> u32 {
        self.states += 1;
        self.states - 1
    }

    fn add(&mut self, source: u32, action: Action, target: u32) {
        self.edges.push(Edge { source, action, target });
    }

    /// Adds a path of at least one action.
    fn add_path(&mut self, mut source: u32, actions: &[Action], target: u32) {
        for (index, &action) in actions.iter().enumerate() {
            let next = if index + 1 == actions.len() { target } else { self.add_state() };
            self.add(std::mem::replace(&mut source, next), action, next);
        }
    }

    /// Adds a copy of `inner` between two states.
    fn embed(&mut self, from: u32, inner: &Self, to: u32) {
        let shift = self.states - 2;
        self.states += inner.states - 2;
        let place = |state: u32| [from, to].get(state as usize).copied().unwrap_or(state + shift);
        inner.edges.iter().for_each(|edge| self.add(place(edge.source), edge.action, place(edge.target)));
    }

    /// It with some actions before and after it.
    fn between(&self, before: &[Action], after: &[Action]) -> Self {
        let mut outer = Self::new();
        let (first, last) = (outer.add_state(), outer.add_state());
        outer.add_path(Self::START, &[&[Action::EPSILON], before].concat(), first);
        outer.embed(first, self, last);
        outer.add_path(last, &[after, &[Action::EPSILON]].concat(), Self::END);
        outer
    }

    /// The variables and labels that it may bind, ascending.
    pub(crate) fn variables(&self, compiler: &Compiler) -> std::collections::BTreeSet<VarId> {
        let bound = |edge: &Edge| match edge.action {
            Action::Mark(marker) => vec![marker.variable()],
            Action::Note(note) => match &compiler.notes[note as usize] {
                &Note::Label(label, _) => vec![label],
                other => other.cells().iter().map(|cell| cell.0).collect(),
            },
            _ => Vec::new(),
        };
        self.edges.iter().flat_map(bound).collect()
    }

    fn check(&self, limits: &Limits) -> Result<(), wspan_vset::Error> {
        limits.check(Limit::States, self.states as usize)?;
        limits.check(Limit::Transitions, self.edges.len())
    }
}

/// The markers of an empty span.
fn point(variable: VarId) -> [Action; 2] {
    [Marker::Open(variable), Marker::Close(variable)].map(Action::Mark)
}

/// The letters whose complements are these.
pub(crate) fn mirrored_letters(letters: &Letters) -> Letters {
    let ascii = Letters::from('\0'..='\x7f');
    let mirrored: Letters = ('\0'..='\x7f').filter(|&letter| letters.contains(complement(letter))).collect();
    letters.intersection(&ascii.complement()).union(&mirrored)
}

/// Makes the automata of one query, and keeps what they share.
pub(crate) struct Compiler<'a> {
    expressions: &'a Expressions,
    classes: Classes,
    texts: &'a Texts,
    weights: &'a Weights,
    limits: &'a Limits,
    strategy: Strategy,
    /// Whether the automata are to find, on one strand, what the query matches on the other.
    pub(crate) mirrored: bool,
    /// What [`Action::Note`] refers to.
    notes: Vec<Note>,
    pub(crate) lexicons: Vec<Arc<dyn Lexicon>>,
    /// By a dictionary, its edits and whether it is mirrored: its place in `lexicons`, unless it cannot be one.
    indexed: HashMap<(usize, Option<Fuzz>, bool), Option<u32>>,
    looks: HashMap<(ExprId, bool), Rc<looks::Dfa>>,
}

impl<'a> Compiler<'a> {
    pub(crate) fn new(
        expressions: &'a mut Expressions,
        texts: &'a Texts,
        weights: &'a Weights,
        limits: &'a Limits,
        strategy: Strategy,
    ) -> Self {
        let (classes, (notes, lexicons, indexed, looks)) =
            (std::mem::take(&mut expressions.classes), Default::default());
        Self {
            expressions,
            classes,
            texts,
            weights,
            limits,
            strategy,
            mirrored: false,
            notes,
            lexicons,
            indexed,
            looks,
        }
    }

    /// The automaton of a pattern with so many fields, as it stands.
    pub(crate) fn pattern(&mut self, root: ExprId, fields: usize) -> Result<Nfa, Error> {
        let nfa = self.expand(
            root,
            (0..fields).map(|field| Some(VarId::new(field))).collect(),
            expansion::Ways::All,
            true,
        )?;
        Ok(self.on_its_strand(nfa))
    }

    /// Σ* `nfa` Σ*.
    pub(crate) fn anywhere(&mut self, nfa: &Nfa, variables: &[String]) -> Result<Extended<Boxed>, Error> {
        let resolved = self.resolve_anywhere(nfa)?;
        self.weigh(resolved, variables)
    }

    /// `root` alone, which must match a whole document.
    pub(crate) fn whole(&mut self, root: ExprId) -> Result<Extended<Boxed>, Error> {
        let nfa = self.expand(root, Vec::new(), expansion::Ways::All, false)?;
        let nfa = self.on_its_strand(nfa);
        let resolved = self.resolve(nfa, None)?;
        self.weigh(resolved, &[])
    }

    fn on_its_strand(&mut self, mut nfa: Nfa) -> Nfa {
        let mut classes = HashMap::new();
        let swapped = |state: u32| if state < 2 { 1 - state } else { state };
        for edge in nfa.edges.iter_mut().filter(|_| self.mirrored) {
            (edge.source, edge.target) = (swapped(edge.target), swapped(edge.source));
            edge.action = match edge.action {
                Action::Read(class) => Action::Read(
                    *classes
                        .entry(class)
                        .or_insert_with(|| self.classes.id(mirrored_letters(self.classes.letters(class)))),
                ),
                Action::Mark(Marker::Open(variable)) => Action::Mark(Marker::Close(variable)),
                Action::Mark(Marker::Close(variable)) => Action::Mark(Marker::Open(variable)),
                Action::Assert(assertion) => Action::Assert(assertion.mirrored()),
                Action::Enter => Action::Leave,
                Action::Leave => Action::Enter,
                same @ (Action::Weigh(_) | Action::Note(_) | Action::Look(_)) => same,
            };
        }
        nfa
    }

    fn note(&mut self, note: Note) -> Action {
        self.notes.push(note);
        Action::Note(self.notes.len() as u32 - 1)
    }

    fn read(&mut self, letters: Letters) -> Action {
        Action::Read(self.classes.id(letters))
    }

    /// Gives a resolved automaton its weights.
    fn weigh(&self, nfa: Nfa, variables: &[String]) -> Result<Extended<Boxed>, Error> {
        memory::require(nfa.edges.len() * BYTES_PER_TRANSITION, self.limits)?;
        let mut builder = Builder::new();
        builder.allow_absent();
        for name in variables {
            builder.variable(name);
        }
        for _ in 0..nfa.states {
            builder.add_state();
        }
        let state = |number: u32| StateId::new(number as usize);
        builder.add_initial(state(Nfa::START), Boxed::one());
        builder.add_final(state(Nfa::END), Boxed::one());
        for Edge { source, action, target } in nfa.edges {
            let (source, target) = (state(source), state(target));
            match action {
                Action::Read(class) => builder.add(source, self.classes.letters(class).clone(), target),
                Action::Weigh(weight) => {
                    builder.add_weighted(source, Label::Epsilon, target, self.weights.get(weight).clone())
                }
                Action::Mark(marker) => builder.add(source, marker, target),
                Action::Note(note) => builder.add_note(source, self.notes[note as usize].clone(), target),
                Action::Assert(_) | Action::Look(_) | Action::Enter | Action::Leave => {
                    unreachable!("conditions are resolved")
                }
            }
        }
        Ok(builder.build()?.to_extended(self.limits)?)
    }
}
