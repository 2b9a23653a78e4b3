//! Reads a query with all its files, into the stored form that an `Engine` takes.

use std::path::PathBuf;

use pyo3::{prelude::*, types::PyString};
use wspan_dynamic::Source;
use wspan_syntax::{Encoding, Loader};

use crate::{
    document::Document,
    error::{Error, raised},
    job::{self, Length},
};

/// What a query has besides its text, as the Python half hands it over.
#[derive(FromPyObject)]
pub(crate) struct Extras {
    /// Dictionaries without options, by name.
    dictionaries: Vec<(String, PathBuf)>,
    /// The text of each file that is in memory, by the name under which a definition has it.
    files: Vec<(String, String)>,
    definitions: Vec<String>,
    rules: Vec<String>,
    ignore_case: bool,
    both_strands: bool,
    encoding: Option<String>,
}

#[pyfunction]
pub(crate) fn read_source(
    py: Python<'_>,
    kind: &str,
    origin: &Bound<'_, PyAny>,
    extras: Extras,
) -> PyResult<String> {
    let encoding = extras.encoding.as_deref().map(str::parse::<Encoding>).transpose();
    let loader = Loader::new().encoding(encoding.map_err(|cause| Error::new_err(cause.to_string()))?);
    let text =
        |text: &Bound<'_, PyAny>| Ok::<_, PyErr>(Document::new(text.cast::<PyString>()?)?.text().to_owned());
    let path = || origin.extract::<PathBuf>();
    let read: Box<dyn FnOnce() -> Result<Source, wspan_syntax::Error> + Send> = match kind {
        "patterns" => origin
            .try_iter()?
            .map(|it| text(&it?))
            .collect::<PyResult<Vec<_>>>()
            .map(|all| Box::new(move || loader.patterns(all)))?,
        "rules" => text(origin).map(|text| Box::new(move || loader.rules(&text)))?,
        "rules_file" => path().map(|path| Box::new(move || loader.rules_file(path)))?,
        "automaton_file" => path().map(|path| Box::new(move || loader.automaton_file(path)))?,
        _ => return Err(Error::new_err(format!("unknown kind of query `{kind}`"))),
    };
    job::run(py, Length::Unknown, move |_| {
        let source = read().and_then(|source| extras.add_to(source)).map_err(raised)?;
        serde_json::to_string(&source).map_err(|cause| Error::new_err(cause.to_string()))
    })?
}

impl Extras {
    fn add_to(self, source: Source) -> Result<Source, wspan_syntax::Error> {
        let source = self
            .dictionaries
            .iter()
            .try_fold(source, |source, (name, path)| source.with_dictionary(name, path))?;
        let source = self.files.iter().fold(source, |source, (name, text)| source.with_file(name, text));
        let source = self
            .definitions
            .iter()
            .try_fold(source, |source, definition| source.with_definition(definition))?
            .with_rules(self.rules);
        let source = if self.ignore_case { source.ignore_case() } else { source };
        Ok(if self.both_strands { source.both_strands() } else { source })
    }
}
