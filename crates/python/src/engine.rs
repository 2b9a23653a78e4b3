//! Reads and compiles a query, and starts its tasks.

use std::{collections::BTreeMap, num::NonZeroUsize, sync::Arc};

use pyo3::{prelude::*, types::PyString};
use wspan_dynamic::{Cost, Limit, Limits, Policy, Query, Source, Span, Task, WeightKind};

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
}

impl Engine {
    fn task(&self, ranked: bool, threshold: Option<&str>, no_overlap: Option<&str>) -> PyResult<Task> {
        let mut task = if ranked { Task::default().ranked() } else { Task::default() };
        if let Some(policy) = no_overlap {
            task = task
                .no_overlap_by(policy.parse::<Policy>().map_err(|cause| Error::new_err(cause.to_string()))?);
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
        Ok(Self { query })
    }

    #[getter]
    fn semiring(&self) -> &str {
        self.query.semiring()
    }

    #[getter]
    fn variables(&self) -> &[String] {
        self.query.variables()
    }

    #[getter]
    fn labels(&self) -> &[String] {
        self.query.labels()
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
        no_overlap: Option<&str>,
        limit: Option<usize>,
    ) -> PyResult<Rows> {
        let (document, task) =
            (Document::new(text)?, self.task(ranked, threshold, no_overlap)?.at_most(limit));
        let length = self.length(&document, &task);
        let origin = Origin {
            document,
            columns: self.query.columns().clone(),
            kind: self.query.weight_kind(),
            query: Some(self.query.clone()),
        };
        Ok(Rows::new(Scan::new(&self.query, &task), origin, length, limit))
    }

    fn count<'py>(
        &self,
        text: &Bound<'py, PyString>,
        threshold: Option<&str>,
        no_overlap: Option<&str>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let kept = Arc::new(Document::new(text)?);
        let (document, query) = (Arc::clone(&kept), self.query.clone());
        let task = self.task(false, threshold, no_overlap)?;
        let length = self.length(&document, &task);
        let count = job::run(text.py(), length, move |cancellation| match length {
            Length::Brief if !task.needs_order() => query.count(document.text()),
            _ => scan::total(query.counter_of(&task)?, document.text(), cancellation),
        })?;
        weight::to_python(text.py(), WeightKind::Integer, &count.map_err(raised)?.to_string())
    }

    fn weigh<'py>(
        &self,
        text: &Bound<'py, PyString>,
        spans: Vec<(String, Option<(usize, usize)>)>,
        labels: Vec<(String, String)>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let kept = Arc::new(Document::new(text)?);
        let (document, query) = (Arc::clone(&kept), self.query.clone());
        let weight = job::run(text.py(), self.length(&document, &Task::default()), move |cancellation| {
            if spans.is_empty() && labels.is_empty() {
                return scan::total(query.weigher(), document.text(), cancellation).map_err(raised);
            }
            let spans = spans.iter().map(|(name, span)| {
                let Some((start, end)) = *span else { return Ok((name.as_str(), Span::ABSENT)) };
                match (document.byte(start), document.byte(end)) {
                    (Some(start), Some(end)) if start <= end => Ok((name.as_str(), Span::new(start, end))),
                    _ => Err(Error::new_err(format!(
                        "{name}=({start}, {end}) is no span of the text, whose length is {}",
                        document.letter(document.text().len())
                    ))),
                }
            });
            let labels: Vec<_> = labels.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
            query
                .weigh_with_labels(document.text(), &spans.collect::<PyResult<Vec<_>>>()?, &labels)
                .map_err(raised)
        })??;
        weight::to_python(text.py(), self.query.weight_kind(), &weight.to_string())
    }

    fn inspect(
        &self,
        py: Python<'_>,
        dot: bool,
        threshold: Option<&str>,
        no_overlap: Option<&str>,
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
        task: (Option<String>, Option<String>, Option<usize>),
        threads: Option<NonZeroUsize>,
        partition: Option<(usize, usize)>,
    ) -> PyResult<Batches> {
        let (threshold, no_overlap, top) = task;
        let task = self.task(top.is_some(), threshold.as_deref(), no_overlap.as_deref())?.at_most(top);
        Extraction {
            query: self.query.clone(),
            task,
            top,
            partition,
            threads: threads.map_or(0, NonZeroUsize::get),
        }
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
