//! From rows to bytes. A [`Layout`] spells rows on any thread, and the one [`Printer`] writes them in order.

mod console;
mod digits;
mod layout;
mod printer;
mod progress;
mod table;

pub(crate) use console::{Console, Notice};
pub(crate) use layout::{Layout, Speller};
pub(crate) use printer::{Printer, Records};
pub(crate) use wspan_report::escape;
