use std::{fmt, sync::Arc};

use wspan_semiring::Semiring;
use wspan_vset::{Limits, Span, extended::MarkerSetId};

use crate::{Frontier, scanner::Core};

/// A node of a [`Trellis`]. Nodes are numbered from 0, from the end of the document to its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(crate) u32);

impl NodeId {
    /// Where every run ends, once it has placed all its markers.
    pub const ACCEPT: Self = Self(0);

    /// The node with this number.
    #[inline]
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its number.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// All runs that place the same markers at a node, and then none until they get to the same later node.
#[derive(Clone, Debug)]
pub struct Edge<K> {
    pub(crate) set: MarkerSetId,
    pub(crate) target: NodeId,
    pub(crate) weight: K,
}

impl<K> Edge<K> {
    /// The markers that it places at its source's position, which may be none.
    #[inline]
    pub fn set(&self) -> MarkerSetId {
        self.set
    }

    /// A node at a later position.
    #[inline]
    pub fn target(&self) -> NodeId {
        self.target
    }

    /// The ⊕ of its runs.
    #[inline]
    pub fn weight(&self) -> &K {
        &self.weight
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub(crate) position: usize,
    /// The earliest position at which a run through the node places a marker.
    pub(crate) next_marker: usize,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

/// The accepting runs of an automaton on a document, as a DAG.
///
/// Each path from the [root](Self::root) to [`NodeId::ACCEPT`] places every marker once, and every node
/// leads there. A tuple weighs the ⊕ of the paths that place its markers. From any node, a walk gets to the
/// next marker in a number of steps that does not depend on the document.
pub struct Trellis<K> {
    pub(crate) core: Arc<Core>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) edges: Vec<Edge<K>>,
    pub(crate) root: Frontier<K>,
}

impl<K: Semiring> Trellis<K> {
    pub(crate) fn new(core: Arc<Core>) -> Self {
        let accept = Node { position: usize::MAX, next_marker: usize::MAX, start: 0, end: 0 };
        Self { core, nodes: vec![accept], edges: Vec::new(), root: Frontier::default() }
    }

    pub(crate) fn clear(&mut self) {
        self.nodes.truncate(1);
        self.edges.clear();
        self.root = Frontier::default();
    }

    /// The nodes at which runs start, with their weights up to there.
    #[inline]
    pub fn root(&self) -> &Frontier<K> {
        &self.root
    }

    /// The number of nodes.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The node's offset in the document. For [`NodeId::ACCEPT`] that is `usize::MAX`.
    #[inline]
    pub fn position(&self, node: NodeId) -> usize {
        self.nodes[node.index()].position
    }

    /// The edges out of a node, sorted by their sets of markers, so those without markers come first.
    #[inline]
    pub fn edges(&self, node: NodeId) -> &[Edge<K>] {
        let node = &self.nodes[node.index()];
        &self.edges[node.start as usize..node.end as usize]
    }

    /// The variables, in the order of a tuple's spans.
    pub fn variables(&self) -> &[String] {
        &self.core.variables
    }

    /// The limits of the scanner that made the trellis.
    #[inline]
    pub fn limits(&self) -> &Limits {
        &self.core.limits
    }

    /// Whether the automaton is known to give no tuple two runs. The first call runs the test.
    pub fn is_unambiguous(&self) -> bool {
        self.core.is_unambiguous() == Some(true)
    }

    /// Each bound that a set of markers fixes: its variable's place in a tuple, and whether it is the end.
    #[inline]
    pub(crate) fn markers(&self, set: MarkerSetId) -> impl Iterator<Item = (usize, bool)> + '_ {
        self.core.bounds.get(set.index() as u32).iter().map(|&bound| (bound as usize / 2, bound % 2 == 1))
    }
}

impl<K> fmt::Debug for Trellis<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (nodes, edges) = (self.nodes.len(), self.edges.len());
        f.debug_struct("Trellis").field("nodes", &nodes).field("edges", &edges).finish_non_exhaustive()
    }
}

/// Turns the markers along a path into spans.
#[derive(Clone, Debug)]
pub struct Bounds {
    bounds: Vec<usize>,
    spans: Vec<Span>,
}

impl Bounds {
    /// For a tuple of this many variables.
    pub fn new(variables: usize) -> Self {
        Self { bounds: vec![0; 2 * variables], spans: vec![Span::default(); variables] }
    }

    /// Places a set of markers, wherever they were before.
    #[inline]
    pub fn place<K>(&mut self, trellis: &Trellis<K>, set: MarkerSetId, position: usize) {
        for &bound in trellis.core.bounds.get(set.index() as u32) {
            self.bounds[bound as usize] = position;
        }
    }

    /// Makes the markers as they are placed now into the [`spans`](Self::spans).
    ///
    /// # Panics
    ///
    /// If they are not those of one path, and a span would end before it starts.
    #[inline]
    pub fn complete(&mut self) -> &[Span] {
        for (span, bounds) in self.spans.iter_mut().zip(self.bounds.chunks_exact(2)) {
            *span = Span::new(bounds[0], bounds[1]);
        }
        &self.spans
    }

    /// The spans that were last completed.
    #[inline]
    pub fn spans(&self) -> &[Span] {
        &self.spans
    }
}
