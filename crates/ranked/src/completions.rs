//! For each node of a trellis, how good the rest of a row can be from there.

use wspan_semiring::{Bit, Ordered, steps};
use wspan_trellis::{Frontier, NodeId, Trellis};
use wspan_vset::{Error, Limit, Limits};

use crate::better;

/// Positions past a node's first marker that its bound looks at, where ⊕ is a true sum.
const LOOK_AHEAD: usize = 8;

/// Where ⊕ can be taken as the maximum, the bounds are *exact*: some row attains each. That is so if the
/// semiring is bipotent, or if the automaton is unambiguous and there is never anything to add.
///
/// Otherwise they are upper bounds. They add over runs that place the same markers, and take the maximum
/// over sets of markers and over positions. Adding there too would be right, but so loose that a search
/// would visit every row.
pub(crate) struct Completions<K> {
    pub(crate) trellis: Trellis<K>,
    pub(crate) exact: bool,
    best: Vec<K>,
}

impl<K: Ordered> Completions<K> {
    /// One pass from the end of the document to its start.
    pub(crate) fn new(trellis: Trellis<K>) -> Result<Self, Error> {
        let exact = K::Bipotent::BOOL || trellis.is_unambiguous();
        let mut best = Vec::with_capacity(trellis.node_count());
        best.push(K::one());
        let mut this = Self { trellis, exact, best };
        let mut held = Held::default();
        for node in (1..this.trellis.node_count()).map(NodeId::new) {
            let best = if exact { this.best_edge(node) } else { this.upper_bound(node) };
            held.add(&best, this.trellis.limits())?;
            this.best.push(best);
        }
        Ok(this)
    }

    fn best_edge(&self, node: NodeId) -> K {
        let edges = self.trellis.edges(node);
        steps::add(edges.len());
        edges
            .iter()
            .fold(K::zero(), |best, edge| better(&best, &edge.weight().times(self.from(edge.target()))))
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
        steps::add(frontier.entries().len());
        let each = frontier.entries().iter().map(|(node, weight)| weight.times(self.from(*node)));
        each.reduce(|a, b| self.plus()(&a, &b)).unwrap_or_else(K::zero)
    }
}

/// Keeps the weights in a table within [`Limit::WeightBits`]: each one, and 10,000 times that in all.
#[derive(Default)]
pub(crate) struct Held(usize);

impl Held {
    pub(crate) fn add<K: Ordered>(&mut self, weight: &K, limits: &Limits) -> Result<(), Error> {
        let bits = weight.bits();
        self.0 = self.0.saturating_add(bits.saturating_sub(1024));
        limits.check(Limit::WeightBits, bits.max(self.0 / 10_000))
    }
}
