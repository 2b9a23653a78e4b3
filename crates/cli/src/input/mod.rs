//! From paths to documents. [`Jobs`] cuts the inputs into units of work, and a [`Reader`] turns each into the
//! text of documents.

mod documents;
mod jobs;
mod json;
mod lines;
mod parts;
mod reader;
mod source;
mod walk;

use std::{fmt, ops::Range, sync::Arc, thread};

pub(crate) use jobs::{Job, Jobs};
pub(crate) use lines::LineIndex;
pub(crate) use reader::Reader;
use walk::Root;
use wspan_decode::Encoding;
use wspan_dynamic::{Limit, Query, Task};

use crate::{arguments::InputArguments, halt::Halt};

/// What to read, and how.
pub(crate) struct Inputs {
    roots: Vec<Root>,
    by_line: bool,
    field: Option<String>,
    sequences: bool,
    encoding: Option<Encoding>,
    threads: usize,
    query: &'static Query,
    /// Whether a document without rows adds nothing to the output.
    pub(crate) skips: bool,
    /// The unit of all buffers, in bytes.
    pub(crate) piece: usize,
    /// Set if a large file may be cut into parts.
    cutting: Option<Cutting>,
}

/// The task for which a document is cut, and what a part must know of the text before it.
pub(crate) struct Cutting {
    pub(crate) task: Task,
    pub(crate) count_lines: bool,
    pub(crate) count_letters: bool,
}

impl Inputs {
    pub(crate) fn new(arguments: InputArguments, query: &'static Query) -> Result<Self, Halt> {
        Ok(Self {
            roots: Root::all(arguments.paths)?,
            by_line: arguments.lines || arguments.field.is_some(),
            field: arguments.field,
            sequences: arguments.sequences,
            encoding: arguments.encoding,
            threads: arguments.threads,
            query,
            skips: false,
            piece: arguments.piece_bytes.get(),
            cutting: None,
        })
    }

    /// Lets threads share a large document.
    pub(crate) fn allow_parts(&mut self, cutting: Cutting) {
        // Under a small limit on memory, the threads' own buffers would take most of it.
        let has_room = || self.query.limits().get(Limit::Memory) / 32 >= self.stride();
        self.cutting = (!self.by_line && !self.query.variables().is_empty() && has_room()).then_some(cutting);
    }

    /// About a part's own bytes.
    fn stride(&self) -> usize {
        self.piece.saturating_mul(4)
    }

    fn cutting_for(&self, size: u64) -> Option<&Cutting> {
        self.cutting.as_ref().filter(|_| size / 4 >= self.stride() as u64)
    }

    pub(crate) fn several_files(&self) -> bool {
        self.roots.len() > 1 || self.roots.iter().any(Root::is_folder)
    }

    pub(crate) fn several_documents(&self) -> bool {
        self.by_line || self.sequences || self.several_files()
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
            Some(size) if self.by_line || self.sequences => size > self.piece as u64,
            Some(size) => self.cutting_for(size).is_some(),
            None => self.by_line || self.sequences,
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
    /// The identifier of the record, if each is a document.
    pub(crate) record: Option<Arc<str>>,
}

impl Origin {
    pub(crate) fn of_file(file: Arc<str>) -> Self {
        Self { file, line: None, record: None }
    }

    /// Its name without its line.
    pub(crate) fn name(&self) -> &Arc<str> {
        self.record.as_ref().unwrap_or(&self.file)
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

/// The place of a text within its document.
#[derive(Clone)]
pub(crate) struct Part {
    /// The offset of its first byte.
    pub(crate) offset: usize,
    /// The same as it is printed: in letters, if those are counted.
    pub(crate) letters: usize,
    /// The number of its first line.
    pub(crate) line: u64,
    /// The rows that start here, counted from its first byte, belong to it. The rest is context.
    pub(crate) own: Range<usize>,
}

impl Part {
    pub(crate) const WHOLE: Self = Self { offset: 0, letters: 0, line: 1, own: 0..usize::MAX };
}
