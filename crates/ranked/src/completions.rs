//! For each node of a trellis, how good the rest of a row can be from there.

use wspan_semiring::{Bit, Ordered, steps};
use wspan_trellis::{Frontier, NodeId, Trellis, takes_best};
use wspan_vset::{Error, Limit, Limits, memory::Held};

use crate::better;

/// Positions past a node's first marker that its bound looks at, where ⊕ is a true sum.
const LOOK_AHEAD: usize = 8;

/// Where ⊕ can be taken as the maximum, the bounds are *exact*: some row attains each. That is so if the
/// semiring is idempotent, or if the automaton is unambiguous and there is never anything to add.
///
/// Otherwise they are upper bounds. They add over runs that place the same markers, and take the maximum
/// over sets of markers and over positions. Adding there too would be right, but so loose that a search
/// would visit every row.
pub(crate) struct Completions<K> {
    pub(crate) trellis: Trellis<K>,
    /// Set by [`fill`](Self::fill).
    pub(crate) exact: bool,
    best: Vec<K>,
    held: Held,
    bits: HeldBits,
}

impl<K: Ordered> Completions<K> {
    /// It has no bounds yet.
    pub(crate) fn new(trellis: Trellis<K>) -> Self {
        Self { trellis, exact: false, best: Vec::new(), held: Held::default(), bits: HeldBits::default() }
    }

    /// Whether there can be bounds. A negative weight can turn the worst prefix into the best row.
    pub(crate) fn is_bounded(&self) -> bool {
        K::PositivelyOrdered::BOOL || self.trellis.is_pruned()
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.is_bounded() && (takes_best::<K>() || self.trellis.is_unambiguous())
    }

    pub(crate) fn is_filled(&self) -> bool {
        !self.best.is_empty()
    }

    /// One pass from the end of the document to its start.
    pub(crate) fn fill(&mut self) -> Result<(), Error> {
        if self.is_filled() {
            return Ok(());
        }
        self.exact = self.is_exact();
        self.held.reserve(&mut self.best, self.trellis.node_count(), self.trellis.limits())?;
        self.best.push(K::one());
        for node in (1..self.trellis.node_count()).map(NodeId::new) {
            let best = if self.exact { self.best_edge(node) } else { self.upper_bound(node) };
            self.bits.add(&best, self.trellis.limits())?;
            self.best.push(best);
        }
        Ok(())
    }

    fn best_edge(&self, node: NodeId) -> K {
        let through = |edge: &wspan_trellis::Edge<K>| {
            steps::add(1);
            edge.weight().times(self.from(edge.target()))
        };
        self.trellis
            .edges(node)
            .iter()
            .map(through)
            .reduce(|a, b| if a.compare(&b).is_ge() { a } else { b })
            .unwrap_or_else(K::zero)
    }

    fn upper_bound(&self, node: NodeId) -> K {
        let (mut frontier, mut best) = (self.start_at(node), K::zero());
        let mut looked = 0;
        while frontier.position(&self.trellis).is_some() {
            let branches = frontier.advance(&self.trellis, self.plus());
            best = branches.iter().fold(best, |best, (_, after)| better(&best, &self.bound(after)));
            looked += usize::from(looked > 0 || !branches.is_empty());
            if frontier.entries().len() <= 1 || looked > LOOK_AHEAD {
                break;
            }
        }
        better(&best, &self.bound(&frontier))
    }

    pub(crate) fn start_at(&self, node: NodeId) -> Frontier<K> {
        let mut frontier = Frontier::default();
        frontier.add(node, K::one(), K::plus);
        frontier
    }

    /// How the runs of one tuple combine.
    pub(crate) fn plus(&self) -> impl Fn(&K, &K) -> K + Copy + use<K> {
        let maximum = self.exact && !K::Bipotent::BOOL;
        move |a, b| if maximum { better(a, b) } else { a.plus(b) }
    }

    pub(crate) fn from(&self, node: NodeId) -> &K {
        &self.best[node.index()]
    }

    /// The bound on all rows that go on from `frontier`.
    pub(crate) fn bound(&self, frontier: &Frontier<K>) -> K {
        let each = frontier
            .entries()
            .iter()
            .inspect(|_| steps::add(1))
            .map(|(node, weight)| weight.times(self.from(*node)));
        each.reduce(|a, b| self.plus()(&a, &b)).unwrap_or_else(K::zero)
    }
}

/// Keeps the weights in a table within [`Limit::WeightBits`]: each one, and 10,000 times that in all.
#[derive(Default)]
pub(crate) struct HeldBits {
    large: usize,
    held: Held,
}

impl HeldBits {
    #[inline]
    pub(crate) fn add<K: Ordered>(&mut self, weight: &K, limits: &Limits) -> Result<(), Error> {
        let bits = weight.bits();
        self.large = self.large.saturating_add(bits.saturating_sub(1024));
        limits.check(Limit::WeightBits, bits.max(self.large / 10_000))?;
        if bits > 128 { self.held.add(bits / 8, limits) } else { Ok(()) }
    }
}
