//! Jumps: what keeps the delay constant where runs part and meet again without placing a marker.
//!
//! This is the index of Amarilli, Bourhis, Mengel and Niewerth, with weights. Call the position of a node's next
//! marker its *goal*. A node without markers gets, in place of its edges, the weighted vector of the nodes at which
//! its runs stand at its goal. That vector is a row of their reach matrix.
//!
//! # Why it takes linear time
//!
//! Let q be the number of states. Nodes are made from the end of the document to its start, and a new node's edges
//! lead to nodes that are in the slots, of which there are O(q).
//!
//! 1. A vector at a goal has O(q) entries: each is the first node from there on of a run in one of the q states.
//! 2. A successor with the same goal has its jump already, or is a short walk from the goal. So only a successor
//!    whose own goal lies further costs anything: its runs must be followed up to our goal, which is its *reach*.
//! 3. A reach is worked out from those of the node's successors, in O(q²), and is remembered. So the total is O(q²)
//!    for each pair of a goal and a node before it that is ever asked for.
//! 4. A new node's goal is its own position or the goal of a successor. So a goal that no node in a slot has is
//!    never asked for again, and while any one node is made there are O(q) goals that may be. A goal asks only for
//!    nodes that were made in that time of its life. Each node is therefore in O(q) pairs.
//!
//! For n letters there are O(qn) nodes, so the total is O(q⁴n). Without the memory of step 3, each new node could
//! walk all the way to the goal, which is quadratic in n.

use std::ops::Range;

use wspan_semiring::{
    Semiring,
    steps::{self, Mechanism},
};
use wspan_vset::{Error, extended::MarkerSetId, memory::Held};

use crate::{Edge, Frontier, NodeId, Trellis};

/// A walk of up to this many edges costs less than a jump.
const SHORT_WALK: usize = 16;

/// Weighted vectors of nodes, at most one for each node from some first one on. Nodes are numbered in the order
/// in which they are made, so this needs no hashing, and costs nothing to drop but what it holds.
struct Vectors<K> {
    first: usize,
    ranges: Vec<Option<Range<u32>>>,
    entries: Vec<(NodeId, K)>,
    held: Held,
}

impl<K: Semiring> Vectors<K> {
    fn starting_at(first: NodeId) -> Self {
        Self { first: first.index(), ranges: Vec::new(), entries: Vec::new(), held: Held::default() }
    }

    #[inline]
    fn get(&self, node: NodeId) -> Option<&[(NodeId, K)]> {
        let range = self.ranges.get(node.index().wrapping_sub(self.first))?.as_ref()?;
        Some(&self.entries[range.start as usize..range.end as usize])
    }

    /// Moves `vector` in.
    fn insert(&mut self, node: NodeId, vector: &mut Frontier<K>, trellis: &Trellis<K>) -> Result<(), Error> {
        let (index, start) = (node.index() - self.first, self.entries.len() as u32);
        let missing = (index + 1).saturating_sub(self.ranges.len());
        self.held.reserve(&mut self.ranges, missing, trellis.limits())?;
        self.held.reserve(&mut self.entries, vector.entries().len(), trellis.limits())?;
        self.ranges.extend((0..missing).map(|_| None).inspect(|_| steps::add(1)));
        self.entries.extend(vector.drain());
        self.ranges[index] = Some(start..crate::trellis::index(self.entries.len())?);
        Ok(())
    }
}

pub(crate) struct Jumps<K> {
    /// For each node that has a jump, the edges that it replaced. A reach may end before the jump does.
    replaced: Option<Vectors<K>>,
    /// For some goals, the reaches of nodes before them.
    reaches: Vec<(usize, Vectors<K>)>,
    /// The number of goals at which to drop those that no node can have any more.
    sweep_at: usize,
    pending: Vec<NodeId>,
    /// Both are empty between calls, and keep their room.
    frontier: Frontier<K>,
    row: Frontier<K>,
}

impl<K: Semiring> Jumps<K> {
    pub(crate) fn new() -> Self {
        let (frontier, row) = Default::default();
        Self { replaced: None, reaches: Vec::new(), sweep_at: 0, pending: Vec::new(), frontier, row }
    }

    pub(crate) fn clear(&mut self) {
        if self.replaced.is_some() || !self.frontier.entries().is_empty() {
            *self = Self::new();
        }
    }

    /// Gives the newest node a jump, unless its goal is near. `slots` has every node that a node yet to be made can
    /// lead to directly.
    #[inline(never)]
    pub(crate) fn add(&mut self, trellis: &mut Trellis<K>, slots: &[(NodeId, K)]) -> Result<(), Error> {
        let node = NodeId::new(trellis.node_count() - 1);
        let goal = trellis.goal(node);
        if Mechanism::Jumps.is_off() || self.is_near(trellis, node, goal) {
            return Ok(());
        }
        for edge in trellis.edges(node) {
            self.frontier.add(edge.target, edge.weight.clone(), K::plus);
        }
        self.row.clone_from(&self.frontier);
        self.replaced.get_or_insert_with(|| Vectors::starting_at(node)).insert(
            node,
            &mut self.row,
            trellis,
        )?;
        while let Some((next, weight)) = self.frontier.pop_if(|it| trellis.position(it) < goal) {
            if trellis.goal(next) == goal {
                for edge in trellis.edges(next) {
                    self.frontier.add(edge.target, weight.times(&edge.weight), K::plus);
                }
            } else {
                let table = self.table_for(trellis, node, slots);
                self.reach(trellis, next, table)?;
                for (target, rest) in self.reaches[table].1.get(next).unwrap_or_default() {
                    self.frontier.add(*target, weight.times(rest), K::plus);
                }
            }
        }
        let jump =
            self.frontier.drain().map(|(target, weight)| Edge::new(MarkerSetId::EMPTY, target, weight));
        trellis.replace_last_edges(jump)
    }

    fn is_near(&mut self, trellis: &Trellis<K>, node: NodeId, goal: usize) -> bool {
        self.pending.clear();
        self.pending.push(node);
        let mut edges = 0;
        while let Some(node) = self.pending.pop() {
            for edge in trellis.edges(node) {
                steps::add(1);
                edges += 1;
                if edges > SHORT_WALK {
                    return false;
                }
                self.pending.extend((trellis.position(edge.target) < goal).then_some(edge.target));
            }
        }
        true
    }

    /// The place in `reaches` of the table for the goal of `node`.
    fn table_for(&mut self, trellis: &Trellis<K>, node: NodeId, slots: &[(NodeId, K)]) -> usize {
        let goal = trellis.goal(node);
        if Mechanism::JumpMemory.is_off() {
            self.reaches.clear();
        }
        if let Some(known) = self.reaches.iter().inspect(|_| steps::add(1)).rposition(|table| table.0 == goal)
        {
            return known;
        }
        if self.reaches.len() >= self.sweep_at {
            let in_use = slots.iter().map(|slot| slot.0).filter(|node| node.index() < trellis.node_count());
            let mut goals: Vec<usize> =
                in_use.map(|node| trellis.goal(node)).inspect(|_| steps::add(1)).collect();
            goals.sort_unstable();
            self.reaches.retain(|table| goals.binary_search(&table.0).is_ok());
            self.sweep_at = 2 * self.reaches.len() + 2;
        }
        // Each node before the goal was made after the one that has the marker.
        self.reaches.push((goal, Vectors::starting_at(trellis.next_marker(node))));
        self.reaches.len() - 1
    }

    /// Enters the reach of `node` in a table: a depth-first search that stops at the reaches that it has already.
    fn reach(&mut self, trellis: &Trellis<K>, node: NodeId, table: usize) -> Result<(), Error> {
        let Self { reaches, replaced, pending, row, .. } = self;
        let (goal, known) = (reaches[table].0, &mut reaches[table].1);
        pending.clear();
        pending.push(node);
        while let Some(&top) = pending.last() {
            steps::add(1);
            if known.get(top).is_some() {
                pending.pop();
                continue;
            }
            let replaced = replaced.as_ref().and_then(|replaced| replaced.get(top));
            let kept = if replaced.is_none() { trellis.edges(top) } else { &[] };
            let edges = (replaced.unwrap_or_default().iter().map(|edge| (edge.0, &edge.1)))
                .chain(kept.iter().map(|edge| (edge.target, &edge.weight)));
            let waiting = pending.len();
            for (target, _) in edges.clone() {
                steps::add(1);
                pending.extend(
                    (trellis.position(target) < goal && known.get(target).is_none()).then_some(target),
                );
            }
            if pending.len() > waiting {
                continue;
            }
            for (target, weight) in edges {
                match known.get(target) {
                    Some(reach) => {
                        reach.iter().for_each(|(end, rest)| row.add(*end, weight.times(rest), K::plus))
                    }
                    None => row.add(target, weight.clone(), K::plus),
                }
            }
            known.insert(top, row, trellis)?;
        }
        Ok(())
    }
}
