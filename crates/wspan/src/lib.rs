//! Extracts *all* matches from text, gives each a weight, and lists them with constant delay or best first.
//!
//! A [`Query`] is compiled from a pattern or from rules, over a [`semiring`] that says what weights mean. It
//! maps a document to [`Row`]s, each of which binds variables to [`Span`]s, and labels to strings.
//!
//! ```
//! use wspan::{Query, semiring::Viterbi};
//!
//! let query = Query::<Viterbi>::pattern(r"(?<who>Carter) (?:\S+ (?w=0.9))*(?<where>Plains|Georgia)")?;
//! let text = "Carter from Plains, Georgia";
//! let rows: Vec<_> = query.ranked(text)?.map(|row| format!("{} {}", &row["where"], row.weight())).collect();
//! assert_eq!(rows, ["Plains 0.9", "Georgia 0.81"]);
//! assert_eq!(query.count(text)?.to_u64(), Some(2));
//! # Ok::<(), wspan::Error>(())
//! ```
//!
//! This crate is the short way in. Each layer below it is a crate that works alone, and is re-exported here.
//! Together they implement *Weight Annotation in Information Extraction* by Doleschal, Kimelfeld, Martens
//! and Peterfreund.

mod corpus;
mod cost;
#[doc(hidden)]
pub mod description;
mod error;
mod evaluation;
#[cfg(doctest)]
mod manual;
#[doc(hidden)]
pub mod parallel;
#[doc(hidden)]
pub mod parts;
#[doc(hidden)]
pub mod program;
mod query;
mod ranking;
mod read;
mod row;
#[cfg(feature = "serde")]
mod serialization;
mod stream;
mod tally;
#[doc(hidden)]
pub mod top;
mod weighing;

pub use corpus::Merged;
pub use cost::Cost;
pub use error::Error;
pub use query::{Query, Rows};
pub use ranking::{Ranked, Search};
pub use read::ReadRows;
pub use row::{OwnedRow, Row};
pub use stream::Stream;
pub use tally::Tally;
pub use wspan_algebra as algebra;
pub use wspan_enumerate as enumerate;
pub use wspan_ranked as ranked;
pub use wspan_ranked::{ParsePolicyError, Policy, Selection};
pub use wspan_semiring as semiring;
pub use wspan_syntax as syntax;
pub use wspan_syntax::{Source, Warning};
pub use wspan_trellis as trellis;
pub use wspan_vset as vset;
pub use wspan_vset::{Limit, Limits, Remedy, Span};
