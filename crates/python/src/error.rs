//! The exceptions, and the engine's messages in Python's terms.

use std::io;

use pyo3::{
    PyErr, create_exception,
    exceptions::{PyUserWarning, PyValueError},
};
use wspan::Limit;

create_exception!(wspan, Error, PyValueError, "A query cannot be compiled or run.");
create_exception!(wspan, LimitError, Error, "The work is past a limit, which `limits` can raise.");
create_exception!(wspan, QueryWarning, PyUserWarning, "A query compiles, but perhaps not as it was meant.");

/// The exception for an error of the engine.
pub(crate) fn raised(error: impl Into<wspan_dynamic::Error>) -> PyErr {
    raised_at("", error.into())
}

/// Like [`raised`], with `place` in front of the message.
pub(crate) fn raised_at(place: &str, error: wspan_dynamic::Error) -> PyErr {
    let message = format!("{place}{}", reworded(&error.to_string()));
    if let wspan_dynamic::Error::Query(wspan::Error::Query(cause)) = &error
        && let Some(kind) = cause.io_kind()
    {
        return io::Error::new(kind, message).into();
    }
    if error.limit().is_some() { LimitError::new_err(message) } else { Error::new_err(message) }
}

/// The message with a keyword argument for each option of the command line that it advises.
pub(crate) fn reworded(message: &str) -> String {
    let reword = |line: &str| {
        // The lines of an excerpt quote the user's own text.
        if line
            .split_once(" | ")
            .is_some_and(|(gutter, _)| gutter.trim().bytes().all(|it| it.is_ascii_digit()))
        {
            return line.to_owned();
        }
        let line = match line
            .split_once("`--dict ")
            .and_then(|(head, rest)| Some((head, rest.split_once("=FILE`")?)))
        {
            Some((head, (name, tail))) => format!("{head}`dictionaries={{\"{name}\": …}}`{tail}"),
            None => line.replace("by --dict", "in `dictionaries`"),
        };
        let line =
            line.replace("`-s viterbi`", "`semiring=\"viterbi\"`").replace("--encoding", "`encoding=`");
        Limit::ALL.iter().fold(line, |line, &limit| {
            line.replace(&format!("--max-{}", limit.name()), &format!("`limits={{\"{}\": …}}`", key(limit)))
        })
    };
    message.split_inclusive('\n').map(reword).collect()
}

/// The limit's key in `limits`.
pub(crate) fn key(limit: Limit) -> String {
    limit.name().replace('-', "_")
}
