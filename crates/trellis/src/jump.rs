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
        let jump = self.reach(trellis, node, goal);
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
            let mut goals: Vec<_> = live.map(|node| trellis.nodes[node.index()].next_marker).collect();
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

    /// Where the runs from `node` stand at `goal`: a depth-first search that remembers its results.
    fn reach(&mut self, trellis: &Trellis<K>, node: NodeId, goal: usize) -> Frontier<K> {
        self.pending.clear();
        self.pending.push(node);
        while let Some(&top) = self.pending.last() {
            steps::add(1);
            let waiting = self.pending.len();
            let targets = edges_towards(trellis, top, goal).iter().map(Edge::target);
            self.pending.extend(
                targets.filter(|&it| trellis.position(it) < goal && !self.reach.contains_key(&(it, goal))),
            );
            if self.pending.len() > waiting {
                continue;
            }
            let mut row = Frontier::default();
            for edge in edges_towards(trellis, top, goal) {
                if trellis.position(edge.target) >= goal {
                    row.add(edge.target, edge.weight.clone(), K::plus);
                } else {
                    for (target, weight) in self.reach[&(edge.target, goal)].entries() {
                        row.add(*target, edge.weight.times(weight), K::plus);
                    }
                }
            }
            self.pending.pop();
            if top == node {
                return row;
            }
            self.reach.insert((top, goal), row);
        }
        unreachable!("the search ends with the node that it starts with")
    }
}

/// A node's jump, unless that goes past `goal`. The edges that it replaced lie just before it.
fn edges_towards<K: Semiring>(trellis: &Trellis<K>, node: NodeId, goal: usize) -> &[Edge<K>] {
    let (this, previous) = (&trellis.nodes[node.index()], &trellis.nodes[node.index() - 1]);
    let replaced = &trellis.edges[previous.end as usize..this.start as usize];
    if this.next_marker > goal && !replaced.is_empty() { replaced } else { trellis.edges(node) }
}
