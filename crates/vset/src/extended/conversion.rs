//! From ordinary automata to extended ones, and back.

use hashbrown::HashMap;
use wspan_semiring::{Semiring, steps};

use super::{Builder, Extended, MarkerSetId};
use crate::{Automaton, Error, Label, Limit, Limits, StateId, epsilon_removal::Closure};

impl<K: Semiring> Automaton<K> {
    /// The equivalent extended automaton, which is unambiguous if this one is.
    ///
    /// For a functional automaton of n states and m transitions this takes O(nm): each path of markers
    /// and ε-transitions between two letters becomes one transition. Any other automaton goes through
    /// [`to_functional`](Self::to_functional) first.
    ///
    /// # Errors
    ///
    /// If the result is past a limit.
    pub fn to_extended(&self, limits: &Limits) -> Result<Extended<K>, Error> {
        limits.check(Limit::Variables, self.variables.len())?;
        if self.partial && (!self.notes.is_empty() || !self.is_functional()) {
            self.extend(limits).map(Extended::classified)
        } else if !self.is_functional() {
            self.to_functional(limits)?.extend(limits)
        } else if self.useful_states().all() {
            self.extend(limits)
        } else {
            self.trim().extend(limits)
        }
    }

    /// No run of `self` places a marker twice, so markers and ε-transitions form no cycle.
    fn extend(&self, limits: &Limits) -> Result<Extended<K>, Error> {
        let mut closure = Closure::new(self, |label| !matches!(label, Label::Letters(_)), limits)?;
        let mut builder = Builder::new(self.variables.clone());
        let mut variable_states = vec![None; self.state_count()];
        let mut letter_states = vec![None; self.state_count()];
        let mut enter = |builder: &mut Builder<K>, state: StateId| {
            *variable_states[state.index()].get_or_insert_with(|| builder.add_variable_state())
        };
        for (state, weight) in &self.initial {
            let state = enter(&mut builder, *state);
            builder.add_initial(state, weight.clone());
        }
        for state in self.states() {
            let mut leave = |builder: &mut Builder<K>| {
                *letter_states[state.index()].get_or_insert_with(|| builder.add_letter_state())
            };
            if let Some(weight) = self.final_weight(state) {
                let source = leave(&mut builder);
                builder.add_final(source, weight.clone());
            }
            for out in self.transitions(state) {
                if let Label::Letters(letters) = &out.label {
                    steps::add(1);
                    let (source, target) = (leave(&mut builder), enter(&mut builder, out.target));
                    builder.add_read(source, letters.clone(), target, out.weight.clone());
                }
            }
        }
        let mut placed = HashMap::new();
        for (state, source) in self.states().zip(variable_states) {
            let Some(source) = source else { continue };
            let sets = &mut builder.marker_sets;
            let reached = closure.of(state, |set, out| match (&out.label, self.note(out)) {
                (&Label::Marker(marker), _) => *placed
                    .entry((set, marker))
                    .or_insert_with(|| sets.intern(&sets.sets[set as usize].with(marker))),
                (_, Some(note)) => {
                    let mut more = sets.sets[set as usize].clone();
                    more.add_note(note.clone());
                    sets.intern(&more)
                }
                _ => set,
            })?;
            for (state, set, weight) in reached {
                if let Some(target) = letter_states[state.index()] {
                    builder.add_mark(source, MarkerSetId(set), target, weight);
                }
            }
            builder.check(limits)?;
        }
        Ok(builder.trimmed())
    }
}

impl<K: Semiring> Extended<K> {
    /// The equivalent ordinary automaton, which is functional, and unambiguous if this one is.
    ///
    /// Each set of markers becomes a chain that opens a variable before it closes it, and the empty set
    /// becomes ε. O(km) for k variables and m transitions.
    pub fn to_automaton(&self) -> Automaton<K> {
        let shift = self.marks.len();
        let mut builder = crate::Builder::over(&self.variables, self.state_count());
        if self.partial {
            builder.allow_absent();
        }
        for (state, weight) in &self.initial {
            builder.add_initial(StateId(state.0), weight.clone());
        }
        for state in self.variable_states() {
            for mark in self.marks(state) {
                let mut source = StateId(state.0);
                for note in self.marker_sets[mark.set.index()].notes() {
                    let next = builder.add_state();
                    builder.add_note(std::mem::replace(&mut source, next), note.clone(), next);
                }
                let mut label = Label::Epsilon;
                for marker in self.marker_sets[mark.set.index()].iter() {
                    steps::add(1);
                    if label != Label::Epsilon {
                        let next = builder.add_state();
                        builder.add(source, label, next);
                        source = next;
                    }
                    label = marker.into();
                }
                builder.add_weighted(
                    source,
                    label,
                    StateId::new(shift + mark.target.index()),
                    mark.weight.clone(),
                );
            }
        }
        for state in self.letter_states() {
            let source = StateId::new(shift + state.index());
            self.final_weight(state).inspect(|&weight| builder.add_final(source, weight.clone()));
            for read in self.reads(state) {
                steps::add(1);
                builder.add_weighted(
                    source,
                    read.letters.clone(),
                    StateId(read.target.0),
                    read.weight.clone(),
                );
            }
        }
        builder.build_acyclic()
    }
}
