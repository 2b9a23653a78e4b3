//! Rows as the page that the command line's `--format html` makes.

use std::{collections::HashMap, sync::Arc};

use pyo3::prelude::*;
use wspan_report::{Clipper, Options};

use crate::{
    error::{Error, raised},
    row::Row,
};

/// The page of some rows of one query. It takes no more of them than fit.
#[pyfunction]
pub(crate) fn report(rows: &Bound<'_, PyAny>) -> PyResult<String> {
    let mut taken = Vec::<Py<Row>>::new();
    for row in rows.try_iter()? {
        taken.push(row?.extract()?);
        if taken.len() > wspan_report::capacity(&taken[0].get().origin().columns) {
            break;
        }
    }
    let rows: Vec<&Row> = taken.iter().map(Py::get).collect();
    let (columns, query) = rows
        .first()
        .map(|row| (row.origin().columns.clone(), row.origin().query.as_ref()))
        .unwrap_or_default();
    if rows.iter().any(|row| row.origin().columns.names() != columns.names()) {
        return Err(Error::new_err("rows that are shown together must have the same variables and labels"));
    }
    let (shown, mut clippers, mut clipped) =
        (&rows[..rows.len().min(wspan_report::capacity(&columns))], HashMap::new(), Vec::new());
    for row in shown {
        let (origin, name) = (row.origin(), format!("text {}", clippers.len() + 1));
        let text = origin.document.text();
        let clipper = clippers
            .entry(text.as_ptr())
            .or_insert_with(|| (Clipper::new(name, text, &origin.columns, true), &origin.columns));
        if !Arc::ptr_eq(clipper.1, &origin.columns) {
            return Err(Error::new_err("rows of one text that are shown together must come from one query"));
        }
        clipped.push(clipper.0.clip(&row.cells, 0, row.annotation.weight.to_string()).0);
    }
    let ordered = query.filter(|query| query.require_order().is_ok());
    let weights = ordered.map(|query| {
        shown.iter().map(|row| query.parse_weight(&row.annotation.weight)).collect::<Result<Vec<_>, _>>()
    });
    let places = weights.transpose().map_err(raised)?.map(|weights| wspan_report::places(&weights));
    let (overflow, prefers_greater) =
        ((rows.len() > shown.len()).then_some(""), ordered.is_some_and(|query| query.prefers_greater()));
    Ok(wspan_report::render(
        &clipped,
        places.as_deref(),
        &columns,
        &Options { overflow, prefers_greater, with_document: clippers.len() > 1, ..Options::default() },
    ))
}
