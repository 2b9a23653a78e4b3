//! What each subcommand does with a document, and with the results of all documents.

mod html;
mod listing;
mod merge;
mod top;
mod totals;
mod whole;

use listing::{Listing, Searching};
pub(crate) use totals::{Fixed, count, weigh};
use whole::Whole;
use wspan_dynamic::{Limit, Query, Task, Top};

use crate::{
    arguments::{Extract, Format, Offsets, SelectionArguments, TaskArguments},
    halt::Halt,
    hints,
    input::{Cutting, Inputs},
    leak,
    output::{Console, Layout, Printer},
    pipeline,
};

/// Holding more rows than this takes about as much memory as ranking a whole document at once.
const MANY: usize = 1_000_000;

/// All that `extract` was asked for.
struct Request {
    query: &'static Query,
    task: Task,
    ranked: bool,
    limit: Option<u64>,
    /// The limit, if so many rows can be held while the documents stream by.
    few: Option<usize>,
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
    let title = options.query.source.to_string();
    let request = leak(Request::new(query, options, console)?);
    let Request { layout, inputs, limit, .. } = request;
    if layout.format == Format::Html {
        return Ok(html::print(request, &title));
    }
    let mut printer = Printer::new(layout, *limit, inputs.any_live(), console);

    let outcome;
    if *limit == Some(0) {
        outcome = Ok(());
    } else if !request.ranked {
        (printer, outcome) = pipeline::run(inputs, console, || Listing::new(request), printer);
    } else if let Some(few) = request.few {
        let rows = top::spelled(request, few);
        outcome = rows.and_then(|rows| printer.print_all(rows.into_iter().map(Ok), inputs.piece));
    } else if inputs.several_documents() {
        outcome = merge::rank(request).and_then(|rows| printer.print_all(rows, inputs.piece));
    } else {
        (printer, outcome) =
            pipeline::run(inputs, console, move || Whole::new(query, Searching::new(request)), printer);
    }
    Ok(printer.finish(outcome))
}

/// What `inspect` prints for a task with these options.
pub(crate) fn inspect(query: &Query, options: &TaskArguments) -> Result<String, Halt> {
    Ok(query.inspect_task(&task(query, options)?, &hints::flag)?)
}

fn selection(query: &Query, options: &SelectionArguments) -> Result<Task, Halt> {
    let task = options.no_overlap.into_iter().fold(Task::default(), Task::no_overlap_by);
    if task.needs_order() || options.threshold.is_some() {
        query.require_order()?;
    }
    let threshold = options
        .threshold
        .as_ref()
        .map(|text| query.parse_weight(text).map_err(|error| Halt::from(error).at("--threshold")));
    Ok(threshold.transpose()?.into_iter().fold(task, Task::threshold))
}

fn task(query: &Query, options: &TaskArguments) -> Result<Task, Halt> {
    let mut task = selection(query, &options.selection)?;
    if options.is_ranked() {
        query.require_order()?;
        task = task.ranked();
    }
    Ok(task.at_most(options.limit().and_then(|most| usize::try_from(most).ok())))
}

impl Request {
    fn new(query: &'static Query, options: Extract, console: &'static Console) -> Result<Self, Halt> {
        let (task, limit) = (task(query, &options.task)?, options.task.limit());
        let terminal = console.is_terminal();
        let format = options.format.unwrap_or(if terminal { Format::Table } else { Format::Tsv });
        let mut inputs = Inputs::new(options.input, query)?;
        let (ranked, in_letters) = (options.task.is_ranked(), options.offsets == Offsets::Letters);
        let most =
            query.limits().get(Limit::Rows).min(if inputs.several_documents() { usize::MAX } else { MANY });
        let few = limit.and_then(|limit| usize::try_from(limit).ok()).filter(|&limit| limit <= most);
        if format == Format::Bed && query.variables().is_empty() {
            return Err(Halt::Failed("a BED line needs a span, and the query has no variable".to_owned()));
        }
        inputs.skips = true;
        // For the first few rows, reading ahead is wasted. A full ranking and the page take whole documents.
        if format != Format::Html && if ranked { few.is_some() } else { limit.is_none() } {
            inputs.allow_parts(Cutting {
                task: task.clone(),
                count_lines: options.line_number,
                count_letters: in_letters,
            });
        }
        let layout = Layout {
            format,
            columns: query.columns(),
            in_letters,
            weights: query.weight_kind(),
            with_document: inputs.several_documents(),
            with_line: options.line_number,
            with_text: !options.no_text,
            terminal,
        };
        Ok(Self { query, task, ranked, limit, few, layout, inputs, console })
    }

    fn top_search(&self) -> Box<dyn Top> {
        self.query.top_search(&self.task).expect("the task is checked, and ranked")
    }
}
