//! Totals of documents that come in pieces: the number of rows, and their weight.

use std::{fmt, ops::Range};

use wspan_enumerate::Counter;
use wspan_semiring::{Counting, Semiring};
use wspan_trellis::HeldText;

use crate::{Error, Query, Stream};

/// Nobody waits for a partial result, so less text than this is not worth a search for settled rows.
pub(crate) const BATCH: usize = 1 << 14;

/// Counts or weighs the rows of one document after another, each in pieces, in memory that does not grow
/// with the document if its rows settle.
///
/// ```
/// let mut counter = wspan::Query::<wspan::semiring::Boolean>::pattern("a+")?.counter();
/// counter.push("aa")?;
/// counter.push("ab")?;
/// assert_eq!(counter.finish()?.to_u64(), Some(6));
/// # Ok::<(), wspan::Error>(())
/// ```
pub struct Tally<T> {
    sum: Box<dyn Sum<T>>,
    /// The bytes pushed since rows were last taken.
    waiting: usize,
}

impl<K: Semiring> Query<K> {
    /// [`count`](Self::count) for documents that come in pieces.
    pub fn counter(&self) -> Tally<Counting> {
        match self.engine() {
            Some(scanner) => {
                Tally::new(Counted(HeldText::new(scanner.limits()), Counter::new(scanner), Counting::zero()))
            }
            None => self.stream().into_counter(),
        }
    }

    /// The total of [`weigh`](Self::weigh) for documents that come in pieces.
    pub fn weigher(&self) -> Tally<K> {
        Tally::new(Taken {
            stream: self.stream(),
            total: K::zero(),
            zero: K::zero,
            take: Stream::take_weight,
        })
    }
}

impl<K: Semiring> Stream<K> {
    /// Counts the rows one by one.
    pub(crate) fn into_counter(self) -> Tally<Counting> {
        let take = |stream: &mut Self, total: Counting| Ok(total.plus(&stream.count_each()?));
        Tally::new(Taken { stream: self, total: Counting::zero(), zero: Counting::zero, take })
    }
}

impl<T> Tally<T> {
    fn new(sum: impl Sum<T> + 'static) -> Self {
        Self { sum: Box::new(sum), waiting: 0 }
    }

    /// Adds to the document.
    ///
    /// # Errors
    ///
    /// If the work is past a limit. The next piece then starts another document.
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
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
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

    /// See [`Stream::restrict`].
    #[doc(hidden)]
    pub fn restrict(&mut self, own: Range<usize>) {
        self.sum.restrict(own);
    }

    /// The same, with each result converted.
    #[doc(hidden)]
    pub fn map<U>(self, convert: impl Fn(T) -> U + Send + 'static) -> Tally<U>
    where
        T: 'static,
    {
        Tally { sum: Box::new(Mapped(self.sum, convert)), waiting: self.waiting }
    }
}

impl<T> fmt::Debug for Tally<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tally").finish_non_exhaustive()
    }
}

trait Sum<T>: Send {
    fn restrict(&mut self, own: Range<usize>);
    fn push(&mut self, piece: &str);
    /// Adds the rows that are settled, which is all of them if the document is `complete`.
    fn add(&mut self, complete: bool) -> Result<(), Error>;
    /// Returns the total and starts anew.
    fn take(&mut self) -> T;
}

struct Counted<K>(HeldText, Counter<K>, Counting);

impl<K: Semiring> Sum<Counting> for Counted<K> {
    fn restrict(&mut self, own: Range<usize>) {
        self.1.restrict(own);
    }

    fn push(&mut self, piece: &str) {
        self.0.push(piece, self.1.start());
    }

    fn add(&mut self, complete: bool) -> Result<(), Error> {
        Ok(self.1.add(self.0.from(self.1.start())?, complete, &mut self.2)?)
    }

    fn take(&mut self) -> Counting {
        self.0.reset();
        self.1.reset();
        std::mem::take(&mut self.2)
    }
}

/// What a stream's rows add up to.
struct Taken<K, T> {
    stream: Stream<K>,
    total: T,
    zero: fn() -> T,
    take: fn(&mut Stream<K>, T) -> Result<T, Error>,
}

impl<K: Semiring, T: Send> Sum<T> for Taken<K, T> {
    fn restrict(&mut self, own: Range<usize>) {
        self.stream.restrict(own);
    }

    fn push(&mut self, piece: &str) {
        self.stream.push(piece);
    }

    fn add(&mut self, complete: bool) -> Result<(), Error> {
        if complete {
            self.stream.finish();
        }
        self.total = (self.take)(&mut self.stream, std::mem::replace(&mut self.total, (self.zero)()))?;
        Ok(())
    }

    fn take(&mut self) -> T {
        self.stream.reset();
        std::mem::replace(&mut self.total, (self.zero)())
    }
}

struct Mapped<T, F>(Box<dyn Sum<T>>, F);

impl<T, U, F: Fn(T) -> U + Send> Sum<U> for Mapped<T, F> {
    fn restrict(&mut self, own: Range<usize>) {
        self.0.restrict(own);
    }

    fn push(&mut self, piece: &str) {
        self.0.push(piece);
    }

    fn add(&mut self, complete: bool) -> Result<(), Error> {
        self.0.add(complete)
    }

    fn take(&mut self) -> U {
        (self.1)(self.0.take())
    }
}
