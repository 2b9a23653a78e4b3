//! The exceptions, and the engine's messages in Python's terms.

use std::io;

use pyo3::{
    PyErr, create_exception,
    exceptions::{PyUserWarning, PyValueError},
};
use wspan::{Limit, Remedy};

create_exception!(wspan, Error, PyValueError, "A query cannot be compiled or run.");
create_exception!(wspan, LimitError, Error, "The work is past a limit, which `limits` can raise.");
create_exception!(wspan, QueryWarning, PyUserWarning, "A query compiles, but perhaps not as it was meant.");

/// The exception for an error of the engine.
pub(crate) fn raised(error: impl Into<wspan_dynamic::Error>) -> PyErr {
    raised_at("", error.into())
}

/// Like [`raised`], with `place` in front of the message.
pub(crate) fn raised_at(place: &str, error: wspan_dynamic::Error) -> PyErr {
    let advice = hint(error.remedy()).map_or(String::new(), |hint| format!("\nhint: {hint}"));
    let message = format!("{place}{error}{advice}");
    if let wspan_dynamic::Error::Query(wspan::Error::Query(cause)) = &error
        && let Some(kind) = cause.io_kind()
    {
        return io::Error::new(kind, message).into();
    }
    if error.limit().is_some() { LimitError::new_err(message) } else { Error::new_err(message) }
}

/// A remedy as a keyword argument.
pub(crate) fn hint(remedy: Option<Remedy>) -> Option<String> {
    Some(match remedy? {
        Remedy::RaiseLimit(limit @ Limit::Memory) => {
            format!("if there is more memory or swap space, raise the limit with {}", option(limit))
        }
        Remedy::RaiseLimit(limit) => format!("raise the limit with {}", option(limit)),
        Remedy::ChooseSemiring => {
            r#"for other weights choose a semiring, as with `semiring="viterbi"`"#.to_owned()
        }
        Remedy::NameEncoding => "name the encoding with `encoding=`".to_owned(),
        Remedy::SupplyDictionary(name) => format!(r#"to supply it, add `dictionaries={{"{name}": …}}`"#),
        Remedy::IgnoreCase => "to ignore case everywhere, add `ignore_case=True`".to_owned(),
Remedy::KeepShortest => r#"to keep only the shortest of the matches that overlap, drop the `?` and extract with `no_overlap="shortest"`"#.to_owned(),
_ => return None,
    })
}

/// The argument that sets the limit.
pub(crate) fn option(limit: Limit) -> String {
    format!(r#"`limits={{"{}": …}}`"#, key(limit))
}

/// The limit's key in `limits`.
pub(crate) fn key(limit: Limit) -> String {
    limit.name().replace('-', "_")
}
