//! Reads and compiles a query, and starts its tasks.

use std::{collections::BTreeMap, num::NonZeroUsize, path::PathBuf, sync::Arc};

use pyo3::{prelude::*, types::PyString};
use wspan_dynamic::{Cost, Limit, Limits, Query, Source, Span, Task, WeightKind};
use wspan_syntax::{Encoding, Loader};

use crate::{
    document::Document,
    error::{self, Error, raised},
    job::{self, Length},
    row::Origin,
    rows::Rows,
    scan::{self, Scan},
    table::{Batches, Extraction},
    weight,
};

/// The bytes up to which a task that takes polynomial time runs on the caller's thread.
const SHORT_DOCUMENT: usize = 4096;
/// The transitions that such a task may take at worst.
const SHORT_TASK: usize = 20_000_000;

/// A dictionary: its file, or the lines of a CSV text.
#[derive(FromPyObject)]
pub(crate) enum Dictionary {
    File(PathBuf),
    Lines(Vec<String>),
}

/// Reads a query with all its files, into the stored form that an `Engine` takes.
#[pyfunction]
pub(crate) fn read_source(
    py: Python<'_>,
    kind: &str,
    origin: &Bound<'_, PyAny>,
    dictionaries: Vec<(String, Dictionary)>,
    rule: Option<String>,
    encoding: Option<&str>,
) -> PyResult<String> {
    let encoding = encoding.map(str::parse::<Encoding>).transpose();
    let loader = Loader::new().encoding(encoding.map_err(|cause| Error::new_err(cause.to_string()))?);
    let (text, path) = (|| Document::new(origin.cast()?), || origin.extract::<PathBuf>());
    let read: Box<dyn FnOnce() -> Result<Source, wspan_syntax::Error> + Send> = match kind {
        "pattern" => text().map(|text| Box::new(move || Ok(loader.pattern(text.text()))))?,
        "rules" => text().map(|text| Box::new(move || loader.rules(text.text())))?,
        "rules_file" => path().map(|path| Box::new(move || loader.rules_file(path)))?,
        "automaton_file" => path().map(|path| Box::new(move || loader.automaton_file(path)))?,
        _ => return Err(Error::new_err(format!("unknown kind of query `{kind}`"))),
    };
    job::run(py, Length::Unknown, move |_| {
        let mut source = read().map_err(raised)?;
        for (name, dictionary) in dictionaries {
            source = match dictionary {
                Dictionary::File(path) => source.with_dictionary(&name, path),
                Dictionary::Lines(lines) => source.with_csv_dictionary(&name, &lines.concat()),
            }
            .map_err(raised)?;
        }
        if let Some(rule) = rule {
            source = source.with_rule(&rule);
        }
        serde_json::to_string(&source).map_err(|cause| Error::new_err(cause.to_string()))
    })?
}

fn parse_limits(values: BTreeMap<String, usize>) -> PyResult<Limits> {
    values.into_iter().try_fold(Limits::default(), |limits, (name, value)| {
        let limit = Limit::ALL.iter().find(|&&limit| error::key(limit) == name).ok_or_else(|| {
            let keys: Vec<_> = Limit::ALL.iter().copied().map(error::key).collect();
            Error::new_err(format!("there is no limit `{name}`; the limits are {}", keys.join(", ")))
        })?;
        Ok(limits.with(*limit, value))
    })
}

/// A compiled query.
#[pyclass(module = "wspan._native", frozen)]
pub(crate) struct Engine {
    query: Query,
    variables: Arc<[String]>,
}

impl Engine {
    fn task(&self, ranked: bool, threshold: Option<&str>, no_overlap: bool) -> PyResult<Task> {
        let mut task = if ranked { Task::default().ranked() } else { Task::default() };
        if no_overlap {
            task = task.no_overlap();
        }
        if task.needs_order() || threshold.is_some() {
            self.query.require_order().map_err(raised)?;
        }
        Ok(match threshold {
            Some(threshold) => task.threshold(self.query.parse_weight(threshold).map_err(raised)?),
            None => task,
        })
    }

    /// Even a short document can take long: where rows cancel or polynomials explode, where sums are ranked,
    /// which is NP-hard, and where the query is a large automaton or none.
    fn length(&self, document: &Document, task: &Task) -> Length {
        let grows = self.query.weight_kind() == WeightKind::Text && !self.query.has_constant_operations();
        let hard = grows || self.query.known_cost(task) != Cost::Linear;
        let bytes = document.text().len();
        let short = bytes <= SHORT_DOCUMENT
            && self.query.transition_count().is_some_and(|size| size.saturating_mul(bytes) <= SHORT_TASK);
        if short && !hard { Length::Brief } else { Length::Unknown }
    }
}

#[pymethods]
impl Engine {
    #[new]
    fn new(
        py: Python<'_>,
        source: String,
        semiring: Option<String>,
        exact: bool,
        limits: BTreeMap<String, usize>,
    ) -> PyResult<Self> {
        let limits = parse_limits(limits)?;
        let query = job::run(py, Length::Unknown, move |_| {
            let source: Source = serde_json::from_str(&source).map_err(|cause| {
                Error::new_err(format!("the stored query is damaged, or from a later wspan: {cause}"))
            })?;
            Query::compile(&source, semiring.as_deref(), exact, &limits).map_err(raised)
        })??;
        Ok(Self { variables: query.variables().into(), query })
    }

    #[getter]
    fn semiring(&self) -> &str {
        self.query.semiring()
    }

    #[getter]
    fn variables(&self) -> &[String] {
        &self.variables
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        let worded = |warning: &wspan::Warning| match error::hint(warning.remedy()) {
            Some(hint) => format!("{warning}; {hint}"),
            None => warning.to_string(),
        };
        self.query.diagnostics().iter().map(worded).collect()
    }

    fn rows(
        &self,
        text: &Bound<'_, PyString>,
        ranked: bool,
        threshold: Option<&str>,
        no_overlap: bool,
        limit: Option<usize>,
    ) -> PyResult<Rows> {
        let (document, task) =
            (Document::new(text)?, self.task(ranked, threshold, no_overlap)?.at_most(limit));
        let length = self.length(&document, &task);
        let origin = Origin { document, variables: self.variables.clone(), kind: self.query.weight_kind() };
        Ok(Rows::new(Scan::new(&self.query, &task), origin, length, limit))
    }

    fn count<'py>(&self, text: &Bound<'py, PyString>) -> PyResult<Bound<'py, PyAny>> {
        let (document, query) = (Document::new(text)?, self.query.clone());
        let length = self.length(&document, &Task::default());
        let count = job::run(text.py(), length, move |cancellation| match length {
            Length::Brief => query.count(document.text()),
            Length::Unknown => scan::total(query.counter(), document.text(), cancellation),
        })?;
        weight::to_python(text.py(), WeightKind::Integer, &count.map_err(raised)?.to_string())
    }

    fn weigh<'py>(
        &self,
        text: &Bound<'py, PyString>,
        spans: Vec<(String, usize, usize)>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (document, query) = (Document::new(text)?, self.query.clone());
        let weight = job::run(text.py(), self.length(&document, &Task::default()), move |cancellation| {
            if spans.is_empty() {
                return scan::total(query.weigher(), document.text(), cancellation).map_err(raised);
            }
            let spans = spans.iter().map(|&(ref name, start, end)| {
                match (document.byte(start), document.byte(end)) {
                    (Some(start), Some(end)) if start <= end => Ok((name.as_str(), Span::new(start, end))),
                    _ => Err(Error::new_err(format!(
                        "{name}=({start}, {end}) is no span of the text, whose length is {}",
                        document.letter(document.text().len())
                    ))),
                }
            });
            query.weigh(document.text(), &spans.collect::<PyResult<Vec<_>>>()?).map_err(raised)
        })??;
        weight::to_python(text.py(), self.query.weight_kind(), &weight.to_string())
    }

    fn inspect(
        &self,
        py: Python<'_>,
        dot: bool,
        threshold: Option<&str>,
        no_overlap: bool,
        top: Option<usize>,
    ) -> PyResult<String> {
        let (query, task) =
            (self.query.clone(), self.task(top.is_some(), threshold, no_overlap)?.at_most(top));
        job::run(py, Length::Unknown, move |_| match dot {
            true => Ok(query.dot()),
            false => query.inspect_task(&task, &error::option).map_err(raised),
        })?
    }

    fn table(
        &self,
        table: &Bound<'_, PyAny>,
        column: &str,
        threshold: Option<&str>,
        no_overlap: bool,
        top: Option<usize>,
        threads: Option<NonZeroUsize>,
    ) -> PyResult<Batches> {
        let task = self.task(top.is_some(), threshold, no_overlap)?.at_most(top);
        Extraction { query: self.query.clone(), task, top, threads: threads.map_or(0, NonZeroUsize::get) }
            .run(table, column)
    }

    /// The positions of the best `k` of these printed weights, best first, and the earlier first on ties. Spark's
    /// workers can send each other a weight in no other form.
    fn best(&self, py: Python<'_>, weights: Vec<String>, k: usize) -> PyResult<Vec<usize>> {
        let query = self.query.clone();
        let select = move |_: &_| {
            let mut best = query.best(k)?;
            for (position, weight) in weights.iter().enumerate() {
                best.offer(query.parse_weight(weight)?.boxed(), || (position, 0))?;
            }
            Ok::<_, wspan_dynamic::Error>(best.into_rows())
        };
        job::run(py, Length::Unknown, select)?.map_err(raised)
    }
}
