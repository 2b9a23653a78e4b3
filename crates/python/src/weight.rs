//! Turns a weight as it prints into a value of Python or of Arrow, and never into a wrong one.

use dashu_int::IBig;
use dashu_ratio::Relaxed;
use pyo3::{
    IntoPyObjectExt,
    prelude::*,
    sync::PyOnceLock,
    types::{PyInt, PyType},
};
use wspan_dynamic::WeightKind;

use crate::error::Error;

/// The name of each kind in Python, where pickles of rows store it.
const KINDS: [(WeightKind, &str); 5] = [
    (WeightKind::Boolean, "boolean"),
    (WeightKind::Float, "float"),
    (WeightKind::Integer, "integer"),
    (WeightKind::Fraction, "fraction"),
    (WeightKind::Text, "text"),
];

pub(crate) fn kind_name(kind: WeightKind) -> &'static str {
    KINDS.iter().find(|known| known.0 == kind).map_or("text", |known| known.1)
}

pub(crate) fn kind_named(name: &str) -> Option<WeightKind> {
    KINDS.iter().find(|known| known.1 == name).map(|known| known.0)
}

pub(crate) fn to_python<'py>(py: Python<'py>, kind: WeightKind, text: &str) -> PyResult<Bound<'py, PyAny>> {
    static DECIMAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    static FRACTION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    match kind {
        WeightKind::Boolean => (text == "true").into_bound_py_any(py),
        WeightKind::Float | WeightKind::Fraction if is_infinite(text) => {
            to_double(text).into_bound_py_any(py)
        }
        WeightKind::Float => match to_double(text) {
            Some(value) => value.into_bound_py_any(py),
            None => DECIMAL.import(py, "decimal", "Decimal")?.call1((text,)),
        },
        WeightKind::Integer => integer(py, text),
        WeightKind::Fraction => {
            let parts = match (text.split_once('/'), text.split_once('.')) {
                (Some((numerator, denominator)), _) => (integer(py, numerator)?, integer(py, denominator)?),
                (_, Some((whole, decimals))) => {
                    let scale = PyInt::new(py, 10).pow(decimals.len(), py.None())?;
                    (integer(py, &[whole, decimals].concat())?, scale)
                }
                _ => (integer(py, text)?, PyInt::new(py, 1).into_any()),
            };
            FRACTION.import(py, "fractions", "Fraction")?.call1(parts)
        }
        _ => text.into_bound_py_any(py),
    }
}

/// Python refuses to read more than some thousands of decimal digits, but reads any number in hexadecimal.
fn integer<'py>(py: Python<'py>, digits: &str) -> PyResult<Bound<'py, PyAny>> {
    if let Ok(small) = digits.parse::<i64>() {
        return small.into_bound_py_any(py);
    }
    let large: IBig = digits.parse().map_err(|_| Error::new_err(format!("`{digits}` is not an integer")))?;
    py.get_type::<PyInt>().call1((format!("{large:x}"), 16))
}

fn is_infinite(text: &str) -> bool {
    matches!(text, "inf" | "-inf")
}

/// The double nearest to a number, unless the number is beyond the range where doubles keep their precision.
pub(crate) fn to_double(text: &str) -> Option<f64> {
    let value = if text.contains('/') {
        text.parse::<Relaxed>().ok()?.to_f64().value()
    } else {
        text.parse().ok()?
    };
    (value.is_normal() || text == "0" || is_infinite(text)).then_some(value)
}
