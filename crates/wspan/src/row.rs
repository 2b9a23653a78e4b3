use std::{fmt, iter::FusedIterator, ops::Index};

use wspan_vset::{Span, Tuple};

/// One row: a span for each variable, and a weight. `&row["x"]` is the text of `x`.
///
/// It borrows the query for `'q` and the document for `'d`.
#[derive(Clone)]
pub struct Row<'q, 'd, K> {
    source: RowSource<'q, 'd>,
    tuple: Tuple,
    weight: K,
}

/// What the rows of one query on one document share.
#[derive(Clone, Copy)]
pub(crate) struct RowSource<'q, 'd> {
    pub(crate) variables: &'q [String],
    pub(crate) document: &'d str,
}

/// It leaves out the document, which may be huge or confidential.
impl fmt::Debug for RowSource<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RowSource")
            .field("variables", &self.variables)
            .field("bytes", &self.document.len())
            .finish()
    }
}

impl<'q, 'd> RowSource<'q, 'd> {
    #[inline]
    pub(crate) fn row<K>(self, (tuple, weight): (Tuple, K)) -> Row<'q, 'd, K> {
        Row { source: self, tuple, weight }
    }
}

impl<'q, 'd, K> Row<'q, 'd, K> {
    /// The ⊕ of all ways to derive the row. It is never zero.
    pub fn weight(&self) -> &K {
        &self.weight
    }

    /// The spans, in the order of the query's variables.
    pub fn spans(&self) -> &[Span] {
        &self.tuple
    }

    /// The span of a variable, if the query has it.
    pub fn span(&self, variable: &str) -> Option<Span> {
        self.source.variables.iter().position(|name| name == variable).map(|index| self.tuple[index])
    }

    /// The text of a variable, if the query has it.
    pub fn text(&self, variable: &str) -> Option<&'d str> {
        self.span(variable).map(|span| &self.source.document[span.range()])
    }

    /// Each variable with its span and text.
    pub fn iter(&self) -> impl FusedIterator<Item = (&'q str, Span, &'d str)> + fmt::Debug {
        let RowSource { variables, document } = self.source;
        variables
            .iter()
            .zip(self.spans())
            .map(move |(name, &span)| (name.as_str(), span, &document[span.range()]))
    }
}

/// Rows are equal if their variables, spans, texts and weights are.
impl<K: PartialEq> PartialEq for Row<'_, '_, K> {
    fn eq(&self, other: &Self) -> bool {
        self.weight == other.weight && self.iter().eq(other.iter())
    }
}

impl<K: Eq> Eq for Row<'_, '_, K> {}

impl<K> Index<&str> for Row<'_, '_, K> {
    type Output = str;

    /// # Panics
    ///
    /// If the query has no such variable.
    fn index(&self, variable: &str) -> &str {
        self.text(variable).unwrap_or_else(|| panic!("the query has no variable `{variable}`"))
    }
}

impl<K: fmt::Debug> fmt::Debug for Row<'_, '_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        describe(f.debug_struct("Row"), &self.weight, self.iter())
    }
}

/// A [`Row`] that has its own copy of its texts, because the document is read in pieces and not kept.
///
/// Rows are equal if their variables, spans, texts and weights are.
#[derive(Clone, PartialEq, Eq)]
pub struct OwnedRow<K> {
    pub(crate) variables: std::sync::Arc<[String]>,
    pub(crate) tuple: Tuple,
    pub(crate) texts: Vec<String>,
    pub(crate) weight: K,
}

impl<K> OwnedRow<K> {
    /// The ⊕ of all ways to derive the row. It is never zero.
    pub fn weight(&self) -> &K {
        &self.weight
    }

    /// The spans, in the order of the query's variables.
    pub fn spans(&self) -> &[Span] {
        &self.tuple
    }

    /// The span of a variable, if the query has it.
    pub fn span(&self, variable: &str) -> Option<Span> {
        self.iter().find(|field| field.0 == variable).map(|field| field.1)
    }

    /// The text of a variable, if the query has it.
    pub fn text(&self, variable: &str) -> Option<&str> {
        self.iter().find(|field| field.0 == variable).map(|field| field.2)
    }

    /// Each variable with its span and text.
    pub fn iter(&self) -> impl FusedIterator<Item = (&str, Span, &str)> + fmt::Debug {
        (self.variables.iter().zip(self.spans()).zip(&self.texts))
            .map(|((name, &span), text)| (&**name, span, &**text))
    }
}

impl<K> From<Row<'_, '_, K>> for OwnedRow<K> {
    fn from(row: Row<'_, '_, K>) -> Self {
        let texts = row.iter().map(|field| field.2.to_owned()).collect();
        Self { variables: row.source.variables.into(), tuple: row.tuple, texts, weight: row.weight }
    }
}

impl<K> Index<&str> for OwnedRow<K> {
    type Output = str;

    /// # Panics
    ///
    /// If the query has no such variable.
    fn index(&self, variable: &str) -> &str {
        self.text(variable).unwrap_or_else(|| panic!("the query has no variable `{variable}`"))
    }
}

impl<K: fmt::Debug> fmt::Debug for OwnedRow<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        describe(f.debug_struct("OwnedRow"), &self.weight, self.iter())
    }
}

fn describe<'a>(
    mut out: fmt::DebugStruct,
    weight: &dyn fmt::Debug,
    fields: impl Iterator<Item = (&'a str, Span, &'a str)>,
) -> fmt::Result {
    for (name, span, text) in fields {
        out.field(name, &(span, text));
    }
    out.field("weight", weight).finish()
}
