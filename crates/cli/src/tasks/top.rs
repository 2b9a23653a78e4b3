//! The best few rows of all documents, which stream by.

use wspan_dynamic::{Best, Top};

use super::Request;
use crate::{
    halt::Halt,
    input::{Origin, Part},
    output::Speller,
    pipeline::{self, Outlet, Sink, Worker},
};

/// The best `count` rows, spelled. After an error in a search there are none, as any might be wrong.
pub(super) fn spelled(request: &'static Request, count: usize) -> Result<Vec<Vec<u8>>, Halt> {
    gather(request, count, move |best| Leading {
        request,
        search: request.top_search(),
        speller: Speller::new(&request.layout),
        best,
    })
}

/// The best `count` of the rows that the workers send. Each is given a fork to fill.
pub(super) fn gather<T: Send + Sync + 'static, W: Worker<Parcel = Best<T>> + 'static>(
    request: &'static Request,
    count: usize,
    new_worker: impl Fn(Best<T>) -> W + Send + Sync + 'static,
) -> Result<Vec<T>, Halt> {
    let best = request.query.best(count)?;
    let root = best.fork();
    let (best, outcome) =
        pipeline::run(&request.inputs, request.console, move || new_worker(root.fork()), best);
    outcome.map(|()| best.into_rows())
}

/// Sends the rows of a job, and leaves an empty fork for the next.
pub(super) fn send<T: Send + 'static>(best: &mut Best<T>, outlet: &Outlet<'_, Best<T>>) -> Result<(), Halt> {
    if best.is_empty() {
        return Ok(());
    }
    let (size, next) = (best.bytes(), best.fork());
    outlet.send(std::mem::replace(best, next), size)
}

impl<T: Send + 'static> Sink for Best<T> {
    type Parcel = Self;

    fn take(&mut self, later: Self) -> Result<(), Halt> {
        Ok(self.append(later)?)
    }
}

struct Leading {
    request: &'static Request,
    search: Box<dyn Top>,
    speller: Speller,
    best: Best<Vec<u8>>,
}

impl Leading {
    fn take(&mut self, text: &str, last: bool) -> Result<(), Halt> {
        let Self { request, search, speller, best } = self;
        speller.forget_before(search.needed_from());
        speller.push(text);
        let mut collector = best.collector(|row| {
            let mut spelled = Vec::with_capacity(64);
            speller.spell(
                row.spans,
                &request.query.weight_of(&row).to_string(),
                |span| row.text(span),
                &mut spelled,
            );
            let size = spelled.capacity();
            (spelled, size)
        });
        Ok(search.push(text, last, &mut collector)?)
    }
}

impl Worker for Leading {
    type Parcel = Best<Vec<u8>>;

    fn begin(&mut self, origin: &Origin, part: Part) {
        self.search.reset();
        self.search.restrict(part.own.clone());
        self.speller.begin(origin, part);
    }

    fn push(&mut self, text: &str, _: &Outlet<'_, Self::Parcel>) -> Result<(), Halt> {
        self.take(text, false)
    }

    fn end(&mut self, _: &Origin, _: &Outlet<'_, Self::Parcel>) -> Result<(), Halt> {
        self.take("", true)
    }

    fn end_with(&mut self, text: &str, _: &Origin, _: &Outlet<'_, Self::Parcel>) -> Result<(), Halt> {
        self.take(text, true)
    }

    /// Nothing is printed before the input ends, and its own rows give the search its floor.
    fn pause(&mut self, _: &Outlet<'_, Self::Parcel>) -> Result<(), Halt> {
        Ok(())
    }

    fn flush(&mut self, outlet: &Outlet<'_, Self::Parcel>) -> Result<(), Halt> {
        send(&mut self.best, outlet)
    }
}
