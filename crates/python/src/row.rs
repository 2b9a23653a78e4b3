//! A row and its spans, as Python sees them.

use std::sync::Arc;

use pyo3::{
    exceptions::PyKeyError,
    prelude::*,
    types::{PyString, PyTuple},
};
use wspan::vset::Tuple;
use wspan_dynamic::WeightKind;

use crate::{document::Document, error::Error, weight};

/// The letters of a text or a weight that a `repr` shows.
const SHOWN: usize = 60;

/// What the rows of one query on one document share.
pub(crate) struct Origin {
    pub(crate) document: Document,
    pub(crate) variables: Arc<[String]>,
    pub(crate) kind: WeightKind,
}

/// What a run of rows with one weight share.
pub(crate) struct Annotation {
    pub(crate) origin: Arc<Origin>,
    pub(crate) weight: Box<str>,
}

/// A span for each variable, and a weight. `row["x"]` is the span of `x`, and `dict(row)` has them all.
///
/// Rows are equal when their variables, spans and weights are.
#[pyclass(module = "wspan", frozen, mapping)]
pub(crate) struct Row {
    pub(crate) annotation: Arc<Annotation>,
    pub(crate) spans: Tuple,
}

impl Row {
    fn origin(&self) -> &Origin {
        &self.annotation.origin
    }

    fn span(&self, bytes: wspan::Span) -> Span {
        Span { origin: self.annotation.origin.clone(), bytes }
    }

    fn fields(&self) -> impl Iterator<Item = (&String, Span)> {
        self.origin().variables.iter().zip(self.spans.iter().map(|&bytes| self.span(bytes)))
    }

    fn indices(&self) -> Vec<(usize, usize)> {
        self.fields().map(|(_, span)| (span.start(), span.end())).collect()
    }
}

#[pymethods]
impl Row {
    /// The sum, in the query's semiring, over all ways to derive the row.
    #[getter]
    fn weight<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        weight::to_python(py, self.origin().kind, &self.annotation.weight)
    }

    /// The variables.
    fn keys<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.origin().variables.iter())
    }

    fn __getitem__(&self, variable: &str) -> PyResult<Span> {
        match self.origin().variables.iter().position(|name| name == variable) {
            Some(index) => Ok(self.span(self.spans[index])),
            None => Err(PyKeyError::new_err(variable.to_owned())),
        }
    }

    fn __contains__(&self, variable: &Bound<'_, PyAny>) -> bool {
        variable
            .extract::<&str>()
            .is_ok_and(|variable| self.origin().variables.iter().any(|name| name == variable))
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.annotation.weight == other.annotation.weight && self.fields().eq(other.fields())
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        PyTuple::new(py, self.indices())?.hash()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        // A long number is cut as text, since Python refuses to print it.
        let weight = match abridged(&self.annotation.weight) {
            Some(abridged) => abridged,
            None => self.weight(py)?.repr()?.to_string(),
        };
        let fields = self.fields().map(|(name, span)| Ok(format!("{name}={}, ", span.__repr__(py)?)));
        Ok(format!("Row({}weight={weight})", fields.collect::<PyResult<String>>()?))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyTuple>)> {
        let (origin, extent) =
            (self.origin(), self.span(wspan::Span::extent(&self.spans).unwrap_or_default()));
        let spans: Vec<_> = origin.variables.iter().zip(self.indices()).collect();
        let state =
            (extent.start(), extent.text(), spans, weight::kind_name(origin.kind), &*self.annotation.weight);
        Ok((py.import("wspan._native")?.getattr("restore_row_v1")?, state.into_pyobject(py)?))
    }
}

/// A part of a document: `document[span.start : span.end] == span.text`.
///
/// Spans are equal when their indices and texts are.
#[pyclass(module = "wspan", frozen, eq)]
pub(crate) struct Span {
    origin: Arc<Origin>,
    bytes: wspan::Span,
}

impl PartialEq for Span {
    fn eq(&self, other: &Self) -> bool {
        self.start() == other.start() && self.text() == other.text()
    }
}

#[pymethods]
impl Span {
    /// The index of the first letter.
    #[getter]
    fn start(&self) -> usize {
        self.origin.document.letter(self.bytes.start())
    }

    /// The index after the last letter.
    #[getter]
    fn end(&self) -> usize {
        self.origin.document.letter(self.bytes.end())
    }

    /// The letters.
    #[getter]
    fn text(&self) -> &str {
        &self.origin.document.text()[self.bytes.range()]
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        (self.start(), self.end()).into_pyobject(py)?.hash()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let text = PyString::new(py, abridged(self.text()).as_deref().unwrap_or(self.text())).repr()?;
        Ok(format!("Span({}, {}, {text})", self.start(), self.end()))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (usize, &str))> {
        Ok((py.import("wspan._native")?.getattr("restore_span_v1")?, (self.start(), self.text())))
    }
}

/// The two ends of a text that is too long to show.
fn abridged(text: &str) -> Option<String> {
    let (head, tail) =
        (text.char_indices().nth(SHOWN / 2)?.0, text.char_indices().nth_back(SHOWN / 2 - 1)?.0);
    (head < tail).then(|| format!("{}…{}", &text[..head], &text[tail..]))
}

/// Unpickles a row from the text of its extent. Pickles name this function, so it never changes.
#[pyfunction]
pub(crate) fn restore_row_v1(
    start: usize,
    text: &Bound<'_, PyString>,
    spans: Vec<(String, (usize, usize))>,
    kind: &str,
    weight: &str,
) -> PyResult<Row> {
    let document = Document::part(text, start)?;
    let bytes = |&(_, (start, end)): &(_, (usize, usize))| {
        let (start, end) = (document.byte(start)?, document.byte(end)?);
        (start <= end).then(|| wspan::Span::new(start, end))
    };
    let (tuple, kind) = (spans.iter().map(bytes).collect::<Option<Tuple>>().zip(weight::kind_named(kind)))
        .ok_or_else(|| Error::new_err("the pickle of a row is damaged"))?;
    let origin =
        Arc::new(Origin { document, variables: spans.into_iter().map(|span| span.0).collect(), kind });
    Ok(Row { annotation: Arc::new(Annotation { origin, weight: weight.into() }), spans: tuple })
}

/// Unpickles a span. Pickles name this function, so it never changes.
#[pyfunction]
pub(crate) fn restore_span_v1(start: usize, text: &Bound<'_, PyString>) -> PyResult<Span> {
    let document = Document::part(text, start)?;
    let bytes = wspan::Span::new(0, document.text().len());
    Ok(Span {
        origin: Arc::new(Origin { document, variables: Arc::default(), kind: WeightKind::Text }),
        bytes,
    })
}
