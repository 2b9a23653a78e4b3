//! Runs a query on each text of an Arrow column, in parallel.

mod column;
mod output;
mod stream;

use std::{
    cmp::Reverse,
    collections::BTreeMap,
    sync::atomic::{AtomicBool, AtomicUsize, Ordering},
    thread,
};

use arrow_array::{RecordBatch, RecordBatchReader};
use pyo3::{exceptions::PyKeyError, prelude::*};
use wspan_dynamic::{Cursor, Query, Task, Weight};

pub(crate) use self::stream::Batches;
use self::{column::Column, output::Output};
use crate::{
    document::LetterIndex,
    error::{Error, raised_at},
    job::{self, Cancellation, Length},
    scan::{Scan, Step},
};

/// The bytes of input that are read ahead and shared out among the threads.
const ROUND: usize = 1 << 26;
/// Texts differ in cost, so each thread takes several shares of a round, one after another.
const SHARES_PER_THREAD: usize = 8;
const SMALLEST_SHARE: usize = 1 << 14;

/// A text, and the index of its row in the table.
type Source<'a> = (usize, &'a str);

/// The best rows so far. The key orders them: by weight, then by source row, then as that row ranked them.
type Best = BTreeMap<(Reverse<Weight>, usize, usize), Vec<(usize, usize, String)>>;

/// What a part of the table yields: batches, or for a top k its best rows.
#[derive(Default)]
struct Found {
    batches: Vec<RecordBatch>,
    best: Best,
}

impl Found {
    fn append(&mut self, later: Self, top: Option<usize>) {
        self.batches.extend(later.batches);
        self.best.extend(later.best);
        while top.is_some_and(|k| self.best.len() > k) {
            self.best.pop_last();
        }
    }
}

#[derive(Clone)]
pub(crate) struct Extraction {
    pub(crate) query: Query,
    pub(crate) task: Task,
    pub(crate) top: Option<usize>,
    pub(crate) threads: usize,
}

impl Extraction {
    pub(crate) fn run(self, table: &Bound<'_, PyAny>, name: &str) -> PyResult<Batches> {
        let (py, mut reader) = (table.py(), stream::import(table)?);
        let schema = reader.schema();
        let index = schema.index_of(name).map_err(|_| {
            let names: Vec<_> = schema.fields().iter().map(|field| field.name().as_str()).collect();
            PyKeyError::new_err(format!("there is no column `{name}`; the columns are {}", names.join(", ")))
        })?;
        let (mut found, mut first_row, mut ended) = (Found::default(), 0, false);
        while !ended {
            let (mut columns, mut bytes) = (Vec::new(), 0);
            while bytes < ROUND && !ended {
                py.check_signals()?;
                match py.detach(|| reader.next()).transpose().map_err(stream::unreadable)? {
                    Some(batch) => {
                        let column = Column::new(batch.column(index), name)?;
                        bytes += column.bytes();
                        columns.push((first_row, column));
                        first_row += batch.num_rows();
                    }
                    None => ended = true,
                }
            }
            let this = self.clone();
            found.append(job::run(py, Length::Unknown, move |it| this.round(&columns, it))??, self.top);
        }
        job::run(py, Length::Unknown, move |_| {
            let mut output = Output::new(&self.query);
            for ((Reverse(weight), row, _), spans) in found.best {
                output.push(
                    row,
                    &weight.to_string(),
                    spans.iter().map(|(start, end, text)| (*start, *end, &**text)),
                );
            }
            let schema = output.schema();
            found.batches.extend(output.finish());
            Batches::new(schema, found.batches)
        })
    }

    /// The rows of these columns, each of which comes with the index of its first row.
    fn round(&self, columns: &[(usize, Column)], cancellation: &Cancellation) -> PyResult<Found> {
        let mut sources = Vec::new();
        for (first_row, column) in columns {
            for (row, bytes) in (*first_row..).zip(column.values()) {
                let text = bytes.map(str::from_utf8).transpose();
                let text =
                    text.map_err(|cause| Error::new_err(format!("row {row} is not UTF-8: {cause}")))?;
                sources.extend(text.map(|text| (row, text)));
            }
        }
        let shares = shares(&sources, self.threads.saturating_mul(SHARES_PER_THREAD));
        let (next, failed) = (AtomicUsize::new(0), AtomicBool::new(false));
        // A share that is begun is finished, so the error that is raised is that of the first row to fail.
        let work = || {
            let mut results = Vec::new();
            while !failed.load(Ordering::Relaxed) {
                let number = next.fetch_add(1, Ordering::Relaxed);
                let Some(share) = shares.get(number) else { break };
                let result = self.share(share, cancellation);
                failed.fetch_or(result.is_err(), Ordering::Relaxed);
                results.push((number, result));
            }
            results
        };
        let mut results = thread::scope(|scope| {
            // If the system has no more threads to give, fewer do the work.
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
            let others: Vec<_> = (1..self.threads.min(shares.len())).map_while(spawn).collect();
            let mut results = work();
            for other in others {
                results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            results
        });
        results.sort_by_key(|result| result.0);
        let mut found = Found::default();
        for (_, result) in results {
            found.append(result?, self.top);
        }
        Ok(found)
    }

    fn share(&self, sources: &[Source], cancellation: &Cancellation) -> PyResult<Found> {
        let (mut scan, mut output) = (Scan::new(&self.query, &self.task), Output::new(&self.query));
        let mut best = Best::new();
        for &(row, text) in sources {
            scan.reset();
            let (mut index, mut rank) = (None, 0);
            while self.top.is_none_or(|k| rank < k) {
                if cancellation.is_set() {
                    return Ok(Found::default());
                }
                let cursor =
                    match scan.step(text).map_err(|error| raised_at(&format!("row {row}: "), error))? {
                        Step::Row(cursor) => cursor,
                        Step::Pause => continue,
                        Step::End => break,
                    };
                let spans = fields(cursor, text, index.get_or_insert_with(|| LetterIndex::new(text)));
                let Some(k) = self.top else {
                    output.push(row, cursor.weight_text(), spans);
                    continue;
                };
                let key = (Reverse(cursor.weight()), row, rank);
                if best.len() == k {
                    if best.last_key_value().is_some_and(|(worst, _)| *worst < key) {
                        break;
                    }
                    best.pop_last();
                }
                best.insert(key, spans.map(|(start, end, text)| (start, end, text.to_owned())).collect());
                rank += 1;
            }
        }
        Ok(Found { batches: output.finish(), best })
    }
}

/// The indices and the text of each span of a row.
fn fields<'a>(
    cursor: &'a dyn Cursor,
    text: &'a str,
    index: &'a LetterIndex,
) -> impl Iterator<Item = (usize, usize, &'a str)> {
    (cursor.spans().iter())
        .map(|span| (index.letter(text, span.start()), index.letter(text, span.end()), &text[span.range()]))
}

/// About `count` runs of the sources with about as much text each.
fn shares<'a>(sources: &'a [Source<'a>], count: usize) -> Vec<&'a [Source<'a>]> {
    let cost = |source: &Source| source.1.len() + 1;
    let (size, mut taken) = ((sources.iter().map(cost).sum::<usize>() / count).max(SMALLEST_SHARE), 0);
    let ends_share = |source: &Source| {
        taken += cost(source);
        let full = taken >= size;
        if full {
            taken = 0;
        }
        full
    };
    sources.split_inclusive(ends_share).collect()
}
