use std::{
    fmt::{self, Write},
    ops::Range,
};

use wspan::{
    Span,
    semiring::{Notation, Ordered},
    vset::Tuple,
};

use crate::{Error, Weight, weight::Kind};

/// Moves over rows, and shows one at a time without allocating.
pub trait Cursor {
    /// Moves to the next row, if there is one. After an error there are no more.
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    fn advance(&mut self) -> Result<bool, Error>;

    /// The row's spans, in the order of the query's variables. Some may be [absent](Span::ABSENT).
    fn spans(&self) -> &[Span];
    /// The value of a label in the row, unless it is absent or the query has no such label.
    fn label(&self, _label: &str) -> Option<&str> {
        None
    }
    /// The row's spans, and then its labels.
    #[doc(hidden)]
    fn cells(&self) -> &[Span] {
        self.spans()
    }

    /// The row's weight as it prints.
    fn weight_text(&self) -> &str;

    /// The row's weight, to compare with others. This allocates.
    fn weight(&self) -> Weight;
}

/// The current row's weight. Rows often weigh what the one before did, and then it is not printed again.
pub(crate) struct Current<K> {
    weight: K,
    text: String,
    kind: Kind,
}

impl<K: Notation> Current<K> {
    pub(crate) fn new(kind: Kind) -> Self {
        Self { weight: K::zero(), text: String::new(), kind }
    }

    #[inline]
    fn set(&mut self, weight: K) {
        if weight != self.weight {
            self.text.clear();
            // Writing to a `String` cannot fail.
            let _ = write!(self.text, "{weight}");
            self.weight = weight;
        }
    }
}

pub(crate) struct TypedRows<K> {
    pub(crate) tuples: wspan::ranked::Search<K>,
    pub(crate) tuple: Tuple,
    pub(crate) columns: std::sync::Arc<crate::Columns>,
    pub(crate) current: Current<K>,
}

impl<K: Notation + Ordered> Cursor for TypedRows<K> {
    fn advance(&mut self) -> Result<bool, Error> {
        let Some((tuple, weight)) = self.tuples.next().transpose()? else { return Ok(false) };
        self.tuple = tuple;
        self.current.set(weight);
        Ok(true)
    }

    fn spans(&self) -> &[Span] {
        self.columns.spans(&self.tuple)
    }

    fn label(&self, label: &str) -> Option<&str> {
        self.columns.label(&self.tuple, label)
    }

    fn cells(&self) -> &[Span] {
        &self.tuple
    }

    fn weight_text(&self) -> &str {
        &self.current.text
    }

    fn weight(&self) -> Weight {
        Weight::new(&self.current.weight, self.current.kind)
    }
}

/// The rows of a [`Task`](crate::Task) on one document, which it does not borrow.
pub struct Rows(pub(crate) Box<dyn Cursor + Send>);

/// What a [`Stream`] does besides moving over rows.
pub(crate) trait Feed: Cursor + Send {
    fn reset(&mut self);
    fn restrict(&mut self, own: Range<usize>);
    fn take_alike(&mut self) -> &[Span];
    fn push(&mut self, piece: &str);
    fn finish(&mut self);
    fn text(&self, span: Span) -> Option<&str>;
    fn needed_from(&self) -> usize;
}

pub(crate) struct TypedStream<K> {
    pub(crate) stream: wspan::Stream<K>,
    pub(crate) current: Current<K>,
}

impl<K: Notation> Cursor for TypedStream<K> {
    fn advance(&mut self) -> Result<bool, Error> {
        Ok(self.stream.next_row()?.map(|weight| self.current.set(weight)).is_some())
    }

    fn spans(&self) -> &[Span] {
        self.stream.spans()
    }

    fn label(&self, label: &str) -> Option<&str> {
        self.stream.label(label)
    }

    fn cells(&self) -> &[Span] {
        self.stream.cells()
    }

    fn weight_text(&self) -> &str {
        &self.current.text
    }

    fn weight(&self) -> Weight {
        Weight::new(&self.current.weight, self.current.kind)
    }
}

impl<K: Notation> Feed for TypedStream<K> {
    fn restrict(&mut self, own: Range<usize>) {
        self.stream.restrict(own);
    }

    fn reset(&mut self) {
        self.stream.reset();
    }

    fn take_alike(&mut self) -> &[Span] {
        self.stream.take_alike()
    }

    fn push(&mut self, piece: &str) {
        self.stream.push(piece);
    }

    fn finish(&mut self) {
        self.stream.finish();
    }

    fn text(&self, span: Span) -> Option<&str> {
        self.stream.text(span)
    }

    fn needed_from(&self) -> usize {
        self.stream.needed_from()
    }
}

/// The rows of a document that comes in pieces, each once nothing that follows can change it.
///
/// [`push`](Self::push) a piece, [`advance`](Cursor::advance) until there is no row, and repeat; do the same
/// once more after [`finish`](Self::finish).
pub struct Stream(pub(crate) Box<dyn Feed>);

impl Stream {
    /// Starts on another document, keeping the buffers and caches.
    pub fn reset(&mut self) {
        self.0.reset();
    }

    /// Until the next [`reset`](Self::reset), leaves out the rows that do not start at these offsets.
    #[doc(hidden)]
    pub fn restrict(&mut self, own: Range<usize>) {
        self.0.restrict(own);
    }

    /// See [`wspan::Stream::take_alike`].
    #[doc(hidden)]
    #[inline]
    pub fn take_alike(&mut self) -> &[Span] {
        self.0.take_alike()
    }

    /// Adds to the document.
    ///
    /// # Panics
    ///
    /// After [`finish`](Self::finish), unless there was a [`reset`](Self::reset) since.
    pub fn push(&mut self, piece: &str) {
        self.0.push(piece);
    }

    /// Ends the document, which settles all its rows.
    pub fn finish(&mut self) {
        self.0.finish();
    }

    /// The text of a span, unless it has been freed. That of a row stays until the next [`push`](Self::push).
    #[inline]
    pub fn text(&self, span: Span) -> Option<&str> {
        self.0.text(span)
    }

    /// The offset before which no row that is still to come has a span. The next [`push`](Self::push) may
    /// free the text up to there.
    pub fn needed_from(&self) -> usize {
        self.0.needed_from()
    }
}

macro_rules! forward_cursor {
    ($name:ident) => {
        impl Cursor for $name {
            #[inline]
            fn advance(&mut self) -> Result<bool, Error> {
                self.0.advance()
            }

            #[inline]
            fn spans(&self) -> &[Span] {
                self.0.spans()
            }

            #[inline]
            fn weight_text(&self) -> &str {
                self.0.weight_text()
            }

            fn weight(&self) -> Weight {
                self.0.weight()
            }

            fn label(&self, label: &str) -> Option<&str> {
                self.0.label(label)
            }

            #[inline]
            fn cells(&self) -> &[Span] {
                self.0.cells()
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}

forward_cursor!(Rows);
forward_cursor!(Stream);
