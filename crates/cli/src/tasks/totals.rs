//! `count` and `weigh`: a value for each file or document.

use std::{io::Write, mem, sync::Arc};

use wspan_dynamic::{Counting, Query, Span, Tally, Weight};
use wspan_semiring::Semiring;

use super::whole::{Whole, WholeWorker};
use crate::{
    arguments::{Offsets, SelectionArguments},
    halt::Halt,
    input::{Cutting, Inputs, Origin, Part},
    leak,
    output::{Console, escape},
    pipeline::{self, Outlet, Sink, Worker},
};

/// Prints each file's number of rows, and tells whether any is not zero.
pub(crate) fn count(
    query: &'static Query,
    options: &SelectionArguments,
    mut inputs: Inputs,
    console: &'static Console,
) -> Result<bool, Halt> {
    let task = super::selection(query, options)?;
    inputs.allow_parts(Cutting { task: task.clone(), count_lines: false, count_letters: false });
    inputs.skips = true;
    let inputs = leak(inputs);
    let new_worker =
        move || Counter { tally: query.counter_of(&task).expect("the task is checked"), counted: None };
    let sink =
        Counts { output: Output { console, found: false }, named: inputs.several_files(), counted: None };
    let (sink, outcome) = pipeline::run(inputs, console, new_worker, sink);
    console.conclude(outcome);
    Ok(sink.output.found)
}

/// What the rows to weigh must have.
pub(crate) struct Fixed {
    pub(crate) spans: Vec<(String, Span)>,
    pub(crate) labels: Vec<(String, String)>,
    pub(crate) offsets: Offsets,
}

/// Prints the weight of each document's rows with these spans and labels, and tells whether any is not zero.
pub(crate) fn weigh(
    query: &'static Query,
    fixed: Fixed,
    inputs: &'static Inputs,
    console: &'static Console,
) -> Result<bool, Halt> {
    let Fixed { spans, labels, .. } = &fixed;
    if let Some((name, _)) = labels.iter().find(|(name, _)| !query.labels().contains(name)) {
        return Err(wspan_vset::Error::UnknownLabel(name.clone(), query.labels().to_vec()).into());
    }
    if let Some((name, _)) = spans.iter().find(|(name, _)| !query.variables().contains(name)) {
        return Err(wspan_vset::Error::UnknownVariable(name.clone(), query.variables().to_vec()).into());
    }
    let (output, named) = (Output { console, found: false }, inputs.several_documents());
    let (output, outcome) = if spans.is_empty() && labels.is_empty() {
        let new_worker = move || Weigher { tally: query.weigher(), values: Values::new(named) };
        pipeline::run(inputs, console, new_worker, output)
    } else {
        let fixed = leak(fixed);
        let new_worker = move || Whole::new(query, Tester { query, fixed, values: Values::new(named) });
        pipeline::run(inputs, console, new_worker, output)
    };
    console.conclude(outcome);
    Ok(output.found)
}

/// Lines of output, each a value, perhaps after a name and a tab.
struct Values {
    named: bool,
    lines: Vec<u8>,
    found: bool,
}

impl Values {
    fn new(named: bool) -> Self {
        Self { named, lines: Vec::new(), found: false }
    }

    fn add(&mut self, origin: &Origin, value: impl std::fmt::Display, is_zero: bool) {
        if self.named {
            escape::tsv(&origin.to_string(), &mut self.lines);
            self.lines.push(b'\t');
        }
        writeln!(self.lines, "{value}").expect("a vector takes any bytes");
        self.found |= !is_zero;
    }

    fn flush(&mut self, outlet: &Outlet<'_, Self>) -> Result<(), Halt> {
        let size = self.lines.capacity();
        if size == 0 { Ok(()) } else { outlet.send(mem::replace(self, Self::new(self.named)), size) }
    }
}

struct Output {
    console: &'static Console,
    found: bool,
}

impl Sink for Output {
    type Parcel = Values;

    fn take(&mut self, values: Values) -> Result<(), Halt> {
        self.found |= values.found;
        self.console.write(&values.lines)
    }
}

/// The rows in some of a file's documents.
struct Counted {
    /// Each reading of a file has its own allocation of the name.
    file: Arc<str>,
    rows: Counting,
    complete: bool,
}

struct Counter {
    tally: Tally<Counting>,
    counted: Option<Counted>,
}

impl Worker for Counter {
    type Parcel = Counted;

    fn begin(&mut self, _: &Origin, part: Part) {
        self.tally.reset();
        self.tally.restrict(part.own);
    }

    fn push(&mut self, text: &str, _: &Outlet<'_, Counted>) -> Result<(), Halt> {
        Ok(self.tally.push(text)?)
    }

    fn end(&mut self, origin: &Origin, _: &Outlet<'_, Counted>) -> Result<(), Halt> {
        let none = || Counted { file: origin.file.clone(), rows: Counting::zero(), complete: false };
        let counted = self.counted.get_or_insert_with(none);
        counted.rows = counted.rows.plus(&self.tally.finish()?);
        Ok(())
    }

    fn flush(&mut self, outlet: &Outlet<'_, Counted>) -> Result<(), Halt> {
        self.counted.take().map_or(Ok(()), |counted| outlet.send(counted, 0))
    }

    fn end_file(&mut self, file: &Arc<str>, outlet: &Outlet<'_, Counted>) -> Result<(), Halt> {
        outlet.send(Counted { file: file.clone(), rows: Counting::zero(), complete: true }, 0)
    }
}

struct Counts {
    output: Output,
    named: bool,
    counted: Option<Counted>,
}

impl Sink for Counts {
    type Parcel = Counted;

    fn take(&mut self, mut counted: Counted) -> Result<(), Halt> {
        // A file that could not be read to its end is never complete, and gets no number.
        if let Some(earlier) = self.counted.take().filter(|earlier| Arc::ptr_eq(&earlier.file, &counted.file))
        {
            counted.rows = counted.rows.plus(&earlier.rows);
        }
        if !counted.complete {
            self.counted = Some(counted);
            return Ok(());
        }
        let mut values = Values::new(self.named);
        values.add(&Origin::of_file(counted.file), &counted.rows, counted.rows.is_zero());
        self.output.take(values)
    }
}

/// The total weight, which needs only a piece of the document at a time.
struct Weigher {
    tally: Tally<Weight>,
    values: Values,
}

impl Worker for Weigher {
    type Parcel = Values;

    fn begin(&mut self, _: &Origin, _: Part) {
        self.tally.reset();
    }

    fn push(&mut self, text: &str, _: &Outlet<'_, Values>) -> Result<(), Halt> {
        Ok(self.tally.push(text)?)
    }

    fn end(&mut self, origin: &Origin, _: &Outlet<'_, Values>) -> Result<(), Halt> {
        let weight = self.tally.finish()?;
        self.values.add(origin, &weight, weight.is_zero());
        Ok(())
    }

    fn flush(&mut self, outlet: &Outlet<'_, Values>) -> Result<(), Halt> {
        self.values.flush(outlet)
    }
}

/// The weight of the rows with some given spans.
struct Tester {
    query: &'static Query,
    fixed: &'static Fixed,
    values: Values,
}

impl WholeWorker for Tester {
    type Parcel = Values;

    fn document(&mut self, origin: &Origin, text: &mut String, _: &Outlet<'_, Values>) -> Result<(), Halt> {
        let Fixed { spans, labels, offsets } = self.fixed;
        let byte = |letter: usize| text.char_indices().map(|(at, _)| at).chain([text.len()]).nth(letter);
        let in_bytes = |span: Span| match (*offsets == Offsets::Letters)
            .then(|| byte(span.start()).zip(byte(span.end())))
        {
            None => Ok(span),
            Some(bytes) => bytes
                .map(|(start, end)| Span::new(start, end))
                .ok_or_else(|| wspan_vset::Error::SpanOutOfRange(span, text.chars().count())),
        };
        let spans = spans
            .iter()
            .map(|(name, span)| Ok((name.as_str(), in_bytes(*span)?)))
            .collect::<Result<Vec<_>, Halt>>()?;
        let labels: Vec<_> = labels.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
        let weight = self.query.weigh_with_labels(text, &spans, &labels)?;
        self.values.add(origin, &weight, weight.is_zero());
        Ok(())
    }

    fn flush(&mut self, outlet: &Outlet<'_, Values>) -> Result<(), Halt> {
        self.values.flush(outlet)
    }
}
