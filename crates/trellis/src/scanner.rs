use std::{
    fmt,
    sync::{Arc, Mutex, MutexGuard},
};

use wspan_scan::{Finder, Graph, Scan};
use wspan_semiring::{
    Bit, Semiring,
    boxed::{Arithmetic, Boxed},
};
use wspan_vset::{
    Annotator, Error, Extended, Limit, Limits, Relation, Tuple, lexicon::Lexicon, memory::Held, once::Once,
};

use crate::{
    Trellis, Tuning, Walk, Windows,
    flattening::{Flat, flatten},
    hits::Hits,
    pruning::Outlook,
    signs::Signs,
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
    /// What a threshold needs to know of the weights, once one has asked.
    pub(crate) outlook: Arc<Once<Option<Arc<Outlook>>>>,
}

/// Locks a cache, unless it stays locked. In a process that was forked, the thread that holds it may no longer exist.
pub(crate) fn lock<T>(cache: &Mutex<T>) -> Option<MutexGuard<'_, T>> {
    (0..64).find_map(|_| cache.try_lock().inspect_err(|_| std::thread::yield_now()).ok())
}

/// What a scanner knows that does not depend on its semiring.
pub(crate) struct Core {
    pub(crate) graph: Graph,
    pub(crate) variables: Vec<String>,
    pub(crate) signs: Arc<Signs>,
    /// The threshold that is built into the graph, if one is.
    pub(crate) unfolded: Option<Boxed>,
    pub(crate) limits: Limits,
    automaton: Arc<Extended<Boxed>>,
    unambiguous: Once<Option<bool>>,
    pub(crate) longest: Once<Option<usize>>,
    pub(crate) tuning: Tuning,
    pub(crate) pool: Mutex<Vec<(Scan, Hits)>>,
}

impl Core {
    fn new(
        automaton: Arc<Extended<Boxed>>,
        (graph, signs): (Graph, Signs),
        limits: &Limits,
        tuning: Tuning,
    ) -> Arc<Self> {
        let (variables, limits) = (automaton.variables().to_vec(), limits.clone());
        // The DFAs start anew when they are full, so they get a share of the memory and need not be counted.
        let tuning = Tuning { cache: tuning.cache.min(limits.get(Limit::Memory) / 32), ..tuning };
        let (unambiguous, pool) = (Once::new(), Mutex::default());
        Arc::new(Self {
            graph,
            variables,
            signs: Arc::new(signs),
            unfolded: None,
            limits,
            automaton,
            unambiguous,
            longest: Once::new(),
            tuning,
            pool,
        })
    }

    /// The same with a graph that has only the runs which may reach a threshold.
    pub(crate) fn unfolded(&self, graph: Graph, threshold: Boxed) -> Arc<Self> {
        Arc::new(Self {
            graph,
            variables: self.variables.clone(),
            signs: self.signs.clone(),
            unfolded: Some(threshold),
            limits: self.limits.clone(),
            automaton: self.automaton.clone(),
            unambiguous: self.unambiguous.clone(),
            longest: Once::new(),
            tuning: self.tuning,
            pool: Mutex::default(),
        })
    }

    pub(crate) fn is_unambiguous(&self) -> Option<bool> {
        *self.unambiguous.get_or_init(|| self.automaton.is_unambiguous(&self.limits).ok())
    }
}

impl<K: Semiring> Scanner<K> {
    /// Prepares `automaton`, in time about linear in its size. The limits hold for all later work.
    pub fn new(automaton: impl Into<Arc<Extended<K>>>, limits: &Limits) -> Self {
        Self::tuned(automaton.into(), limits, Tuning::default())
    }

    /// Like `new`, with sizes that make tests meet every boundary and fallback.
    #[doc(hidden)]
    pub fn tuned(automaton: Arc<Extended<K>>, limits: &Limits, tuning: Tuning) -> Self {
        Self::of_boxed(Arc::new(automaton.convert(&|weight| Boxed::new(weight.clone()))), &[], limits, tuning)
    }

    /// Like `tuned`, for an automaton whose weights are boxed ones of `K`, and whose guards name these lexicons.
    #[doc(hidden)]
    pub fn of_boxed(
        automaton: Arc<Extended<Boxed>>,
        lexicons: &[Arc<dyn Lexicon>],
        limits: &Limits,
        tuning: Tuning,
    ) -> Self {
        let Flat { graph, signs, weights, initial } =
            Arithmetic::of::<K>().run(|| flatten(&automaton, lexicons));
        let unboxed = |weights: &[Boxed]| weights.iter().map(Boxed::get).collect();
        Self {
            core: Core::new(automaton, (graph, signs), limits, tuning),
            weights: unboxed(&weights),
            initial: unboxed(&initial),
            outlook: Arc::default(),
        }
    }

    /// The trellis of a whole document, in time and space linear in its length.
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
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
        self.core.is_unambiguous()
    }

    /// Whether that test has run, and found no tuple with two runs.
    #[doc(hidden)]
    pub fn is_known_unambiguous(&self) -> bool {
        self.core.unambiguous.get() == Some(&Some(true))
    }

    /// A search for literals of which every match has one, chosen by a sample of the text, unless there are none.
    #[doc(hidden)]
    pub fn finder(&self, sample: &str) -> Option<Finder> {
        Finder::for_sample(&self.core.graph, sample.as_bytes(), &self.core.tuning)
    }

    /// About the length of a window.
    #[doc(hidden)]
    pub fn block(&self) -> usize {
        self.core.tuning.block
    }

    /// The same automaton over another semiring, with every weight one.
    pub fn unweighted<J: Semiring>(&self) -> Scanner<J> {
        let ones = |weights: &[K]| {
            weights.iter().map(|it| if it.is_zero() { J::zero() } else { J::one() }).collect()
        };
        Scanner {
            core: self.core.clone(),
            weights: ones(&self.weights),
            initial: ones(&self.initial),
            outlook: Arc::default(),
        }
    }

    /// Whether it is quick to tell that each run is a row of its own: the automaton is small and
    /// unambiguous, and no run can weigh zero.
    #[doc(hidden)]
    pub fn has_a_row_for_each_run(&self) -> bool {
        const SMALL: usize = 2_000;
        let never_zero = K::Positive::BOOL || self.weights.iter().chain(&*self.initial).all(K::is_one);
        // Entries of a lexicon that match the same text are one run of the automaton.
        never_zero
            && self.core.signs.lexicons.is_empty()
            && self.core.graph.state_count() <= SMALL
            && self.is_unambiguous() == Some(true)
    }

    /// A number of bytes R, if matches are short enough to have one, such that a row that starts in `a..b`
    /// depends on the text in `a - R..b + R` alone. A document can then be cut into parts that overlap by R.
    pub fn reach(&self) -> Option<usize> {
        let letters = self.core.longest_match().filter(|_| !self.variables().is_empty())?;
        Some((letters + 2) * char::MAX.len_utf8())
    }
}

/// It holds all rows, up to [`Limit::Rows`].
impl<K: Semiring> Annotator<K> for Scanner<K> {
    fn variables(&self) -> &[String] {
        &self.core.variables
    }

    fn annotate(&self, document: &str) -> Result<Relation<K>, Error> {
        let (mut relation, mut windows) = (Relation::new(self.variables())?, Windows::new(self));
        let (mut walk, mut held) = (Walk::new(self.variables().len()), Held::default());
        while windows.advance(&document[windows.start()..], true)? {
            walk.start(windows.trellis());
            while let Some(weight) = walk.next_within_budget(windows.trellis())? {
                self.limits().check(Limit::WeightBits, weight.bits())?;
                held.add(2 * size_of::<(Tuple, K)>(), self.limits())?;
                relation.add(walk.spans(), weight)?;
                self.limits().check(Limit::Rows, relation.len())?;
            }
        }
        Ok(relation)
    }
}

impl<K> fmt::Debug for Scanner<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scanner").field("variables", &self.core.variables).finish_non_exhaustive()
    }
}
