//! Patterns, rule files and dictionaries, compiled to weighted vset-automata.
//!
//! A [`Source`] is a query's text with all its files read. [`compile`] gives it a semiring, and makes a
//! [`Plan`]: one automaton if the query is regular, and else operators on K-relations over several. An
//! [`Error`] prints as a diagnostic that points into the source.
//!
//! ```
//! use wspan_semiring::Counting;
//! use wspan_syntax::{Source, compile};
//! use wspan_vset::{Annotator, Limits, Span};
//!
//! let source = Source::rules(
//!     r#"let pet = words("cat", "dog").
//!        3 :: Owned(x) :- /my (?<x>\w+)/, pet(x)."#,
//! )?;
//! let plan = compile::<Counting>(&source, &Limits::default())?.into_plan();
//! assert!(plan.as_automaton().is_some());
//!
//! // An ordinary automaton annotates by the reference evaluator. The `wspan` crate has a fast one.
//! let rows = plan.map_automata(|extended| extended.to_automaton()).annotate("my cat, my car")?;
//! assert_eq!(rows.len(), 1);
//! assert_eq!(rows.weight(&[Span::new(3, 6)]), Counting::from(3));
//! # Ok::<(), wspan_syntax::Error>(())
//! ```

#[doc(hidden)]
pub mod columns;
mod compilation;
mod estimate;
mod nfa;
mod plan;
mod planner;
mod source;

pub use compilation::{Compiled, compile};
pub use plan::Plan;
pub use source::{Loader, Source};
pub use wspan_decode::Encoding;
pub use wspan_parse::{Error, Warning};
#[doc(hidden)]
pub use {
    columns::Columns,
    compilation::{Strategy, compile_boxed},
    plan::{Failure, Run, Scan, Steps, Wanted},
};
