//! Writes spelled rows, up to `--limit`.

use super::{Console, Layout, table::Table};
use crate::{arguments::Format, halt::Halt, pipeline::Sink};

/// Some spelled rows.
#[derive(Clone, Default)]
pub(crate) struct Records {
    pub(crate) bytes: Vec<u8>,
    pub(crate) rows: u64,
    /// Where each row ends. It is filled only under a limit.
    pub(crate) ends: Vec<usize>,
}

impl Records {
    /// Counts the row that was just added to `bytes`.
    #[inline]
    pub(crate) fn end_row(&mut self, limited: bool) {
        self.rows += 1;
        if limited {
            self.ends.push(self.bytes.len());
        }
    }

    /// Moves the rows out, and keeps the buffers.
    pub(crate) fn take(&mut self) -> Self {
        let records = self.clone();
        self.bytes.clear();
        self.ends.clear();
        self.rows = 0;
        records
    }
}

pub(crate) struct Printer {
    console: &'static Console,
    /// Empty once it is written.
    header: Vec<u8>,
    table: Option<Table>,
    /// Whether rows should show soon after they are found.
    watched: bool,
    limit: u64,
    printed: u64,
}

impl Printer {
    pub(crate) fn new(layout: &Layout, limit: Option<u64>, live: bool, console: &'static Console) -> Self {
        let (header, columns) = layout.header();
        let table = (layout.format == Format::Table).then(|| Table::new(&header, columns, console));
        let (watched, limit) = (live || console.is_terminal(), limit.unwrap_or(u64::MAX));
        Self { console, header, table, watched, limit, printed: 0 }
    }

    /// Prints rows that were held until all input was read.
    pub(crate) fn print_all(
        &mut self,
        rows: impl Iterator<Item = Result<Vec<u8>, Halt>>,
        piece: usize,
    ) -> Result<(), Halt> {
        let (mut records, mut outcome) = (Records::default(), Ok(()));
        for row in rows.take(usize::try_from(self.limit).unwrap_or(usize::MAX)) {
            outcome = row.map(|row| {
                records.bytes.extend(row);
                records.end_row(false);
            });
            if outcome.is_err() {
                break;
            }
            if records.bytes.len() >= piece {
                self.take(records.take())?;
            }
        }
        if records.rows > 0 {
            self.take(records)?;
        }
        outcome
    }

    /// Ends the output of a run that had this outcome, and tells whether there was a row.
    pub(crate) fn finish(mut self, outcome: Result<(), Halt>) -> bool {
        let failed = self.console.has_failed() || matches!(outcome, Err(Halt::Failed(_)));
        self.console.conclude(match &mut self.table {
            Some(table) => table.flush(),
            // A program that reads tsv or csv needs the header even if no row follows.
            None if !failed => self.console.write(&self.header),
            None => Ok(()),
        });
        self.console.conclude(outcome);
        self.printed > 0
    }
}

impl Sink for Printer {
    type Parcel = Records;

    fn take(&mut self, records: Records) -> Result<(), Halt> {
        let rows = records.rows.min(self.limit - self.printed);
        let bytes = match rows {
            0 => &[],
            _ if rows < records.rows => &records.bytes[..records.ends[rows as usize - 1]],
            _ => &records.bytes[..],
        };
        self.printed += rows;
        match &mut self.table {
            Some(table) => table.push(bytes)?,
            None if self.header.is_empty() => self.console.write(bytes)?,
            None => self.console.write(&[&std::mem::take(&mut self.header), bytes].concat())?,
        }
        if self.printed == self.limit { Err(Halt::Enough) } else { Ok(()) }
    }

    fn needs_ticks(&self) -> bool {
        self.table.is_some() && self.watched
    }

    fn tick(&mut self) -> Result<(), Halt> {
        self.table.as_mut().filter(|_| self.watched).map_or(Ok(()), Table::flush_if_late)
    }
}
