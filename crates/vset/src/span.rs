use std::{
    borrow::Borrow,
    fmt,
    ops::{Deref, Range},
};

use smallvec::SmallVec;

use crate::Error;

/// A half-open, 0-based range of bytes of a document. It prints as `3..5`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    start: usize,
    end: usize,
}

impl Span {
    /// In place of the span of a variable that a row does not bind. It is no span of any document, and differs from
    /// every empty span.
    pub const ABSENT: Self = Self { start: usize::MAX, end: usize::MAX };

    /// Whether it is not [`ABSENT`](Self::ABSENT).
    #[inline]
    pub fn is_present(self) -> bool {
        self.start != usize::MAX
    }

    /// In place of a span, the label with this number among the query's values. So the engine's rows are tuples of
    /// one type, in which the labels follow the spans. Users get the two apart.
    #[doc(hidden)]
    #[inline]
    pub fn of_label(value: u32) -> Self {
        Self { start: usize::MAX, end: value as usize }
    }

    #[doc(hidden)]
    #[inline]
    pub fn as_label(self) -> Option<u32> {
        (!self.is_present() && self != Self::ABSENT).then_some(self.end as u32)
    }

    /// A span, a label or neither, from the two numbers that it is stored as.
    #[doc(hidden)]
    #[inline]
    pub fn of_bounds(start: usize, end: usize) -> Self {
        if start == usize::MAX { Self { start, end } } else { Self::new(start, end) }
    }

    /// The bytes from `start` up to `end`.
    ///
    /// # Panics
    ///
    /// If `start > end`.
    #[inline]
    pub fn new(start: usize, end: usize) -> Self {
        assert!(start <= end, "a span cannot end before it starts");
        Self { start, end }
    }

    /// The offset of the first byte.
    #[inline]
    pub fn start(self) -> usize {
        self.start
    }

    /// The offset after the last byte.
    #[inline]
    pub fn end(self) -> usize {
        self.end
    }

    /// The length in bytes.
    #[inline]
    pub fn len(self) -> usize {
        self.end - self.start
    }

    /// Whether the span holds no letter.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// The span as an index: `&document[span.range()]`.
    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// The span's text, or why it is no span of this document.
    ///
    /// # Errors
    ///
    /// If the span reaches past the document, or splits a letter.
    pub fn text(self, document: &str) -> Result<&str, Error> {
        if self.end > document.len() {
            return Err(Error::SpanOutOfRange(self, document.len()));
        }
        document.get(self.range()).ok_or(Error::SpanSplitsLetter(self))
    }

    /// The least span that covers all of `spans` that are present, if there are any: a row's extent.
    #[inline]
    pub fn extent(spans: &[Self]) -> Option<Self> {
        spans
            .iter()
            .copied()
            .filter(|span| span.is_present())
            .reduce(|a, b| Self { start: a.start.min(b.start), end: a.end.max(b.end) })
    }

    /// The paper's notation `[i,j⟩`, which counts the document's letters from 1.
    ///
    /// ```
    /// # use wspan_vset::Span;
    /// assert_eq!(Span::new(2, 5).to_paper("été")?, "[2,4⟩");
    /// assert_eq!(Span::from_paper("[2,4⟩", "été")?, Span::new(2, 5));
    /// # Ok::<(), wspan_vset::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`text`](Self::text).
    pub fn to_paper(self, document: &str) -> Result<String, Error> {
        let letters = self.text(document)?.chars().count();
        let start = document[..self.start].chars().count() + 1;
        Ok(format!("[{start},{}⟩", start + letters))
    }

    /// Reads the paper's notation. `>` may stand for `⟩`.
    ///
    /// # Errors
    ///
    /// If the notation is malformed, or the span reaches past the document.
    pub fn from_paper(notation: &str, document: &str) -> Result<Self, Error> {
        let letters = || {
            let (i, j) = notation.trim().strip_prefix('[')?.strip_suffix(['⟩', '>'])?.split_once(',')?;
            let index = |text: &str| text.trim().parse::<usize>().ok()?.checked_sub(1);
            Some((index(i)?, index(j)?)).filter(|(start, end)| start <= end)
        };
        let (start, end) = letters().ok_or_else(|| Error::SpanSyntax(notation.to_owned()))?;
        let offset = |letter| document.char_indices().map(|(at, _)| at).chain([document.len()]).nth(letter);
        match (offset(start), offset(end)) {
            (Some(start), Some(end)) => Ok(Self { start, end }),
            _ => Err(Error::SpanOutOfRange(Self { start, end }, document.chars().count())),
        }
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_label() {
            _ if self.is_present() => write!(f, "{}..{}", self.start, self.end),
            Some(value) => write!(f, "#{value}"),
            None => f.write_str("absent"),
        }
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A span for each variable, in the order of the variables. Up to four need no allocation.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tuple(SmallVec<[Span; 4]>);

impl Deref for Tuple {
    type Target = [Span];

    #[inline]
    fn deref(&self) -> &[Span] {
        &self.0
    }
}

impl Borrow<[Span]> for Tuple {
    fn borrow(&self) -> &[Span] {
        &self.0
    }
}

impl From<&[Span]> for Tuple {
    #[inline]
    fn from(spans: &[Span]) -> Self {
        Self(SmallVec::from_slice(spans))
    }
}

impl<const N: usize> From<[Span; N]> for Tuple {
    fn from(spans: [Span; N]) -> Self {
        spans.as_slice().into()
    }
}

impl FromIterator<Span> for Tuple {
    #[inline]
    fn from_iter<I: IntoIterator<Item = Span>>(spans: I) -> Self {
        Self(spans.into_iter().collect())
    }
}

impl IntoIterator for Tuple {
    type Item = Span;
    type IntoIter = TupleSpans;

    fn into_iter(self) -> TupleSpans {
        TupleSpans(self.0.into_iter())
    }
}

impl<'a> IntoIterator for &'a Tuple {
    type Item = &'a Span;
    type IntoIter = std::slice::Iter<'a, Span>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

/// The spans of a [`Tuple`], by value.
#[derive(Clone, Debug)]
pub struct TupleSpans(smallvec::IntoIter<[Span; 4]>);

impl Iterator for TupleSpans {
    type Item = Span;

    fn next(&mut self) -> Option<Span> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl DoubleEndedIterator for TupleSpans {
    fn next_back(&mut self) -> Option<Span> {
        self.0.next_back()
    }
}

impl ExactSizeIterator for TupleSpans {}

impl std::iter::FusedIterator for TupleSpans {}
