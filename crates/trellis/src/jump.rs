//! Jumps: what keeps the delay constant where runs part and meet again without placing a marker.
//!
//! This is the index of Amarilli, Bourhis, Mengel and Niewerth, with weights. A node without markers gets,
//! in place of its edges, the weighted vector of the nodes at which its runs stand once the first of them
//! can place one. That vector is a row of their reach matrix. Only rows that a node needs are worked out,
//! each once, and for each node there are at most as many as the automaton has states.

use hashbrown::HashMap;
use wspan_semiring::{Semiring, steps};
use wspan_vset::extended::MarkerSetId;

use crate::{Edge, Frontier, NodeId, Trellis};

/// A walk of up to this many edges costs less than a jump.
const SHORT_WALK: usize = 16;

pub(crate) struct Jumps<K> {
    /// For a node and a later position up to which its runs place no marker, where they stand there.
    reach: HashMap<(NodeId, usize), Frontier<K>>,
    /// The size of `reach` at which to drop the rows that no node can need any more.
    sweep_at: usize,
    pending: Vec<NodeId>,
}

impl<K: Semiring> Jumps<K> {
    pub(crate) fn new() -> Self {
        Self { reach: HashMap::new(), sweep_at: 1024, pending: Vec::new() }
    }

    pub(crate) fn clear(&mut self) {
        self.reach.clear();
    }

    /// Gives the newest node a jump, unless its next marker is near. `live` has every node that a node
    /// yet to be made can lead to directly.
    pub(crate) fn add(&mut self, trellis: &mut Trellis<K>, live: impl Iterator<Item = NodeId>) {
        let node = NodeId::new(trellis.nodes.len() - 1);
        let goal = trellis.nodes[node.index()].next_marker;
        if self.is_near(trellis, node, goal) {
            return;
        }
        let jump = self.walk(trellis, node, goal);
        let start = trellis.edges.len() as u32;
        let edge = |(target, weight): &(NodeId, K)| Edge {
            set: MarkerSetId::EMPTY,
            target: *target,
            weight: weight.clone(),
        };
        trellis.edges.extend(jump.entries().iter().map(edge));
        (trellis.nodes[node.index()].start, trellis.nodes[node.index()].end) =
            (start, trellis.edges.len() as u32);

        if self.reach.len() > self.sweep_at {
            let mut goals: Vec<usize> = live.map(|node| trellis.nodes[node.index()].next_marker).collect();
            goals.sort_unstable();
            self.reach.retain(|(_, known), _| *known == goal || goals.binary_search(known).is_ok());
            self.sweep_at = 2 * self.reach.len() + 1024;
        }
    }

    fn is_near(&mut self, trellis: &Trellis<K>, node: NodeId, goal: usize) -> bool {
        self.pending.clear();
        self.pending.push(node);
        for _ in 0..SHORT_WALK {
            steps::add(1);
            let Some(node) = self.pending.pop() else { return true };
            let targets = trellis.edges(node).iter().map(Edge::target);
            self.pending.extend(targets.filter(|&target| trellis.position(target) < goal));
        }
        false
    }

    /// Where the runs from `node` stand at its next marker. A later node with the same next marker is a
    /// bounded walk from it already; only those whose own lies further need rows of the reach matrix.
    fn walk(&mut self, trellis: &Trellis<K>, node: NodeId, goal: usize) -> Frontier<K> {
        let mut frontier = Frontier::default();
        frontier.add(node, K::one(), K::plus);
        while let Some((node, weight)) = frontier.pop_if(|node| trellis.position(node) < goal) {
            let mut add = |target: NodeId, rest: &K| frontier.add(target, weight.times(rest), K::plus);
            if trellis.nodes[node.index()].next_marker == goal {
                trellis.edges(node).iter().for_each(|edge| add(edge.target, &edge.weight));
            } else {
                self.reach(trellis, node, goal)
                    .entries()
                    .iter()
                    .for_each(|(target, rest)| add(*target, rest));
            }
        }
        frontier
    }

    /// Where the runs from `node` stand at `goal`: a depth-first search that remembers its results.
    fn reach(&mut self, trellis: &Trellis<K>, node: NodeId, goal: usize) -> &Frontier<K> {
        self.pending.clear();
        self.pending.extend((!self.reach.contains_key(&(node, goal))).then_some(node));
        while let Some(&top) = self.pending.last() {
            steps::add(1);
            let waiting = self.pending.len();
            let targets = own_edges(trellis, top).iter().map(Edge::target);
            self.pending.extend(
                targets.filter(|&it| trellis.position(it) < goal && !self.reach.contains_key(&(it, goal))),
            );
            if self.pending.len() > waiting {
                continue;
            }
            let mut row = Frontier::default();
            for edge in own_edges(trellis, top) {
                if trellis.position(edge.target) >= goal {
                    row.add(edge.target, edge.weight.clone(), K::plus);
                } else {
                    for (target, weight) in self.reach[&(edge.target, goal)].entries() {
                        row.add(*target, edge.weight.times(weight), K::plus);
                    }
                }
            }
            self.pending.pop();
            self.reach.insert((top, goal), row);
        }
        &self.reach[&(node, goal)]
    }
}

/// A node's edges as they were before any jump replaced them. They lie just before the jump.
fn own_edges<K: Semiring>(trellis: &Trellis<K>, node: NodeId) -> &[Edge<K>] {
    let (this, previous) = (&trellis.nodes[node.index()], &trellis.nodes[node.index() - 1]);
    let replaced = &trellis.edges[previous.end as usize..this.start as usize];
    if replaced.is_empty() { trellis.edges(node) } else { replaced }
}
