//! A wspan query whose semiring is chosen at run time, by name.
//!
//! The command line and the Python module are built on it. Each algorithm is still compiled for each
//! semiring: only a whole row costs a dynamic call. A program that knows its semiring should use the `wspan`
//! crate, which compiles much faster.
//!
//! ```
//! use wspan_dynamic::{Cursor, Limits, Query, Source, Task};
//!
//! let source = Source::pattern("(?<x>a(?w=0.5)|b(?w=0.9))");
//! let query = Query::compile(&source, Some("viterbi"), false, &Limits::default())?;
//! let mut rows = query.rows("ab", &Task::default().ranked())?;
//! assert!(rows.advance()?);
//! assert_eq!(rows.spans()[0].range(), 1..2);
//! assert_eq!(rows.weight_text(), "0.9");
//! # Ok::<(), wspan_dynamic::Error>(())
//! ```

mod cursor;
mod error;
mod query;
mod semirings;
mod tally;
mod task;
mod typed;
mod weight;

pub use cursor::{Cursor, Rows, Stream};
pub use error::Error;
pub use query::Query;
pub use semirings::{SEMIRINGS, WeightKind};
pub use tally::Tally;
pub use task::Task;
pub use weight::Weight;
pub use wspan::{Cost, Limit, Limits, Policy, Remedy, Source, Span, Warning, semiring::Counting};
#[doc(hidden)]
pub use wspan::{
    parts::{Candidates, Cut},
    ranked::{Best, Found, Merge},
    semiring::boxed::Boxed,
    syntax::Columns,
    top::Top,
    vset::memory,
};
