use wspan_semiring::{Counting, Semiring};
use wspan_trellis::{HeldText, Scanner, Wanted, Windows, walk::Walk};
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
    text: HeldText,
    /// Where the window starts whose rows are being listed.
    window_start: usize,
}

impl<K: Semiring> Stream<K> {
    /// Ready for the start of a document.
    pub fn new(scanner: &Scanner<K>) -> Self {
        let mut windows = Windows::new(scanner);
        windows.take_shortcuts(Wanted::All);
        let (walk, text) =
            (Walk::new(windows.trellis().variables().len()), HeldText::new(windows.trellis().limits()));
        Self { windows, walk, text, window_start: 0 }
    }

    /// Starts on another document, keeping the buffers and caches.
    pub fn reset(&mut self) {
        self.windows.reset();
        self.walk.stop();
        self.text.reset();
        self.window_start = 0;
    }

    /// See [`Windows::restrict`].
    #[doc(hidden)]
    pub fn restrict(&mut self, own: std::ops::Range<usize>) {
        self.windows.restrict(own);
    }

    /// Adds to the document.
    ///
    /// # Panics
    ///
    /// After [`finish`](Self::finish), unless there was a [`reset`](Self::reset) since.
    pub fn push(&mut self, piece: &str) {
        self.text.push(piece, self.needed_from());
    }

    /// Ends the document, which settles all its rows.
    pub fn finish(&mut self) {
        self.text.finish();
    }

    /// The offset before which no row that is still to come has a span.
    pub fn needed_from(&self) -> usize {
        if self.walk.is_done() { self.windows.start() } else { self.window_start }
    }

    /// The text of a span, unless it has been freed. That of a row stays until the next [`push`](Self::push).
    #[inline]
    pub fn text(&self, span: Span) -> Option<&str> {
        self.text.get(span)
    }

    /// Moves to the next settled row, if there is one yet, and returns its weight. Its spans are then in
    /// [`spans`](Self::spans). After an error there are no more rows.
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    #[inline]
    pub fn next_row(&mut self) -> Result<Option<K>, Error> {
        loop {
            if let Some(weight) =
                self.walk.next_within_budget(self.windows.trellis()).inspect_err(|_| self.abandon())?
            {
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

    /// See [`Walk::take_alike`].
    #[doc(hidden)]
    #[inline]
    pub fn take_alike(&mut self) -> &[Span] {
        self.walk.take_alike(self.windows.trellis())
    }

    /// Takes all settled rows, and returns how many they are, at the cost of [`count`](crate::count).
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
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
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    pub fn take_weight(&mut self, mut total: K) -> Result<K, Error> {
        while let Some(weight) = self.walk.next(self.windows.trellis()) {
            total = total.plus(&weight);
        }
        loop {
            let text = self.text.from(self.windows.start()).inspect_err(|_| self.windows.abandon())?;
            match self.windows.add_rows(text, self.text.is_complete(), &[], &total)? {
                Some(sum) => total = sum,
                None => return Ok(total),
            }
        }
    }

    #[inline(never)]
    fn next_window(&mut self) -> Result<bool, Error> {
        self.window_start = self.windows.start();
        if self.windows.is_finished() {
            return Ok(false);
        }
        let text = self.text.from(self.window_start).inspect_err(|_| self.windows.abandon())?;
        self.windows.advance(text, self.text.is_complete())
    }

    /// Gives up on the document: there are no more rows.
    #[cold]
    fn abandon(&mut self) {
        self.walk.stop();
        self.windows.abandon();
    }
}
