use std::fmt;

use wspan::{
    enumerate,
    semiring::{Boolean, Counting, Notation, Semiring},
};

use crate::{Error, Weight, weight::Compare};

/// Counts or weighs the rows of one document after another, each in pieces, in memory that does not grow
/// with the document if its rows settle.
pub struct Tally<T>(pub(crate) Box<dyn Sum<T>>);

impl<T> Tally<T> {
    /// Adds to the document. After an error, the next piece starts another document.
    pub fn push(&mut self, piece: &str) -> Result<(), Error> {
        self.0.add(Some(piece)).inspect_err(|_| self.reset())
    }

    /// Ends the document and returns its result. The next piece starts another.
    pub fn finish(&mut self) -> Result<T, Error> {
        let added = self.0.add(None);
        let total = self.0.take();
        added.map(|()| total)
    }

    /// Gives up on the document. The next piece starts another.
    pub fn reset(&mut self) {
        self.0.take();
    }
}

impl<T> fmt::Debug for Tally<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tally").finish_non_exhaustive()
    }
}

pub(crate) trait Sum<T>: Send {
    /// Takes a piece, or the end of the document.
    fn add(&mut self, piece: Option<&str>) -> Result<(), Error>;
    /// Returns the total and starts anew.
    fn take(&mut self) -> T;
}

/// Counts the tuples that have a run, which over a positive semiring are the rows.
pub(crate) struct TupleCount(pub(crate) enumerate::Stream<Boolean>, pub(crate) Counting);

impl Sum<Counting> for TupleCount {
    fn add(&mut self, piece: Option<&str>) -> Result<(), Error> {
        match piece {
            Some(piece) => self.0.push(piece),
            None => self.0.finish(),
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
    fn add(&mut self, piece: Option<&str>) -> Result<(), Error> {
        self.1 = self.1.plus(&feed(&mut self.0, piece).take_count()?);
        Ok(())
    }

    fn take(&mut self) -> Counting {
        self.0.reset();
        std::mem::take(&mut self.1)
    }
}

pub(crate) struct TotalWeight<K>(pub(crate) wspan::Stream<K>, pub(crate) K, pub(crate) Option<Compare<K>>);

impl<K: Notation> Sum<Weight> for TotalWeight<K> {
    fn add(&mut self, piece: Option<&str>) -> Result<(), Error> {
        self.1 = feed(&mut self.0, piece).take_weight(std::mem::replace(&mut self.1, K::zero()))?;
        Ok(())
    }

    fn take(&mut self) -> Weight {
        self.0.reset();
        Weight::new(&std::mem::replace(&mut self.1, K::zero()), self.2)
    }
}

fn feed<'a, K: Semiring>(stream: &'a mut wspan::Stream<K>, piece: Option<&str>) -> &'a mut wspan::Stream<K> {
    match piece {
        Some(piece) => stream.push(piece),
        None => stream.finish(),
    }
    stream
}
