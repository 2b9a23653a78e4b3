//! What each subcommand does with a document, and with the results of all documents.

mod listing;
mod merge;
mod top;
mod totals;
mod whole;

use listing::{Listing, Searching};
pub(crate) use top::Capture;
pub(crate) use totals::{count, weigh};
use whole::Whole;
use wspan_dynamic::{Limit, Query, Task};

use crate::{
    arguments::{Extract, Format},
    halt::Halt,
    input::Inputs,
    leak,
    output::{Console, Layout, Printer, Speller},
    pipeline,
    report::{self, Clipper, Heading},
};

/// All that `extract` was asked for.
struct Request {
    query: &'static Query,
    task: Task,
    ranked: bool,
    limit: Option<u64>,
    layout: Layout,
    inputs: Inputs,
    console: &'static Console,
}

/// The one place that chooses how rows are found. It tells whether there was one.
pub(crate) fn extract(
    query: &'static Query,
    options: Extract,
    console: &'static Console,
) -> Result<bool, Halt> {
    let (limits, title) = (options.query.limits.0.clone(), options.query.source.to_string());
    let request = leak(Request::new(query, options, console)?);
    let Request { layout, inputs, limit, .. } = request;
    if layout.format == Format::Html {
        return Ok(html(request, &title));
    }
    let mut printer = Printer::new(layout, *limit, inputs.any_live(), console);
    let few =
        limit.and_then(|limit| usize::try_from(limit).ok()).filter(|&limit| limit <= limits.get(Limit::Rows));
    let outcome;
    if *limit == Some(0) {
        outcome = Ok(());
    } else if !request.ranked {
        (printer, outcome) = pipeline::run(inputs, console, || Listing::new(request), printer);
    } else if !inputs.several_documents() {
        (printer, outcome) = pipeline::run(inputs, console, || Whole::new(Searching::new(request)), printer);
    } else if let Some(few) = few {
        let rows = top::select(request, few, || Speller::new(layout));
        outcome = rows.and_then(|rows| printer.print_all(rows.into_iter().map(Ok), inputs.piece));
    } else {
        outcome = merge::rank(request, limits).and_then(|rows| printer.print_all(rows, inputs.piece));
    }
    Ok(printer.finish(outcome))
}

fn html(request: &'static Request, query: &str) -> bool {
    let Request { layout, console, ranked, .. } = request;
    let capacity = report::capacity(layout);
    // One row too many shows that some are left out.
    let wanted = request.limit.unwrap_or(u64::MAX).min(capacity as u64 + 1) as usize;
    let rows = if wanted == 0 { Ok(Vec::new()) } else { top::select(request, wanted, Clipper::default) };
    let mut found = false;
    console.conclude(rows.and_then(|rows| {
        found = !rows.is_empty();
        let heading = Heading {
            query,
            ranked: *ranked,
            overflowed: rows.len() > capacity,
            failed: console.has_failed(),
        };
        console.write(&report::render(&rows[..rows.len().min(capacity)], &heading, layout))
    }));
    found
}

impl Request {
    fn new(query: &'static Query, options: Extract, console: &'static Console) -> Result<Self, Halt> {
        let ranked = options.ranked || options.top.is_some();
        if ranked || options.no_overlap || options.threshold.is_some() {
            query.require_order()?;
        }
        let mut task = if ranked { Task::default().ranked() } else { Task::default() };
        if options.no_overlap {
            task = task.no_overlap();
        }
        if let Some(threshold) = &options.threshold {
            task = task.threshold(
                query.parse_weight(threshold).map_err(|error| Halt::from(error).at("--threshold"))?,
            );
        }
        let limit = options.top.into_iter().chain(options.limit).min();
        let terminal = console.is_terminal();
        let format = options.format.unwrap_or(if terminal { Format::Table } else { Format::Tsv });
        let mut inputs = Inputs::new(options.input)?;
        // Under a limit, reading ahead is wasted; and a row without spans belongs to no part.
        if !task.needs_order() && limit.is_none() && format != Format::Html && !query.variables().is_empty() {
            inputs.allow_parts(|| query.reach(), options.line_number);
        }
        let layout = Layout {
            format,
            variables: query.variables().to_vec(),
            weights: query.weight_kind(),
            with_document: inputs.several_documents(),
            with_line: options.line_number,
            with_text: !options.no_text,
            terminal,
        };
        // One row too many shows that a report leaves some out.
        let shown = (format == Format::Html).then(|| report::capacity(&layout) as u64 + 1);
        let task =
            task.at_most(limit.into_iter().chain(shown).min().and_then(|most| usize::try_from(most).ok()));
        Ok(Self { query, task, ranked, limit, layout, inputs, console })
    }
}
