//! Yen's and Lawler's partition of the rows, by prefixes of markers and by ranges for the next marker.
//!
//! A sub-problem holds a prefix of *labels* with the vector of all nodes that it reaches. The paper deviates
//! from prefixes of nodes, which loses tuples. Splitting by ranges instead of position by position takes a
//! sub-problem to a row in O(log n) splits for each marker.

use std::{cmp::Ordering, sync::Arc};

use wspan_semiring::{Ordered, steps};
use wspan_trellis::{Bounds, Frontier};
use wspan_vset::{Error, Limit, Span, Tuple, extended::MarkerSetId};

use crate::ranges::{Bound, Range, Ranges};

/// Markers that have been placed, the latest first.
struct Prefix {
    set: MarkerSetId,
    position: usize,
    /// The position of the first markers.
    start: usize,
    depth: u32,
    before: Option<Arc<Prefix>>,
}

/// Where the next marker lies.
#[derive(Clone, Copy)]
enum Scope {
    /// Anywhere. The frontier has been walked to some place before this block, or to its start.
    Rest(u32),
    Inside(Range),
}

/// The rows that have some first markers, and their next marker in some scope.
pub(crate) struct Problem<K> {
    prefix: Option<Arc<Prefix>>,
    pub(crate) frontier: Frontier<K>,
    scope: Scope,
    pub(crate) bound: Bound<K>,
}

impl<K: Ordered> Problem<K> {
    /// All rows, if there are any.
    pub(crate) fn whole(ranges: &Ranges<K>) -> Option<Self> {
        let frontier = ranges.trellis().root().clone();
        let bound = ranges.bound(&frontier, 0);
        (!bound.weight.is_zero()).then_some(Self { prefix: None, frontier, scope: Scope::Rest(0), bound })
    }

    /// Whether all markers are placed. The bound is then the row's own weight and end.
    pub(crate) fn is_row(&self) -> bool {
        self.frontier.accepted().is_some() && self.frontier.entries().len() == 1
    }

    /// About what it takes in memory, with its share of the prefixes.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of::<Prefix>()
            + size_of_val(self.frontier.entries())
            + self.bound.weight.bits() / 4
    }

    /// Where its next marker lies at the earliest.
    pub(crate) fn next(&self, ranges: &Ranges<K>) -> usize {
        self.frontier.position(ranges.trellis()).unwrap_or(usize::MAX)
    }

    /// Which of two sub-problems has its rows listed first by the plain walk. Each comes with its
    /// [`next`](Self::next).
    ///
    /// A split cuts an interval of that order into intervals, so it suffices to compare the first step at which the
    /// two differ. That takes as many steps as there are markers.
    pub(crate) fn order(a: (&Self, usize), b: (&Self, usize)) -> Ordering {
        order([a, b].map(|(problem, next)| (problem.prefix.as_deref(), (next, MarkerSetId::EMPTY))))
    }

    /// How many sets of markers are placed.
    pub(crate) fn depth(&self) -> u32 {
        self.prefix.as_ref().map_or(0, |prefix| prefix.depth)
    }

    /// From the first marker to the latest, if one is placed.
    pub(crate) fn extent(&self) -> Option<Span> {
        self.prefix.as_ref().map(|prefix| Span::new(prefix.start, prefix.position))
    }

    pub(crate) fn into_row(self, ranges: &Ranges<K>, bounds: &mut Bounds) -> (Tuple, K) {
        bounds.clear();
        for prefix in std::iter::successors(self.prefix.as_ref(), |prefix| prefix.before.as_ref()) {
            bounds.place(ranges.trellis(), prefix.set, prefix.position);
        }
        (bounds.complete().into(), self.bound.weight)
    }

    /// Appends sub-problems that partition the rows, in the order of the document. None is empty by its bound.
    pub(crate) fn split(mut self, ranges: &Ranges<K>, parts: &mut Vec<Self>) {
        steps::add(1);
        match self.scope {
            Scope::Rest(mut block) => {
                if let Some(position) = ranges.position_before(&self.frontier, block) {
                    self.branch(ranges, position, block, parts);
                } else {
                    let mut range = ranges.range_at(block);
                    while ranges.position_before(&self.frontier, range.end()).is_none() {
                        steps::add(1);
                        range = ranges.range_at(range.end());
                    }
                    let beyond = ranges.cross(range, &self.frontier);
                    let frontier = std::mem::replace(&mut self.frontier, beyond);
                    self.push_inside(ranges, range, frontier, parts);
                    block = range.end();
                }
                let bound = ranges.bound(&self.frontier, self.extent().map_or(0, Span::end));
                Self { scope: Scope::Rest(block), bound, ..self }.push_to(parts);
            }
            Scope::Inside(range) => match range.halves() {
                Some([left, right]) => {
                    let (middle, start) =
                        (ranges.cross(left, &self.frontier), std::mem::take(&mut self.frontier));
                    self.push_inside(ranges, left, start, parts);
                    self.push_inside(ranges, right, middle, parts);
                }
                None => {
                    while let Some(position) = ranges.position_before(&self.frontier, range.end()) {
                        self.branch(ranges, position, range.end(), parts);
                    }
                }
            },
        }
    }

    /// Moves the frontier past its position, and appends a part for each set of markers there.
    fn branch(&mut self, ranges: &Ranges<K>, position: usize, next_block: u32, parts: &mut Vec<Self>) {
        for (set, frontier) in self.frontier.advance(ranges.trellis(), ranges.completions.plus()) {
            let (start, depth) = (self.extent().map_or(position, Span::start), self.depth() + 1);
            let prefix = Some(Arc::new(Prefix { set, position, start, depth, before: self.prefix.clone() }));
            let bound = ranges.bound(&frontier, position);
            Self { prefix, frontier, scope: Scope::Rest(next_block), bound }.push_to(parts);
        }
    }

    fn push_inside(&self, ranges: &Ranges<K>, range: Range, frontier: Frontier<K>, parts: &mut Vec<Self>) {
        let bound = ranges.bound_inside(range, &frontier);
        Self { prefix: self.prefix.clone(), frontier, scope: Scope::Inside(range), bound }.push_to(parts);
    }

    fn push_to(self, parts: &mut Vec<Self>) {
        parts.extend((!self.bound.weight.is_zero()).then_some(self));
    }
}

/// Goes back along two prefixes to where they part, keeping the step that each takes from there.
fn order(mut sides: [(Option<&Prefix>, (usize, MarkerSetId)); 2]) -> Ordering {
    let depth = |prefix: Option<&Prefix>| prefix.map_or(0, |prefix| prefix.depth);
    while sides[0].0.map(std::ptr::from_ref) != sides[1].0.map(std::ptr::from_ref) {
        let deeper = &mut sides[usize::from(depth(sides[1].0) > depth(sides[0].0))];
        let Some(prefix) = deeper.0 else { break };
        *deeper = (prefix.before.as_deref(), (prefix.position, prefix.set));
    }
    sides[0].1.cmp(&sides[1].1)
}

/// Stops a search with loose bounds that makes too many sub-problems without finding a row.
#[derive(Default)]
pub(crate) struct Budget {
    spent: usize,
}

impl Budget {
    /// A search may pass over the whole trellis between two rows, so the budget is for each million nodes.
    const NODES: usize = 1_000_000;

    pub(crate) fn spend<K: Ordered>(&mut self, problems: usize, ranges: &Ranges<K>) -> Result<(), Error> {
        if ranges.completions.exact {
            return Ok(());
        }
        self.spent += problems;
        let trellis = ranges.trellis();
        trellis.limits().check(Limit::Search, self.spent / trellis.node_count().div_ceil(Self::NODES))
    }

    pub(crate) fn renew(&mut self) {
        self.spent = 0;
    }
}
