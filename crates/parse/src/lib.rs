//! Patterns, rule files and dictionaries, from text to checked trees.
//!
//! This is the lower half of `wspan-syntax`, which is the crate to depend on: only [`Error`] and [`Warning`] are
//! stable here. It reads no file and builds no automaton. `Texts` are a query with its files, and checking them
//! gives a `Program`, in which names are resolved and every variable is bound as it must be.
//!
//! ```
//! use wspan_parse::{Program, Text, Texts, Weights};
//! use wspan_semiring::{Counting, boxed::Arithmetic};
//!
//! let (texts, limits) = (Texts::new(Text::file("pattern".into(), "(?<x>a)(?w=2)")), Default::default());
//! let program = Arithmetic::with_notation::<Counting>()
//!     .run(|| Program::of_patterns(&texts, &mut Weights::new(&limits), &limits, &mut Vec::new()))?;
//! assert_eq!(program.matchers[0].variables, ["x"]);
//! # Ok::<(), wspan_parse::Error>(())
//! ```

#[doc(hidden)]
pub mod assertion;
#[doc(hidden)]
pub mod dictionary;
#[doc(hidden)]
pub mod error;
#[doc(hidden)]
pub mod expression;
#[doc(hidden)]
pub mod fields;
mod pattern;
#[doc(hidden)]
pub mod rules;
mod scope;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod weights;

pub use error::{Error, Warning};
#[doc(hidden)]
pub use {
    rules::Program,
    text::{Text, Texts},
    weights::{WeightId, Weights},
};
