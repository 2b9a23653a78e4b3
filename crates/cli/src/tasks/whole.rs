//! Gathers each document for a task that needs all of it at once.

use wspan_dynamic::{Limits, Query, memory::Held};

use crate::{
    halt::Halt,
    input::{Origin, Part},
    pipeline::{Outlet, Worker},
};

pub(super) trait WholeWorker {
    type Parcel: Send + 'static;

    /// It may take the text.
    fn document(
        &mut self,
        origin: &Origin,
        text: &mut String,
        outlet: &Outlet<'_, Self::Parcel>,
    ) -> Result<(), Halt>;
    fn flush(&mut self, outlet: &Outlet<'_, Self::Parcel>) -> Result<(), Halt>;
}

pub(super) struct Whole<W> {
    text: String,
    held: Held,
    limits: &'static Limits,
    worker: W,
}

impl<W> Whole<W> {
    pub(super) fn new(query: &'static Query, worker: W) -> Self {
        Self { text: String::new(), held: Held::default(), limits: query.limits(), worker }
    }
}

impl<W: WholeWorker> Worker for Whole<W> {
    type Parcel = W::Parcel;

    fn begin(&mut self, _: &Origin, _: Part) {
        self.text.clear();
        if self.text.capacity() == 0 {
            self.held = Held::default();
        }
    }

    fn push(&mut self, text: &str, _: &Outlet<'_, W::Parcel>) -> Result<(), Halt> {
        self.held.reserve_text(&mut self.text, text.len(), self.limits)?;
        self.text.push_str(text);
        Ok(())
    }

    fn end(&mut self, origin: &Origin, outlet: &Outlet<'_, W::Parcel>) -> Result<(), Halt> {
        self.worker.document(origin, &mut self.text, outlet)
    }

    fn flush(&mut self, outlet: &Outlet<'_, W::Parcel>) -> Result<(), Halt> {
        self.worker.flush(outlet)
    }
}
