use smallvec::SmallVec;
use wspan_semiring::{Bit, Semiring, steps};
use wspan_vset::extended::MarkerSetId;

use crate::{NodeId, Trellis};

/// A weighted vector of nodes: where all runs that have placed the same markers so far get to next.
///
/// Walking with a vector, and not run by run, is what makes a tuple appear once however many runs it has.
/// Its size depends on the automaton alone.
#[derive(Debug)]
pub struct Frontier<K>(SmallVec<[(NodeId, K); 1]>);

impl<K: Clone> Clone for Frontier<K> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }

    fn clone_from(&mut self, source: &Self) {
        self.0.clone_from(&source.0);
    }
}

impl<K> Default for Frontier<K> {
    fn default() -> Self {
        Self(SmallVec::new())
    }
}

impl<K: Semiring> Frontier<K> {
    /// The nodes with their weights, ascending, so the earliest is last.
    #[inline]
    pub fn entries(&self) -> &[(NodeId, K)] {
        &self.0
    }

    /// Adds a node, with `plus` as ⊕ if it is there already. A node that weighs zero is left out.
    #[inline]
    pub fn add(&mut self, node: NodeId, weight: K, plus: impl Fn(&K, &K) -> K) {
        steps::add(1);
        let index = match self.0.binary_search_by_key(&node, |entry| entry.0) {
            Ok(index) => {
                self.0[index].1 = plus(&self.0[index].1, &weight);
                index
            }
            Err(index) => {
                self.0.insert(index, (node, weight));
                index
            }
        };
        if !K::Positive::BOOL && self.0[index].1.is_zero() {
            self.0.remove(index);
        }
    }

    /// Takes out all nodes, ascending, and keeps the room.
    pub(crate) fn drain(&mut self) -> impl ExactSizeIterator<Item = (NodeId, K)> {
        self.0.drain(..)
    }

    /// Takes out the earliest node, if `wanted` says so.
    #[inline]
    pub fn pop_if(&mut self, wanted: impl FnOnce(NodeId) -> bool) -> Option<(NodeId, K)> {
        if wanted(self.0.last()?.0) { self.0.pop() } else { None }
    }

    /// The position of the earliest node, unless all runs are accepted or there are none.
    #[inline]
    pub fn position(&self, trellis: &Trellis<K>) -> Option<usize> {
        self.0.last().filter(|entry| entry.0 != NodeId::ACCEPT).map(|entry| trellis.position(entry.0))
    }

    /// The weight of the tuple that has no further markers, if there is one.
    #[inline]
    pub fn accepted(&self) -> Option<&K> {
        self.0.first().filter(|entry| entry.0 == NodeId::ACCEPT).map(|entry| &entry.1)
    }

    /// Moves past the [position](Self::position) without a marker. For each set of markers that could be
    /// placed there instead, ascending, it returns the frontier after that.
    pub fn advance(
        &mut self,
        trellis: &Trellis<K>,
        plus: impl Fn(&K, &K) -> K + Copy,
    ) -> SmallVec<[(MarkerSetId, Self); 1]> {
        let mut branches = SmallVec::<[(MarkerSetId, Self); 1]>::new();
        let position = self.position(trellis);
        while let Some((node, weight)) = self.pop_if(|node| Some(trellis.position(node)) == position) {
            for edge in trellis.edges(node) {
                let frontier = if edge.set() == MarkerSetId::EMPTY {
                    &mut *self
                } else {
                    let index = branches.binary_search_by_key(&edge.set(), |branch| branch.0).unwrap_or_else(
                        |index| {
                            branches.insert(index, (edge.set(), Self::default()));
                            index
                        },
                    );
                    &mut branches[index].1
                };
                frontier.add(edge.target, weight.times(&edge.weight), plus);
            }
        }
        branches.retain(|branch| !branch.1.0.is_empty());
        branches
    }
}
