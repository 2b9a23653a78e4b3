use std::{fmt, iter::FusedIterator, ops::Index, sync::Arc};

use wspan_syntax::Columns;
use wspan_vset::{Span, Tuple};

/// One row: spans for variables, strings for labels, and a weight. `&row["x"]` is the text of `x`.
///
/// A variable or a label that the row does not bind is *absent*. It borrows the query for `'q` and the document for `'d`.
#[derive(Clone)]
pub struct Row<'q, 'd, K> {
    source: RowSource<'q, 'd>,
    cells: Tuple,
    /// On the reverse strand, the text of each span as the query read it.
    reversed: Option<Box<[String]>>,
    weight: K,
}

/// What the rows of one query on one document share.
#[derive(Clone, Copy)]
pub(crate) struct RowSource<'q, 'd> {
    pub(crate) columns: &'q Arc<Columns>,
    pub(crate) document: &'d str,
}

/// It leaves out the document, which may be huge or confidential.
impl fmt::Debug for RowSource<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RowSource")
            .field("variables", &self.columns.variables())
            .field("bytes", &self.document.len())
            .finish()
    }
}

impl<'q, 'd> RowSource<'q, 'd> {
    #[inline]
    pub(crate) fn row<K>(self, (cells, weight): (Tuple, K)) -> Row<'q, 'd, K> {
        let reversed = self
            .columns
            .is_reversed(&cells)
            .then(|| texts(self.columns, &cells, &|span| &self.document[span.range()]));
        Row { source: self, cells, reversed, weight }
    }
}

/// The text of each span as the query read it, given the document's. That of an absent one is empty.
fn texts<'d>(columns: &Columns, cells: &[Span], text: &dyn Fn(Span) -> &'d str) -> Box<[String]> {
    columns
        .spans(cells)
        .iter()
        .map(
            |&span| if span.is_present() { columns.as_read(cells, text(span)).into() } else { String::new() },
        )
        .collect()
}

/// What a row has, whoever owns it.
#[derive(Clone, Copy)]
pub(crate) struct Fields<'a> {
    columns: &'a Columns,
    cells: &'a [Span],
    /// The text of each span, or else the document.
    texts: Result<&'a [String], &'a str>,
}

impl<'a> Fields<'a> {
    /// Each variable, with its span and text unless it is absent.
    pub(crate) fn spans(self) -> impl FusedIterator<Item = (&'a str, Option<(Span, &'a str)>)> + fmt::Debug {
        let text = move |index: usize, span: Span| {
            self.texts.map_or_else(|document| &document[span.range()], |texts| &texts[index])
        };
        let fields = self.columns.variables().iter().zip(self.cells).enumerate();
        fields.map(move |(index, (name, &span))| {
            (name.as_str(), span.is_present().then(|| (span, text(index, span))))
        })
    }

    pub(crate) fn labels(self) -> impl FusedIterator<Item = (&'a str, Option<&'a str>)> + fmt::Debug {
        labels(self.columns, self.cells)
    }

    fn text(self, name: &str) -> &'a str {
        let text = self
            .spans()
            .map(|(name, span)| (name, span.map(|span| span.1)))
            .chain(self.labels())
            .find(|field| field.0 == name);
        text.unwrap_or_else(|| panic!("the query has no variable `{name}`"))
            .1
            .unwrap_or_else(|| panic!("`{name}` is absent from the row"))
    }

    fn describe(self, mut out: fmt::DebugStruct, weight: &dyn fmt::Debug) -> fmt::Result {
        self.spans()
            .filter_map(|(name, span)| Some((name, span?)))
            .for_each(|(name, span)| _ = out.field(name, &span));
        self.labels()
            .filter_map(|(name, value)| Some((name, value?)))
            .for_each(|(name, value)| _ = out.field(name, &value));
        out.field("weight", weight).finish()
    }
}

fn labels<'q, 'a>(
    columns: &'q Columns,
    cells: &'a [Span],
) -> impl FusedIterator<Item = (&'q str, Option<&'q str>)> + fmt::Debug + use<'q, 'a> {
    columns
        .labels()
        .iter()
        .zip(&cells[columns.variables().len()..])
        .map(|(name, &cell)| (name.as_str(), columns.values.label(cell)))
}

impl PartialEq for Fields<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.spans().eq(other.spans()) && self.labels().eq(other.labels())
    }
}

impl<'q, 'd, K> Row<'q, 'd, K> {
    /// The ⊕ of all ways to derive the row. It is never zero.
    pub fn weight(&self) -> &K {
        &self.weight
    }

    /// The spans, in the order of the query's variables. Some may be [absent](Span::ABSENT).
    pub fn spans(&self) -> &[Span] {
        self.source.columns.spans(&self.cells)
    }

    /// The span of a variable, unless it is absent or the query has no such variable.
    pub fn span(&self, variable: &str) -> Option<Span> {
        self.source.columns.span(&self.cells, variable)
    }

    /// The document's text at the [span](Self::span) of a variable. On the reverse strand of a sequence, `&row["x"]` is its
    /// reverse complement, which is what the query read.
    pub fn text(&self, variable: &str) -> Option<&'d str> {
        self.span(variable).map(|span| &self.source.document[span.range()])
    }

    /// The value of a label, unless it is absent or the query has no such label.
    pub fn label(&self, label: &str) -> Option<&'q str> {
        self.source.columns.label(&self.cells, label)
    }

    /// Each label that is present, with its value.
    pub fn labels(&self) -> impl FusedIterator<Item = (&'q str, &'q str)> + fmt::Debug {
        labels(self.source.columns, &self.cells).filter_map(|(name, value)| Some((name, value?)))
    }

    /// Each variable that is present, with its span and [text](Self::text).
    pub fn iter(&self) -> impl FusedIterator<Item = (&'q str, Span, &'d str)> + fmt::Debug {
        let RowSource { columns, document } = self.source;
        let present = columns.variables().iter().zip(self.spans()).filter(|field| field.1.is_present());
        present.map(move |(name, &span)| (name.as_str(), span, &document[span.range()]))
    }

    pub(crate) fn fields(&self) -> Fields<'_> {
        Fields {
            columns: self.source.columns,
            cells: &self.cells,
            texts: self.reversed.as_deref().ok_or(self.source.document),
        }
    }
}

/// A [`Row`] that has its own copy of its texts, because the document is read in pieces and not kept.
#[derive(Clone)]
pub struct OwnedRow<K> {
    columns: Arc<Columns>,
    cells: Tuple,
    texts: Box<[String]>,
    weight: K,
}

impl<K> OwnedRow<K> {
    pub(crate) fn new<'d>(
        columns: Arc<Columns>,
        cells: Tuple,
        text: &dyn Fn(Span) -> &'d str,
        weight: K,
    ) -> Self {
        Self { texts: texts(&columns, &cells, text), columns, cells, weight }
    }

    /// The ⊕ of all ways to derive the row. It is never zero.
    pub fn weight(&self) -> &K {
        &self.weight
    }

    /// The spans, in the order of the query's variables. Some may be [absent](Span::ABSENT).
    pub fn spans(&self) -> &[Span] {
        self.columns.spans(&self.cells)
    }

    /// The span of a variable, unless it is absent or the query has no such variable.
    pub fn span(&self, variable: &str) -> Option<Span> {
        self.columns.span(&self.cells, variable)
    }

    /// The text of a variable as the query read it, unless it is absent or the query has no such variable.
    pub fn text(&self, variable: &str) -> Option<&str> {
        self.iter().find(|field| field.0 == variable).map(|field| field.2)
    }

    /// The value of a label, unless it is absent or the query has no such label.
    pub fn label(&self, label: &str) -> Option<&str> {
        self.columns.label(&self.cells, label)
    }

    /// Each label that is present, with its value.
    pub fn labels(&self) -> impl FusedIterator<Item = (&str, &str)> + fmt::Debug {
        self.fields().labels().filter_map(|(name, value)| Some((name, value?)))
    }

    /// Each variable that is present, with its span and text.
    pub fn iter(&self) -> impl FusedIterator<Item = (&str, Span, &str)> + fmt::Debug {
        self.fields().spans().filter_map(|(name, span)| span.map(|(span, text)| (name, span, text)))
    }

    pub(crate) fn fields(&self) -> Fields<'_> {
        Fields { columns: &self.columns, cells: &self.cells, texts: Ok(&self.texts) }
    }
}

impl<K> From<Row<'_, '_, K>> for OwnedRow<K> {
    fn from(Row { source, cells, weight, .. }: Row<'_, '_, K>) -> Self {
        Self::new(source.columns.clone(), cells, &|span| &source.document[span.range()], weight)
    }
}

macro_rules! by_fields {
    ($($row:ty: $name:literal),*) => {$(
        /// Rows are equal if their variables, spans, texts, labels and weights are.
        impl<K: PartialEq> PartialEq for $row {
            fn eq(&self, other: &Self) -> bool {
                self.weight == other.weight && self.fields() == other.fields()
            }
        }

        impl<K: Eq> Eq for $row {}

        impl<K> Index<&str> for $row {
            type Output = str;

            /// The text of a variable as the query read it, or the value of a label.
            ///
            /// # Panics
            ///
            /// If it is absent, or the query has no such name.
            fn index(&self, name: &str) -> &str {
                self.fields().text(name)
            }
        }

        impl<K: fmt::Debug> fmt::Debug for $row {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.fields().describe(f.debug_struct($name), &self.weight)
            }
        }
    )*};
}

by_fields!(Row<'_, '_, K>: "Row", OwnedRow<K>: "OwnedRow");
