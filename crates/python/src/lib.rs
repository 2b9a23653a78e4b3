//! The native half of wspan's Python package, `wspan._native`. The other half, in `python/wspan`, has the
//! public `Query`, pickling and Spark.
//!
//! ```python
//! import wspan
//!
//! assert wspan.compile(r"\b\w+\b").count("to be") == 2
//! ```
//!
//! Work runs without the GIL in jobs, and touches no Python object. Rows come back in batches, and keep
//! byte offsets and printed weights until Python asks for an index or a number.

mod document;
mod engine;
mod error;
mod job;
mod report;
mod row;
mod rows;
mod scan;
mod source;
mod table;
mod weight;

/// The native half of wspan. Nothing here is public under this name.
#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        engine::Engine,
        error::{Error, LimitError, QueryWarning},
        report::report,
        row::{Row, Span, restore_row_v1, restore_row_v2, restore_span_v1},
        rows::Rows,
        source::read_source,
        table::Batches,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
