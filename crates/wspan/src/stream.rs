use std::{fmt, ops::Range, sync::Arc};

use wspan_semiring::{Counting, Ordered, Semiring, boxed::Boxed};
use wspan_syntax::Columns;
use wspan_trellis::HeldText;
use wspan_vset::{Span, Tuple};

use crate::{Error, Query, evaluation::Evaluation};

/// Lists the rows of a document that comes in pieces, each once nothing that follows can change it.
///
/// ```
/// use wspan::{Query, semiring::Boolean};
///
/// let mut stream = Query::<Boolean>::pattern(r"\b\w+\b")?.stream();
/// stream.push("to be or n");
/// let mut words = Vec::new();
/// while stream.next_row()?.is_some() {
///     words.extend(stream.text(stream.spans()[0]).map(String::from));
/// }
/// assert_eq!(words, ["to", "be", "or"]);
/// stream.push("ot");
/// stream.finish();
/// assert!(stream.next_row()?.is_some());
/// assert_eq!(stream.text(stream.spans()[0]), Some("not"));
/// # Ok::<(), wspan::Error>(())
/// ```
pub struct Stream<K> {
    columns: Arc<Columns>,
    rows: Rows<K>,
}

#[expect(clippy::large_enum_variant, reason = "the large variant is the usual one")]
enum Rows<K> {
    /// They come straight from the enumerator.
    Walked(wspan_enumerate::Stream<K>),
    Batched(Batched<K>),
}

pub(crate) type Tuples<K> = Box<dyn Batch<K>>;

/// The rows of one stretch of a document.
pub(crate) trait Batch<K>: Send {
    /// Moves the next row's cells into `cells`, and returns its weight.
    fn next_row(&mut self, cells: &mut Tuple) -> Result<Option<K>, Error>;
    /// See [`Stream::take_alike`].
    fn take_alike(&mut self) -> &[Span] {
        &[]
    }
}

impl<K: Semiring> Batch<K> for std::vec::IntoIter<(Tuple, Boxed)> {
    fn next_row(&mut self, cells: &mut Tuple) -> Result<Option<K>, Error> {
        Ok(self.next().map(|row| {
            *cells = row.0;
            row.1.get()
        }))
    }
}

impl<K: Ordered> Batch<K> for wspan_ranked::Search<K> {
    fn next_row(&mut self, cells: &mut Tuple) -> Result<Option<K>, Error> {
        Ok(self.next().transpose()?.map(|row| {
            *cells = row.0;
            row.1
        }))
    }

    fn take_alike(&mut self) -> &[Span] {
        wspan_ranked::Search::take_alike(self)
    }
}

/// Gives the rows of one stretch of a document after another.
pub(crate) trait Batches<K>: Send {
    fn reset(&mut self);
    fn restrict(&mut self, own: Range<usize>);
    /// The offset from which the document is still needed.
    fn start(&self) -> usize;
    /// `text` is the document from there on.
    fn next(&mut self, text: &str, complete: bool) -> Result<Option<Tuples<K>>, Error>;
}

impl<K: Semiring> Batches<K> for Evaluation {
    fn reset(&mut self) {
        Evaluation::reset(self);
    }

    fn restrict(&mut self, own: Range<usize>) {
        Evaluation::restrict(self, own);
    }

    fn start(&self) -> usize {
        Evaluation::start(self)
    }

    fn next(&mut self, text: &str, complete: bool) -> Result<Option<Tuples<K>>, Error> {
        Ok(self.next_rows(text, complete)?.map(|rows| Box::new(rows.into_iter()) as _))
    }
}

struct Batched<K> {
    text: HeldText,
    batches: Box<dyn Batches<K>>,
    /// The rest of a batch, and where its text starts.
    rows: Option<(Tuples<K>, usize)>,
    cells: Tuple,
    failed: bool,
}

impl<K> Batched<K> {
    #[inline(never)]
    fn next_row(&mut self) -> Result<Option<K>, Error> {
        while !self.failed {
            if let Some((rows, _)) = &mut self.rows
                && let Some(weight) = rows.next_row(&mut self.cells)?
            {
                return Ok(Some(weight));
            }
            let start = self.batches.start();
            self.rows = None;
            let Some(rows) = self.batches.next(self.text.from(start)?, self.text.is_complete())? else {
                break;
            };
            self.rows = Some((rows, start));
        }
        Ok(None)
    }
}

impl<K: Semiring> Stream<K> {
    pub(crate) fn new(query: &Query<K>) -> Self {
        match query.engine() {
            Some(scanner) => Self {
                columns: query.program().columns.clone(),
                rows: Rows::Walked(wspan_enumerate::Stream::new(scanner)),
            },
            None => Self::in_batches(query, Box::new(query.evaluation())),
        }
    }

    pub(crate) fn in_batches(query: &Query<K>, batches: Box<dyn Batches<K>>) -> Self {
        let (program, cells) = (query.program(), Tuple::default());
        Self {
            columns: program.columns.clone(),
            rows: Rows::Batched(Batched {
                text: HeldText::new(&program.limits),
                batches,
                rows: None,
                cells,
                failed: false,
            }),
        }
    }

    /// Starts on another document, keeping the buffers and caches.
    pub fn reset(&mut self) {
        match &mut self.rows {
            Rows::Walked(stream) => stream.reset(),
            Rows::Batched(it) => {
                it.text.reset();
                it.batches.reset();
                (it.rows, it.failed) = (None, false);
            }
        }
    }

    /// Until the next [`reset`](Self::reset), leaves out the rows that do not start at these offsets.
    #[doc(hidden)]
    pub fn restrict(&mut self, own: Range<usize>) {
        match &mut self.rows {
            Rows::Walked(stream) => stream.restrict(own),
            Rows::Batched(it) => it.batches.restrict(own),
        }
    }

    /// Adds to the document.
    ///
    /// # Panics
    ///
    /// After [`finish`](Self::finish), unless there was a [`reset`](Self::reset) since.
    pub fn push(&mut self, piece: &str) {
        let needed_from = self.needed_from();
        match &mut self.rows {
            Rows::Walked(stream) => stream.push(piece),
            Rows::Batched(it) => it.text.push(piece, needed_from),
        }
    }

    /// Ends the document, which settles all its rows.
    pub fn finish(&mut self) {
        match &mut self.rows {
            Rows::Walked(stream) => stream.finish(),
            Rows::Batched(it) => it.text.finish(),
        }
    }

    /// Moves to the next settled row, if there is one yet, and returns its weight. After an error there are
    /// no more rows.
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    #[inline]
    pub fn next_row(&mut self) -> Result<Option<K>, Error> {
        match &mut self.rows {
            Rows::Walked(stream) => Ok(stream.next_row()?),
            Rows::Batched(it) => it.next_row().inspect_err(|_| it.failed = true),
        }
    }

    /// After a row, takes those that follow and are known to weigh the same, if any. Their cells come one row after another.
    #[doc(hidden)]
    #[inline]
    pub fn take_alike(&mut self) -> &[Span] {
        match &mut self.rows {
            Rows::Walked(stream) => stream.take_alike(),
            Rows::Batched(it) => it.rows.as_mut().map_or(&[], |rows| rows.0.take_alike()),
        }
    }

    /// The spans of the row that [`next_row`](Self::next_row) last moved to. Some may be [absent](Span::ABSENT).
    #[inline]
    pub fn spans(&self) -> &[Span] {
        self.columns.spans(self.cells())
    }

    /// The value of a label in that row, unless it is absent or the query has no such label.
    pub fn label(&self, label: &str) -> Option<&str> {
        self.columns.label(self.cells(), label)
    }

    /// That row's spans, and then its labels.
    #[doc(hidden)]
    #[inline]
    pub fn cells(&self) -> &[Span] {
        match &self.rows {
            Rows::Walked(stream) => stream.spans(),
            Rows::Batched(it) => &it.cells,
        }
    }

    /// The document's text at a span, unless that is absent or has been freed. That of a row stays until the next
    /// [`push`](Self::push).
    #[inline]
    pub fn text(&self, span: Span) -> Option<&str> {
        match &self.rows {
            Rows::Walked(stream) => stream.text(span),
            Rows::Batched(it) => it.text.get(span),
        }
    }

    /// The offset before which no row that is still to come has a span. The next [`push`](Self::push) may
    /// free the text up to there.
    pub fn needed_from(&self) -> usize {
        match &self.rows {
            Rows::Walked(stream) => stream.needed_from(),
            Rows::Batched(it) => it.rows.as_ref().map_or_else(|| it.batches.start(), |rows| rows.1),
        }
    }

    /// Takes all settled rows, and returns how many they are, at the cost of [`Query::count`].
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    pub fn take_count(&mut self) -> Result<Counting, Error> {
        if let Rows::Walked(stream) = &mut self.rows {
            return Ok(stream.take_count()?);
        }
        self.count_each()
    }

    pub(crate) fn count_each(&mut self) -> Result<Counting, Error> {
        let (mut count, width) = (0, self.columns.names().len().max(1));
        while self.next_row()?.is_some() {
            count += 1 + (self.take_alike().len() / width) as u64;
        }
        Ok(Counting::from(count))
    }

    /// Takes all settled rows, and returns the ⊕ of `total` and their weights, at the cost of [`Query::weigh`].
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    pub fn take_weight(&mut self, total: K) -> Result<K, Error> {
        if let Rows::Walked(stream) = &mut self.rows {
            return Ok(stream.take_weight(total)?);
        }
        std::iter::from_fn(|| self.next_row().transpose()).try_fold(total, |sum, row| Ok(sum.plus(&row?)))
    }
}

impl<K> fmt::Debug for Stream<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").finish_non_exhaustive()
    }
}
