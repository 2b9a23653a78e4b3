//! From paths to documents. [`Jobs`] cuts the inputs into units of work, and a [`Reader`] turns each into the
//! text of documents.

mod compression;
mod jobs;
mod json;
mod lines;
mod reader;
mod source;
mod walk;

use std::{fmt, ops::Range, sync::Arc, thread};

pub(crate) use jobs::{Job, Jobs};
pub(crate) use lines::LineIndex;
pub(crate) use reader::Reader;
use walk::Root;
use wspan_decode::Encoding;
use wspan_dynamic::Limits;

use crate::{arguments::InputArguments, halt::Halt};

/// What to read, and how.
pub(crate) struct Inputs {
    roots: Vec<Root>,
    by_line: bool,
    field: Option<String>,
    encoding: Option<Encoding>,
    threads: usize,
    limits: &'static Limits,
    /// The unit of all buffers, in bytes.
    pub(crate) piece: usize,
    /// Set if a large file may be cut into parts.
    cutting: Option<Cutting>,
}

#[derive(Clone, Copy)]
struct Cutting {
    /// The bytes of context that a part needs on either side.
    reach: usize,
    /// A part's own bytes.
    stride: usize,
    count_lines: bool,
}

impl Inputs {
    pub(crate) fn new(arguments: InputArguments, limits: &'static Limits) -> Result<Self, Halt> {
        Ok(Self {
            roots: Root::all(arguments.paths)?,
            by_line: arguments.lines || arguments.field.is_some(),
            field: arguments.field,
            encoding: arguments.encoding,
            threads: arguments.threads,
            limits,
            piece: arguments.piece_bytes.get(),
            cutting: None,
        })
    }

    /// Lets threads share a large file, for a query whose rows depend on no text beyond `reach`.
    pub(crate) fn allow_parts(&mut self, reach: impl FnOnce() -> Option<usize>, count_lines: bool) {
        let may_be_large = |root: &Root| root.is_folder() || root.size() > Some(self.piece as u64);
        let Some(reach) = (!self.by_line && self.roots.iter().any(may_be_large)).then(reach).flatten() else {
            return;
        };
        // Context is scanned twice, so it must be a small share of a part.
        let stride = self.piece.saturating_mul(2).max(reach.saturating_mul(16));
        self.cutting = (stride <= 4 << 20).then_some(Cutting { reach, stride, count_lines });
    }

    fn cutting_for(&self, size: u64) -> Option<Cutting> {
        self.cutting.filter(|cutting| size >= 4 * cutting.stride as u64)
    }

    pub(crate) fn several_files(&self) -> bool {
        self.roots.len() > 1 || self.roots.iter().any(Root::is_folder)
    }

    pub(crate) fn several_documents(&self) -> bool {
        self.by_line || self.several_files()
    }

    /// Whether a read may wait for a long time.
    pub(crate) fn any_live(&self) -> bool {
        self.roots.iter().any(Root::is_live)
    }

    /// The bytes to read, if they are known beforehand.
    pub(crate) fn size(&self) -> Option<u64> {
        self.roots.iter().map(Root::size).sum()
    }

    /// The threads that there is work for.
    pub(crate) fn threads(&self) -> usize {
        let divisible = match self.size() {
            Some(size) if self.by_line => size > self.piece as u64,
            Some(size) => self.cutting_for(size).is_some(),
            None => self.by_line,
        };
        if self.threads == 1 || !(divisible || self.several_files()) {
            return 1;
        }
        let processors = thread::available_parallelism().map_or(1, usize::from);
        // Further threads would add buffers and no speed.
        if self.threads == 0 { processors } else { self.threads.min(4 * processors) }
    }
}

/// Where a document comes from. It prints as the document's name.
#[derive(Clone)]
pub(crate) struct Origin {
    pub(crate) file: Arc<str>,
    /// The line of the file, if each is a document.
    pub(crate) line: Option<u64>,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

/// The place of a text within its document.
#[derive(Clone)]
pub(crate) struct Part {
    /// The offset of its first byte.
    pub(crate) offset: usize,
    /// The number of its first line.
    pub(crate) line: u64,
    /// The rows that start here, counted from its first byte, belong to it. The rest is context.
    pub(crate) own: Range<usize>,
}

impl Part {
    pub(crate) const WHOLE: Self = Self { offset: 0, line: 1, own: 0..usize::MAX };
}
