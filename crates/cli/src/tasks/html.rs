//! The rows of `--format html`: the best or the first that fit on a page.

use wspan_dynamic::{Best, Cursor, Span, Top, Weight};
use wspan_report::{self as report, Clipper, Options};

use super::{
    Request, top,
    whole::{Whole, WholeWorker},
};
use crate::{
    halt::Halt,
    input::{LineIndex, Origin},
    pipeline::{self, Outlet, Sink},
};

type Row = (report::Row, Weight);

/// Makes the rows of one document, and tells about how many bytes each takes.
fn clipper<'a>(
    request: &'static Request,
    origin: &'a Origin,
    text: &'a str,
) -> impl FnMut(&[Span], Weight) -> (Row, usize) + 'a {
    // Most documents have no row, so this waits for the first.
    let indexed = std::cell::LazyCell::new(move || {
        let mut lines = LineIndex::default();
        lines.push(text);
        (Clipper::new(origin.to_string(), text, request.layout.columns, request.layout.in_letters), lines)
    });
    move |cells, weight| {
        let line = origin
            .line
            .unwrap_or_else(|| 1 + indexed.1.lines_before(Span::extent(cells).map_or(0, Span::start)));
        let (row, size) = indexed.0.clip(cells, line, weight.to_string());
        ((row, weight), size)
    }
}

/// Prints the page, and tells whether it has a row.
pub(super) fn print(request: &'static Request, query: &str) -> bool {
    let Request { layout, console, ranked, .. } = request;
    let capacity = report::capacity(layout.columns);
    // One row too many shows that some are left out.
    let wanted = request.limit.unwrap_or(u64::MAX).min(capacity as u64 + 1) as usize;
    let rows = match wanted {
        0 => Ok(Vec::new()),
        _ if *ranked => top::gather(request, wanted, move |best| {
            Whole::new(request.query, BestRows { request, search: request.top_search(), best })
        }),
        _ => first_rows(request, wanted),
    };
    let mut found = false;
    console.conclude(rows.and_then(|rows| {
        found = !rows.is_empty();
        let options = Options {
            query,
            ranked: *ranked,
            prefers_greater: request.query.prefers_greater(),
            overflow: (rows.len() > capacity).then_some(
                "<code>wspan count</code> counts them all, and <code>--format tsv</code> lists them.",
            ),
            failed: console.has_failed(),
            with_document: layout.with_document,
            with_line: layout.with_line,
            without_text: !layout.with_text,
        };
        let (rows, weights): (Vec<_>, Vec<_>) = rows.into_iter().take(capacity).unzip();
        let places = request.query.require_order().is_ok().then(|| report::places(&weights));
        console.write(report::render(&rows, places.as_deref(), layout.columns, &options).as_bytes())
    }));
    found
}

struct BestRows {
    request: &'static Request,
    search: Box<dyn Top>,
    best: Best<Row>,
}

impl WholeWorker for BestRows {
    type Parcel = Best<Row>;

    fn document(
        &mut self,
        origin: &Origin,
        text: &mut String,
        _: &Outlet<'_, Best<Row>>,
    ) -> Result<(), Halt> {
        let (query, mut clipper) = (self.request.query, clipper(self.request, origin, text));
        let mut collector = self.best.collector(|row| clipper(row.spans, query.weight_of(&row)));
        Ok(self.search.search(text, &mut collector)?)
    }

    fn flush(&mut self, outlet: &Outlet<'_, Best<Row>>) -> Result<(), Halt> {
        top::send(&mut self.best, outlet)
    }
}

fn first_rows(request: &'static Request, wanted: usize) -> Result<Vec<Row>, Halt> {
    let first = move || FirstRows { request, rows: Vec::new(), wanted, size: 0 };
    match pipeline::run(&request.inputs, request.console, move || Whole::new(request.query, first()), first())
    {
        (_, Err(error @ Halt::Failed(_))) => Err(error),
        (first, _) => Ok(first.rows),
    }
}

/// Both a worker and the sink: either has enough once it has taken `wanted` more rows.
struct FirstRows {
    request: &'static Request,
    rows: Vec<Row>,
    wanted: usize,
    size: usize,
}

impl WholeWorker for FirstRows {
    type Parcel = Vec<Row>;

    fn document(&mut self, origin: &Origin, text: &mut String, _: &Outlet<'_, Vec<Row>>) -> Result<(), Halt> {
        let (mut rows, mut clipper) =
            (self.request.query.rows(text, &self.request.task)?, clipper(self.request, origin, text));
        while self.wanted > 0 && rows.advance()? {
            let (row, size) = clipper(rows.cells(), rows.weight());
            self.rows.push(row);
            (self.wanted, self.size) = (self.wanted - 1, self.size + size);
        }
        if self.wanted == 0 { Err(Halt::Enough) } else { Ok(()) }
    }

    fn flush(&mut self, outlet: &Outlet<'_, Vec<Row>>) -> Result<(), Halt> {
        let (rows, size) = (std::mem::take(&mut self.rows), std::mem::take(&mut self.size));
        if rows.is_empty() { Ok(()) } else { outlet.send(rows, size) }
    }
}

impl Sink for FirstRows {
    type Parcel = Vec<Row>;

    fn take(&mut self, mut rows: Vec<Row>) -> Result<(), Halt> {
        rows.truncate(self.wanted);
        self.wanted -= rows.len();
        self.rows.extend(rows);
        if self.wanted == 0 { Err(Halt::Enough) } else { Ok(()) }
    }
}
