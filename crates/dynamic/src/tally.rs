use std::fmt;

use wspan::{
    enumerate,
    semiring::{Boolean, Counting, Notation, Semiring},
};

use crate::{Error, Weight, weight::Compare};

/// Counts or weighs the rows of one document after another, each in pieces, in memory that does not grow
/// with the document if its rows settle.
pub struct Tally<T> {
    sum: Box<dyn Sum<T>>,
    /// The bytes pushed since rows were last taken.
    waiting: usize,
}

/// Nobody waits for a partial sum, so less text than this is not worth a search for settled rows.
const BATCH: usize = 1 << 14;

impl<T> Tally<T> {
    pub(crate) fn new(sum: Box<dyn Sum<T>>) -> Self {
        Self { sum, waiting: 0 }
    }

    /// Adds to the document. After an error, the next piece starts another document.
    pub fn push(&mut self, piece: &str) -> Result<(), Error> {
        self.sum.push(piece);
        self.waiting += piece.len();
        if self.waiting < BATCH {
            return Ok(());
        }
        self.waiting = 0;
        self.sum.add(false).inspect_err(|_| self.reset())
    }

    /// Ends the document and returns its result. The next piece starts another.
    pub fn finish(&mut self) -> Result<T, Error> {
        let added = self.sum.add(true);
        self.waiting = 0;
        let total = self.sum.take();
        added.map(|()| total)
    }

    /// Gives up on the document. The next piece starts another.
    pub fn reset(&mut self) {
        self.waiting = 0;
        self.sum.take();
    }
}

impl<T> fmt::Debug for Tally<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tally").finish_non_exhaustive()
    }
}

pub(crate) trait Sum<T>: Send {
    fn push(&mut self, piece: &str);
    /// Adds the rows that are settled, which is all of them if the document is `complete`.
    fn add(&mut self, complete: bool) -> Result<(), Error>;
    /// Returns the total and starts anew.
    fn take(&mut self) -> T;
}

/// Counts runs, where each is a row of its own.
pub(crate) struct RunCount(pub(crate) enumerate::Stream<Counting>, pub(crate) Counting);

impl Sum<Counting> for RunCount {
    fn push(&mut self, piece: &str) {
        self.0.push(piece);
    }

    fn add(&mut self, complete: bool) -> Result<(), Error> {
        if complete {
            self.0.finish();
        }
        self.1 = self.0.take_weight(std::mem::take(&mut self.1)).map_err(wspan::Error::from)?;
        Ok(())
    }

    fn take(&mut self) -> Counting {
        self.0.reset();
        std::mem::take(&mut self.1)
    }
}

/// Counts the tuples that have a run, which over a positive semiring are the rows.
pub(crate) struct TupleCount(pub(crate) enumerate::Stream<Boolean>, pub(crate) Counting);

impl Sum<Counting> for TupleCount {
    fn push(&mut self, piece: &str) {
        self.0.push(piece);
    }

    fn add(&mut self, complete: bool) -> Result<(), Error> {
        if complete {
            self.0.finish();
        }
        self.1 = self.1.plus(&self.0.take_count().map_err(wspan::Error::from)?);
        Ok(())
    }

    fn take(&mut self) -> Counting {
        self.0.reset();
        std::mem::take(&mut self.1)
    }
}

pub(crate) struct RowCount<K>(pub(crate) wspan::Stream<K>, pub(crate) Counting);

impl<K: Semiring> Sum<Counting> for RowCount<K> {
    fn push(&mut self, piece: &str) {
        self.0.push(piece);
    }

    fn add(&mut self, complete: bool) -> Result<(), Error> {
        if complete {
            self.0.finish();
        }
        self.1 = self.1.plus(&self.0.take_count()?);
        Ok(())
    }

    fn take(&mut self) -> Counting {
        self.0.reset();
        std::mem::take(&mut self.1)
    }
}

pub(crate) struct TotalWeight<K>(pub(crate) wspan::Stream<K>, pub(crate) K, pub(crate) Option<Compare<K>>);

impl<K: Notation> Sum<Weight> for TotalWeight<K> {
    fn push(&mut self, piece: &str) {
        self.0.push(piece);
    }

    fn add(&mut self, complete: bool) -> Result<(), Error> {
        if complete {
            self.0.finish();
        }
        self.1 = self.0.take_weight(std::mem::replace(&mut self.1, K::zero()))?;
        Ok(())
    }

    fn take(&mut self) -> Weight {
        self.0.reset();
        Weight::new(&std::mem::replace(&mut self.1, K::zero()), self.2)
    }
}
