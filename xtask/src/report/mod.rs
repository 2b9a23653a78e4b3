//! Results as people read them: in the terminal, as one HTML page, and in the manual.

pub(crate) mod docs;
pub(crate) mod html;
mod plot;
mod table;
pub(crate) mod tables;
mod units;
