use std::{
    fmt,
    sync::{Arc, LazyLock, Mutex, OnceLock},
};

use hashbrown::HashMap;
use wspan_semiring::{Bit, Semiring};
use wspan_vset::{
    Alphabet, Error, Extended, Limits, Marker,
    extended::{LetterState, VariableState},
};

use crate::{
    Trellis, Tuning, Windows,
    classes::Classes,
    context::{self, ClassLists, Search},
    graph::{Graph, Lists, Mark, ONE, Read, SINK},
    scan::Scan,
};

/// An automaton made ready to run over documents. It is cheap to clone and can be shared between
/// threads; each call borrows its buffers and DFA caches from a pool.
#[derive(Clone)]
pub struct Scanner<K> {
    pub(crate) core: Arc<Core>,
    /// The weights that the graph refers to by number.
    pub(crate) weights: Arc<[K]>,
    /// The weights of the graph's initial states.
    pub(crate) initial: Arc<[K]>,
}

/// What a scanner knows that does not depend on its semiring.
pub(crate) struct Core {
    pub(crate) graph: Graph,
    pub(crate) variables: Vec<String>,
    /// For each set of markers, the bounds that it fixes: 2v for the start of variable v, 2v + 1 for its end.
    pub(crate) bounds: Lists<u32>,
    pub(crate) limits: Limits,
    pub(crate) unambiguous: LazyLock<Option<bool>, Box<dyn FnOnce() -> Option<bool> + Send>>,
    pub(crate) tuning: Tuning,
    pub(crate) pool: Mutex<Vec<Scan>>,
}

impl<K: Semiring> Scanner<K> {
    /// Prepares `automaton`, in time about linear in its size. The limits hold for all later work.
    pub fn new(automaton: impl Into<Arc<Extended<K>>>, limits: &Limits) -> Self {
        Self::tuned(automaton.into(), limits, Tuning::default())
    }

    /// Like `new`, with sizes that make tests meet every boundary and fallback.
    #[doc(hidden)]
    pub fn tuned(automaton: Arc<Extended<K>>, limits: &Limits, tuning: Tuning) -> Self {
        let (graph, weights, initial) = flatten(&automaton);
        let mut bounds = Lists::default();
        for set in automaton.marker_sets() {
            bounds.push(
                set.iter().map(|it| 2 * it.variable().index() as u32 + matches!(it, Marker::Close(_)) as u32),
            );
        }
        let (variables, limits, for_test) = (automaton.variables().to_vec(), limits.clone(), limits.clone());
        let test: Box<dyn FnOnce() -> _ + Send> = Box::new(move || automaton.is_unambiguous(&for_test).ok());
        let unambiguous = LazyLock::new(test);
        let core = Core { graph, variables, bounds, limits, unambiguous, tuning, pool: Mutex::default() };
        Self { core: Arc::new(core), weights: weights.into(), initial: initial.into() }
    }

    /// The trellis of a whole document, in time and space linear in its length.
    pub fn trellis(&self, document: &str) -> Result<Trellis<K>, Error> {
        Windows::new(self).into_whole(document)
    }

    /// The variables, in the order of a tuple's spans.
    pub fn variables(&self) -> &[String] {
        &self.core.variables
    }

    /// The limits that the scanner was made with.
    pub fn limits(&self) -> &Limits {
        &self.core.limits
    }

    /// Whether no tuple has two runs, or `None` if the test is past the limits. It runs once.
    pub fn is_unambiguous(&self) -> Option<bool> {
        *self.core.unambiguous
    }

    /// The same automaton over another semiring, with every weight one.
    pub fn unweighted<J: Semiring>(&self) -> Scanner<J> {
        let ones = |weights: &[K]| {
            weights.iter().map(|it| if it.is_zero() { J::zero() } else { J::one() }).collect()
        };
        Scanner { core: self.core.clone(), weights: ones(&self.weights), initial: ones(&self.initial) }
    }

    /// Whether it is quick to tell that each run is a row of its own: the automaton is small and
    /// unambiguous, and no run can weigh zero.
    #[doc(hidden)]
    pub fn has_a_row_for_each_run(&self) -> bool {
        const SMALL: usize = 2_000;
        let never_zero = K::Positive::BOOL || self.weights.iter().chain(&*self.initial).all(K::is_one);
        never_zero && self.core.graph.state_count() <= SMALL && self.is_unambiguous() == Some(true)
    }

    /// A number of bytes R, if matches are short enough to have one, such that a row that starts in `a..b`
    /// depends on the text in `a - R..b + R` alone. A document can then be cut into parts that overlap by R.
    pub fn reach(&self) -> Option<usize> {
        let letters = self.core.graph.longest_match().filter(|_| !self.variables().is_empty())?;
        Some((letters + 2) * char::MAX.len_utf8())
    }
}

impl<K> fmt::Debug for Scanner<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scanner").field("variables", &self.core.variables).finish_non_exhaustive()
    }
}

/// The automaton's graph, the weights that it refers to, and those of its initial states.
fn flatten<K: Semiring>(automaton: &Extended<K>) -> (Graph, Vec<K>, Vec<K>) {
    let all_reads = automaton.letter_states().flat_map(|state| automaton.reads(state));
    let mut classes: ClassLists = all_reads.map(|read| (read.letters(), Vec::new())).collect();
    let alphabet = Alphabet::new(classes.keys().copied());
    classes.iter_mut().for_each(|(letters, list)| *list = alphabet.classes_in(letters));
    let search = Search::of(automaton, &alphabet, &classes);
    let sinks = context::sink_weights(automaton, &search, &alphabet, &classes);

    let mut weights = vec![K::one()];
    let mut number = |weight: K| {
        if weight.is_one() {
            return ONE;
        }
        weights.push(weight);
        weights.len() as u32 - 1
    };
    let first_busy = 1 + search.vectors.len() as u32;
    let busy = |state: VariableState| first_busy + state.index() as u32;

    let mut marks = Lists::default();
    marks.push([]);
    let mut push_marks = |vector: &[(VariableState, K)]| {
        let weighted = vector
            .iter()
            .flat_map(|(state, weight)| automaton.marks(*state).iter().map(move |it| (it, weight)));
        let start = marks.items.len();
        marks.push(weighted.map(|(mark, weight)| Mark {
            set: mark.set().index() as u32,
            target: mark.target().index() as u32,
            weight: number(weight.times(mark.weight())),
        }));
        marks.items[start..].sort_by_key(Mark::key);
    };
    search.vectors.iter().for_each(|vector| push_marks(vector));
    automaton.variable_states().for_each(|state| push_marks(&[(state, K::one())]));

    let end = alphabet.class_count() as u32;
    let (mut reads, mut class_sets, mut set_numbers) = (Lists::default(), Lists::default(), HashMap::new());
    for state in automaton.letter_states() {
        let start = reads.items.len();
        for read in automaton.reads(state).iter().filter(|read| !search.member[read.target().index()]) {
            let letters = match &classes[read.letters()][..] {
                [class] => *class as u32,
                many => *set_numbers.entry(read.letters()).or_insert_with(|| {
                    class_sets.push(many.iter().map(|&class| class as u32));
                    end + class_sets.keys().end
                }),
            };
            reads.items.push(match &sinks[read.target().index()] {
                Some(rest) => Read { letters, target: SINK, weight: number(read.weight().times(rest)) },
                None => Read { letters, target: busy(read.target()), weight: number(read.weight().clone()) },
            });
        }
        let last = automaton.final_weight(state);
        reads.push(last.map(|weight| Read { letters: end, target: SINK, weight: number(weight.clone()) }));
        reads.items[start..].sort_by_key(Read::key);
    }

    let others = automaton.initial().iter().filter(|(state, _)| !search.member[state.index()]);
    let (initial, initial_weights) = [(1, K::one())]
        .into_iter()
        .chain(others.map(|(state, weight)| (busy(*state), weight.clone())))
        .unzip();
    let mut marked = vec![false; first_busy as usize];
    marked.extend(context::marked_states(automaton));
    let is_final = |mark: &Mark| automaton.final_weight(LetterState::new(mark.target as usize)).is_some();
    let can_end = marks.keys().map(|state| marks.get(state).iter().any(is_final)).collect();
    let idle_after = search.after.iter().map(|&vector| 1 + vector as u32).collect();
    let classes = Classes::new(alphabet);
    let table = OnceLock::new();
    let graph =
        Graph { classes, class_sets, marks, reads, first_busy, idle_after, initial, marked, can_end, table };
    (graph, weights, initial_weights)
}
