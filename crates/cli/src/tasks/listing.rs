//! Rows that are printed in the order in which they are found.

use wspan_dynamic::{Cursor, Span, Stream};

use super::{Request, whole::WholeWorker};
use crate::{
    halt::Halt,
    input::{Origin, Part},
    output::{Records, Speller},
    pipeline::{Outlet, Worker},
};

/// Spells rows into a buffer, which it sends when it is full.
struct Spool {
    speller: Speller,
    records: Records,
    capacity: usize,
    /// One thread's jobs come in order, so after so many more rows of its own the output is complete.
    remaining: Option<u64>,
}

impl Spool {
    fn new(request: &'static Request) -> Self {
        // Half a piece fits into a pipe, and needs no fresh pages from the system.
        let capacity = request.inputs.piece / 2;
        Self {
            speller: Speller::new(&request.layout),
            records: Records::default(),
            capacity,
            remaining: request.limit,
        }
    }

    #[inline]
    fn add<'t>(
        &mut self,
        row: &impl Cursor,
        text: impl Fn(Span) -> &'t str,
        outlet: &Outlet<'_, Records>,
    ) -> Result<(), Halt> {
        self.speller.spell(row.cells(), row.weight_text(), text, &mut self.records.bytes);
        self.records.end_row(self.remaining.is_some());
        if let Some(remaining) = &mut self.remaining {
            *remaining -= 1;
            if *remaining == 0 {
                return self.flush(outlet).and(Err(Halt::Enough));
            }
        }
        if self.records.bytes.len() >= self.capacity { self.flush(outlet) } else { Ok(()) }
    }

    /// Adds rows that weigh what `row` does, whose cells come one row after another. There must be no limit.
    fn add_alike<'t>(
        &mut self,
        row: &impl Cursor,
        cells: &[Span],
        text: impl Fn(Span) -> &'t str + Copy,
        outlet: &Outlet<'_, Records>,
    ) -> Result<(), Halt> {
        let (width, weight) = (row.cells().len(), row.weight_text());
        for cells in cells.chunks(256 * width) {
            self.speller.spell_all(cells, weight, text, &mut self.records.bytes);
            self.records.rows += (cells.len() / width) as u64;
            if self.records.bytes.len() >= self.capacity {
                self.flush(outlet)?;
            }
        }
        Ok(())
    }

    fn flush(&mut self, outlet: &Outlet<'_, Records>) -> Result<(), Halt> {
        if self.records.rows == 0 {
            return Ok(());
        }
        let size = self.records.bytes.len() + size_of_val(&*self.records.ends);
        outlet.send(self.records.take(), size)
    }
}

/// The rows of a task that is not ranked, as they settle.
pub(super) struct Listing {
    stream: Stream,
    spool: Spool,
    alike: Vec<Span>,
}

impl Listing {
    pub(super) fn new(request: &'static Request) -> Self {
        let stream =
            request.query.stream(&request.task).ok().flatten().expect("the task is checked, and not ranked");
        Self { stream, spool: Spool::new(request), alike: Vec::new() }
    }

    fn take(&mut self, text: &str) {
        self.spool.speller.forget_before(self.stream.needed_from());
        self.spool.speller.push(text);
        self.stream.push(text);
    }

    fn drain(&mut self, outlet: &Outlet<'_, Records>) -> Result<(), Halt> {
        let Self { stream, spool, alike } = self;
        const KEPT: &str = "a row's text stays until the next push";
        while stream.advance()? {
            spool.add(stream, |span| stream.text(span).expect(KEPT), outlet)?;
            if spool.remaining.is_none()
                && let cells @ [_, ..] = stream.take_alike()
            {
                cells.clone_into(alike);
                spool.add_alike(stream, alike, |span| stream.text(span).expect(KEPT), outlet)?;
            }
        }
        Ok(())
    }
}

impl Worker for Listing {
    type Parcel = Records;

    fn begin(&mut self, origin: &Origin, part: Part) {
        self.stream.reset();
        self.stream.restrict(part.own.clone());
        self.spool.speller.begin(origin, part);
    }

    fn push(&mut self, text: &str, outlet: &Outlet<'_, Records>) -> Result<(), Halt> {
        self.take(text);
        self.drain(outlet)
    }

    fn end(&mut self, _: &Origin, outlet: &Outlet<'_, Records>) -> Result<(), Halt> {
        self.stream.finish();
        self.drain(outlet)
    }

    fn end_with(&mut self, text: &str, origin: &Origin, outlet: &Outlet<'_, Records>) -> Result<(), Halt> {
        self.take(text);
        self.end(origin, outlet)
    }

    fn flush(&mut self, outlet: &Outlet<'_, Records>) -> Result<(), Halt> {
        self.spool.flush(outlet)
    }
}

/// The ranking of one document.
pub(super) struct Searching {
    request: &'static Request,
    spool: Spool,
}

impl Searching {
    pub(super) fn new(request: &'static Request) -> Self {
        Self { request, spool: Spool::new(request) }
    }
}

impl WholeWorker for Searching {
    type Parcel = Records;

    fn document(
        &mut self,
        origin: &Origin,
        text: &mut String,
        outlet: &Outlet<'_, Records>,
    ) -> Result<(), Halt> {
        let mut rows = self.request.query.rows(text, &self.request.task)?;
        self.spool.speller.begin(origin, Part::WHOLE);
        self.spool.speller.push(text);
        while rows.advance()? {
            self.spool.add(&rows, |span| &text[span.range()], outlet)?;
        }
        Ok(())
    }

    fn flush(&mut self, outlet: &Outlet<'_, Records>) -> Result<(), Halt> {
        self.spool.flush(outlet)
    }
}
