//! Turns the engine's offsets, in bytes, into indices of a `str`, in letters, and back.

use pyo3::{exceptions::PyUnicodeEncodeError, prelude::*, pybacked::PyBackedStr, types::PyString};
use wspan::vset::{LetterIndex, once::Once};

/// A `str`, or the part of one that an unpickled row has kept.
pub(crate) struct Document {
    /// It is there until the document is dropped.
    text: Option<PyBackedStr>,
    /// The index at which `text` starts in the whole `str`.
    origin: usize,
    ascii: bool,
    index: Once<LetterIndex>,
}

impl Drop for Document {
    /// Without the GIL, PyO3 would put the `str` on a list behind a lock, which a `fork` may find taken.
    /// Callers outlive their workers' shares of a document, so that a worker seldom has to wait for the GIL here.
    fn drop(&mut self) {
        Python::try_attach(|_| self.text = None);
    }
}

impl Document {
    pub(crate) fn new(text: &Bound<'_, PyString>) -> PyResult<Self> {
        Self::part(text, 0)
    }

    pub(crate) fn part(string: &Bound<'_, PyString>, origin: usize) -> PyResult<Self> {
        let text = PyBackedStr::try_from(string.clone()).or_else(|error| {
            if error.is_instance_of::<PyUnicodeEncodeError>(string.py()) {
                let reason = "a lone surrogate is no letter; decode the text with errors=\"replace\"";
                error.value(string.py()).setattr("reason", reason)?;
            }
            Err(error)
        })?;
        Ok(Self {
            ascii: string.code_point_len()? == text.len(),
            text: Some(text),
            origin,
            index: Once::new(),
        })
    }

    pub(crate) fn text(&self) -> &str {
        self.text.as_deref().unwrap_or_default()
    }

    /// The index in the `str` of the letter that starts at this byte.
    #[inline]
    pub(crate) fn letter(&self, byte: usize) -> usize {
        if self.ascii {
            return self.origin + byte;
        }
        self.origin + self.index.get_or_init(|| LetterIndex::new(0, self.text())).letters_before(byte)
    }

    /// The byte at which the letter with this index starts, if it is in the text or right after it.
    pub(crate) fn byte(&self, letter: usize) -> Option<usize> {
        let (letter, length) = (letter.checked_sub(self.origin)?, self.text().len());
        if self.ascii {
            return (letter <= length).then_some(letter);
        }
        self.text().char_indices().map(|(byte, _)| byte).chain([length]).nth(letter)
    }
}
