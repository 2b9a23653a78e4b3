//! A balanced tree over the trellis, which bounds the rows whose next marker lies in a range.
//!
//! The nodes are cut into blocks, and a [`Range`] is an aligned run of 2^level blocks. For each node at
//! which runs can enter a range, the tree has the best row whose next marker lies inside (B), and where
//! the runs stand that cross without one (T). Then T = T_left × T_right and B = max(B_left, T_left × B_right).

use wspan_semiring::{
    Ordered,
    steps::{self, Mechanism},
};
use wspan_trellis::{Frontier, NodeId, Trellis};
use wspan_vset::{Error, memory::Held};

use crate::{
    better,
    completions::{Completions, HeldBits},
};

/// Nodes in a block. Larger blocks make the tree smaller, and each step in it longer.
/// The unit tests' documents are short, so their blocks are too.
const BLOCK: usize = if cfg!(test) { 2 } else { 32 };

#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    level: u32,
    index: u32,
}

impl Range {
    /// The first block after the range.
    pub(crate) fn end(self) -> u32 {
        (self.index + 1) << self.level
    }

    pub(crate) fn halves(self) -> Option<[Self; 2]> {
        let level = self.level.checked_sub(1)?;
        Some([0, 1].map(|half| Self { level, index: 2 * self.index + half }))
    }
}

/// What is known of a set of rows.
#[derive(Clone, Debug)]
pub(crate) struct Bound<K> {
    /// None is better. Zero if there are none.
    pub(crate) weight: K,
    /// None ends later.
    pub(crate) end: usize,
}

impl<K: Ordered> Bound<K> {
    fn none() -> Self {
        Self { weight: K::zero(), end: 0 }
    }

    fn or(&self, other: &Self) -> Self {
        Self { weight: better(&self.weight, &other.weight), end: self.end.max(other.end) }
    }
}

struct Entry<K> {
    node: NodeId,
    inside: Bound<K>,
    beyond: Frontier<K>,
}

pub(crate) struct Ranges<K> {
    pub(crate) completions: Completions<K>,
    /// For each node, the latest node at which a row through it can end.
    last: Vec<NodeId>,
    /// Block b has the nodes from `tops[b + 1]` up to `tops[b]`: the earliest block has the highest numbers.
    tops: Vec<usize>,
    /// By level and index, a range's entries, descending.
    levels: Vec<Vec<Box<[Entry<K>]>>>,
    held: Held,
    bits: HeldBits,
}

impl<K: Ordered> Ranges<K> {
    /// Linear in the trellis.
    pub(crate) fn new(mut completions: Completions<K>) -> Result<Self, Error> {
        completions.fill()?;
        let (trellis, mut held) = (&completions.trellis, Held::default());
        held.add((size_of::<NodeId>() + size_of::<u32>() + 2) * trellis.node_count(), trellis.limits())?;
        let Outline { last, tops, sources } = Outline::of(trellis);
        let mut this = Self { completions, last, tops, levels: Vec::new(), held, bits: HeldBits::default() };
        let mut count = this.tops.len() as u32 - 1;
        for level in 0.. {
            let mut ranges = Vec::with_capacity(count as usize);
            for range in (0..count).map(|index| Range { level, index }) {
                let top = this.top(range.index << level);
                let enters = |node: &NodeId| sources[node.index()] as usize >= top;
                let entries: Box<[_]> = match range.halves() {
                    None => {
                        let nodes = (this.top(range.end())..top).rev().map(NodeId::new);
                        nodes.filter(enters).map(|node| this.walk_block(node, range)).collect()
                    }
                    Some(halves) => {
                        let nodes =
                            halves.iter().flat_map(|&half| this.entries(half)).map(|entry| entry.node);
                        nodes.filter(enters).map(|node| this.join_halves(node, halves)).collect()
                    }
                };
                let limits = this.completions.trellis.limits();
                this.held.add(size_of_val(&*entries), limits)?;
                for (_, weight) in entries.iter().flat_map(|entry| entry.beyond.entries()) {
                    this.held.add(size_of::<(NodeId, K)>(), limits)?;
                    this.bits.add(weight, limits)?;
                }
                ranges.push(entries);
            }
            this.levels.push(ranges);
            if count <= 1 {
                break;
            }
            count = count.div_ceil(2);
        }
        Ok(this)
    }

    fn walk_block(&self, node: NodeId, block: Range) -> Entry<K> {
        let (mut beyond, mut inside) = (self.completions.start_at(node), Bound::none());
        while let Some(position) = self.position_before(&beyond, block.end()) {
            for (_, after) in beyond.advance(self.trellis(), self.completions.plus()) {
                inside = inside.or(&self.bound(&after, position));
            }
        }
        Entry { node, inside, beyond }
    }

    fn join_halves(&self, node: NodeId, [left, right]: [Range; 2]) -> Entry<K> {
        let start = self.completions.start_at(node);
        let middle = self.cross(left, &start);
        let inside = self.bound_inside(left, &start).or(&self.bound_inside(right, &middle));
        Entry { node, inside, beyond: self.cross(right, &middle) }
    }

    pub(crate) fn trellis(&self) -> &Trellis<K> {
        &self.completions.trellis
    }

    fn top(&self, block: u32) -> usize {
        self.tops.get(block as usize).copied().unwrap_or(1)
    }

    fn entries(&self, range: Range) -> &[Entry<K>] {
        self.levels[range.level as usize].get(range.index as usize).map_or(&[], |entries| entries)
    }

    fn entry(&self, range: Range, node: NodeId) -> Option<&Entry<K>> {
        steps::add(1);
        let entries = self.entries(range);
        entries.binary_search_by(|entry| node.cmp(&entry.node)).ok().map(|index| &entries[index])
    }

    /// The longest range that starts with `block`.
    pub(crate) fn range_at(&self, block: u32) -> Range {
        let highest = if Mechanism::RangeTree.is_off() { 0 } else { self.levels.len() as u32 - 1 };
        let level = block.trailing_zeros().min(highest);
        Range { level, index: block >> level }
    }

    /// The frontier's position, if that lies before `block`.
    pub(crate) fn position_before(&self, frontier: &Frontier<K>, block: u32) -> Option<usize> {
        let (earliest, _) = frontier.entries().last()?;
        (earliest.index() >= self.top(block)).then(|| self.trellis().position(*earliest))
    }

    /// The bound on all rows that go on from `frontier`, after a marker at `position`.
    pub(crate) fn bound(&self, frontier: &Frontier<K>, position: usize) -> Bound<K> {
        let last = frontier.entries().iter().map(|(node, _)| self.last[node.index()]);
        let end = last
            .filter(|&node| node != NodeId::ACCEPT)
            .min()
            .map_or(position, |node| self.trellis().position(node));
        Bound { weight: self.completions.bound(frontier), end }
    }

    /// The bound on the rows whose next marker lies in `range`, at whose start `frontier` stands.
    pub(crate) fn bound_inside(&self, range: Range, frontier: &Frontier<K>) -> Bound<K> {
        let mut bound = Bound::none();
        for (node, weight) in frontier.entries() {
            if let Some(Entry { inside, .. }) = self.entry(range, *node) {
                bound.weight = self.completions.plus()(&bound.weight, &weight.times(&inside.weight));
                bound.end = bound.end.max(inside.end);
            }
        }
        bound
    }

    /// The frontier at the end of `range`, if it places no marker from the start on.
    pub(crate) fn cross(&self, range: Range, frontier: &Frontier<K>) -> Frontier<K> {
        let (mut after, plus) = (Frontier::default(), self.completions.plus());
        for (node, weight) in frontier.entries() {
            match self.entry(range, *node) {
                Some(entry) => entry
                    .beyond
                    .entries()
                    .iter()
                    .for_each(|(to, rest)| after.add(*to, weight.times(rest), plus)),
                None => after.add(*node, weight.clone(), plus),
            }
        }
        after
    }
}

/// What the tree needs to know of a trellis, weights aside.
struct Outline {
    last: Vec<NodeId>,
    tops: Vec<usize>,
    /// For each node, the number of the earliest with an edge to it.
    sources: Vec<u32>,
}

impl Outline {
    fn of<K: Ordered>(trellis: &Trellis<K>) -> Self {
        let count = trellis.node_count();
        let (mut last, mut sources, mut tops) = (vec![NodeId::ACCEPT; count], vec![0; count], vec![1]);
        for node in (1..count).map(NodeId::new) {
            steps::add(1);
            last[node.index()] = node;
            for target in
                trellis.edges(node).iter().map(|edge| edge.target()).filter(|&it| it != NodeId::ACCEPT)
            {
                sources[target.index()] = node.index() as u32;
                last[node.index()] = last[node.index()].min(last[target.index()]);
            }
            // The nodes of one position branch together, so they share a block.
            let next = node.index() + 1;
            let full = next - tops[tops.len() - 1] >= BLOCK;
            if next == count || full && trellis.position(NodeId::new(next)) != trellis.position(node) {
                tops.push(next);
            }
        }
        trellis.root().entries().iter().for_each(|(node, _)| sources[node.index()] = u32::MAX);
        tops.reverse();
        Self { last, tops, sources }
    }
}
