//! The pass that has weights: it carries out the scan's operations, and makes the nodes.

use std::ops::Range;

use wspan_semiring::{Bit, Semiring, steps};
use wspan_vset::{Error, Limit, Limits, Span, extended::MarkerSetId};

use wspan_scan::{Effect, Event, ONE, Op, Slot};

use crate::{Edge, NodeId, Trellis, hits::Hits, jump::Jumps, ways::Ways};

/// In a slot: no run from the state is accepted.
const DEAD: NodeId = NodeId(u32::MAX);
/// A trellis may hold this many weights of the greatest size, or more that are smaller.
const LARGEST_WEIGHTS: usize = 20_000;

pub(crate) struct Weigher<K> {
    /// For each live state, the node that its runs get to next, and what they weigh until there.
    slots: Vec<(NodeId, K)>,
    jumps: Jumps<K>,
    ways: Ways,
    /// The bits in the trellis's large weights.
    held_bits: usize,
    /// The document's offset of the scan's position 0.
    offset: usize,
    /// Rows that do not start at these positions are left out.
    pub(crate) starts: Range<usize>,
    /// So are those that start outside of these offsets of the document.
    pub(crate) own: Range<usize>,
    /// If set, markers are dropped once they agree with these spans. All paths then merge, and no node is made.
    pub(crate) summing: Option<Vec<Option<Span>>>,
}

impl<K: Semiring> Weigher<K> {
    pub(crate) fn new() -> Self {
        Self {
            slots: vec![(DEAD, K::one()); Slot::RESERVED],
            jumps: Jumps::new(),
            ways: Ways::default(),
            held_bits: 0,
            offset: 0,
            starts: 0..0,
            own: 0..usize::MAX,
            summing: None,
        }
    }

    pub(crate) fn restart(&mut self, offset: usize, cutoff: usize) {
        self.slots.truncate(Slot::RESERVED);
        self.slots[Slot::SINK.index()] = (NodeId::ACCEPT, K::one());
        self.slots[Slot::IDLE.index()] = (DEAD, K::one());
        self.jumps.clear();
        (self.held_bits, self.offset) = (0, offset);
        self.starts = self.own.start.saturating_sub(offset)..cutoff.min(self.own.end.saturating_sub(offset));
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

    #[inline(never)]
    pub(crate) fn run(
        &mut self,
        trellis: &mut Trellis<K>,
        weights: &[K],
        events: &[Event],
        ops: &[Op],
    ) -> Result<(), Error> {
        if trellis.core.signs.bounds.keys().len() > Edge::<K>::SETS {
            return Err(Error::Limit(Limit::Transitions, Edge::<K>::SETS));
        }
        for event in events {
            let mut first = trellis.edges.len();
            for op in event.ops(ops) {
                steps::add(1);
                if op.effect == Effect::Scale {
                    self.scale(trellis, weights, op)?;
                    continue;
                }
                if let Some(edge) = self.edge(trellis, weights, event.position, op)? {
                    add_edge(&mut trellis.edges, first, edge);
                }
                if let Effect::Store(slot) = op.effect {
                    self.store(trellis, slot, first, event.position)?;
                    first = trellis.edges.len();
                }
            }
        }
        Ok(())
    }

    /// [`run`](Self::run) for an automaton that consults lexicons, so that an operation can give several edges.
    #[inline(never)]
    pub(crate) fn run_with_hits(
        &mut self,
        trellis: &mut Trellis<K>,
        weights: &[K],
        events: &[Event],
        ops: &[Op],
        hits: &Hits,
    ) -> Result<(), Error> {
        for event in events {
            let signs = &trellis.core.signs;
            let listed = |op: &Op| op.guard != 0 || signs.looks_up && !signs.labels.get(op.set).is_empty();
            if !event.ops(ops).any(listed) {
                self.run(trellis, weights, std::slice::from_ref(event), ops)?;
                continue;
            }
            self.ways.clear();
            for (index, op) in event.ops(ops).enumerate().filter(|(_, op)| op.effect != Effect::Scale) {
                self.ways.add(signs, hits, self.offset + event.position, index, (op.set, op.guard));
            }
            if signs.looks_up && self.summing.is_none() {
                self.ways.number_sets(signs, &mut trellis.looked_up)?;
            }
            let (mut first, mut next) = (trellis.edges.len(), 0);
            for (index, op) in event.ops(ops).enumerate() {
                if op.effect == Effect::Scale {
                    self.scale(trellis, weights, op)?;
                    continue;
                }
                let edge = self.edge(trellis, weights, event.position, op)?;
                while let Some(way) = self.ways.all.get(next).filter(|way| way.index == index) {
                    steps::add(1);
                    next += 1;
                    let Some(edge) = &edge else { continue };
                    let set = if self.summing.is_some() { MarkerSetId::EMPTY } else { way.set };
                    add_edge(
                        &mut trellis.edges,
                        first,
                        Edge::new(set, edge.target, self.ways.weigh(way, edge.weight.clone(), weights)),
                    );
                    let edges = &mut trellis.edges[first..];
                    let place = edges.iter().position(|it| it.set() > set).unwrap_or(edges.len());
                    if edges.last().is_some_and(|last| last.set() == set) && place < edges.len() {
                        edges[place..].rotate_right(1);
                    }
                }
                if let Effect::Store(slot) = op.effect {
                    self.store(trellis, slot, first, event.position)?;
                    first = trellis.edges.len();
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn scale(&mut self, trellis: &Trellis<K>, weights: &[K], op: &Op) -> Result<(), Error> {
        let (target, rest) = &mut self.slots[op.slot.index()];
        if *target != DEAD {
            *rest = rest.times(&weights[op.weights[0] as usize]);
        }
        check_size(trellis.limits(), rest)
    }

    /// The edge that an operation gives, unless its runs are dead or not wanted.
    #[inline(always)]
    fn edge(
        &self,
        trellis: &Trellis<K>,
        weights: &[K],
        position: usize,
        op: &Op,
    ) -> Result<Option<Edge<K>>, Error> {
        let (target, rest) = &self.slots[op.slot.index()];
        let mut set = MarkerSetId::new(op.set as usize);
        let mut wanted = *target != DEAD && (self.starts.contains(&position) || !op.first_markers);
        if let Some(fixed) = &self.summing {
            wanted &= agrees(trellis.markers(set), self.offset + position, fixed);
            set = MarkerSetId::EMPTY;
        }
        if !wanted {
            return Ok(None);
        }
        let weight = times(rest, op.weights, weights);
        check_size(trellis.limits(), &weight).map(|()| Some(Edge::new(set, *target, weight)))
    }

    #[inline(always)]
    fn store(
        &mut self,
        trellis: &mut Trellis<K>,
        slot: Slot,
        first: usize,
        position: usize,
    ) -> Result<(), Error> {
        let result = self.close(trellis, first, self.offset + position)?;
        match self.slots.get_mut(slot.index()) {
            Some(slot) => *slot = result,
            None => self.grow(slot.index(), result),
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

/// Each run places each marker of a fixed variable once, so it has the fixed spans unless it places one of theirs elsewhere.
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
