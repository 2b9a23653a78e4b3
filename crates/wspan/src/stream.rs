use wspan_semiring::{Counting, Semiring};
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
#[derive(Debug)]
pub struct Stream<K>(Method<K>);

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "the large variant is the usual one")]
enum Method<K> {
    Automaton(wspan_enumerate::Stream<K>),
    Whole(Whole<K>),
}

/// A plan on relations needs all of the document.
#[derive(Debug)]
struct Whole<K> {
    query: Query<K>,
    document: String,
    complete: bool,
    rows: Option<std::vec::IntoIter<(Tuple, K)>>,
    tuple: Tuple,
}

impl<K: Semiring> Whole<K> {
    #[inline(never)]
    fn next_row(&mut self) -> Result<Option<K>, Error> {
        if self.complete && self.rows.is_none() {
            // After an error there are no more rows.
            self.rows = Some(std::vec::IntoIter::default());
            self.rows = Some(self.query.listed(&self.document)?);
        }
        Ok(self.rows.as_mut().and_then(Iterator::next).map(|(tuple, weight)| {
            self.tuple = tuple;
            weight
        }))
    }
}

impl<K: Semiring> Stream<K> {
    pub(crate) fn new(query: &Query<K>) -> Self {
        Self(match query.scanner() {
            Some(scanner) => Method::Automaton(wspan_enumerate::Stream::new(scanner)),
            None => {
                let (query, document, tuple) = (query.clone(), String::new(), Tuple::default());
                Method::Whole(Whole { query, document, complete: false, rows: None, tuple })
            }
        })
    }

    /// Starts on another document, keeping the buffers and caches.
    pub fn reset(&mut self) {
        match &mut self.0 {
            Method::Automaton(stream) => stream.reset(),
            Method::Whole(whole) => {
                whole.document.clear();
                (whole.complete, whole.rows) = (false, None);
            }
        }
    }

    /// Adds to the document.
    ///
    /// # Panics
    ///
    /// After [`finish`](Self::finish), unless there was a [`reset`](Self::reset) since.
    pub fn push(&mut self, piece: &str) {
        match &mut self.0 {
            Method::Automaton(stream) => stream.push(piece),
            Method::Whole(whole) => {
                assert!(!whole.complete, "the document is finished");
                whole.document.push_str(piece);
            }
        }
    }

    /// Ends the document, which settles all its rows.
    pub fn finish(&mut self) {
        match &mut self.0 {
            Method::Automaton(stream) => stream.finish(),
            Method::Whole(whole) => whole.complete = true,
        }
    }

    /// Moves to the next settled row, if there is one yet, and returns its weight. After an error there are
    /// no more rows.
    #[inline]
    pub fn next_row(&mut self) -> Result<Option<K>, Error> {
        match &mut self.0 {
            Method::Automaton(stream) => Ok(stream.next_row()?),
            Method::Whole(whole) => whole.next_row(),
        }
    }

    /// The spans of the row that [`next_row`](Self::next_row) last moved to.
    #[inline]
    pub fn spans(&self) -> &[Span] {
        match &self.0 {
            Method::Automaton(stream) => stream.spans(),
            Method::Whole(whole) => &whole.tuple,
        }
    }

    /// The text of a span, unless it has been freed. That of a row stays until the next [`push`](Self::push).
    #[inline]
    pub fn text(&self, span: Span) -> Option<&str> {
        match &self.0 {
            Method::Automaton(stream) => stream.text(span),
            Method::Whole(whole) => whole.document.get(span.range()),
        }
    }

    /// The offset before which no row that is still to come has a span. The next [`push`](Self::push) may
    /// free the text up to there.
    pub fn needed_from(&self) -> usize {
        match &self.0 {
            Method::Automaton(stream) => stream.needed_from(),
            Method::Whole(_) => 0,
        }
    }

    /// Takes all settled rows, and returns how many they are, without listing them if the semiring is positive.
    pub fn take_count(&mut self) -> Result<Counting, Error> {
        match &mut self.0 {
            Method::Automaton(stream) => Ok(stream.take_count()?),
            Method::Whole(whole) => {
                let mut rows = std::iter::from_fn(|| whole.next_row().transpose());
                rows.try_fold(0, |count, row| row.map(|_| count + 1)).map(|count: u64| count.into())
            }
        }
    }

    /// Takes all settled rows, and returns the ⊕ of `total` and their weights, without listing them.
    pub fn take_weight(&mut self, total: K) -> Result<K, Error> {
        match &mut self.0 {
            Method::Automaton(stream) => Ok(stream.take_weight(total)?),
            Method::Whole(whole) => std::iter::from_fn(|| whole.next_row().transpose())
                .try_fold(total, |sum, row| Ok(sum.plus(&row?))),
        }
    }
}
