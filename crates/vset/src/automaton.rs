use std::{num::NonZeroU32, ops::RangeInclusive};

use wspan_semiring::Semiring;

use crate::{Error, Letters, Limit, Limits, Lists, Marker, Note, VarId, epsilon_removal};

/// A state of an [`Automaton`]. States are numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub(crate) u32);

impl StateId {
    /// The state with this number.
    #[inline]
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its number.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a transition does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    /// Nothing.
    Epsilon,
    /// Reads one letter of the set.
    Letters(Letters),
    /// Opens or closes a variable.
    Marker(Marker),
}

impl Label {
    /// x⊢.
    pub fn open(variable: VarId) -> Self {
        Self::Marker(Marker::Open(variable))
    }

    /// ⊣x.
    pub fn close(variable: VarId) -> Self {
        Self::Marker(Marker::Close(variable))
    }
}

impl From<Letters> for Label {
    fn from(letters: Letters) -> Self {
        Self::Letters(letters)
    }
}

impl From<char> for Label {
    fn from(letter: char) -> Self {
        Self::Letters(letter.into())
    }
}

impl From<RangeInclusive<char>> for Label {
    fn from(range: RangeInclusive<char>) -> Self {
        Self::Letters(range.into())
    }
}

impl From<Marker> for Label {
    fn from(marker: Marker) -> Self {
        Self::Marker(marker)
    }
}

/// A transition out of a state. Its weight is not zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Transition<K> {
    pub(crate) label: Label,
    pub(crate) target: StateId,
    pub(crate) weight: K,
    /// For an ε-transition that places a note, one more than that note's place in the automaton's list.
    pub(crate) note: Option<NonZeroU32>,
}

impl<K> Transition<K> {
    /// What it does.
    pub fn label(&self) -> &Label {
        &self.label
    }

    /// Where it leads.
    pub fn target(&self) -> StateId {
        self.target
    }

    /// What it weighs.
    pub fn weight(&self) -> &K {
        &self.weight
    }
}

/// A weighted vset-automaton. It has no ε-cycle, but need be neither trimmed nor functional.
///
/// It reads the whole document: to match anywhere, give it loops over [`Letters::any`] at both ends.
/// Parallel transitions are distinct derivations, so their weights add.
#[derive(Clone, Debug, PartialEq)]
pub struct Automaton<K> {
    pub(crate) variables: Vec<String>,
    pub(crate) initial: Vec<(StateId, K)>,
    pub(crate) finals: Vec<Option<K>>,
    pub(crate) transitions: Lists<Transition<K>>,
    pub(crate) notes: Vec<Note>,
    /// See [`Builder::allow_absent`].
    pub(crate) partial: bool,
}

impl<K: Semiring> Automaton<K> {
    /// The variables, in the order of a tuple's spans.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.finals.len()
    }

    /// The number of transitions.
    pub fn transition_count(&self) -> usize {
        self.transitions.items().len()
    }

    /// Every state.
    pub fn states(&self) -> impl Iterator<Item = StateId> + use<K> {
        (0..self.state_count()).map(StateId::new)
    }

    /// The states whose initial weight is not zero, ascending, with that weight.
    pub fn initial(&self) -> &[(StateId, K)] {
        &self.initial
    }

    /// The state's final weight, unless that is zero.
    pub fn final_weight(&self, state: StateId) -> Option<&K> {
        self.finals[state.index()].as_ref()
    }

    /// The transitions out of `state`.
    pub fn transitions(&self, state: StateId) -> &[Transition<K>] {
        &self.transitions[state.index()]
    }

    pub(crate) fn note(&self, transition: &Transition<K>) -> Option<&Note> {
        Some(&self.notes[transition.note?.get() as usize - 1])
    }

    pub(crate) fn all_transitions(&self) -> impl Iterator<Item = (StateId, &Transition<K>)> {
        self.states().flat_map(|state| self.transitions(state).iter().map(move |out| (state, out)))
    }
}

/// Makes an [`Automaton`] state by state. See the [crate's example](crate).
#[derive(Clone, Debug)]
pub struct Builder<K> {
    pub(crate) variables: Vec<String>,
    pub(crate) state_count: usize,
    initial: Vec<(StateId, K)>,
    finals: Vec<(StateId, K)>,
    sources: Vec<u32>,
    transitions: Vec<Transition<K>>,
    notes: Vec<Note>,
    partial: bool,
}

impl<K: Semiring> Default for Builder<K> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Semiring> Builder<K> {
    /// An automaton with no states and no variables.
    pub fn new() -> Self {
        Self::over(&[], 0)
    }

    pub(crate) fn over(variables: &[String], state_count: usize) -> Self {
        Self {
            variables: variables.to_vec(),
            state_count,
            initial: Vec::new(),
            finals: Vec::new(),
            sources: Vec::new(),
            transitions: Vec::new(),
            notes: Vec::new(),
            partial: false,
        }
    }

    /// The variable with this name. A new one comes last in a tuple.
    pub fn variable(&mut self, name: &str) -> VarId {
        VarId::new(self.variables.iter().position(|known| known == name).unwrap_or_else(|| {
            self.variables.push(name.to_owned());
            self.variables.len() - 1
        }))
    }

    /// A new state.
    pub fn add_state(&mut self) -> StateId {
        self.state_count += 1;
        StateId::new(self.state_count - 1)
    }

    /// `N` new states.
    pub fn add_states<const N: usize>(&mut self) -> [StateId; N] {
        std::array::from_fn(|_| self.add_state())
    }

    /// Adds (⊕) to the state's initial weight.
    pub fn add_initial(&mut self, state: StateId, weight: K) {
        self.initial.push((state, weight));
    }

    /// Adds (⊕) to the state's final weight.
    pub fn add_final(&mut self, state: StateId, weight: K) {
        self.finals.push((state, weight));
    }

    /// Adds a transition that weighs one.
    pub fn add(&mut self, source: StateId, label: impl Into<Label>, target: StateId) {
        self.add_weighted(source, label, target, K::one());
    }

    /// Adds a transition, unless it weighs zero or its set of letters is empty.
    pub fn add_weighted(&mut self, source: StateId, label: impl Into<Label>, target: StateId, weight: K) {
        let label = label.into();
        if !weight.is_zero() && !matches!(&label, Label::Letters(letters) if letters.is_empty()) {
            self.sources.push(source.0);
            self.transitions.push(Transition { label, target, weight, note: None });
        }
    }

    /// Lets a run leave variables out, which are then absent from its row. The caller promises that no run places a
    /// marker or a label twice, or opens a variable that it does not close.
    #[doc(hidden)]
    pub fn allow_absent(&mut self) {
        self.partial = true;
    }

    /// Adds a transition that places a note. It implies [`allow_absent`](Self::allow_absent).
    #[doc(hidden)]
    pub fn add_note(&mut self, source: StateId, note: Note, target: StateId) {
        self.allow_absent();
        self.notes.push(note);
        self.sources.push(source.0);
        let note = NonZeroU32::new(self.notes.len() as u32);
        self.transitions.push(Transition { label: Label::Epsilon, target, weight: K::one(), note });
    }

    /// An error if the automaton so far is past a limit on its size. A construction that may blow up
    /// calls this as it goes.
    ///
    /// # Errors
    ///
    /// [`Error::Limit`], with the first limit that it is past.
    pub fn check(&self, limits: &Limits) -> Result<(), Error> {
        limits.check(Limit::Variables, self.variables.len())?;
        limits.check(Limit::States, self.state_count)?;
        limits.check(Limit::Transitions, self.transitions.len())
    }

    /// The automaton, or [`Error::EpsilonCycle`].
    ///
    /// # Errors
    ///
    /// If ε-transitions form a cycle, or a state or a variable is from another builder.
    pub fn build(self) -> Result<Automaton<K>, Error> {
        let states = self.initial.iter().chain(&self.finals).map(|(state, _)| state.0);
        let targets = self.transitions.iter().map(|out| out.target.0);
        let foreign = |out: &Transition<K>| matches!(out.label, Label::Marker(marker) if marker.variable().index() >= self.variables.len());
        if states.chain(targets).chain(self.sources.iter().copied()).any(|id| id as usize >= self.state_count)
            || self.transitions.iter().any(foreign)
        {
            return Err(Error::ForeignId);
        }
        let automaton = self.build_acyclic();
        epsilon_removal::order(&automaton, |label| *label == Label::Epsilon)?;
        Ok(automaton)
    }

    /// For constructions that cannot make an ε-cycle.
    pub(crate) fn build_acyclic(self) -> Automaton<K> {
        let mut finals = vec![None; self.state_count];
        for (state, weight) in sum_by_key(self.finals) {
            finals[state.index()] = Some(weight);
        }
        Automaton {
            variables: self.variables,
            initial: sum_by_key(self.initial),
            finals,
            transitions: Lists::grouped(self.state_count, self.sources, self.transitions),
            notes: self.notes,
            partial: self.partial,
        }
    }
}

/// Each key once, ascending, with the sum of its weights, unless that is zero.
pub(crate) fn sum_by_key<Key: Ord + Copy, K: Semiring>(mut terms: Vec<(Key, K)>) -> Vec<(Key, K)> {
    // Unlike `sort_by_key`, this compiles its sort once for all semirings.
    terms.sort_by_cached_key(|term| term.0);
    terms.dedup_by(|next, last| {
        if next.0 == last.0 {
            last.1 = last.1.plus(&next.1);
        }
        next.0 == last.0
    });
    terms.retain(|term| !term.1.is_zero());
    terms
}
