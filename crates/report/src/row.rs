//! What the page keeps of a row.

use std::sync::Arc;

use wspan_syntax::Columns;
use wspan_vset::{LetterIndex, Span};

use crate::{escape, passages::Passage};

/// A browser stays quick with so many rows, or so many spans.
const ROWS: usize = 5_000;
const SPANS: usize = 15_000;
/// A document of up to so many bytes is shown whole, while the page has room for it.
const WHOLE_DOCUMENT: usize = 100_000;
/// Otherwise, the bytes shown on either side of a span's start and end.
const MARGIN: usize = 100;
const CELL: usize = 60;

/// The most rows that a page shows.
pub fn capacity(columns: &Columns) -> usize {
    (SPANS / columns.names().len().max(1)).clamp(1, ROWS)
}

#[derive(Debug)]
pub(crate) struct Document {
    pub(crate) name: String,
    pub(crate) length: usize,
    pub(crate) whole: Option<Passage>,
}

#[derive(Debug)]
pub struct Row {
    pub(crate) document: Arc<Document>,
    pub(crate) line: u64,
    pub(crate) weight: String,
    /// For each variable that is present: its span in bytes, that span as it is shown, and its text.
    pub(crate) spans: Vec<Option<(Span, Span, String)>>,
    pub(crate) labels: Vec<Option<String>>,
    pub(crate) surroundings: Vec<Passage>,
}

/// Makes the [`Row`]s of one document.
#[derive(Debug)]
pub struct Clipper<'a> {
    document: Arc<Document>,
    text: &'a str,
    columns: &'a Columns,
    letters: LetterIndex,
}

impl<'a> Clipper<'a> {
    /// With `in_letters`, the page shows offsets in letters.
    pub fn new(name: String, text: &'a str, columns: &'a Columns, in_letters: bool) -> Self {
        let whole = (text.len() <= WHOLE_DOCUMENT).then(|| (0, text.to_owned()));
        let letters = LetterIndex::new(0, if in_letters { text } else { "" });
        Self { document: Arc::new(Document { name, length: text.len(), whole }), text, columns, letters }
    }

    /// The row that has these cells and starts on this line, and about how many bytes it takes.
    pub fn clip(&self, cells: &[Span], line: u64, weight: String) -> (Row, usize) {
        let Self { text, columns, letters, .. } = self;
        let surrounding = |at: usize| {
            let start = text.floor_char_boundary(at.saturating_sub(MARGIN));
            (start, text[start..text.ceil_char_boundary(at + MARGIN)].to_owned())
        };
        let cell = |text: &str| {
            let mut cell = Vec::new();
            escape::cell(text, CELL, &mut cell);
            String::from_utf8_lossy(&cell).into_owned()
        };
        let shown =
            |span: Span| Span::new(letters.letters_before(span.start()), letters.letters_before(span.end()));
        let spans = columns.spans(cells).iter().map(|&span| {
            span.is_present().then(|| (span, shown(span), cell(&columns.as_read(cells, &text[span.range()]))))
        });
        let bounds =
            cells.iter().filter(|span| span.is_present()).flat_map(|span| [span.start(), span.end()]);
        let (labels, surroundings) = (
            columns.values_in(cells).map(|value| value.map(cell)).collect(),
            bounds.map(surrounding).collect(),
        );
        let row = Row {
            document: self.document.clone(),
            line,
            weight,
            spans: spans.collect(),
            labels,
            surroundings,
        };
        (row, size_of::<Row>() + cells.len() * (4 * MARGIN + CELL))
    }
}
