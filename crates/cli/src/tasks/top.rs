//! The best or first few rows of all documents, without keeping the documents.

use wspan_dynamic::{Cursor, Rows, Weight};

use super::{
    Request,
    whole::{Whole, WholeWorker},
};
use crate::{
    halt::Halt,
    input::{Origin, Part},
    output::Speller,
    pipeline::{self, Outlet, Sink},
};

/// Turns rows into values that outlive their document.
pub(crate) trait Capture {
    type Row: Send + 'static;

    /// Comes before a document's first row.
    fn begin(&mut self, origin: &Origin, text: &str);
    /// The current row, and about how many bytes it takes.
    fn capture(&mut self, rows: &Rows, text: &str) -> (Self::Row, usize);
}

impl Capture for Speller {
    type Row = Vec<u8>;

    fn begin(&mut self, origin: &Origin, text: &str) {
        Speller::begin(self, origin, Part::WHOLE);
        self.push(text);
    }

    fn capture(&mut self, rows: &Rows, text: &str) -> (Vec<u8>, usize) {
        let mut row = Vec::with_capacity(64);
        self.spell(rows, |span| &text[span.range()], &mut row);
        let size = row.capacity();
        (row, size)
    }
}

/// At most `limit` rows, which is not zero. After an error in a search there are none, as any might be wrong.
pub(super) fn select<C: Capture + 'static>(
    request: &'static Request,
    limit: usize,
    new_capture: impl Fn() -> C + Send + Sync + 'static,
) -> Result<Vec<C::Row>, Halt> {
    let new_worker =
        move || Whole::new(Selecting { request, capture: new_capture(), top: Top::new(limit), size: 0 });
    match pipeline::run(&request.inputs, request.console, new_worker, Top::new(limit)) {
        (_, Err(error @ Halt::Failed(_))) => Err(error),
        (mut top, _) => Ok(top.drain().into_iter().map(|(_, row)| row).collect()),
    }
}

/// A row's weight, or nothing if the rows are not ranked. Of equal keys the earlier wins.
type Key = Option<Weight>;

struct Top<R> {
    limit: usize,
    rows: Vec<(Key, R)>,
    /// A key that `limit` rows have reached.
    floor: Option<Key>,
}

impl<R> Top<R> {
    fn new(limit: usize) -> Self {
        Self { limit, rows: Vec::new(), floor: None }
    }

    fn admits(&self, key: &Key) -> bool {
        self.floor.as_ref().is_none_or(|floor| key > floor)
    }

    fn is_complete(&self) -> bool {
        matches!(self.floor, Some(None))
    }

    fn push(&mut self, key: Key, row: R) {
        self.rows.push((key, row));
        if self.rows.len().is_multiple_of(self.limit) {
            self.prune();
            self.floor = self.rows.last().map(|(key, _)| key.clone());
        }
    }

    fn prune(&mut self) {
        self.rows.sort_by(|a, b| b.0.cmp(&a.0));
        self.rows.truncate(self.limit);
    }

    fn drain(&mut self) -> Vec<(Key, R)> {
        self.prune();
        self.floor = None;
        std::mem::take(&mut self.rows)
    }
}

impl<R: Send + 'static> Sink for Top<R> {
    type Parcel = Vec<(Key, R)>;

    fn take(&mut self, rows: Self::Parcel) -> Result<(), Halt> {
        for (key, row) in rows {
            if self.admits(&key) {
                self.push(key, row);
            }
        }
        if self.is_complete() { Err(Halt::Enough) } else { Ok(()) }
    }
}

/// It prunes by its own job's rows alone. With a floor from other threads, whether a search ran out of budget
/// would depend on their timing.
struct Selecting<C: Capture> {
    request: &'static Request,
    capture: C,
    top: Top<C::Row>,
    /// That of the job's largest row.
    size: usize,
}

impl<C: Capture> WholeWorker for Selecting<C> {
    type Parcel = Vec<(Key, C::Row)>;

    fn document(
        &mut self,
        origin: &Origin,
        text: &mut String,
        _: &Outlet<'_, Self::Parcel>,
    ) -> Result<(), Halt> {
        let mut rows = self.request.query.rows(text, &self.request.task)?;
        let mut taken = 0;
        while taken < self.top.limit && rows.advance()? {
            let key = self.request.ranked.then(|| rows.weight());
            if !self.top.admits(&key) {
                break;
            }
            if taken == 0 {
                self.capture.begin(origin, text);
            }
            let (row, size) = self.capture.capture(&rows, text);
            self.top.push(key, row);
            (taken, self.size) = (taken + 1, self.size.max(size));
        }
        if self.top.is_complete() { Err(Halt::Enough) } else { Ok(()) }
    }

    fn flush(&mut self, outlet: &Outlet<'_, Self::Parcel>) -> Result<(), Halt> {
        let rows = self.top.drain();
        let size = rows.len() * std::mem::take(&mut self.size);
        if rows.is_empty() { Ok(()) } else { outlet.send(rows, size) }
    }
}
