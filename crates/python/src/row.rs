//! A row and its spans, as Python sees them.

use std::{borrow::Cow, sync::Arc};

use pyo3::{
    IntoPyObjectExt,
    exceptions::PyKeyError,
    prelude::*,
    types::{PyString, PyTuple},
};
use wspan::vset::{Tuple, Values};
use wspan_dynamic::{Columns, Query, WeightKind};
use wspan_sequence::reverse_complement;

use crate::{document::Document, error::Error, weight};

/// The letters of a text or a weight that a `repr` shows.
const SHOWN: usize = 60;

/// What the rows of one query on one document share.
pub(crate) struct Origin {
    pub(crate) document: Document,
    pub(crate) columns: Arc<Columns>,
    pub(crate) kind: WeightKind,
    /// A row that was unpickled has none.
    pub(crate) query: Option<Query>,
}

/// What a run of rows with one weight share.
pub(crate) struct Annotation {
    pub(crate) origin: Arc<Origin>,
    pub(crate) weight: Box<str>,
}

/// Spans for variables, strings for labels, and a weight. `row["x"]` is the span or the label `x`, or `None` if that is
/// absent, and `dict(row)` has them all.
///
/// Rows are equal when their variables, spans, labels and weights are.
#[pyclass(module = "wspan", frozen, mapping)]
pub(crate) struct Row {
    pub(crate) annotation: Arc<Annotation>,
    pub(crate) cells: Tuple,
}

#[derive(IntoPyObject, PartialEq)]
enum Field<'a> {
    Span(Span),
    Label(&'a str),
}

impl Row {
    pub(crate) fn origin(&self) -> &Origin {
        &self.annotation.origin
    }

    fn field(&self, cell: wspan::Span) -> Option<Field<'_>> {
        let (origin, columns) = (&self.annotation.origin, &self.origin().columns);
        let span = || {
            Field::Span(Span {
                origin: origin.clone(),
                bytes: cell,
                reversed: columns.is_reversed(&self.cells),
            })
        };
        cell.is_present().then(span).or_else(|| columns.values.label(cell).map(Field::Label))
    }

    fn fields(&self) -> impl Iterator<Item = (&String, Option<Field<'_>>)> {
        self.origin().columns.names().iter().zip(self.cells.iter().map(|&cell| self.field(cell)))
    }

    fn indices(&self) -> Vec<Option<(usize, usize)>> {
        let Origin { document, columns, .. } = self.origin();
        columns
            .spans(&self.cells)
            .iter()
            .map(|span| {
                span.is_present().then(|| (document.letter(span.start()), document.letter(span.end())))
            })
            .collect()
    }
}

#[pymethods]
impl Row {
    /// The sum, in the query's semiring, over all ways to derive the row.
    #[getter]
    fn weight<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        weight::to_python(py, self.origin().kind, &self.annotation.weight)
    }

    /// The variables, and then the labels.
    fn keys<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.origin().columns.names())
    }

    fn __getitem__(&self, name: &str) -> PyResult<Option<Field<'_>>> {
        match self.origin().columns.names().iter().position(|known| known == name) {
            Some(index) => Ok(self.field(self.cells[index])),
            None => Err(PyKeyError::new_err(name.to_owned())),
        }
    }

    fn __contains__(&self, name: &Bound<'_, PyAny>) -> bool {
        name.extract::<&str>()
            .is_ok_and(|name| self.origin().columns.names().iter().any(|known| known == name))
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
        let fields = self
            .fields()
            .map(|(name, field)| Ok(format!("{name}={}, ", field.into_bound_py_any(py)?.repr()?)));
        Ok(format!("Row({}weight={weight})", fields.collect::<PyResult<String>>()?))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyTuple>)> {
        let (Origin { document, columns, kind, .. }, extent) =
            (self.origin(), wspan::Span::extent(&self.cells).unwrap_or_default());
        let (start, text, kind, weight) = (
            document.letter(extent.start()),
            &document.text()[extent.range()],
            weight::kind_name(*kind),
            &*self.annotation.weight,
        );
        let (spans, module): (Vec<_>, _) =
            (columns.variables().iter().zip(self.indices()).collect(), py.import("wspan._native")?);
        if self.cells.iter().all(|cell| cell.is_present()) {
            return Ok((
                module.getattr("restore_row_v1")?,
                (start, text, spans, kind, weight).into_pyobject(py)?,
            ));
        }
        let labels: Vec<_> = columns.labels().iter().zip(columns.values_in(&self.cells)).collect();
        Ok((
            module.getattr("restore_row_v2")?,
            (start, text, spans, labels, columns.is_reversed(&self.cells), kind, weight).into_pyobject(py)?,
        ))
    }
}

/// A part of a document: `document[span.start : span.end] == span.text`.
///
/// Spans are equal when their indices and texts are.
#[pyclass(module = "wspan", frozen, eq)]
pub(crate) struct Span {
    origin: Arc<Origin>,
    bytes: wspan::Span,
    reversed: bool,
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

    /// The letters as the query read them: on the reverse strand, their reverse complement.
    #[getter]
    fn text(&self) -> Cow<'_, str> {
        let text = &self.origin.document.text()[self.bytes.range()];
        if self.reversed { reverse_complement(text).into() } else { text.into() }
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        (self.start(), self.end()).into_pyobject(py)?.hash()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let text = PyString::new(py, &abridged(&self.text()).map_or(self.text(), Cow::Owned)).repr()?;
        Ok(format!("Span({}, {}, {text})", self.start(), self.end()))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, impl IntoPyObject<'py>)> {
        Ok((
            py.import("wspan._native")?.getattr("restore_span_v1")?,
            (self.start(), self.text().into_owned()),
        ))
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
    restore_row_v2(
        start,
        text,
        spans.into_iter().map(|(name, span)| (name, Some(span))).collect(),
        Vec::new(),
        false,
        kind,
        weight,
    )
}

/// The same for a row with labels or absent variables.
#[pyfunction]
pub(crate) fn restore_row_v2(
    start: usize,
    text: &Bound<'_, PyString>,
    spans: Vec<(String, Option<(usize, usize)>)>,
    labels: Vec<(String, Option<String>)>,
    reversed: bool,
    kind: &str,
    weight: &str,
) -> PyResult<Row> {
    let (document, mut values) = (Document::part(text, start)?, Values::default());
    let bytes = |(start, end)| {
        document
            .byte(start)
            .zip(document.byte(end))
            .filter(|(start, end)| start <= end)
            .map(|(start, end)| wspan::Span::new(start, end))
    };
    let cells = spans.iter().map(|span| span.1.map_or(Some(wspan::Span::ABSENT), bytes));
    let cells = cells.chain(labels.iter().map(|label| {
        Some(
            label.1.as_ref().map_or(wspan::Span::ABSENT, |value| wspan::Span::of_label(values.intern(value))),
        )
    }));
    let (cells, kind) = cells
        .collect::<Option<Tuple>>()
        .zip(weight::kind_named(kind))
        .ok_or_else(|| Error::new_err("the pickle of a row is damaged"))?;
    let columns = Arc::new(Columns::new(
        spans.into_iter().map(|span| span.0).collect(),
        labels.into_iter().map(|label| label.0).collect(),
        values,
        reversed,
    ));
    Ok(Row {
        annotation: Arc::new(Annotation {
            origin: Arc::new(Origin { document, columns, kind, query: None }),
            weight: weight.into(),
        }),
        cells,
    })
}

/// Unpickles a span. Pickles name this function, so it never changes.
#[pyfunction]
pub(crate) fn restore_span_v1(start: usize, text: &Bound<'_, PyString>) -> PyResult<Span> {
    let document = Document::part(text, start)?;
    let bytes = wspan::Span::new(0, document.text().len());
    Ok(Span {
        origin: Arc::new(Origin { document, columns: Arc::default(), kind: WeightKind::Text, query: None }),
        bytes,
        reversed: false,
    })
}
