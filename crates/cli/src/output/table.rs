//! Aligns rows in columns without waiting for the last one.

use std::time::{Duration, Instant};

use unicode_width::UnicodeWidthStr;

use super::Console;
use crate::halt::Halt;

/// Rows are aligned in blocks of this many. Columns only ever widen, and then the header is repeated.
const BLOCK: usize = 1000;
/// How long a row may wait for its block to fill while someone is watching.
const PATIENCE: Duration = Duration::from_millis(150);

const BOLD: &str = "\x1B[1m";
const DIM: &str = "\x1B[2m";
const GREEN: &str = "\x1B[32m";
const RESET: &str = "\x1B[0m";

/// What a column holds, which decides its colour.
#[derive(Clone, Copy)]
pub(super) enum Column {
    Place,
    Weight,
    Text,
}

pub(super) struct Table {
    console: &'static Console,
    /// The header and the waiting rows are lines of cells with tabs between them.
    header: String,
    waiting: String,
    waiting_rows: usize,
    waiting_since: Instant,
    columns: Vec<Column>,
    widths: Vec<usize>,
}

impl Table {
    pub(super) fn new(header: &[u8], columns: Vec<Column>, console: &'static Console) -> Self {
        Self {
            console,
            header: String::from_utf8_lossy(header).trim_end_matches('\n').to_owned(),
            waiting: String::new(),
            waiting_rows: 0,
            waiting_since: Instant::now(),
            widths: vec![0; columns.len()],
            columns,
        }
    }

    pub(super) fn push(&mut self, rows: &[u8]) -> Result<(), Halt> {
        for row in String::from_utf8_lossy(rows).split_inclusive('\n') {
            if self.waiting_rows == 0 {
                self.waiting_since = Instant::now();
            }
            self.waiting.push_str(row);
            self.waiting_rows += 1;
            if self.waiting_rows == BLOCK {
                self.flush()?;
            }
        }
        Ok(())
    }

    pub(super) fn flush_if_late(&mut self) -> Result<(), Halt> {
        if self.waiting_since.elapsed() < PATIENCE { Ok(()) } else { self.flush() }
    }

    pub(super) fn flush(&mut self) -> Result<(), Halt> {
        if std::mem::take(&mut self.waiting_rows) == 0 {
            return Ok(());
        }
        let (rows, earlier_widths) = (std::mem::take(&mut self.waiting), self.widths.clone());
        for line in rows.lines().chain([self.header.as_str()]) {
            for (width, cell) in self.widths.iter_mut().zip(line.split('\t')) {
                *width = cell.width().max(*width);
            }
        }
        let (mut out, colour) = (String::new(), self.console.has_colour());
        let last = self.widths.len() - 1;
        if earlier_widths[last] == 0 || earlier_widths[..last] != self.widths[..last] {
            self.align(&self.header, |_| if colour { BOLD } else { "" }, &mut out);
        }
        let style = |column| match column {
            Column::Place if colour => DIM,
            Column::Weight if colour => GREEN,
            _ => "",
        };
        rows.lines().for_each(|row| self.align(row, style, &mut out));
        self.console.write(out.as_bytes())
    }

    fn align(&self, line: &str, style: impl Fn(Column) -> &'static str, out: &mut String) {
        let mut padding = 0;
        for ((cell, width), &column) in line.split('\t').zip(&self.widths).zip(&self.columns) {
            let style = style(column);
            out.extend(std::iter::repeat_n(' ', padding));
            out.extend([style, cell, if style.is_empty() { "" } else { RESET }]);
            padding = width - cell.width() + 2;
        }
        out.push('\n');
    }
}
