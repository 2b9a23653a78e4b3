use std::{fmt, sync::Arc};

use wspan_semiring::{Bit, Semiring};
use wspan_vset::{Error, LetterIndex, Limit, Limits, Span, extended::MarkerSetId, memory::Held};

use crate::{Frontier, scanner::Core, shortcut::Listed, signs::Signs, ways::LookedUp};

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
    /// Three bytes, so that an edge with a weight of one byte takes eight.
    set: [u8; 3],
    pub(crate) target: NodeId,
    pub(crate) weight: K,
}

impl<K> Edge<K> {
    /// The most sets of markers that edges can tell apart.
    pub(crate) const SETS: usize = 1 << 24;

    #[inline(always)]
    pub(crate) fn new(set: MarkerSetId, target: NodeId, weight: K) -> Self {
        let [set @ .., _] = (set.index() as u32).to_le_bytes();
        Self { set, target, weight }
    }

    /// The markers that it places at its source's position, which may be none.
    #[inline]
    pub fn set(&self) -> MarkerSetId {
        let [low, middle, high] = self.set;
        MarkerSetId::new(u32::from_le_bytes([low, middle, high, 0]) as usize)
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
    /// The earliest node at which a run through this one places a marker.
    pub(crate) next_marker: NodeId,
    /// Where its edges end. They start where those of the node before it end.
    pub(crate) end: u32,
}

/// The number of a node or an edge, of which there may be 2^31.
#[inline]
pub(crate) fn index(len: usize) -> Result<u32, Error> {
    i32::try_from(len)
        .map(i32::cast_unsigned)
        .map_err(|_| Error::Limit(Limit::Transitions, i32::MAX as usize))
}

/// The accepting runs of an automaton on a document, as a DAG.
///
/// Each path from the [root](Self::root) to [`NodeId::ACCEPT`] places every marker of its row once, and every node
/// leads there. A tuple weighs the ⊕ of the paths that place its markers. From any node, a walk gets to the
/// next marker in a number of steps that does not depend on the document.
pub struct Trellis<K> {
    pub(crate) core: Arc<Core>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) edges: Vec<Edge<K>>,
    pub(crate) root: Frontier<K>,
    pub(crate) looked_up: LookedUp,
    /// In place of nodes, the rows that a shortcut has found, with the products that they refer to.
    pub(crate) listed: Listed,
    pub(crate) products: Vec<K>,
    /// That of its text, if its windows are disjoint.
    pub(crate) letters: LetterIndex,
    /// Whether runs that cannot reach a floor may be missing.
    pub(crate) pruned: bool,
    /// The memory of the two vectors, and that which weights point to.
    held: Held,
    pub(crate) held_weights: Held,
}

impl<K: Semiring> Trellis<K> {
    pub(crate) fn new(core: Arc<Core>) -> Self {
        let nodes = vec![Node { position: usize::MAX, next_marker: NodeId::ACCEPT, end: 0 }];
        let (root, looked_up, listed, products, letters, held, held_weights) = Default::default();
        Self {
            core,
            nodes,
            edges: Vec::new(),
            root,
            looked_up,
            listed,
            products,
            letters,
            pruned: false,
            held,
            held_weights,
        }
    }

    pub(crate) fn clear(&mut self) {
        self.nodes.truncate(1);
        self.edges.clear();
        self.listed.clear();
        self.looked_up.unlabelled.clear();
        self.looked_up.labels.clear();
        self.root = Frontier::default();
        if !K::ConstantCost::BOOL {
            self.held_weights = Held::default();
        }
    }

    /// Adds a node, whose edges are those after the last node's. It leaves room for the next node's edges, so that
    /// adding those need not ask for any.
    #[inline(always)]
    pub(crate) fn push_node(&mut self, position: usize, next_marker: NodeId) -> Result<(), Error> {
        if self.nodes.len() == self.nodes.capacity()
            || self.edges.capacity() - self.edges.len() < self.edges.len() / 64
        {
            self.make_room(0)?;
        }
        self.nodes.push(Node { position, next_marker, end: self.edges.len() as u32 });
        Ok(())
    }

    #[cold]
    fn make_room(&mut self, edges: usize) -> Result<(), Error> {
        let spare = edges + self.edges.len() / 32;
        self.held.reserve(&mut self.nodes, 1, &self.core.limits)?;
        self.held.reserve(&mut self.edges, spare, &self.core.limits)?;
        self.held.set(
            size_of::<Node>() * self.nodes.capacity() + size_of::<Edge<K>>() * self.edges.capacity(),
            &self.core.limits,
        )?;
        index(self.edges.len() + spare).map(drop)
    }

    pub(crate) fn replace_last_edges(
        &mut self,
        edges: impl ExactSizeIterator<Item = Edge<K>>,
    ) -> Result<(), Error> {
        let last = self.nodes.len() - 1;
        if self.edges.capacity() - self.edges.len() < edges.len() {
            self.make_room(edges.len())?;
        }
        self.edges.truncate(self.nodes[last - 1].end as usize);
        self.edges.extend(edges);
        self.nodes[last].end = self.edges.len() as u32;
        Ok(())
    }

    /// Frees the room for more nodes, for a trellis that is kept beside others.
    #[doc(hidden)]
    pub fn shrink(&mut self) {
        self.nodes.shrink_to_fit();
        self.edges.shrink_to_fit();
    }

    #[inline]
    pub(crate) fn next_marker(&self, node: NodeId) -> NodeId {
        self.nodes[node.index()].next_marker
    }

    /// The earliest position at which a run through the node places a marker.
    #[inline]
    pub(crate) fn goal(&self, node: NodeId) -> usize {
        self.position(self.next_marker(node))
    }

    /// Whether it was made under a floor. A row then weighs what its best run does, and no weight is negative.
    #[doc(hidden)]
    pub fn is_pruned(&self) -> bool {
        self.pruned
    }

    /// Whether this threshold is built into the automaton, so that hardly a row falls short of it.
    #[doc(hidden)]
    pub fn is_unfolded_for(&self, threshold: &K) -> bool {
        self.core.unfolded.as_ref().is_some_and(|own| own.get::<K>() == *threshold)
    }

    /// Whether it has no run, and no listed row.
    #[doc(hidden)]
    pub fn is_empty(&self) -> bool {
        self.root.entries().is_empty() && self.listed.weights.is_empty()
    }

    /// The rows that a [shortcut](crate::Windows::take_shortcuts) has found, in order. Some may weigh zero.
    #[doc(hidden)]
    pub fn listed(&self) -> impl ExactSizeIterator<Item = (&[Span], &K)> {
        (0..self.listed.weights.len()).map(|row| self.listed_row(row))
    }

    #[inline(always)]
    pub(crate) fn listed_row(&self, row: usize) -> (&[Span], &K) {
        let width = self.core.variables.len();
        (&self.listed.spans[row * width..][..width], &self.products[self.listed.weights[row] as usize])
    }

    /// The spans of the listed rows that follow this one and have its product.
    pub(crate) fn listed_alike(&self, row: usize) -> &[Span] {
        let (Listed { spans, weights, products, .. }, width) = (&self.listed, self.core.variables.len());
        let later = &weights[row + 1..];
        let count = if products.is_empty() {
            later.len()
        } else {
            later.iter().take_while(|&&it| it == weights[row]).count()
        };
        &spans[(row + 1) * width..][..count * width]
    }

    /// The spans of all listed rows, if they are those that a policy for overlaps keeps. They weigh one.
    #[doc(hidden)]
    pub fn chosen(&self) -> Option<&[Span]> {
        self.listed.chosen.then_some(&self.listed.spans)
    }

    /// An empty one with room for as many nodes, which saves growing it step by step.
    pub(crate) fn successor(&self) -> Self {
        let mut next = Self::new(self.core.clone());
        if self.nodes.len() > 1 && self.edges.len() < 1 << 16 {
            next.nodes.reserve(self.nodes.len() * 5 / 4);
            next.edges.reserve(self.edges.len() * 5 / 4);
        }
        next
    }

    /// For a disjoint window, by which to measure its rows.
    #[doc(hidden)]
    pub fn letters(&self) -> &LetterIndex {
        &self.letters
    }

    /// The visits that a walk may make for one result, where nothing else bounds them.
    #[doc(hidden)]
    pub fn visit_budget(&self) -> usize {
        // A visit takes a fraction of the time of a search's step. Even a linear walk passes all nodes.
        let factor = 32 * self.node_count().div_ceil(1_000_000);
        self.limits().get(Limit::Search).saturating_mul(factor)
    }

    #[doc(hidden)]
    pub fn out_of_visits(&self) -> Error {
        Error::Limit(Limit::Search, self.limits().get(Limit::Search))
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
        let end = self.nodes[node.index()].end;
        &self.edges[self.nodes[node.index().saturating_sub(1)].end as usize..end as usize]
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
        self.core
            .signs
            .bounds
            .get(set.index() as u32)
            .iter()
            .map(|&bound| (bound as usize / 2, bound % 2 == 1))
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
    #[inline(always)]
    pub fn place<K>(&mut self, trellis: &Trellis<K>, set: MarkerSetId, position: usize) {
        let (signs, mut set) = (&trellis.core.signs, set.index() as u32);
        if signs.partial {
            set = self.place_labels(signs, &trellis.looked_up, set);
        }
        for &bound in signs.bounds.get(set) {
            self.bounds[bound as usize] = position;
        }
    }

    /// Returns the set that has the other markers.
    fn place_labels(&mut self, signs: &Signs, looked_up: &LookedUp, set: u32) -> u32 {
        let (set, labels) = match set.checked_sub(signs.bounds.keys().end) {
            Some(index) => (looked_up.unlabelled[index as usize], looked_up.labels.get(index)),
            None => (set, signs.labels.get(set)),
        };
        for &(label, value) in labels {
            let cell = Span::of_label(value);
            self.bounds[2 * label as usize..][..2].copy_from_slice(&[cell.start(), cell.end()]);
        }
        set
    }

    /// Makes every variable absent.
    #[doc(hidden)]
    #[inline]
    pub fn clear(&mut self) {
        self.bounds.fill(Span::ABSENT.start());
    }

    /// Makes the markers as they are placed now into the [`spans`](Self::spans).
    ///
    /// # Panics
    ///
    /// If they are not those of one path, and a span would end before it starts.
    #[inline]
    pub fn complete(&mut self) -> &[Span] {
        for (span, &[start, end]) in self.spans.iter_mut().zip(self.bounds.as_chunks().0) {
            *span = Span::of_bounds(start, end);
        }
        &self.spans
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, spans: &[Span]) {
        match (&mut self.spans[..], spans) {
            ([span], [to]) => *span = *to,
            (all, _) => all.copy_from_slice(spans),
        }
    }

    /// The spans that were last completed.
    #[inline]
    pub fn spans(&self) -> &[Span] {
        &self.spans
    }
}
