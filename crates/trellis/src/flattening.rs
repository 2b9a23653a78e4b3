//! From an extended automaton to the graph that the scan runs, and a table of its weights.

use std::sync::Arc;

use hashbrown::HashMap;
use wspan_scan::{Classes, Graph, Mark, ONE, Parts, Read, SINK};
use wspan_semiring::{Semiring, boxed::Boxed};
use wspan_vset::{Alphabet, Extended, Lists, extended::VariableState, lexicon::Lexicon};

use crate::{
    context::{self, ClassLists, Search},
    signs::Signs,
};

pub(crate) struct Flat {
    pub(crate) graph: Graph,
    pub(crate) signs: Signs,
    /// The weights that the graph refers to by number.
    pub(crate) weights: Vec<Boxed>,
    /// The weights of its initial states.
    pub(crate) initial: Vec<Boxed>,
}

pub(crate) fn classes(automaton: &Extended<Boxed>) -> (Alphabet, ClassLists<'_>) {
    let all_reads = automaton.letter_states().flat_map(|state| automaton.reads(state));
    let mut classes: ClassLists = all_reads.map(|read| (read.letters(), Vec::new())).collect();
    let alphabet = Alphabet::new(classes.keys().copied());
    classes.iter_mut().for_each(|(letters, list)| *list = alphabet.classes_in(letters));
    (alphabet, classes)
}

pub(crate) fn flatten(automaton: &Extended<Boxed>, lexicons: &[Arc<dyn Lexicon>]) -> Flat {
    let (alphabet, classes) = classes(automaton);
    let search = Search::of(automaton, &alphabet, &classes);
    let sinks = context::sink_weights(automaton, &search, &alphabet, &classes);

    let mut weights = vec![Boxed::one()];
    let (signs, guards, sets) = Signs::new(automaton, lexicons, &mut weights);
    let mut number = |weight: Boxed| {
        if weight.is_one() {
            return ONE;
        }
        weights.push(weight);
        weights.len() as u32 - 1
    };
    let twins = twins(automaton, |state| !search.member[state.index()] && sinks[state.index()].is_none());
    let first_busy = 1 + search.vectors.len() as u32;
    let busy = |state: VariableState| first_busy + state.index() as u32;

    // The sink has no marks. An idle state has those of all states in its vector, times their weights there.
    let mut marks = Lists::default();
    marks.push([]);
    let mut push_marks = |vector: &[(VariableState, Boxed)], weighed_before: bool| {
        let weighted = vector
            .iter()
            .flat_map(|(state, weight)| automaton.marks(*state).iter().map(move |it| (it, weight)));
        let list = marks.push(weighted.map(|(mark, weight)| Mark {
            set: sets[mark.set().index()].0,
            guard: sets[mark.set().index()].1,
            target: mark.target().index() as u32,
            weight: if weighed_before { ONE } else { number(weight.times(mark.weight())) },
        }));
        list.sort_by_key(|mark| mark.set);
    };
    search.vectors.iter().for_each(|vector| push_marks(vector, false));
    automaton
        .variable_states()
        .for_each(|state| push_marks(&[(state, Boxed::one())], twins.contains_key(&state)));

    let end = alphabet.class_count() as u32;
    let (mut reads, mut class_sets, mut set_numbers) = (Lists::default(), Lists::default(), HashMap::new());
    let mut list = Vec::new();
    for state in automaton.letter_states() {
        for read in automaton.reads(state).iter().filter(|read| !search.member[read.target().index()]) {
            let letters = match &classes[read.letters()][..] {
                [class] => *class as u32,
                many => *set_numbers.entry(read.letters()).or_insert_with(|| {
                    class_sets.push(many.iter().map(|&class| class as u32));
                    end + class_sets.keys().end
                }),
            };
            list.push(match &sinks[read.target().index()] {
                Some(rest) => Read { letters, target: SINK, weight: number(read.weight().times(rest)) },
                None => match twins.get(&read.target()) {
                    Some((twin, factor)) => {
                        Read { letters, target: busy(*twin), weight: number(read.weight().times(factor)) }
                    }
                    None => {
                        Read { letters, target: busy(read.target()), weight: number(read.weight().clone()) }
                    }
                },
            });
        }
        let last = automaton.final_weight(state);
        list.extend(last.map(|weight| Read { letters: end, target: SINK, weight: number(weight.clone()) }));
        reads.push(list.drain(..)).sort_by_key(|read| read.letters);
    }

    let others = automaton.initial().iter().filter(|(state, _)| !search.member[state.index()]);
    let others = others.map(|(state, weight)| (busy(*state), weight.clone()));
    let (initial, initial_weights) = [(1, Boxed::one())].into_iter().chain(others).unzip();
    let mut marked = vec![false; first_busy as usize];
    marked.extend(context::marked_states(automaton));
    let idle_after = search.after.iter().map(|&vector| 1 + vector as u32).collect();
    let classes = Classes::new(alphabet);
    let parts = Parts { classes, class_sets, marks, reads, first_busy, idle_after, initial, marked, guards };
    Flat { graph: Graph::new(parts), signs, weights, initial: initial_weights }
}

/// States whose marks differ only by a factor, each with one that stands for them all, and its own factor.
///
/// In `(?:A(?w=1)|C(?w=2))G` each of the first two letters leads to a state of its own, which weighs and goes on.
/// With the weights moved into the reads, they are one. For a matrix over four letters, that leaves a quarter of the
/// states and a sixteenth of the moves.
fn twins(
    automaton: &Extended<Boxed>,
    eligible: impl Fn(VariableState) -> bool,
) -> HashMap<VariableState, (VariableState, Boxed)> {
    let (mut twins, mut first, mut key) = (HashMap::new(), HashMap::<Vec<_>, _>::new(), Vec::new());
    let is_initial = |state| automaton.initial().binary_search_by_key(&state, |entry| entry.0).is_ok();
    // The weighted ones go first, so that an automaton without any needs no table.
    for weighted in [true, false] {
        for state in automaton.variable_states().filter(|&state| eligible(state)) {
            let marks = automaton.marks(state);
            let Some(factor) = marks.first().map(|mark| mark.weight()) else { continue };
            if factor.is_one() == weighted || !weighted && first.is_empty() || is_initial(state) {
                continue;
            }
            if marks[1..].iter().all(|mark| mark.weight() == factor) {
                key.clear();
                key.extend(marks.iter().map(|mark| (mark.set(), mark.target())));
                let twin = if weighted {
                    Some(*first.entry_ref(&key[..]).or_insert(state))
                } else {
                    first.get(&key).copied()
                };
                twins.extend(twin.map(|twin| (state, (twin, factor.clone()))));
            }
        }
    }
    twins
}
