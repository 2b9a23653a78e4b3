//! The relational algebra on weighted vset-automata, on K-relations and on annotators in general.
//!
//! The functions at the root map [extended automata](wspan_vset::Extended) to extended automata, so a whole
//! query stays one automaton. Those in [`relation`] define what they mean, and also serve what no automaton
//! can do, such as comparing two texts. [`annotator`] lifts them to anything that annotates documents.
//! [`datalog`] and [`max3sat`] are two translations from Doleschal, Kimelfeld, Martens and Peterfreund,
//! "Weight Annotation in Information Extraction", whose constructions this crate follows.
//!
//! ```
//! use wspan_algebra::{before, capture, filter, join, k_extension, literal, project};
//! use wspan_semiring::Counting;
//! use wspan_vset::{Limits, Span, reference};
//!
//! // For each `a`, the number of `n`s after it.
//! let limits = Limits::default();
//! let a = k_extension::<Counting>(&capture("x", &literal("a")?)?, &limits)?;
//! let n = k_extension::<Counting>(&capture("y", &literal("n")?)?, &limits)?;
//! let pairs = filter(&join(&a, &n, &limits)?, &before("x", "y")?, &limits)?;
//!
//! let rows = reference::evaluate(&project(&pairs, &["x"])?.to_automaton(), "banana");
//! assert_eq!(rows.len(), 2);
//! assert_eq!(rows.weight(&[Span::new(1, 2)]), Counting::from(2));
//! # Ok::<(), wspan_vset::Error>(())
//! ```

pub mod annotator;
mod budget;
pub mod datalog;
mod determinization;
#[doc(hidden)]
pub mod fields;
mod filter;
mod image;
mod join;
pub mod max3sat;
mod morphism;
mod overlap;
mod pairs;
mod position;
#[doc(hidden)]
pub mod positional;
mod projection;
pub mod relation;
mod reversal;
mod scaling;
mod selection;
mod subsets;
mod union;
mod universality;
mod variables;

pub use determinization::{determinize, k_extension};
pub use filter::{filter, filter_out};
pub use join::join;
pub use morphism::{b_projection, map_weights, restrict_to_weight_one};
pub use position::{before, inside};
pub use projection::{arrange, project, rename};
pub use reversal::reverse;
pub use scaling::scale;
pub use selection::{Recognizable, capture, literal, select, select_not};
pub use union::{union, union_all};
