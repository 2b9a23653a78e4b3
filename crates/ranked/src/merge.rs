//! One ranking from several: those of many documents, or of the windows of one.

use std::{cmp::Ordering, collections::BinaryHeap, iter::FusedIterator};

use wspan_semiring::{boxed::Boxed, steps};
use wspan_trellis::Order;

/// The rows of several rankings, best first. Of equal weights, those of the ranking that was added first come first.
///
/// If a ranking fails, its next row could be as good as its last. So the error takes the place of such a row, and
/// nothing follows it.
pub struct Merge<I, T, E> {
    order: Order,
    /// Each ranking, until it is over.
    rankings: Vec<Option<I>>,
    heads: BinaryHeap<Head<Result<T, E>>>,
}

/// A ranking's next row.
struct Head<R> {
    rounded: Boxed,
    order: Order,
    ranking: usize,
    row: R,
}

impl<I: Iterator<Item = Result<(Boxed, T), E>>, T, E> Merge<I, T, E> {
    pub fn new(order: Order) -> Self {
        Self { order, rankings: Vec::new(), heads: BinaryHeap::new() }
    }

    /// Adds a ranking, whose rows come with their weights. It is an error if it fails before its first row.
    pub fn push(&mut self, mut ranking: I) -> Result<(), E> {
        if let Some((weight, row)) = ranking.next().transpose()? {
            let (rounded, order) = (self.order.rounded(&weight), self.order);
            self.heads.push(Head { rounded, order, ranking: self.rankings.len(), row: Ok(row) });
            self.rankings.push(Some(ranking).filter(|ranking| ranking.size_hint().1 != Some(0)));
        }
        Ok(())
    }
}

impl<I: Iterator<Item = Result<(Boxed, T), E>>, T, E> Iterator for Merge<I, T, E> {
    type Item = Result<T, E>;

    fn next(&mut self) -> Option<Self::Item> {
        let Head { rounded, order, ranking, row } = self.heads.pop()?;
        if row.is_err() {
            self.heads.clear();
            return Some(row);
        }
        match self.rankings[ranking].as_mut().and_then(Iterator::next) {
            Some(Ok((weight, next))) => {
                self.heads.push(Head { rounded: order.rounded(&weight), order, ranking, row: Ok(next) })
            }
            Some(Err(error)) => self.heads.push(Head { rounded, order, ranking, row: Err(error) }),
            None => self.rankings[ranking] = None,
        }
        Some(row)
    }
}

impl<I: Iterator<Item = Result<(Boxed, T), E>>, T, E> FusedIterator for Merge<I, T, E> {}

impl<I, T, E> std::fmt::Debug for Merge<I, T, E> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Merge").field("rankings", &self.heads.len()).finish_non_exhaustive()
    }
}

impl<R> Ord for Head<R> {
    fn cmp(&self, other: &Self) -> Ordering {
        steps::add(1);
        self.order.compare(&self.rounded, &other.rounded).then(other.ranking.cmp(&self.ranking))
    }
}

impl<R> PartialOrd for Head<R> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<R> PartialEq for Head<R> {
    fn eq(&self, other: &Self) -> bool {
        self.ranking == other.ranking
    }
}

impl<R> Eq for Head<R> {}
