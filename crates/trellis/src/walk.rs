//! The depth-first walk that lists a trellis's rows.
//!
//! It follows all runs with the same markers at once, as a weighted vector of nodes, and branches on each
//! distinct set of markers. So a tuple appears once however many runs it has. Every node leads to a row
//! and is a bounded number of steps from a marker, which bounds the delay.

use wspan_semiring::{Bit, Semiring, steps};
use wspan_vset::{Error, Span, extended::MarkerSetId};

use crate::{Bounds, NodeId, Trellis};

type Hopeful<'a, K> = dyn Fn(NodeId, &K) -> bool + 'a;

/// A node that is still to be visited.
#[derive(Debug)]
struct Visit<K> {
    node: NodeId,
    /// How many sets of markers have been placed on the way.
    depth: u32,
    /// Markers still to place before the node, at the position of this depth's last branching.
    set: MarkerSetId,
    weight: K,
}

/// A walk under way. It does not borrow its trellis, so each call must be given the same one.
#[derive(Debug)]
pub struct Walk<K> {
    /// By depth. Each depth has its vector, with the earliest node on top, and above that its open branches,
    /// with the lowest set on top.
    stack: Vec<Visit<K>>,
    /// Where each depth last branched, and the set that the present row has there.
    path: Vec<(usize, MarkerSetId)>,
    bounds: Bounds,
    /// The trellis's listed rows that are left.
    listed: std::ops::Range<usize>,
    /// The visits that it may still make. Without any, it finds no row although it is not [done](Self::is_done).
    pub fuel: usize,
}

impl<K: Semiring> Walk<K> {
    pub fn new(variables: usize) -> Self {
        Self {
            stack: Vec::new(),
            path: vec![(0, MarkerSetId::EMPTY); 2 * variables + 2],
            bounds: Bounds::new(variables),
            listed: 0..0,
            fuel: 0,
        }
    }

    pub fn start(&mut self, trellis: &Trellis<K>) {
        self.stack.clear();
        (self.fuel, self.listed) = (usize::MAX, 0..trellis.listed.weights.len());
        for (node, weight) in trellis.root().entries() {
            self.stack.push(Visit { node: *node, depth: 0, set: MarkerSetId::EMPTY, weight: weight.clone() });
        }
    }

    pub fn stop(&mut self) {
        self.stack.clear();
        self.listed = 0..0;
    }

    #[inline]
    pub fn is_done(&self) -> bool {
        self.stack.is_empty() && self.listed.is_empty()
    }

    /// The spans of the last row.
    #[inline]
    pub fn spans(&self) -> &[Span] {
        self.bounds.spans()
    }

    /// Finds the next row, and returns its weight.
    #[inline(always)]
    pub fn next(&mut self, trellis: &Trellis<K>) -> Option<K> {
        for row in &mut self.listed {
            steps::add(1);
            let (spans, weight) = trellis.listed_row(row);
            if K::Positive::BOOL || !weight.is_zero() {
                self.bounds.set(spans);
                return Some(weight.clone());
            }
        }
        self.next_where(trellis, None)
    }

    /// After a row, takes those that follow and are known to weigh the same, if any. Their spans come one row after another.
    #[inline]
    pub fn take_alike<'t>(&mut self, trellis: &'t Trellis<K>) -> &'t [Span] {
        let Some(row) = self.listed.start.checked_sub(1).filter(|_| !self.listed.is_empty()) else {
            return &[];
        };
        let spans = trellis.listed_alike(row);
        self.listed.start += spans.len() / trellis.variables().len();
        spans
    }

    /// As [`next`](Self::next), but it is an error to pass more tuples that weigh zero than the trellis's budget allows.
    #[inline(always)]
    pub fn next_within_budget(&mut self, trellis: &Trellis<K>) -> Result<Option<K>, Error> {
        if K::Positive::BOOL {
            return Ok(self.next(trellis));
        }
        self.fuel = trellis.visit_budget();
        match self.next(trellis) {
            None if !self.is_done() => Err(trellis.out_of_visits()),
            row => Ok(row),
        }
    }

    /// The same for a trellis without listed rows, but it drops runs that get to a node with a weight that is not `hopeful`.
    #[inline(never)]
    pub fn next_where(&mut self, trellis: &Trellis<K>, hopeful: Option<&Hopeful<K>>) -> Option<K> {
        'stack: loop {
            self.fuel = self.fuel.checked_sub(1)?;
            let Visit { mut node, mut depth, set, mut weight } = self.stack.pop()?;
            steps::add(1);
            if set != MarkerSetId::EMPTY {
                self.path[depth as usize].1 = set;
                self.bounds.place(trellis, set, self.path[depth as usize].0);
                for visit in self.stack.iter_mut().rev().take_while(|it| it.depth == depth && it.set == set) {
                    steps::add(1);
                    (visit.depth, visit.set) = (depth + 1, MarkerSetId::EMPTY);
                }
                depth += 1;
            }
            if hopeful.is_some_and(|hopeful| !hopeful(node, &weight)) {
                continue;
            }
            if self.has_level_with(trellis, node, depth) {
                self.branch_together(trellis, node, depth, weight);
                continue;
            }
            // The node is alone at its position, so a single edge with markers is taken without the stack.
            while K::Positive::BOOL || !weight.is_zero() {
                if node == NodeId::ACCEPT {
                    if trellis.core.signs.partial {
                        self.replay(trellis, depth);
                    }
                    self.bounds.complete();
                    return Some(weight);
                }
                let position = trellis.position(node);
                let Some((last, others)) = trellis.edges(node).split_last() else { continue 'stack };
                for edge in others {
                    self.insert(edge.target(), depth, edge.set(), weight.times(edge.weight()));
                }
                weight = weight.times(last.weight());
                if last.set() == MarkerSetId::EMPTY
                    || others.last().is_some_and(|it| it.set() != MarkerSetId::EMPTY)
                {
                    self.insert(last.target(), depth, last.set(), weight);
                    self.path[depth as usize].0 = position;
                    continue 'stack;
                }
                steps::add(1);
                self.path[depth as usize] = (position, last.set());
                self.bounds.place(trellis, last.set(), position);
                (node, depth) = (last.target(), depth + 1);
            }
        }
    }

    /// Places the row's markers afresh, so that none is left from a row that had more variables.
    #[inline(never)]
    fn replay(&mut self, trellis: &Trellis<K>, depth: u32) {
        self.bounds.clear();
        for &(position, set) in &self.path[..depth as usize] {
            steps::add(1);
            self.bounds.place(trellis, set, position);
        }
    }

    /// Whether the vector at `depth` has another node at the position of `node`.
    #[inline]
    fn has_level_with(&self, trellis: &Trellis<K>, node: NodeId, depth: u32) -> bool {
        self.stack
            .last()
            .is_some_and(|top| top.depth == depth && trellis.position(top.node) == trellis.position(node))
    }

    /// Replaces `node`, and the vector's other nodes at its position, by the targets of their edges.
    fn branch_together(&mut self, trellis: &Trellis<K>, node: NodeId, depth: u32, weight: K) {
        let mut level = smallvec::SmallVec::<[_; 4]>::new();
        level.push((node, weight));
        while self.has_level_with(trellis, node, depth) {
            level.extend(self.stack.pop().map(|visit| (visit.node, visit.weight)));
        }
        self.path[depth as usize].0 = trellis.position(node);
        for (node, weight) in level {
            for edge in trellis.edges(node) {
                self.insert(edge.target(), depth, edge.set(), weight.times(edge.weight()));
            }
        }
    }

    /// Puts a visit in its place among those of the greatest depth, or adds its weight to one that is there.
    #[inline(always)]
    fn insert(&mut self, node: NodeId, depth: u32, set: MarkerSetId, weight: K) {
        let rank = |set: MarkerSetId, node| ((set.index() as u32).wrapping_neg(), node);
        let mut index = self.stack.len();
        while let Some(below) = self.stack[..index].last_mut().filter(|below| below.depth == depth) {
            steps::add(1);
            match rank(below.set, below.node).cmp(&rank(set, node)) {
                std::cmp::Ordering::Less => break,
                std::cmp::Ordering::Equal => return below.weight = below.weight.plus(&weight),
                std::cmp::Ordering::Greater => index -= 1,
            }
        }
        steps::add(1);
        self.stack.push(Visit { node, depth, set, weight });
        for above in (index + 1..self.stack.len()).rev() {
            self.stack.swap(above - 1, above);
        }
    }
}
