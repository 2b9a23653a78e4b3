//! The functionality test, after Freydenberger, and the conversion to a functional automaton.

use hashbrown::HashMap;
use wspan_semiring::{Semiring, steps};

use crate::{
    Automaton, Builder, Error, Label, Limits, Marker, MarkerSet, StateId, VarId, marker::MarkerSets,
};

impl<K: Semiring> Automaton<K> {
    /// Whether every accepting run opens and then closes each variable exactly once.
    ///
    /// O(km) for k variables and m transitions: each useful state must have one variable state.
    pub fn is_functional(&self) -> bool {
        self.check_functional().is_ok()
    }

    pub(crate) fn check_functional(&self) -> Result<(), Error> {
        let useful = self.useful_states();
        let mut check = VariableStates::new(&self.variables, self.state_count());
        for (state, _) in self.initial.iter().filter(|(state, _)| useful[state.index()]) {
            check.start(state.index())?;
        }
        while let Some(state) = check.pending.pop() {
            if self.finals[state].is_some() {
                check.accept(state)?;
            }
            for out in self.transitions[state].iter().filter(|out| useful[out.target.index()]) {
                let marker = if let Label::Marker(marker) = out.label { Some(marker) } else { None };
                check.step(state, marker, out.target.index())?;
            }
        }
        Ok(())
    }

    /// The equivalent trimmed functional automaton.
    ///
    /// Each state is paired with whether each variable is waiting, open or closed, so there are up to
    /// 3^k times as many states. Some automata need them all.
    ///
    /// # Errors
    ///
    /// If the result is past a limit.
    pub fn to_functional(&self, limits: &Limits) -> Result<Self, Error> {
        let automaton = self.trim();
        let mut builder = Builder::over(&self.variables, 0);
        let mut placed = MarkerSets::default();
        let (mut pairs, mut pending) = (HashMap::new(), Vec::new());
        let mut pair = |builder: &mut Builder<K>, pending: &mut Vec<_>, key: (StateId, u32)| {
            *pairs.entry(key).or_insert_with(|| {
                let state = builder.add_state();
                pending.push((key, state));
                state
            })
        };
        for (state, weight) in &automaton.initial {
            let state = pair(&mut builder, &mut pending, (*state, 0));
            builder.add_initial(state, weight.clone());
        }
        while let Some(((old, before), state)) = pending.pop() {
            if let Some(weight) = automaton.final_weight(old)
                && unclosed(&placed.sets[before as usize], self.variables.len()).is_none()
            {
                builder.add_final(state, weight.clone());
            }
            for out in automaton.transitions(old) {
                steps::add(1);
                let after = match out.label {
                    Label::Marker(marker) => match placed.sets[before as usize].then(marker) {
                        Some(after) => placed.intern(&after),
                        None => continue,
                    },
                    _ => before,
                };
                let target = pair(&mut builder, &mut pending, (out.target, after));
                builder.add_weighted(state, out.label.clone(), target, out.weight.clone());
            }
            builder.check(limits)?;
            placed.check(limits)?;
        }
        Ok(builder.build_acyclic().trim())
    }
}

fn unclosed(placed: &MarkerSet, variables: usize) -> Option<VarId> {
    (0..variables)
        .map(VarId::new)
        .inspect(|_| steps::add(1))
        .find(|&variable| !placed.contains(Marker::Close(variable)))
}

/// Gives each state the markers placed before it, and fails where two runs disagree.
pub(crate) struct VariableStates<'a> {
    variables: &'a [String],
    sets: MarkerSets,
    placed: Vec<Option<u32>>,
    /// States that have their markers, and whose transitions are still to be followed.
    pub(crate) pending: Vec<usize>,
}

impl<'a> VariableStates<'a> {
    pub(crate) fn new(variables: &'a [String], states: usize) -> Self {
        Self { variables, sets: MarkerSets::default(), placed: vec![None; states], pending: Vec::new() }
    }

    pub(crate) fn start(&mut self, state: usize) -> Result<(), Error> {
        self.reach(state, 0)
    }

    pub(crate) fn step(
        &mut self,
        source: usize,
        markers: impl IntoIterator<Item = Marker>,
        target: usize,
    ) -> Result<(), Error> {
        steps::add(1);
        let before = self.placed[source].unwrap_or(0);
        let mut after: Option<MarkerSet> = None;
        for marker in markers {
            let so_far = after.as_ref().unwrap_or(&self.sets.sets[before as usize]);
            after = Some(so_far.then(marker).ok_or_else(|| self.blame(marker.variable()))?);
        }
        let after = after.map_or(before, |set| self.sets.intern(&set));
        self.reach(target, after)
    }

    pub(crate) fn accept(&self, state: usize) -> Result<(), Error> {
        let placed = &self.sets.sets[self.placed[state].unwrap_or(0) as usize];
        unclosed(placed, self.variables.len()).map_or(Ok(()), |variable| Err(self.blame(variable)))
    }

    fn reach(&mut self, state: usize, placed: u32) -> Result<(), Error> {
        match self.placed[state].replace(placed) {
            None => self.pending.push(state),
            Some(known) if known == placed => {}
            Some(known) => {
                let [a, b] = [known, placed].map(|set| &self.sets.sets[set as usize]);
                if let Some(marker) = a.iter().chain(b.iter()).find(|&it| a.contains(it) != b.contains(it)) {
                    return Err(self.blame(marker.variable()));
                }
            }
        }
        Ok(())
    }

    fn blame(&self, variable: VarId) -> Error {
        Error::NotFunctional(self.variables[variable.index()].clone())
    }
}
