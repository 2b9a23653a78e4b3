//! The lazy iterator over rows, which lets go of the GIL once a batch.

use std::{
    mem,
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use pyo3::{exceptions::PyValueError, prelude::*};
use wspan_dynamic::Error;

use crate::{
    error::raised,
    job::{Cancellation, Job, Length},
    row::{Annotation, Origin, Row},
    scan::{Scan, Step},
};

/// A batch holds four times the rows of the one before, so little is done for a caller who stops early.
const GROWTH: usize = 4;
const LARGEST_BATCH: usize = 1 << 15;
/// How long a row that is found waits for others.
const PATIENCE: Duration = Duration::from_millis(20);
/// Listing a row costs less than reading the clock. Searching for one does not.
const LISTED_BETWEEN_CLOCKS: usize = 64;

/// Rows without Python objects.
#[derive(Default)]
struct Batch {
    /// The cells of one row after those of another.
    spans: Vec<wspan::Span>,
    /// Each run of rows with one weight, and the number of the row after it.
    runs: Vec<(Arc<Annotation>, usize)>,
}

/// All that a worker needs to make the next batch.
struct Producer {
    scan: Scan,
    origin: Arc<Origin>,
    size: usize,
    /// The rows that the caller may still want.
    wanted: usize,
}

enum State {
    Ready(Box<Producer>),
    /// The wait was interrupted. The job goes on, so that no row is lost.
    Running(Job<(Batch, State)>),
    /// The error is raised after the rows that came before it.
    Failed(Error),
    Done,
}

impl Producer {
    fn produce(mut self: Box<Self>, cancellation: &Cancellation) -> (Batch, State) {
        let (mut batch, mut count, start) = (Batch::default(), 0, Instant::now());
        let between_clocks = if matches!(self.scan, Scan::Pieces { .. }) { LISTED_BETWEEN_CLOCKS } else { 1 };
        let text = self.origin.document.text();
        while count < self.size.min(self.wanted) {
            match self.scan.step(text) {
                Ok(Step::Row(row)) => {
                    count += 1;
                    batch.spans.extend_from_slice(row.cells());
                    let weight = row.weight_text();
                    match batch.runs.last_mut() {
                        Some((annotation, end)) if *annotation.weight == *weight => *end = count,
                        _ => {
                            let annotation =
                                Annotation { origin: self.origin.clone(), weight: weight.into() };
                            batch.runs.push((Arc::new(annotation), count));
                        }
                    }
                    if count & (between_clocks - 1) != 0 {
                        continue;
                    }
                }
                Ok(Step::Pause) => {}
                Ok(Step::End) => return (batch, State::Done),
                Err(error) => return (batch, State::Failed(error)),
            }
            if cancellation.is_set() || count > 0 && start.elapsed() > PATIENCE {
                break;
            }
        }
        self.wanted -= count;
        self.size = (self.size * GROWTH).min(LARGEST_BATCH);
        (batch, if self.wanted == 0 { State::Done } else { State::Ready(self) })
    }
}

struct Progress {
    batch: Batch,
    /// The next row of the batch, and the run that it is in.
    row: usize,
    run: usize,
    state: State,
    length: Length,
    /// Outlives the producer, so that the document is dropped with the GIL at hand.
    _origin: Arc<Origin>,
}

impl Progress {
    #[inline]
    fn take_row(&mut self) -> Option<Row> {
        let (annotation, end) = self.batch.runs.get(self.run)?;
        let width = annotation.origin.columns.names().len();
        let cells = self.batch.spans[self.row * width..][..width].into();
        self.row += 1;
        self.run += usize::from(self.row == *end);
        Some(Row { annotation: annotation.clone(), cells })
    }

    /// Moves towards the next batch, unless there is none.
    fn refill(&mut self, py: Python<'_>) -> PyResult<bool> {
        // A consumer written in C, such as `list`, never looks for signals itself.
        py.check_signals()?;
        (self.batch, self.row, self.run) = (Batch::default(), 0, 0);
        match mem::replace(&mut self.state, State::Done) {
            State::Ready(producer) if self.length == Length::Brief => {
                (self.batch, self.state) = py.detach(|| producer.produce(&Cancellation::default()));
            }
            State::Ready(producer) => {
                self.state = State::Running(Job::start(|cancellation| producer.produce(cancellation))?);
            }
            State::Running(mut job) => {
                (self.batch, self.state) = job.wait(py).inspect_err(|_| self.state = State::Running(job))?;
            }
            State::Failed(error) => return Err(raised(error)),
            State::Done => return Ok(false),
        }
        Ok(true)
    }
}

/// A lazy iterator over the rows of a query on a document.
#[pyclass(module = "wspan._native", frozen)]
pub(crate) struct Rows(Mutex<Progress>);

impl Rows {
    /// At most `limit` rows. No work goes into a later one, which might be past a search's budget.
    pub(crate) fn new(scan: Scan, origin: Origin, length: Length, limit: Option<usize>) -> Self {
        let first = if matches!(scan, Scan::Pieces { .. }) { 512 } else { 1 };
        let size = limit.map_or(first, |limit| limit.min(LARGEST_BATCH));
        let origin = Arc::new(origin);
        let producer =
            Producer { scan, origin: Arc::clone(&origin), size, wanted: limit.unwrap_or(usize::MAX) };
        let state = State::Ready(Box::new(producer));
        Self(Mutex::new(Progress { batch: Batch::default(), row: 0, run: 0, state, length, _origin: origin }))
    }
}

#[pymethods]
impl Rows {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Row>> {
        let mut progress =
            self.0.try_lock().map_err(|_| PyValueError::new_err("the iterator is already running"))?;
        loop {
            if let Some(row) = progress.take_row() {
                return Ok(Some(row));
            }
            if !progress.refill(py)? {
                return Ok(None);
            }
        }
    }
}
