//! One ranking of all rows of several documents.
//!
//! A document with few rows gives them all at once and is dropped. Any other stays, with its search paused.

use std::{
    cmp::{Ordering, Reverse},
    collections::BinaryHeap,
    mem,
};

use wspan_dynamic::{Cursor, Limit, Limits, Rows, Weight};

use super::{
    Capture, Request,
    whole::{Whole, WholeWorker},
};
use crate::{
    halt::Halt,
    input::Origin,
    output::Speller,
    pipeline::{self, Outlet, Sink},
};

/// The bytes of rows that a document may give at once.
const EAGER: usize = 16 << 10;

pub(super) enum Entry {
    Row(Vec<u8>),
    /// A search that stands at a row of the entry's weight.
    Paused(Box<Search>),
    /// A search failed after a row of the entry's weight, so no worse row is known to be next.
    Failed(Halt),
}

pub(super) struct Search {
    origin: Origin,
    text: String,
    rows: Rows,
    speller: Speller,
}

/// The spelled rows, best first.
pub(super) fn rank(request: &'static Request, limits: Limits) -> Result<Merge, Halt> {
    let new_worker = move || Whole::new(Starting { request, entries: Vec::new(), size: 0 });
    let merge = Merge { heap: BinaryHeap::new(), limits };
    let (merge, outcome) = pipeline::run(&request.inputs, request.console, new_worker, merge);
    outcome.map(|()| merge)
}

struct Starting {
    request: &'static Request,
    entries: Vec<(Weight, Entry)>,
    size: usize,
}

impl WholeWorker for Starting {
    type Parcel = Vec<(Weight, Entry)>;

    fn document(
        &mut self,
        origin: &Origin,
        text: &mut String,
        _: &Outlet<'_, Self::Parcel>,
    ) -> Result<(), Halt> {
        let mut rows = self.request.query.rows(text, &self.request.task)?;
        if !rows.advance()? {
            return Ok(());
        }
        let mut speller = Speller::new(&self.request.layout);
        Capture::begin(&mut speller, origin, text);
        let enough = self.size + EAGER;
        while self.size < enough {
            let ((row, size), weight) = (speller.capture(&rows, text), rows.weight());
            self.entries.push((weight.clone(), Entry::Row(row)));
            self.size += size;
            match rows.advance() {
                Ok(true) => continue,
                Ok(false) => {}
                Err(error) => self.entries.push((weight, Entry::Failed(Halt::from(error).at(origin)))),
            }
            return Ok(());
        }
        let search = Search { origin: origin.clone(), text: mem::take(text), rows, speller };
        self.entries.push((search.rows.weight(), Entry::Paused(Box::new(search))));
        Ok(())
    }

    fn flush(&mut self, outlet: &Outlet<'_, Self::Parcel>) -> Result<(), Halt> {
        if self.entries.is_empty() {
            Ok(())
        } else {
            outlet.send(mem::take(&mut self.entries), mem::take(&mut self.size))
        }
    }
}

pub(super) struct Merge {
    heap: BinaryHeap<Queued>,
    limits: Limits,
}

/// An entry under its weight and, for ties, its place in the input.
struct Queued((Weight, Reverse<usize>), Entry);

impl Sink for Merge {
    type Parcel = Vec<(Weight, Entry)>;

    fn take(&mut self, entries: Self::Parcel) -> Result<(), Halt> {
        for (weight, entry) in entries {
            self.heap.push(Queued((weight, Reverse(self.heap.len())), entry));
        }
        let held = self.limits.check(Limit::Rows, self.heap.len());
        held.map_err(|error| {
            Halt::Failed(format!(
                "{error}\nhint: ask for fewer with --top, or raise the limit with --max-rows"
            ))
        })
    }
}

impl Iterator for Merge {
    type Item = Result<Vec<u8>, Halt>;

    fn next(&mut self) -> Option<Self::Item> {
        let Queued((weight, place), entry) = self.heap.pop()?;
        let mut search = match entry {
            Entry::Row(row) => return Some(Ok(row)),
            Entry::Failed(halt) => return Some(Err(halt)),
            Entry::Paused(search) => search,
        };
        let (row, _) = search.speller.capture(&search.rows, &search.text);
        match search.rows.advance() {
            Ok(true) => self.heap.push(Queued((search.rows.weight(), place), Entry::Paused(search))),
            Ok(false) => {}
            Err(error) => {
                self.heap.push(Queued((weight, place), Entry::Failed(Halt::from(error).at(&search.origin))))
            }
        }
        Some(Ok(row))
    }
}

impl Ord for Queued {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Queued {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Queued {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Queued {}
