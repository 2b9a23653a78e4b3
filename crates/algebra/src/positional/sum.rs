//! The ⊕ of rows, in which every operator that can give a tuple twice ends.

use wspan_semiring::{Semiring, steps};
use wspan_vset::{
    Error, Limit, Limits, Tuple,
    memory::{self, Held},
};

use super::Rows;

/// Adds up rows. Equal tuples merge in the order of their arrival, so floats round the same way each time.
pub(super) struct Sum<'a, K> {
    rows: Rows<K>,
    /// The length at which to merge next.
    due: usize,
    held: Held,
    limits: &'a Limits,
}

impl<'a, K: Semiring> Sum<'a, K> {
    pub(super) fn new(limits: &'a Limits) -> Self {
        Self { rows: Vec::new(), due: 1 << 10, held: Held::default(), limits }
    }

    pub(super) fn of(
        rows: &mut dyn Iterator<Item = (Tuple, K)>,
        limits: &'a Limits,
    ) -> Result<Rows<K>, Error> {
        let mut sum = Self::new(limits);
        for (tuple, weight) in rows {
            sum.add(tuple, weight)?;
        }
        sum.finish()
    }

    pub(super) fn add(&mut self, tuple: Tuple, weight: K) -> Result<(), Error> {
        steps::add(1);
        match self.rows.last_mut() {
            Some(last) if last.0 == tuple => last.1 = last.1.plus(&weight),
            _ => self.held.push(&mut self.rows, (tuple, weight), self.limits)?,
        }
        self.limits.check(Limit::WeightBits, self.rows.last().map_or(0, |last| last.1.bits()))?;
        if self.rows.len() >= self.due { self.merge() } else { Ok(()) }
    }

    pub(super) fn finish(mut self) -> Result<Rows<K>, Error> {
        self.merge().map(|()| self.rows)
    }

    fn merge(&mut self) -> Result<(), Error> {
        memory::require(size_of_val(&self.rows[..]) / 2, self.limits)?;
        self.rows.sort_by(|a, b| a.0.cmp(&b.0));
        self.rows.dedup_by(|next, last| (next.0 == last.0).then(|| last.1 = last.1.plus(&next.1)).is_some());
        self.rows.retain(|row| !row.1.is_zero());
        let length = self.rows.len();
        self.due = length + length.min(self.limits.get(Limit::Rows) / 4).max(1 << 10);
        self.limits.check(Limit::WeightBits, self.rows.iter().map(|row| row.1.bits()).max().unwrap_or(0))?;
        self.limits.check(Limit::Rows, length)
    }
}
