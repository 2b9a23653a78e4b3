use wspan_semiring::{Semiring, steps};

use super::{Extended, LetterState, Mark, MarkerSetId, Read, VariableState};
use crate::{
    Error, Letters, Limit, Limits, Lists, MarkerSet, automaton::sum_by_key, functionality::VariableStates,
    marker::MarkerSets, relation::check_distinct, trimming,
};

/// Makes an [`Extended`] automaton state by state.
#[derive(Clone, Debug)]
pub struct Builder<K> {
    variables: Vec<String>,
    pub(super) marker_sets: MarkerSets,
    variable_states: usize,
    letter_states: usize,
    initial: Vec<(VariableState, K)>,
    finals: Vec<(LetterState, K)>,
    marks: Vec<(u32, Mark<K>)>,
    reads: Vec<(u32, Read<K>)>,
}

impl<K: Semiring> Builder<K> {
    /// An automaton over these variables, with no states.
    pub fn new(variables: Vec<String>) -> Self {
        Self {
            variables,
            marker_sets: MarkerSets::default(),
            variable_states: 0,
            letter_states: 0,
            initial: Vec::new(),
            finals: Vec::new(),
            marks: Vec::new(),
            reads: Vec::new(),
        }
    }

    /// A new variable state.
    pub fn add_variable_state(&mut self) -> VariableState {
        steps::add(1);
        self.variable_states += 1;
        VariableState::new(self.variable_states - 1)
    }

    /// A new letter state.
    pub fn add_letter_state(&mut self) -> LetterState {
        steps::add(1);
        self.letter_states += 1;
        LetterState::new(self.letter_states - 1)
    }

    /// The number of a set of markers, for [`add_mark`](Self::add_mark).
    pub fn marker_set(&mut self, set: &MarkerSet) -> MarkerSetId {
        MarkerSetId(self.marker_sets.intern(set))
    }

    /// Adds (⊕) to the state's initial weight.
    pub fn add_initial(&mut self, state: VariableState, weight: K) {
        self.initial.push((state, weight));
    }

    /// Adds (⊕) to the state's final weight.
    pub fn add_final(&mut self, state: LetterState, weight: K) {
        self.finals.push((state, weight));
    }

    /// Adds a transition that places markers, unless it weighs zero.
    pub fn add_mark(&mut self, source: VariableState, set: MarkerSetId, target: LetterState, weight: K) {
        steps::add(1);
        if !weight.is_zero() {
            self.marks.push((source.0, Mark { set, target, weight }));
        }
    }

    /// Adds a transition that reads a letter, unless it weighs zero or has no letter to read.
    pub fn add_read(&mut self, source: LetterState, letters: Letters, target: VariableState, weight: K) {
        steps::add(1);
        if !weight.is_zero() && !letters.is_empty() {
            self.reads.push((source.0, Read { letters, target, weight }));
        }
    }

    /// An error if the automaton so far is past a limit on its size. A construction that may blow up
    /// calls this as it goes.
    ///
    /// # Errors
    ///
    /// [`Error::Limit`], with the first limit that it is past.
    pub fn check(&self, limits: &Limits) -> Result<(), Error> {
        limits.check(Limit::Variables, self.variables.len())?;
        // An ordinary state becomes up to one state of each kind, and counts once.
        limits.check(Limit::States, self.variable_states.max(self.letter_states))?;
        self.marker_sets.check(limits)?;
        limits.check(Limit::Transitions, self.marks.len() + self.reads.len())
    }

    /// The automaton, trimmed, or [`Error::NotFunctional`].
    ///
    /// # Errors
    ///
    /// If it is not functional, a variable is named twice, or a state is from another builder.
    pub fn build(self) -> Result<Extended<K>, Error> {
        check_distinct(&self.variables)?;
        self.check_ids()?;
        let automaton = self.trimmed();
        check_functional(&automaton)?;
        Ok(automaton)
    }

    /// Like [`build`](Self::build), for a construction on valid automata, some of which may be
    /// [partial](Extended::is_partial).
    #[doc(hidden)]
    pub fn build_partial(self) -> Result<Extended<K>, Error> {
        check_distinct(&self.variables)?;
        Ok(self.trimmed().classified())
    }

    fn check_ids(&self) -> Result<(), Error> {
        let variable = |state: u32| (state as usize) < self.variable_states;
        let letter = |state: u32| (state as usize) < self.letter_states;
        let sets = &self.marker_sets.sets;
        let known = self.initial.iter().all(|(state, _)| variable(state.0))
            && self.finals.iter().all(|(state, _)| letter(state.0))
            && self.reads.iter().all(|(source, read)| letter(*source) && variable(read.target.0))
            && self.marks.iter().all(|(source, mark)| variable(*source) && letter(mark.target.0))
            && self.marks.iter().all(|(_, mark)| mark.set.index() < sets.len())
            && sets.iter().flat_map(MarkerSet::iter).all(|it| it.variable().index() < self.variables.len());
        known.then_some(()).ok_or(Error::ForeignId)
    }

    pub(super) fn trimmed(self) -> Extended<K> {
        // For the search, letter states are numbered after the variable states.
        let shift = self.variable_states as u32;
        let (initial, finals) = (sum_by_key(self.initial), sum_by_key(self.finals));
        let marks = self.marks.iter().map(|(source, mark)| (*source, mark.target.0 + shift));
        let reads = self.reads.iter().map(|(source, read)| (source + shift, read.target.0));
        let (sources, targets) = marks.chain(reads).unzip();
        let useful = trimming::useful(
            self.variable_states + self.letter_states,
            sources,
            targets,
            initial.iter().map(|(state, _)| state.0).collect(),
            finals.iter().map(|(state, _)| state.0 + shift).collect(),
        );
        let (variable, variable_states) = renumber(&useful[..self.variable_states]);
        let (letter, letter_states) = renumber(&useful[self.variable_states..]);

        let (sources, marks) = (self.marks.into_iter())
            .filter_map(|(source, mark)| {
                Some((
                    variable[source as usize]?,
                    Mark { target: LetterState(letter[mark.target.index()]?), ..mark },
                ))
            })
            .unzip();
        let marks = Lists::grouped(variable_states, sources, marks);
        let (sources, reads) = (self.reads.into_iter())
            .filter_map(|(source, read)| {
                let target = VariableState(variable[read.target.index()]?);
                Some((letter[source as usize]?, Read { target, ..read }))
            })
            .unzip();
        let reads = Lists::grouped(letter_states, sources, reads);
        let mut final_weights = vec![None; letter_states];
        for (state, weight) in finals {
            if let Some(state) = letter[state.index()] {
                final_weights[state as usize] = Some(weight);
            }
        }
        let initial = (initial.into_iter())
            .filter_map(|(state, weight)| Some((VariableState(variable[state.index()]?), weight)))
            .collect();
        let marker_sets = self.marker_sets.sets;
        Extended {
            variables: self.variables,
            marker_sets,
            initial,
            marks,
            reads,
            finals: final_weights,
            partial: false,
        }
    }
}

/// The new number of each state that is kept, and how many are.
fn renumber(keep: &bitvec::slice::BitSlice) -> (Vec<Option<u32>>, usize) {
    let mut numbers = 0..;
    (keep.iter().map(|keep| if *keep { numbers.next() } else { None }).collect(), keep.count_ones())
}

impl<K: Semiring> Extended<K> {
    pub(super) fn classified(mut self) -> Self {
        self.partial = self.notes().any(|note| !note.is_guard() || !note.cells().is_empty())
            || check_functional(&self).is_err();
        self
    }
}

fn check_functional<K: Semiring>(automaton: &Extended<K>) -> Result<(), Error> {
    let shift = automaton.marks.len();
    let mut check = VariableStates::new(&automaton.variables, automaton.state_count());
    for (state, _) in &automaton.initial {
        check.start(state.index())?;
    }
    while let Some(state) = check.pending.pop() {
        if let Some(letter_state) = state.checked_sub(shift) {
            if automaton.finals[letter_state].is_some() {
                check.accept(state)?;
            }
            for read in &automaton.reads[letter_state] {
                check.step(state, None, read.target.index())?;
            }
        } else {
            for mark in &automaton.marks[state] {
                check.step(
                    state,
                    automaton.marker_sets[mark.set.index()].iter(),
                    shift + mark.target.index(),
                )?;
            }
        }
    }
    Ok(())
}
