use std::{cmp::Ordering, collections::BinaryHeap, fmt, iter::FusedIterator};

use wspan_semiring::{
    Ordered,
    steps::{self, Mechanism},
};
use wspan_trellis::{Bounds, Floor, Scanner};
use wspan_vset::{Error, Tuple, memory::Held};

use crate::{
    Tractable,
    completions::Completions,
    problem::{Budget, Problem},
    ranges::Ranges,
};

/// The rows best first, after preprocessing that is linear in the document.
///
/// It exists only where ⊕ takes the better of two weights. With sums the problem is NP-hard, so that does
/// not compile; see [`try_ranked`](crate::try_ranked).
///
/// ```compile_fail
/// fn best(scanner: &wspan_ranked::Scanner<wspan_semiring::Probability>) {
///     let _ = wspan_ranked::ranked(scanner, "text");
/// }
/// ```
///
/// ```
/// fn best(scanner: &wspan_ranked::Scanner<wspan_semiring::Viterbi>) {
///     let _ = wspan_ranked::ranked(scanner, "text");
/// }
/// ```
///
/// # Errors
///
/// If the work is past a limit.
pub fn ranked<K: Tractable>(scanner: &Scanner<K>, document: &str) -> Result<Ranked<K>, Error> {
    Ok(Ranked(BestFirst { held: None, ..BestFirst::new(Completions::new(scanner.trellis(document)?))? }))
}

/// Each row once, best first. Rows whose weights print alike come in the order of
/// [`enumerate`](wspan_enumerate::enumerate), so the one that starts earliest comes first.
///
/// For a document of n letters, the delay after r rows is O(log n + log r), also where weights tie. It holds
/// O(r log n) sub-problems. This iterator has no way to report an error, so no limit bounds those; one does in
/// [`try_ranked`](crate::try_ranked).
pub struct Ranked<K>(BestFirst<K>);

impl<K: Tractable> Iterator for Ranked<K> {
    type Item = (Tuple, K);

    fn next(&mut self) -> Option<Self::Item> {
        // Exact bounds spend no budget, and nothing else can fail.
        self.0.next_row(None).ok().flatten()
    }
}

impl<K: Tractable> FusedIterator for Ranked<K> {}

impl<K> fmt::Debug for Ranked<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ranked").finish_non_exhaustive()
    }
}

/// A sub-problem in the order of the ranking: the best bound first, and on ties the earliest.
struct Queued<K> {
    rounded: K,
    next: usize,
    problem: Problem<K>,
}

impl<K: Ordered> Queued<K> {
    fn new(problem: Problem<K>, ranges: &Ranges<K>) -> Self {
        Self { rounded: problem.bound.weight.rounded(), next: problem.next(ranges), problem }
    }

    #[inline(never)]
    fn compare(&self, other: &Self) -> Ordering {
        steps::add(1);
        let [this, that] = [self, other].map(|it| (&it.problem, it.next));
        // Going to the earliest among ties is what lets a dive stay on its way, so the two are switched off together.
        let broad =
            || if Mechanism::Dive.is_off() { that.0.depth().cmp(&this.0.depth()) } else { Ordering::Equal };
        self.rounded.compare(&other.rounded).then_with(broad).then_with(|| Problem::order(that, this))
    }
}

/// Moves the first in the ranking to the end.
fn first_to_end<K: Ordered>(parts: &mut [Queued<K>]) {
    if let Some(first) = (0..parts.len()).max_by(|&a, &b| parts[a].compare(&parts[b])) {
        parts.swap(first, parts.len() - 1);
    }
}

/// The O(log n) sub-problems that one dive has passed by, the first in the ranking last. It is never empty.
///
/// They enter the heap as one, so a row takes two insertions of O(log r), and not one for each of them.
struct Passed<K>(Vec<Queued<K>>);

impl<K: Ordered> Ord for Passed<K> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0[self.0.len() - 1].compare(&other.0[other.0.len() - 1])
    }
}

order_by_cmp!(Passed);

pub(crate) struct BestFirst<K> {
    ranges: Ranges<K>,
    heap: BinaryHeap<Passed<K>>,
    /// The memory of the heap, unless it is not to be limited.
    pub(crate) held: Option<Held>,
    bytes: usize,
    parts: Vec<Problem<K>>,
    bounds: Bounds,
    budget: Budget,
    previous: Option<K>,
}

impl<K: Ordered> BestFirst<K> {
    pub(crate) fn new(completions: Completions<K>) -> Result<Self, Error> {
        let ranges = Ranges::new(completions)?;
        let (whole, bounds) = (Problem::whole(&ranges), Bounds::new(ranges.trellis().variables().len()));
        let (heap, parts, budget) = Default::default();
        let mut this = Self {
            ranges,
            heap,
            held: Some(Held::default()),
            bytes: 0,
            parts,
            bounds,
            budget,
            previous: None,
        };
        this.push(whole.map(|whole| Queued::new(whole, &this.ranges)).into_iter().collect())?;
        Ok(this)
    }

    /// Takes the first sub-problem and *dives* to its first row, leaving the other parts on the heap. With exact
    /// bounds that row is in the first part of each split, so the heap need not be asked on the way.
    pub(crate) fn next_row(&mut self, floor: Option<&Floor<K>>) -> Result<Option<(Tuple, K)>, Error> {
        self.budget.renew();
        // A loose bound may drop in a split, and then another sub-problem may have a better row.
        let dives = self.ranges.completions.exact && !Mechanism::Dive.is_off();
        while let Some(Queued { mut problem, .. }) = self.pop() {
            let mut passed = Vec::new();
            while !problem.is_row() {
                let first = passed.len();
                problem.split(&self.ranges, &mut self.parts);
                self.budget.spend(self.parts.len(), &self.ranges)?;
                let hopeful = self
                    .parts
                    .drain(..)
                    .filter(|it| floor.is_none_or(|floor| floor.may_admit(&it.bound.weight)));
                passed.extend(hopeful.map(|part| Queued::new(part, &self.ranges)));
                first_to_end(&mut passed[first..]);
                let deeper = (dives && passed.len() > first).then(|| passed.pop()).flatten();
                let Some(deeper) = deeper.or_else(|| self.push_and_pop(&mut passed)) else { return Ok(None) };
                problem = deeper.problem;
                self.check_memory()?;
            }
            self.push(passed)?;
            let (tuple, weight) = problem.into_row(&self.ranges, &mut self.bounds);
            if floor.is_none_or(|floor| floor.admits(&weight)) {
                return Ok(Some((tuple, self.in_order(weight))));
            }
        }
        Ok(None)
    }

    fn push(&mut self, passed: Vec<Queued<K>>) -> Result<(), Error> {
        self.insert(passed);
        self.check_memory()
    }

    fn push_and_pop(&mut self, passed: &mut Vec<Queued<K>>) -> Option<Queued<K>> {
        self.insert(std::mem::take(passed));
        self.pop()
    }

    fn insert(&mut self, mut passed: Vec<Queued<K>>) {
        if !passed.is_empty() {
            self.bytes += Self::bytes_of(&passed);
            first_to_end(&mut passed);
            self.heap.push(Passed(passed));
        }
    }

    fn pop(&mut self) -> Option<Queued<K>> {
        let Passed(mut passed) = self.heap.pop()?;
        self.bytes -= Self::bytes_of(&passed);
        let first = passed.pop();
        self.insert(passed);
        first
    }

    fn bytes_of(passed: &Vec<Queued<K>>) -> usize {
        let unused = (passed.capacity() - passed.len()) * size_of::<Queued<K>>();
        3 * size_of::<Passed<K>>() + unused + passed.iter().map(|it| it.problem.bytes()).sum::<usize>()
    }

    fn check_memory(&mut self) -> Result<(), Error> {
        self.held.as_mut().map_or(Ok(()), |held| held.set(self.bytes, self.ranges.trellis().limits()))
    }

    /// Rounding errors can put a float a hair above the one before it, which might then print higher.
    fn in_order(&mut self, weight: K) -> K {
        let previous = self.previous.take().filter(|it| it.compare(&weight).is_lt() && it.is_close(&weight));
        self.previous.insert(previous.unwrap_or(weight)).clone()
    }
}
