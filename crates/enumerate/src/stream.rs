use wspan_semiring::{Counting, Semiring};
use wspan_trellis::{Scanner, Trellis, Windows, walk::Walk};
use wspan_vset::{Error, Limit, Span};

use crate::counting;

/// Lists the rows of a document that comes in pieces, each as soon as nothing that follows can change it,
/// and frees the text behind them. The rows and their order are those of [`Rows`](crate::Rows).
///
/// [`push`](Self::push) a piece, call [`next_row`](Self::next_row) until it has none, and repeat; do the
/// same once more after [`finish`](Self::finish). The total time is linear in the document plus the rows,
/// but the delay between two rows includes scanning the text between them.
#[derive(Debug)]
pub struct Stream<K> {
    windows: Windows<K>,
    walk: Walk<K>,
    /// The document from `offset` on.
    text: String,
    offset: usize,
    /// Where the window starts whose rows are being listed.
    window_start: usize,
    /// Whether the caller has that window's trellis.
    lent: bool,
    complete: bool,
}

impl<K: Semiring> Stream<K> {
    /// Ready for the start of a document.
    pub fn new(scanner: &Scanner<K>) -> Self {
        Self::over(Windows::new(scanner))
    }

    /// Like [`new`](Self::new), but no row of one [trellis](Self::take_trellis) overlaps a row of another.
    #[doc(hidden)]
    pub fn disjoint(scanner: &Scanner<K>) -> Self {
        Self::over(Windows::disjoint(scanner))
    }

    fn over(windows: Windows<K>) -> Self {
        let walk = Walk::new(windows.trellis().variables().len());
        Self { windows, walk, text: String::new(), offset: 0, window_start: 0, lent: false, complete: false }
    }

    /// Starts on another document, keeping the buffers and caches.
    pub fn reset(&mut self) {
        self.windows.reset();
        self.walk.stop();
        self.text.clear();
        (self.offset, self.window_start, self.lent, self.complete) = (0, 0, false, false);
    }

    /// Adds to the document.
    ///
    /// # Panics
    ///
    /// After [`finish`](Self::finish), unless there was a [`reset`](Self::reset) since.
    pub fn push(&mut self, piece: &str) {
        assert!(!self.complete, "the document is finished");
        let spent = self.needed_from() - self.offset;
        if 2 * spent >= self.text.len() {
            self.text.drain(..spent);
            self.offset += spent;
        }
        self.text.push_str(piece);
    }

    /// Ends the document, which settles all its rows.
    pub fn finish(&mut self) {
        self.complete = true;
    }

    /// The offset before which no row that is still to come has a span.
    pub fn needed_from(&self) -> usize {
        if self.walk.is_done() && !self.lent { self.windows.start() } else { self.window_start }
    }

    /// The text of a span, unless it has been freed. That of a row stays until the next [`push`](Self::push).
    #[inline]
    pub fn text(&self, span: Span) -> Option<&str> {
        self.text.get(span.start().checked_sub(self.offset)?..span.end() - self.offset)
    }

    /// Moves to the next settled row, if there is one yet, and returns its weight. Its spans are then in
    /// [`spans`](Self::spans). After an error there are no more rows.
    #[inline]
    pub fn next_row(&mut self) -> Result<Option<K>, Error> {
        loop {
            if let Some(weight) = self.walk.next(self.windows.trellis()) {
                self.windows
                    .trellis()
                    .limits()
                    .check(Limit::WeightBits, weight.bits())
                    .inspect_err(|_| self.abandon())?;
                return Ok(Some(weight));
            }
            if !self.next_window()? {
                return Ok(None);
            }
            self.walk.start(self.windows.trellis());
        }
    }

    /// The spans of the row that [`next_row`](Self::next_row) last moved to.
    #[inline]
    pub fn spans(&self) -> &[Span] {
        self.walk.spans()
    }

    /// Takes all settled rows, and returns how many they are, at the cost of [`count`](crate::count).
    pub fn take_count(&mut self) -> Result<Counting, Error> {
        let begun = std::iter::from_fn(|| self.walk.next(self.windows.trellis())).count();
        let mut total = Counting::from(begun as u64);
        while self.next_window()? {
            total =
                total.plus(&counting::count_rows(self.windows.trellis()).inspect_err(|_| self.abandon())?);
        }
        Ok(total)
    }

    /// Takes all settled rows, and returns the ⊕ of `total` and their weights, without listing them.
    pub fn take_weight(&mut self, mut total: K) -> Result<K, Error> {
        while let Some(weight) = self.walk.next(self.windows.trellis()) {
            total = total.plus(&weight);
        }
        loop {
            let text = &self.text[self.windows.start() - self.offset..];
            self.lent = false;
            match self.windows.add_rows(text, self.complete, &[], &total)? {
                Some(sum) => total = sum,
                None => return Ok(total),
            }
        }
    }

    /// Takes the next trellis of settled rows, if there is one yet, for a walk of the caller's own. Its text
    /// stays until the next call. Rows of a trellis that [`next_row`](Self::next_row) has begun are dropped.
    #[doc(hidden)]
    pub fn take_trellis(&mut self) -> Result<Option<Trellis<K>>, Error> {
        self.walk.stop();
        while self.next_window()? {
            if !self.windows.trellis().root().entries().is_empty() {
                self.lent = true;
                return Ok(Some(self.windows.take_trellis()));
            }
        }
        Ok(None)
    }

    #[inline(never)]
    fn next_window(&mut self) -> Result<bool, Error> {
        (self.window_start, self.lent) = (self.windows.start(), false);
        self.windows.advance(&self.text[self.window_start - self.offset..], self.complete)
    }

    /// Gives up on the document: there are no more rows.
    #[cold]
    #[doc(hidden)]
    pub fn abandon(&mut self) {
        self.walk.stop();
        self.windows.abandon();
    }
}
