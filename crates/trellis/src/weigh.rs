//! The pass that has weights: it carries out the scan's operations, and makes the nodes.

use wspan_semiring::{Bit, Semiring, steps};
use wspan_vset::{Error, Limit, Limits, Span, extended::MarkerSetId};

use wspan_scan::{Effect, Event, ONE, Op, Slot};

use crate::{Edge, NodeId, Trellis, jump::Jumps};

/// In a slot: no run from the state is accepted.
const DEAD: NodeId = NodeId(u32::MAX);
/// A trellis may hold this many weights of the greatest size, or more that are smaller.
const LARGEST_WEIGHTS: usize = 20_000;

pub(crate) struct Weigher<K> {
    /// For each live state, the node that its runs get to next, and what they weigh until there.
    slots: Vec<(NodeId, K)>,
    jumps: Jumps<K>,
    /// The bits in the trellis's large weights.
    held_bits: usize,
    /// The document's offset of the scan's position 0.
    offset: usize,
    /// Rows that start here or later are left out.
    cutoff: usize,
    /// If set, markers are dropped once they agree with these spans. All paths then merge, and no node is made.
    pub(crate) summing: Option<Vec<Option<Span>>>,
}

impl<K: Semiring> Weigher<K> {
    pub(crate) fn new() -> Self {
        Self {
            slots: vec![(DEAD, K::one()); Slot::RESERVED],
            jumps: Jumps::new(),
            held_bits: 0,
            offset: 0,
            cutoff: 0,
            summing: None,
        }
    }

    pub(crate) fn restart(&mut self, offset: usize, cutoff: usize) {
        self.slots.truncate(Slot::RESERVED);
        self.slots[Slot::SINK.index()] = (NodeId::ACCEPT, K::one());
        self.slots[Slot::IDLE.index()] = (DEAD, K::one());
        self.jumps.clear();
        (self.held_bits, self.offset, self.cutoff) = (0, offset, cutoff);
    }

    /// Frees what was needed only to make the trellis.
    pub(crate) fn finish(&mut self) {
        self.jumps.clear();
    }

    /// Adds the runs from a slot's state to the root, after a prefix that weighs `weight`.
    pub(crate) fn add_root(&self, trellis: &mut Trellis<K>, slot: Slot, weight: &K) {
        let (node, rest) = &self.slots[slot.index()];
        if *node != DEAD {
            trellis.root.add(*node, weight.times(rest), K::plus);
        }
    }

    pub(crate) fn run(
        &mut self,
        trellis: &mut Trellis<K>,
        weights: &[K],
        events: &[Event],
        ops: &[Op],
    ) -> Result<(), Error> {
        if trellis.core.bounds.keys().len() > Edge::<K>::SETS {
            return Err(Error::Limit(Limit::Transitions, Edge::<K>::SETS));
        }
        for event in events {
            let too_late = event.position >= self.cutoff;
            let mut first = trellis.edges.len();
            for op in event.ops(ops) {
                steps::add(1);
                if op.effect == Effect::Scale {
                    let (target, rest) = &mut self.slots[op.slot.index()];
                    if *target != DEAD {
                        *rest = rest.times(&weights[op.weights[0] as usize]);
                        check_size(trellis.limits(), rest)?;
                    }

                    continue;
                }
                let (target, rest) = &self.slots[op.slot.index()];
                let mut set = MarkerSetId::new(op.set as usize);
                let mut wanted = *target != DEAD && !(too_late && op.first_markers);
                if let Some(fixed) = &self.summing {
                    wanted &= agrees(trellis.markers(set), self.offset + event.position, fixed);
                    set = MarkerSetId::EMPTY;
                }
                if wanted {
                    let weight = times(rest, op.weights, weights);
                    check_size(trellis.limits(), &weight)?;
                    add_edge(&mut trellis.edges, first, Edge::new(set, *target, weight));
                }
                if let Effect::Store(slot) = op.effect {
                    let result = self.close(trellis, first, self.offset + event.position)?;
                    match self.slots.get_mut(slot.index()) {
                        Some(slot) => *slot = result,
                        None => self.grow(slot.index(), result),
                    }
                    first = trellis.edges.len();
                }
            }
        }
        Ok(())
    }

    #[cold]
    fn grow(&mut self, slot: usize, value: (NodeId, K)) {
        self.slots.resize(slot, (DEAD, K::one()));
        self.slots.push(value);
    }

    /// What a state's slot holds, given its edges from `first` on. They make a node unless there is only
    /// one, without markers.
    #[inline(always)]
    fn close(
        &mut self,
        trellis: &mut Trellis<K>,
        first: usize,
        position: usize,
    ) -> Result<(NodeId, K), Error> {
        let edges = &trellis.edges[first..];
        let Some(last) = edges.last() else { return Ok((DEAD, K::one())) };
        let node = NodeId::new(trellis.node_count());
        if last.set() != MarkerSetId::EMPTY {
            trellis.push_node(position, node)?;
        } else if edges.len() == 1
            && let Some(edge) = trellis.edges.pop()
        {
            return Ok((edge.target, edge.weight));
        } else {
            // Earlier nodes have higher numbers.
            let (mut next_marker, mut nearest) = (NodeId::ACCEPT, NodeId::ACCEPT);
            for edge in &trellis.edges[first..] {
                (next_marker, nearest) =
                    (next_marker.max(trellis.next_marker(edge.target)), nearest.max(edge.target));
            }
            trellis.push_node(position, next_marker)?;
            if trellis.position(nearest) < trellis.position(next_marker) {
                self.jumps.add(trellis, &self.slots)?;
            }
        }
        if !K::ConstantCost::BOOL {
            for bits in
                trellis.edges[first..].iter().map(|edge| edge.weight.bits()).filter(|&bits| bits > 128)
            {
                self.held_bits += if bits > 1024 { bits } else { 0 };
                trellis.core.limits.check(Limit::WeightBits, bits.max(self.held_bits / LARGEST_WEIGHTS))?;
                trellis.held_weights.add(bits / 8, &trellis.core.limits)?;
            }
        }
        Ok((node, K::one()))
    }
}

/// Each run places each marker once, so it has the fixed spans unless it places one of theirs elsewhere.
fn agrees(mut markers: impl Iterator<Item = (usize, bool)>, position: usize, fixed: &[Option<Span>]) -> bool {
    let span = |variable: usize| fixed.get(variable).copied().flatten();
    markers.all(|(variable, end)| {
        span(variable).is_none_or(|it| position == if end { it.end() } else { it.start() })
    })
}

/// `weight` times those with these numbers.
#[inline(always)]
pub(crate) fn times<K: Semiring>(weight: &K, numbers: [u32; 2], weights: &[K]) -> K {
    match numbers {
        [ONE, ONE] => weight.clone(),
        [ONE, only] | [only, ONE] => weight.times(&weights[only as usize]),
        [mark, read] => weight.times(&weights[mark as usize]).times(&weights[read as usize]),
    }
}

#[inline(always)]
pub(crate) fn check_size<K: Semiring>(limits: &Limits, weight: &K) -> Result<(), Error> {
    limits.check(Limit::WeightBits, weight.bits())
}

/// Adds an edge to those from `first` on, or its weight to one with the same markers and target.
#[inline(always)]
fn add_edge<K: Semiring>(edges: &mut Vec<Edge<K>>, first: usize, edge: Edge<K>) {
    if let Some(index) =
        edges[first..].iter().position(|it| it.target == edge.target && it.set() == edge.set())
    {
        let known = &mut edges[first + index].weight;
        *known = known.plus(&edge.weight);
        if !K::Positive::BOOL && known.is_zero() {
            edges.remove(first + index);
        }
        return;
    }
    if K::Positive::BOOL || !edge.weight.is_zero() {
        edges.push(edge);
    }
}
