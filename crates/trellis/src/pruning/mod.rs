//! Lets a threshold prune: drops the runs that cannot reach it, before they are weighed.
//!
//! That is right where a row weighs what its best run does: if ⊕ takes the better of two weights, or if each row
//! has one run. A row that reaches the threshold then keeps its best run and so its weight. A row that does not may
//! lose runs, or vanish, and is filtered out in any case.
//!
//! `bounds` has how good a run can get from each state. From that, `losses` makes a sieve, which keeps hopeless
//! runs from starting, and `cutoff` ends a window although runs are alive, if they are hopeless. Where only a few
//! weights can reach the threshold, `unfolding` builds it into the automaton. All of it uses only ⊗
//! and the order, so it serves any semiring, and works on boxed weights.

mod bounds;
mod cutoff;
mod floor;
mod losses;
mod unfolding;

use std::sync::{Arc, Mutex};

use bounds::Bounds;
pub use floor::{Floor, Order};
use wspan_scan::{Graph, Sieve, Unrolled};
use wspan_semiring::{Bit, Ordered, Semiring, boxed::Boxed};
use wspan_vset::once::Once;

use crate::{
    Scanner,
    scanner::{Core, lock},
    signs::Signs,
};

/// The bytes of text that pay for the first sieve, and for each later one.
const FIRST_SIEVE: usize = 1 << 9;
const LATER_SIEVE: usize = 1 << 16;
/// Signed weights are pruned only if the test of ambiguity is quick, as it is for this many states.
const SMALL: usize = 2_000;

/// Whether ⊕ takes the better of two weights that are at least zero.
///
/// An idempotent one does: if 0 ≤ a ≤ b, then b = 0 ⊕ b ≤ a ⊕ b ≤ b ⊕ b = b.
pub fn takes_best<K: Ordered>() -> bool {
    K::Bipotent::BOOL || K::Idempotent::BOOL
}

/// What a floor does to the scan of a query.
#[derive(Clone, Copy, Debug)]
pub struct Pruning {
    /// No row of any document reaches the threshold.
    pub excludes_all: bool,
    /// The letters by which starts are sifted.
    pub sieve_depth: Option<usize>,
    /// Runs can stay alive while their weights change, and a floor may end their windows.
    pub ends_windows: bool,
    /// A cycle improves weights.
    pub unbounded: bool,
}

impl<K: Ordered> Scanner<K> {
    pub(crate) fn outlook(&self) -> Option<&Arc<Outlook>> {
        self.outlook.get_or_init(|| Outlook::of(self).map(Arc::new)).as_ref()
    }

    /// Whether runs can be dropped, and whether they can fade. It is quick after the first call.
    #[doc(hidden)]
    pub fn fades(&self) -> Option<bool> {
        self.outlook().map(|outlook| outlook.fades())
    }

    /// A scanner that has the same rows from this floor on, and may lack the runs that fall short.
    #[doc(hidden)]
    pub fn unfolded(&self, floor: &Floor<K>) -> Self {
        let initial = || self.initial.iter().cloned().map(Boxed::new).collect();
        match self.outlook().and_then(|outlook| outlook.unfolded(&self.core, &initial, &floor.boxed())) {
            Some((core, outlook)) => Self { core, outlook, ..self.clone() },
            None => self.clone(),
        }
    }

    /// Whether no row of any document is better than one.
    #[doc(hidden)]
    pub fn is_at_most_one(&self) -> bool {
        self.outlook()
            .and_then(|outlook| outlook.bounds.best.0.as_ref())
            .is_some_and(|best| best.get::<K>().compare(&K::one()).is_le())
    }

    /// What this threshold does, or one that rises to the best weight there is, unless no run can be dropped.
    #[doc(hidden)]
    pub fn pruning(&self, threshold: Option<&K>) -> Option<Pruning> {
        Some(self.outlook()?.pruning(&self.core.graph, threshold.map(|it| Floor::at_least(it).boxed())))
    }
}

/// What is known of a scanner's weights. It does not depend on a threshold, but keeps the last one's sieve.
pub(crate) struct Outlook {
    pub(crate) order: Order,
    weights: Vec<Boxed>,
    /// By the number of a guard, the best that its hits can weigh.
    guards: Vec<Boxed>,
    bounds: Bounds,
    unrolled: Once<Arc<Unrolled>>,
    latest: Mutex<Latest>,
    /// The last threshold that was to be unfolded, and the result.
    unfolded: Mutex<Option<(Boxed, Option<Unfolded>)>>,
}

type Unfolded = (Arc<Core>, Arc<Once<Option<Arc<Outlook>>>>);

#[derive(Default)]
struct Latest {
    /// A threshold, and its sieve if one can drop anything.
    sieve: Option<(Boxed, Option<Arc<Sieve>>)>,
    /// Bytes of text that have not paid for a sieve yet.
    credit: usize,
}

impl Outlook {
    /// `None` if a row may weigh more than its best run, or a run may get better by getting worse.
    pub(crate) fn of<K: Ordered>(scanner: &Scanner<K>) -> Option<Self> {
        let (graph, zero) = (&scanner.core.graph, K::zero());
        let all = || scanner.weights.iter().chain(&*scanner.initial);
        let signs_allow = K::PositivelyOrdered::BOOL
            || graph.state_count() <= SMALL && all().all(|it| it.compare(&zero).is_ge());
        // The hits of a lexicon on one text add up, to a weight that has no known bound.
        let has_one_run = || scanner.core.signs.lexicons.is_empty() && scanner.is_unambiguous() == Some(true);
        if !(signs_allow && (takes_best::<K>() || has_one_run())) {
            return None;
        }
        let boxed = |weights: &[K]| weights.iter().cloned().map(Boxed::new).collect();
        Some(Self::new(
            graph,
            &scanner.core.signs,
            Order::of::<K>(),
            boxed(&scanner.weights),
            boxed(&scanner.initial),
        ))
    }

    fn new(graph: &Graph, signs: &Signs, order: Order, weights: Vec<Boxed>, initial: Vec<Boxed>) -> Self {
        let best = |weights: &[Boxed]| {
            weights.iter().max_by(|a, b| order.compare(a, b)).cloned().unwrap_or_else(Boxed::zero)
        };
        let lexicons: Vec<_> = signs
            .lexicons
            .iter()
            .map(|it| it.lexicon.weights().map(best))
            .map(|[entry, edits]| entry.times(&edits))
            .collect();
        let guard = |number| {
            signs.entrances.get(number).iter().fold(Boxed::one(), |all, it| all.times(&lexicons[it.lexicon]))
        };
        let guards: Vec<_> = [Boxed::one()].into_iter().chain(signs.entrances.keys().map(guard)).collect();
        let bounds = Bounds::new(graph, &weights, &guards, &initial, order);
        Self {
            order,
            weights,
            guards,
            bounds,
            unrolled: Once::new(),
            latest: Mutex::default(),
            unfolded: Mutex::default(),
        }
    }

    fn unfolded(
        &self,
        core: &Core,
        initial: &dyn Fn() -> Vec<Boxed>,
        floor: &Floor<Boxed>,
    ) -> Option<Unfolded> {
        let mut last = lock(&self.unfolded).filter(|_| core.tuning.shortcuts)?;
        if last.as_ref().is_none_or(|last| last.0 != floor.weight) {
            let graph = self.unfold(&core.graph, &initial(), floor);
            *last = Some((
                floor.weight.clone(),
                graph.map(|graph| (core.unfolded(graph, floor.weight.clone()), Arc::default())),
            ));
        }
        last.as_ref()?.1.clone()
    }

    fn pruning(&self, graph: &Graph, floor: Option<Floor<Boxed>>) -> Pruning {
        let threshold = floor.as_ref().map(|floor| &floor.weight).or(self.bounds.best.0.as_ref());
        Pruning {
            excludes_all: floor.as_ref().is_some_and(|floor| self.excludes_all(floor)),
            sieve_depth: threshold
                .and_then(|threshold| self.new_sieve(graph, threshold))
                .map(|sieve| sieve.depth()),
            ends_windows: self.fades(),
            unbounded: self.bounds.best.0.is_none(),
        }
    }

    /// Whether no row of any document reaches the floor.
    pub(crate) fn excludes_all(&self, floor: &Floor<Boxed>) -> bool {
        !self.may_reach(&self.bounds.best, floor)
    }

    /// Whether a run can stay alive while its weight changes without end.
    pub(crate) fn fades(&self) -> bool {
        self.bounds.has_cycle && self.has_weights()
    }

    pub(crate) fn has_weights(&self) -> bool {
        self.weights.len() > 1
    }

    /// A sieve for the threshold or for a lower one, and whether a later call could give a better one.
    ///
    /// Making one takes as long as scanning some thousands of letters. So it must be paid for by text, of which
    /// the caller has `fresh` more bytes. That matters when the threshold keeps rising, or documents are short.
    pub(crate) fn sieve(&self, graph: &Graph, threshold: &Boxed, fresh: usize) -> (Option<Arc<Sieve>>, bool) {
        let Some(mut latest) = lock(&self.latest) else { return (None, true) };
        latest.credit = latest.credit.saturating_add(fresh).min(256 * LATER_SIEVE);
        if latest.sieve.as_ref().is_none_or(|known| known.0 != *threshold)
            && let price = if latest.sieve.is_none() { FIRST_SIEVE } else { LATER_SIEVE }
            && let Some(credit) = latest.credit.checked_sub(price)
        {
            *latest = Latest { sieve: Some((threshold.clone(), self.new_sieve(graph, threshold))), credit };
        }
        match &latest.sieve {
            Some((known, sieve)) if self.order.compare(known, threshold).is_le() => {
                (sieve.clone(), known != threshold)
            }
            _ => (None, true),
        }
    }

    pub(crate) fn new_sieve(&self, graph: &Graph, threshold: &Boxed) -> Option<Arc<Sieve>> {
        if !self.has_weights() || !graph.guards.is_empty() {
            return None;
        }
        let unrolled = self.unrolled.get_or_init(|| Arc::new(Unrolled::new(graph)));
        losses::sieve(self, graph, unrolled, threshold).filter(Sieve::has_losses).map(Arc::new)
    }

    /// Whether a row that weighs at most `bound` may reach the floor.
    fn may_reach(&self, bound: &bounds::Bound, floor: &Floor<Boxed>) -> bool {
        bound.0.as_ref().is_none_or(|bound| !bound.is_zero() && self.order.may_admit(floor, bound))
    }

    /// What a move weighs.
    fn weight(&self, [mark, read]: [u32; 2]) -> Boxed {
        self.weights[mark as usize].times(&self.weights[read as usize])
    }
}
