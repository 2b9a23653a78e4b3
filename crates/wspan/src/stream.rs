use std::fmt;

use wspan_semiring::{Counting, Semiring};
use wspan_trellis::{HeldText, Trellis, Windows};
use wspan_vset::{Span, Tuple};

use crate::{Error, Query};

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
    text: Text<K>,
    /// Without these, the rows come straight from the enumerator.
    batches: Option<Batches<K>>,
}

#[expect(clippy::large_enum_variant, reason = "the large variant is the usual one")]
enum Text<K> {
    Windows(wspan_enumerate::Stream<K>),
    /// A plan on relations needs all of the document.
    Whole {
        document: HeldText,
        evaluated: bool,
    },
}

type Tuples<K> = Box<dyn Iterator<Item = Result<(Tuple, K), wspan_vset::Error>> + Send>;

/// Some text that is ready to be evaluated.
pub(crate) enum Batch<'a, K> {
    Trellis(Trellis<K>),
    Document(&'a str),
}

type Evaluate<K> = Box<dyn Fn(Batch<K>) -> Result<Tuples<K>, Error> + Send>;

struct Batches<K> {
    evaluate: Evaluate<K>,
    rows: Option<Tuples<K>>,
    tuple: Tuple,
}

impl<K: Semiring> Batches<K> {
    #[inline(never)]
    fn next_row(&mut self, text: &mut Text<K>) -> Result<Option<K>, Error> {
        loop {
            if let Some((tuple, weight)) = self.rows.as_mut().and_then(Iterator::next).transpose()? {
                self.tuple = tuple;
                return Ok(Some(weight));
            }
            self.rows = None;
            let batch = match text {
                Text::Windows(stream) => stream.take_trellis()?.map(Batch::Trellis),
                Text::Whole { evaluated: true, .. } => None,
                Text::Whole { document, evaluated } => {
                    let text = document.from(0);
                    *evaluated = document.is_complete() || text.is_err();
                    Some(Batch::Document(text?)).filter(|_| *evaluated)
                }
            };
            let Some(batch) = batch else { return Ok(None) };
            self.rows = Some((self.evaluate)(batch)?);
        }
    }
}

impl<K: Semiring> Stream<K> {
    pub(crate) fn new(query: &Query<K>) -> Self {
        if let Some(scanner) = query.scanner() {
            return Self { text: Text::Windows(wspan_enumerate::Stream::new(scanner)), batches: None };
        }
        let shared = query.clone();
        let evaluate = move |batch: Batch<K>| match batch {
            Batch::Trellis(_) => unreachable!("a plan on relations has no windows"),
            Batch::Document(document) => {
                Ok(Box::new(shared.listed(document)?.into_iter().map(Ok)) as Tuples<K>)
            }
        };
        Self::in_batches(query, None, Box::new(evaluate))
    }

    /// Without `windows`, the whole document is one batch.
    pub(crate) fn in_batches(query: &Query<K>, windows: Option<Windows<K>>, evaluate: Evaluate<K>) -> Self {
        let text = match windows {
            Some(windows) => Text::Windows(wspan_enumerate::Stream::over(windows)),
            None => Text::Whole { document: HeldText::new(&query.program().limits), evaluated: false },
        };
        Self { text, batches: Some(Batches { evaluate, rows: None, tuple: Tuple::default() }) }
    }

    /// Starts on another document, keeping the buffers and caches.
    pub fn reset(&mut self) {
        self.batches.iter_mut().for_each(|batches| batches.rows = None);
        match &mut self.text {
            Text::Windows(stream) => stream.reset(),
            Text::Whole { document, evaluated } => {
                document.reset();
                *evaluated = false;
            }
        }
    }

    /// Adds to the document.
    ///
    /// # Panics
    ///
    /// After [`finish`](Self::finish), unless there was a [`reset`](Self::reset) since.
    pub fn push(&mut self, piece: &str) {
        match &mut self.text {
            Text::Windows(stream) => stream.push(piece),
            Text::Whole { document, .. } => document.push(piece, 0),
        }
    }

    /// Ends the document, which settles all its rows.
    pub fn finish(&mut self) {
        match &mut self.text {
            Text::Windows(stream) => stream.finish(),
            Text::Whole { document, .. } => document.finish(),
        }
    }

    /// Moves to the next settled row, if there is one yet, and returns its weight. After an error there are
    /// no more rows.
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    pub fn next_row(&mut self) -> Result<Option<K>, Error> {
        match (&mut self.text, &mut self.batches) {
            (Text::Windows(stream), None) => Ok(stream.next_row()?),
            (text, batches) => {
                let row = batches.as_mut().map_or(Ok(None), |batches| batches.next_row(text));
                if let (Err(_), Text::Windows(stream)) = (&row, text) {
                    stream.abandon();
                }
                row
            }
        }
    }

    /// The spans of the row that [`next_row`](Self::next_row) last moved to.
    #[inline]
    pub fn spans(&self) -> &[Span] {
        match (&self.text, &self.batches) {
            (Text::Windows(stream), None) => stream.spans(),
            (_, batches) => batches.as_ref().map_or(&[], |batches| &batches.tuple),
        }
    }

    /// The text of a span, unless it has been freed. That of a row stays until the next [`push`](Self::push).
    #[inline]
    pub fn text(&self, span: Span) -> Option<&str> {
        match &self.text {
            Text::Windows(stream) => stream.text(span),
            Text::Whole { document, .. } => document.get(span),
        }
    }

    /// The offset before which no row that is still to come has a span. The next [`push`](Self::push) may
    /// free the text up to there.
    pub fn needed_from(&self) -> usize {
        match &self.text {
            Text::Windows(stream) => stream.needed_from(),
            Text::Whole { .. } => 0,
        }
    }

    /// Takes all settled rows, and returns how many they are, at the cost of [`Query::count`].
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    pub fn take_count(&mut self) -> Result<Counting, Error> {
        if let (Text::Windows(stream), None) = (&mut self.text, &self.batches) {
            return Ok(stream.take_count()?);
        }
        self.count_each()
    }

    pub(crate) fn count_each(&mut self) -> Result<Counting, Error> {
        let mut rows = std::iter::from_fn(|| self.next_row().transpose());
        rows.try_fold(0, |count: u64, row| row.map(|_| count + 1)).map(Counting::from)
    }

    /// Takes all settled rows, and returns the ⊕ of `total` and their weights, at the cost of [`Query::weigh`].
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    pub fn take_weight(&mut self, total: K) -> Result<K, Error> {
        if let (Text::Windows(stream), None) = (&mut self.text, &self.batches) {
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
