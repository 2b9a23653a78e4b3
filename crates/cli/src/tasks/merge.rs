//! One ranking of all rows of several documents.
//!
//! A document with few rows gives them all at once and is dropped. Any other stays, with its search paused.

use std::mem;

use wspan_dynamic::{Boxed, Cursor, Limit, Limits, Merge, Rows, memory::Held};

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

/// The bytes of rows that a document may give at once.
const EAGER: usize = 16 << 10;
/// What a row takes besides its spelling: its weight, and its places in the merge.
const ROW: usize = 192;

type Spelled = Result<(Boxed, Vec<u8>), Halt>;

/// The spelled rows, best first.
pub(super) fn rank(request: &'static Request) -> Result<impl Iterator<Item = Result<Vec<u8>, Halt>>, Halt> {
    let new_worker = move || Whole::new(request.query, Starting { request, rankings: Vec::new() });
    let (merge, limits) = (Merge::new(request.query.order()?), request.query.limits());
    let merging = Merging { merge, rows: 0, held: Held::default(), limits };
    let (merging, outcome) = pipeline::run(&request.inputs, request.console, new_worker, merging);
    outcome.map(|()| merging.merge)
}

/// The rows of one document.
struct Ranking {
    ready: std::vec::IntoIter<Spelled>,
    rest: Option<Box<Search>>,
    bytes: usize,
}

struct Search {
    origin: Origin,
    text: String,
    rows: Rows,
    speller: Speller,
}

impl Search {
    /// The row that it stands at.
    fn spell(&mut self) -> (Boxed, Vec<u8>) {
        let Self { text, rows, speller, .. } = self;
        let mut row = Vec::with_capacity(64);
        speller.spell(rows.cells(), rows.weight_text(), |span| &text[span.range()], &mut row);
        (rows.weight().boxed().clone(), row)
    }

    fn next(&mut self) -> Option<Spelled> {
        let advanced = self.rows.advance().map_err(|error| Halt::from(error).at(&self.origin));
        advanced.map(|found| found.then(|| self.spell())).transpose()
    }
}

impl Iterator for Ranking {
    type Item = Spelled;

    fn next(&mut self) -> Option<Spelled> {
        self.ready.next().or_else(|| self.rest.as_mut()?.next())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.ready.len(), self.rest.is_none().then(|| self.ready.len()))
    }
}

struct Starting {
    request: &'static Request,
    rankings: Vec<Ranking>,
}

impl WholeWorker for Starting {
    type Parcel = Vec<Ranking>;

    fn document(
        &mut self,
        origin: &Origin,
        text: &mut String,
        _: &Outlet<'_, Vec<Ranking>>,
    ) -> Result<(), Halt> {
        let mut rows = self.request.query.rows(text, &self.request.task)?;
        if !rows.advance()? {
            return Ok(());
        }
        let mut speller = Speller::new(&self.request.layout);
        speller.begin(origin, Part::WHOLE);
        speller.push(text);
        let mut search = Search { origin: origin.clone(), text: mem::take(text), rows, speller };
        let (mut ready, mut bytes, mut next) = (Vec::new(), 0, Some(Ok(search.spell())));
        while let Some(row) = next {
            bytes += ROW + row.as_ref().map_or(0, |row| row.1.capacity());
            ready.push(row);
            next = if bytes < EAGER { search.next() } else { None };
        }
        let rest = (bytes >= EAGER).then(|| Box::new(search));
        bytes += rest.as_ref().map_or(0, |search| search.text.capacity());
        self.rankings.push(Ranking { ready: ready.into_iter(), rest, bytes });
        Ok(())
    }

    fn flush(&mut self, outlet: &Outlet<'_, Vec<Ranking>>) -> Result<(), Halt> {
        let size = self.rankings.iter().map(|ranking| ranking.bytes).sum();
        if size == 0 { Ok(()) } else { outlet.send(mem::take(&mut self.rankings), size) }
    }
}

struct Merging {
    merge: Merge<Ranking, Vec<u8>, Halt>,
    rows: usize,
    held: Held,
    limits: &'static Limits,
}

impl Sink for Merging {
    type Parcel = Vec<Ranking>;

    fn take(&mut self, rankings: Vec<Ranking>) -> Result<(), Halt> {
        for ranking in rankings {
            self.rows += ranking.ready.len();
            let fits = self
                .limits
                .check(Limit::Rows, self.rows)
                .and_then(|()| self.held.add(ranking.bytes, self.limits));
            fits.map_err(|error| Halt::from(error).or("ask for fewer with --top"))?;
            self.merge.push(ranking)?;
        }
        Ok(())
    }
}
