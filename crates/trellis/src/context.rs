//! Finds the context that an automaton allows around a match: the loops `Σ*` before and after it.
//!
//! Both are recognised by what they weigh, not by how they were built, so unions, joins and compiled
//! assertions have them too. Missing one costs speed and streaming, never a row.

use hashbrown::HashMap;
use wspan_semiring::{Semiring, boxed::Boxed};
use wspan_vset::{
    Alphabet, Extended, Letters,
    extended::{MarkerSetId, Read, VariableState},
};

/// The classes in each set of letters that an automaton reads.
pub(crate) type ClassLists<'a> = HashMap<&'a Letters, Vec<usize>>;

/// States with their weights, sorted by state.
pub(crate) type Vector = Vec<(VariableState, Boxed)>;

/// What a run in `state` can read without placing a marker, and what the empty mark before it weighs.
fn plain_reads(
    automaton: &Extended<Boxed>,
    state: VariableState,
) -> impl Iterator<Item = (&Boxed, &Read<Boxed>)> {
    let marks = automaton.marks(state).iter().filter(|mark| mark.set() == MarkerSetId::EMPTY);
    marks.flat_map(|mark| automaton.reads(mark.target()).iter().map(|read| (mark.weight(), read)))
}

/// For each state, whether a run in it has placed a marker.
pub(crate) fn marked_states(automaton: &Extended<Boxed>) -> Vec<bool> {
    let mut marked = vec![true; automaton.variable_states().len()];
    let mut pending: Vec<_> = automaton.initial().iter().map(|(state, _)| *state).collect();
    while let Some(state) = pending.pop() {
        if std::mem::replace(&mut marked[state.index()], false) {
            let unseen = automaton
                .marks(state)
                .iter()
                .filter(|mark| !automaton.marker_sets()[mark.set().index()].is_visible());
            pending.extend(unseen.flat_map(|mark| automaton.reads(mark.target())).map(Read::target));
        }
    }
    marked
}

/// The states before a match whose weights at a position depend on the letter before it alone.
pub(crate) struct Search {
    pub(crate) member: Vec<bool>,
    /// The distinct weighted vectors of members. The first is that at the start of a document.
    pub(crate) vectors: Vec<Vector>,
    /// Which vector holds after a letter of each class.
    pub(crate) after: Vec<usize>,
}

impl Search {
    pub(crate) fn of(automaton: &Extended<Boxed>, alphabet: &Alphabet, classes: &ClassLists) -> Self {
        let mut member = vec![false; automaton.variable_states().len()];
        for (state, _) in automaton.initial() {
            member[state.index()] = true;
        }
        for (_, read) in automaton.initial().iter().flat_map(|(state, _)| plain_reads(automaton, *state)) {
            let state = read.target();
            let loops = plain_reads(automaton, state).any(|(_, read)| read.target() == state);
            // A rare first letter stays out, so that the scan can still search for it.
            let common = read.letters().contains(' ') || read.letters().ranges().len() > 16;
            let places = automaton.marks(state).iter().any(|mark| mark.set() != MarkerSetId::EMPTY);
            member[state.index()] |= loops || common && places;
        }
        // Each round drops the candidates that break the definition. Failing that soon, none stays.
        for round in 0.. {
            if round == 16 {
                member.fill(false);
            }
            let step = |vector: &Vector| step(automaton, vector, &member, alphabet, classes);
            let initial = automaton.initial().iter().filter(|(state, _)| member[state.index()]);
            let mut vectors = vec![initial.cloned().collect::<Vector>()];
            let first = step(&vectors[0]);
            let mut number = |vector: &Vector| {
                vectors.iter().position(|known| known == vector).unwrap_or_else(|| {
                    vectors.push(vector.clone());
                    vectors.len() - 1
                })
            };
            let after = first.iter().map(&mut number).collect();

            let mut broken = Vec::new();
            for vector in &vectors[1..] {
                for (a, b) in step(vector).iter().zip(&first) {
                    let differing = a.iter().chain(b).filter(|entry| a.contains(entry) != b.contains(entry));
                    broken.extend(differing.map(|(state, _)| *state));
                }
            }
            let mut entered = vec![false; automaton.letter_states().len()];
            for state in automaton.variable_states().filter(|state| !member[state.index()]) {
                automaton.marks(state).iter().for_each(|mark| entered[mark.target().index()] = true);
            }
            let from_outside = automaton.letter_states().filter(|state| entered[state.index()]);
            let targets = from_outside.flat_map(|state| automaton.reads(state)).map(Read::target);
            broken.extend(targets.filter(|state| member[state.index()]));
            if broken.is_empty() {
                return Self { member, vectors, after };
            }
            broken.into_iter().for_each(|state| member[state.index()] = false);
        }
        unreachable!("without members, nothing is broken")
    }
}

/// For each class, the members' weights after reading it from `vector`.
fn step(
    automaton: &Extended<Boxed>,
    vector: &Vector,
    member: &[bool],
    alphabet: &Alphabet,
    classes: &ClassLists,
) -> Vec<Vector> {
    let mut after: Vec<Vector> = vec![Vec::new(); alphabet.class_count()];
    for (state, weight) in vector {
        for (mark, read) in plain_reads(automaton, *state).filter(|(_, read)| member[read.target().index()]) {
            let weight = weight.times(mark).times(read.weight());
            for &class in &classes[read.letters()] {
                let vector = &mut after[class];
                match vector.binary_search_by_key(&read.target(), |entry| entry.0) {
                    Ok(index) => vector[index].1 = vector[index].1.plus(&weight),
                    Err(index) => vector.insert(index, (read.target(), weight.clone())),
                }
            }
        }
    }
    after
}

/// For each state from which every rest of a document weighs the same, that weight.
pub(crate) fn sink_weights(
    automaton: &Extended<Boxed>,
    search: &Search,
    alphabet: &Alphabet,
    classes: &ClassLists,
) -> Vec<Option<Boxed>> {
    let at_end = |state: VariableState| {
        let marks = automaton.marks(state);
        if search.member[state.index()] || marks.iter().any(|mark| mark.set() != MarkerSetId::EMPTY) {
            return None;
        }
        let ends =
            marks.iter().filter_map(|mark| Some(mark.weight().times(automaton.final_weight(mark.target())?)));
        ends.reduce(|a, b| a.plus(&b))
    };
    let mut weights: Vec<_> = automaton.variable_states().map(at_end).collect();

    // Whether each letter leads to candidates only, whose weights add up to the state's own.
    let steady = |state: VariableState| {
        let mut reads = Vec::new();
        for (mark, read) in plain_reads(automaton, state) {
            let rest = weights[read.target().index()].as_ref()?;
            reads.push((&classes[read.letters()], mark.times(read.weight()).times(rest)));
        }
        if reads.iter().map(|read| read.0.len()).sum::<usize>() < alphabet.class_count() {
            return None;
        }
        let mut sums = vec![Boxed::zero(); alphabet.class_count()];
        for (classes, weight) in reads {
            classes.iter().for_each(|&class| sums[class] = sums[class].plus(&weight));
        }
        sums.iter().all(|sum| Some(sum) == weights[state.index()].as_ref()).then_some(())
    };
    let mut sources: HashMap<_, Vec<_>> = HashMap::new();
    let mut broken = Vec::new();
    for state in automaton.variable_states().filter(|state| weights[state.index()].is_some()) {
        if steady(state).is_some() {
            plain_reads(automaton, state)
                .for_each(|(_, read)| sources.entry(read.target()).or_default().push(state));
        } else {
            broken.push(state);
        }
    }
    while let Some(state) = broken.pop() {
        weights[state.index()] = None;
        broken.extend(sources.remove(&state).unwrap_or_default());
    }
    weights
}
