//! The join of two relations under conditions, fused with the projection after it.
//!
//! One side is indexed: hashed on the equalities, and sorted for one `inside`, `before` or distance. Each row of the
//! other side then finds its partners as one range of that index, so no cross product is formed.

use std::{ops::Range, sync::Arc};

use hashbrown::HashMap;
use wspan_semiring::{Semiring, steps};
use wspan_vset::{Error, Limit, Limits, Span, Tuple};

use super::{Condition, Distance, Rows, Sum, Texts};

/// Pairs that may be tried for each row that may be held. A pair need not give a row of its own.
const PAIRS_PER_ROW: usize = 16;

/// Columns count through the left side and on through the right.
#[derive(Clone, Debug)]
pub struct Join {
    left_width: usize,
    /// 0 for the left side, 1 for the right.
    indexed: usize,
    /// A column of the indexed side and one of the other, and whether their texts or their spans must agree.
    keys: Vec<(usize, usize, bool)>,
    order: Option<Order>,
    /// For [`Order::Within`].
    distance: Option<Arc<Distance>>,
    conditions: Vec<Condition>,
    /// What the index does not guarantee.
    residue: Vec<Condition>,
    kept: Vec<usize>,
}

/// How a column of the indexed side must lie to one of the other side.
#[derive(Clone, Copy, Debug)]
enum Order {
    Before(usize, usize),
    After(usize, usize),
    StartsInside(usize, usize),
    /// After it, and no further than the distance.
    Within(usize, usize),
}

impl Join {
    /// Each condition compares a column of one side with one of the other.
    pub fn new(left_width: usize, mut conditions: Vec<Condition>, kept: Vec<usize>) -> Self {
        let side = |column: usize| usize::from(column >= left_width);
        let inside = conditions
            .iter()
            .find_map(|it| if let Condition::Inside(x, y) = *it { Some((x, y)) } else { None });
        let (all, mut keys, mut order, mut distance) =
            (conditions.clone(), Vec::new(), inside.map(|(x, y)| Order::StartsInside(x, y)), None);
        if let Some(place) =
            conditions.iter().position(|it| matches!(it, Condition::Within(..))).filter(|_| order.is_none())
            && let Condition::Within(x, y, bound) = conditions.remove(place)
        {
            (order, distance) = (Some(Order::Within(y, x)), Some(bound));
        }
        let indexed = match order {
            Some(Order::StartsInside(column, _) | Order::Within(column, _)) => side(column),
            // Indexing a side that is projected away lets its weights be summed in advance.
            _ => usize::from(kept.iter().any(|&column| side(column) == 0)),
        };
        conditions.retain(|condition| {
            match *condition {
                Condition::SameSpan(x, y) | Condition::SameText(x, y) => {
                    let by_text = matches!(condition, Condition::SameText(..));
                    keys.push(if side(x) == indexed { (x, y, by_text) } else { (y, x, by_text) });
                }
                Condition::Before(x, y) if order.is_none() => {
                    order = Some(if side(x) == indexed { Order::Before(x, y) } else { Order::After(y, x) });
                }
                _ => return true,
            }
            false
        });
        Self { left_width, indexed, keys, order, distance, conditions: all, residue: conditions, kept }
    }

    /// For each row of one side, an offset after which no row that it can be joined with starts. With `usize::MAX`, any
    /// may, and so may a row without spans.
    pub fn reaches<K>(&self, side: usize, rows: &Rows<K>, texts: &Texts) -> Vec<usize> {
        let (mut reaches, is_own) =
            (vec![usize::MAX; rows.len()], |column: usize| usize::from(column >= self.left_width) == side);
        let cells = |column: usize| rows.iter().map(move |row| self.span(&row.0, column));
        // An absent span meets no condition on its place.
        let bound = |column, bound: fn(Span) -> usize| {
            cells(column).map(|cell| if cell.is_present() { bound(cell) } else { 0 }).collect::<Vec<_>>()
        };
        for condition in &self.conditions {
            let more = match *condition {
                Condition::SameSpan(x, y) => cells(if is_own(x) { x } else { y }).map(Span::start).collect(),
                Condition::Inside(x, _) if is_own(x) => bound(x, Span::start),
                Condition::Inside(_, y) => bound(y, Span::end),
                Condition::Before(_, y) | Condition::Within(_, y, _) if is_own(y) => bound(y, Span::start),
                Condition::Within(x, _, ref distance) => {
                    let ends: Vec<_> = cells(x)
                        .map(|cell| if cell.is_present() { cell.end() } else { usize::MAX })
                        .collect();
                    distance
                        .limits(&ends, texts)
                        .into_iter()
                        .zip(ends)
                        .map(|(limit, end)| if end == usize::MAX { 0 } else { limit })
                        .collect()
                }
                _ => continue,
            };
            reaches.iter_mut().zip(more).for_each(|(reach, more)| *reach = more.min(*reach));
        }
        reaches
    }

    pub fn conditions(&self) -> &[Condition] {
        &self.conditions
    }

    pub fn run<K: Semiring>(
        &self,
        sides: [&Rows<K>; 2],
        texts: &Texts,
        limits: &Limits,
    ) -> Result<Rows<K>, Error> {
        let (indexed, probes) = (sides[self.indexed], sides[1 - self.indexed]);
        let [indexed_tuples, probe_tuples] =
            [indexed, probes].map(|rows| rows.iter().map(|row| &row.0).collect::<Vec<_>>());
        let (index, partners) = self.partners(&indexed_tuples, &probe_tuples, texts);
        let mut sum = Sum::new(limits);

        if self.residue.is_empty()
            && self.distance.is_none()
            && self.kept.iter().all(|&column| !self.is_indexed(column))
        {
            // Each range starts where its group does, so a running sum gives its weight at once.
            let mut totals: Vec<K> = Vec::with_capacity(index.len());
            for (at, entry) in index.iter().enumerate() {
                let weight = &indexed[entry.row].1;
                let continues = at > 0 && index[at - 1].group == entry.group;
                totals.push(if continues { totals[at - 1].plus(weight) } else { weight.clone() });
                limits.check(Limit::WeightBits, totals[at].bits())?;
            }
            for ((tuple, weight), range) in probes.iter().zip(partners).filter(|(_, range)| !range.is_empty())
            {
                let kept = self.kept.iter().map(|&column| self.span(tuple, column)).collect();
                sum.add(kept, weight.times(&totals[range.end - 1]))?;
            }
            return sum.finish();
        }

        let pairs = partners.iter().fold(0_usize, |pairs, range| pairs.saturating_add(range.len()));
        limits.check(Limit::Rows, pairs / PAIRS_PER_ROW)?;

        for ((tuple, weight), range) in probes.iter().zip(partners) {
            for (other, factor) in index[range].iter().map(|entry| &indexed[entry.row]) {
                steps::add(1);
                let span = |column| self.span(if self.is_indexed(column) { other } else { tuple }, column);
                if self.residue.iter().all(|condition| condition.holds(span, texts)) {
                    sum.add(self.kept.iter().map(|&column| span(column)).collect(), weight.times(factor))?;
                }
            }
        }
        sum.finish()
    }

    fn is_indexed(&self, column: usize) -> bool {
        usize::from(column >= self.left_width) == self.indexed
    }

    /// A column of the side that `tuple` is from.
    fn span(&self, tuple: &[Span], column: usize) -> Span {
        tuple[column.checked_sub(self.left_width).unwrap_or(column)]
    }

    /// The index, and each probe's range of it.
    fn partners(
        &self,
        indexed: &[&Tuple],
        probes: &[&Tuple],
        texts: &Texts,
    ) -> (Vec<Entry>, Vec<Range<usize>>) {
        let part = |tuple: &Tuple, column: usize, by_text: bool| match self.span(tuple, column) {
            span if by_text => texts.of(span).map(Key::Text),
            span => Some(Key::Span(span)),
        };
        let ordered = self.order.map(
            |(Order::Before(x, y) | Order::After(x, y) | Order::StartsInside(x, y) | Order::Within(x, y))| {
                [x, y]
            },
        );
        let is_ordered = |tuple: &Tuple, side: usize| {
            ordered.is_none_or(|columns| self.span(tuple, columns[side]).is_present())
        };
        // A key is numbered part by part, so that none has to be allocated.
        let mut groups = HashMap::new();
        let mut index = Vec::with_capacity(indexed.len());
        for (row, tuple) in indexed.iter().enumerate() {
            let group = self.keys.iter().try_fold(0, |group, &(column, _, by_text)| {
                let next = groups.len() + 1;
                Some(*groups.entry((group, part(tuple, column, by_text)?)).or_insert(next))
            });
            let Some(group) = group.filter(|_| is_ordered(tuple, 0)) else { continue };
            let rank = match self.order {
                None => 0,
                Some(Order::Before(x, _)) => self.span(tuple, x).end(),
                Some(Order::After(x, _)) => !self.span(tuple, x).start(),
                Some(Order::StartsInside(x, _) | Order::Within(x, _)) => self.span(tuple, x).start(),
            };
            steps::add(1);
            index.push(Entry { group, rank, row });
        }
        index.sort_unstable();
        let limits = self.distance.as_ref().zip(ordered).map_or(Vec::new(), |(distance, [_, x])| {
            let end =
                |tuple: &&Tuple| if is_ordered(tuple, 1) { self.span(tuple, x).end() } else { usize::MAX };
            distance.limits(&probes.iter().map(end).collect::<Vec<_>>(), texts)
        });
        let range = |row: usize, tuple: &Tuple| {
            steps::add(1);
            let refine = |group, &(_, column, by_text): &_| {
                groups.get(&(group, part(tuple, column, by_text)?)).copied()
            };
            let group = self.keys.iter().try_fold(0, refine).filter(|_| is_ordered(tuple, 1))?;
            let (low, high) = match self.order {
                None => (0, 0),
                Some(Order::Within(_, y)) => (self.span(tuple, y).end(), limits[row]),
                Some(Order::Before(_, y)) => (0, self.span(tuple, y).start()),
                Some(Order::After(_, y)) => (0, !self.span(tuple, y).end()),
                Some(Order::StartsInside(_, y)) => (self.span(tuple, y).start(), self.span(tuple, y).end()),
            };
            let start = index.partition_point(|entry| (entry.group, entry.rank) < (group, low));
            Some(start..index.partition_point(|entry| (entry.group, entry.rank) <= (group, high)))
        };
        let partners =
            probes.iter().enumerate().map(|(row, tuple)| range(row, tuple).unwrap_or(0..0)).collect();
        (index, partners)
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    Span(Span),
    Text(&'a str),
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    group: usize,
    rank: usize,
    row: usize,
}
