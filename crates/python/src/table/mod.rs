//! Runs a query on each text of an Arrow column, in parallel.

mod column;
mod output;
mod stream;

use std::borrow::Cow;

use arrow_array::{ArrayReader, cast::AsArray};
use arrow_schema::DataType;
use pyo3::{
    exceptions::{PyKeyError, PyTypeError},
    prelude::*,
};
use wspan::{
    parallel,
    vset::{LetterIndex, Tuple},
};
use wspan_dynamic::{Best, Query, Task, Weight};

pub(crate) use self::stream::Batches;
use self::{
    column::Column,
    output::{Finished, Output},
};
use crate::{
    error::{Error, raised, raised_at},
    job::{self, Cancellation, Length},
    scan::{self, Scan, Step},
};

/// The bytes of input that are read ahead and shared out among the threads.
const ROUND: usize = 1 << 26;

/// A text, and the index of its row in the table.
type Source<'a> = (usize, Cow<'a, str>);

/// One of the best rows so far: the index of its text, its weight, its cells, and the indices and the text of each span.
type Leader = (usize, Weight, Tuple, Vec<Option<(usize, usize, Cow<'static, str>)>>);

/// What a part of the table yields.
enum Found {
    Rows(Vec<Finished>),
    Best(Box<Best<Leader>>),
}

impl Found {
    fn fork(&self) -> Self {
        match self {
            Self::Rows(_) => Self::Rows(Vec::new()),
            Self::Best(best) => Self::Best(Box::new(best.fork())),
        }
    }

    fn append(&mut self, later: Self) -> PyResult<()> {
        match (self, later) {
            (Self::Rows(rows), Self::Rows(later)) => rows.extend(later),
            (Self::Best(best), Self::Best(later)) => best.append(*later).map_err(raised)?,
            _ => unreachable!("a fork is of the same kind"),
        }
        Ok(())
    }
}

#[derive(Clone)]
pub(crate) struct Extraction {
    pub(crate) query: Query,
    pub(crate) task: Task,
    pub(crate) top: Option<usize>,
    /// On Spark: the number of the partition, and of its rows before this table. Bytes that are not UTF-8 are then read
    /// as Spark reads them.
    pub(crate) partition: Option<(usize, usize)>,
    /// With 0, there is one for each processor.
    pub(crate) threads: usize,
}

impl Extraction {
    pub(crate) fn run(self, table: &Bound<'_, PyAny>, name: &str) -> PyResult<Batches> {
        let (py, mut reader) = (table.py(), stream::import(table)?);
        let DataType::Struct(fields) = reader.field().data_type().clone() else {
            return Err(PyTypeError::new_err("expected a table, and not one column"));
        };
        let index = fields.iter().position(|field| field.name() == name).ok_or_else(|| {
            let names: Vec<_> = fields.iter().map(|field| field.name().as_str()).collect();
            PyKeyError::new_err(format!("there is no column `{name}`; the columns are {}", names.join(", ")))
        })?;
        let best = self.top.map(|k| self.query.best(k)).transpose().map_err(raised)?;
        let mut found = best.map_or(Found::Rows(Vec::new()), |best| Found::Best(Box::new(best)));
        let (mut first_row, mut ended) = (0, false);
        while !ended {
            let (mut columns, mut bytes) = (Vec::new(), 0);
            while bytes < ROUND && !ended {
                py.check_signals()?;
                match py.detach(|| reader.next()).transpose().map_err(stream::unreadable)? {
                    Some(batch) => {
                        let column = Column::new(batch.as_struct().column(index), name)?.within(&batch);
                        bytes += column.bytes();
                        columns.push((first_row, column));
                        first_row += batch.len();
                    }
                    None => ended = true,
                }
            }
            let this = self.clone();
            found = job::run(py, Length::Unknown, move |it| this.round(&columns, found, it))??;
        }
        job::run(py, Length::Unknown, move |_| {
            let mut output = Output::new(&self.query)?;
            let schema = output.schema();
            let parts = match found {
                Found::Rows(parts) => parts,
                Found::Best(best) => {
                    for (row, weight, cells, spans) in best.into_rows() {
                        output.push(row, &weight.to_string(), &cells, spans.into_iter()).map_err(raised)?;
                    }
                    vec![output.finish()]
                }
            };
            Ok(Batches::new(schema, parts.into_iter().flat_map(|part| part.batches).collect()))
        })?
    }

    /// Adds the rows of these columns, each of which comes with the index of its first row.
    fn round(
        &self,
        columns: &[(usize, Column)],
        mut found: Found,
        cancellation: &Cancellation,
    ) -> PyResult<Found> {
        let mut sources = Vec::new();
        for (first_row, column) in columns {
            for (row, bytes) in (*first_row..).zip(column.values()) {
                let text = bytes
                    .map(|bytes| {
                        if self.partition.is_some() {
                            Ok(String::from_utf8_lossy(bytes))
                        } else {
                            str::from_utf8(bytes).map(Cow::from)
                        }
                    })
                    .transpose();
                let text =
                    text.map_err(|cause| Error::new_err(format!("row {row} is not UTF-8: {cause}")))?;
                sources.extend(text.map(|text| (row, text)));
            }
        }
        let lengths: Vec<_> = sources.iter().map(|source| source.1.len()).collect();
        let shares = parallel::in_shares(&lengths, self.threads, &|share| {
            let mut own = found.fork();
            match &mut own {
                Found::Rows(rows) => rows.push(self.list(&sources[share], cancellation)?),
                Found::Best(best) => self.select(&sources[share], best, cancellation)?,
            }
            Ok::<_, PyErr>(own)
        })?;
        shares.into_iter().try_for_each(|share| found.append(share)).map(|()| found)
    }

    fn list(&self, sources: &[Source], cancellation: &Cancellation) -> PyResult<Finished> {
        let (mut scan, mut output) = (Scan::new(&self.query, &self.task), Output::new(&self.query)?);
        for &(row, ref text) in sources {
            scan.reset();
            let mut index = None;
            while !cancellation.is_set() {
                let cursor = match scan.step(text).map_err(|error| self.raised_in(row, error))? {
                    Step::Row(cursor) => cursor,
                    Step::Pause => continue,
                    Step::End => break,
                };
                let spans =
                    self.fields(cursor.cells(), text, index.get_or_insert_with(|| LetterIndex::new(0, text)));
                output
                    .push(row, cursor.weight_text(), cursor.cells(), spans)
                    .map_err(|error| self.raised_in(row, error))?;
            }
        }
        Ok(output.finish())
    }

    fn select(
        &self,
        sources: &[Source],
        best: &mut Best<Leader>,
        cancellation: &Cancellation,
    ) -> PyResult<()> {
        let mut search = self.query.top_search(&self.task).map_err(raised)?;
        for &(row, ref text) in sources {
            let mut index = None;
            let mut collector = best.collector(|found| {
                let spans =
                    self.fields(found.spans, text, index.get_or_insert_with(|| LetterIndex::new(0, text)));
                let spans: Vec<_> = spans
                    .map(|span| span.map(|(start, end, text)| (start, end, Cow::from(text.into_owned()))))
                    .collect();
                let bytes =
                    size_of_val(&spans[..]) + spans.iter().flatten().map(|span| span.2.len()).sum::<usize>();
                ((row, self.query.weight_of(&found), found.spans.into(), spans), bytes)
            });
            search.reset();
            for (piece, last) in scan::pieces(text).take_while(|_| !cancellation.is_set()) {
                search.push(piece, last, &mut collector).map_err(|error| self.raised_in(row, error))?;
            }
        }
        Ok(())
    }

    fn raised_in(&self, row: usize, error: impl Into<wspan_dynamic::Error>) -> PyErr {
        let place = self.partition.map_or(format!("row {row}: "), |(partition, before)| {
            format!("row {} of partition {partition}: ", before + row)
        });
        raised_at(&place, error.into())
    }

    /// The indices and the text of each span of a row.
    fn fields<'a>(
        &'a self,
        cells: &'a [wspan::Span],
        text: &'a str,
        index: &'a LetterIndex,
    ) -> impl Iterator<Item = Option<(usize, usize, Cow<'a, str>)>> {
        let columns = self.query.columns();
        let field = move |span: wspan::Span| {
            (
                index.letters_before(span.start()),
                index.letters_before(span.end()),
                columns.as_read(cells, &text[span.range()]),
            )
        };
        columns.spans(cells).iter().map(move |&span| span.is_present().then(|| field(span)))
    }
}
