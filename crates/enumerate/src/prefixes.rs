//! Counts the tuples of a trellis: a dynamic program over distinct sequences of markers, not over runs.

use std::collections::BTreeMap;

use smallvec::SmallVec;
use wspan_semiring::{Counting, Semiring, steps};
use wspan_trellis::{NodeId, Trellis};
use wspan_vset::{Error, Limit, extended::MarkerSetId, memory::Held};

/// Nodes, descending, so the earliest is first.
type Nodes = SmallVec<[NodeId; 4]>;

/// For each set of nodes, the number of sequences of markers after which the runs stand at exactly those.
struct Prefixes {
    single: Vec<Counting>,
    several: BTreeMap<Nodes, Counting>,
    /// No two runs of a prefix can complete it alike, so each node of a set can count for itself.
    unambiguous: bool,
}

impl Prefixes {
    /// Adds `count` prefixes for each distinct set of markers among `edges`.
    fn branch(&mut self, edges: &mut Vec<(MarkerSetId, NodeId)>, count: &Counting) {
        edges.sort_unstable_by(|a, b| b.cmp(a));
        edges.dedup();
        for branch in edges.chunk_by(|a, b| a.0 == b.0) {
            self.add(branch.iter().map(|entry| entry.1), count);
        }
    }

    #[inline]
    fn add_single(&mut self, node: NodeId, count: &Counting) {
        steps::add(1);
        self.single[node.index()] = self.single[node.index()].plus(count);
    }

    fn add(&mut self, nodes: impl Iterator<Item = NodeId>, count: &Counting) {
        let nodes: Nodes = nodes.inspect(|_| steps::add(1)).collect();
        if nodes.len() > 1 && !self.unambiguous {
            self.several
                .entry(nodes)
                .and_modify(|known| *known = known.plus(count))
                .or_insert_with(|| count.clone());
        } else {
            nodes.into_iter().for_each(|node| self.add_single(node, count));
        }
    }
}

pub(crate) fn count_tuples<K: Semiring>(trellis: &Trellis<K>) -> Result<Counting, Error> {
    if trellis.root().entries().is_empty() {
        return Ok(Counting::from(trellis.listed().len() as u64));
    }
    let (mut held, per_node) = (Held::default(), size_of::<Counting>() * trellis.node_count());
    held.set(per_node, trellis.limits())?;
    let single = vec![Counting::zero(); trellis.node_count()];
    let mut prefixes = Prefixes { single, several: BTreeMap::new(), unambiguous: false };
    prefixes.add(trellis.root().entries().iter().rev().map(|entry| entry.0), &Counting::one());
    let mut next = Vec::new();
    let mut extend = |prefixes: &mut Prefixes, nodes: &[NodeId], count: &Counting| {
        next.clear();
        for &node in nodes {
            if trellis.position(node) == trellis.position(nodes[0]) {
                next.extend(trellis.edges(node).iter().map(|edge| (edge.set(), edge.target())));
            } else {
                next.push((MarkerSetId::EMPTY, node));
            }
        }
        prefixes.branch(&mut next, count);
    };
    for node in (1..trellis.node_count()).rev().map(NodeId::new) {
        let count = std::mem::replace(&mut prefixes.single[node.index()], Counting::zero());
        let edges = trellis.edges(node);
        if edges.is_sorted_by(|a, b| a.set() < b.set()) {
            edges.iter().for_each(|edge| prefixes.add_single(edge.target(), &count));
        } else if !count.is_zero() {
            extend(&mut prefixes, &[node], &count);
        }
        while let Some(entry) = prefixes.several.last_entry().filter(|entry| entry.key()[0] == node) {
            let (nodes, count) = entry.remove_entry();
            extend(&mut prefixes, &nodes, &count);
        }
        // The ambiguity test can cost more than a few sets do.
        if prefixes.several.len() > 16 {
            prefixes.unambiguous = trellis.is_unambiguous();
            trellis.limits().check(Limit::Search, prefixes.several.len())?;
            held.set(per_node + 128 * prefixes.several.len(), trellis.limits())?;
        }
    }
    Ok(prefixes.single.swap_remove(NodeId::ACCEPT.index()))
}
