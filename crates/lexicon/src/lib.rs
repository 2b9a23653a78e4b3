//! How a dictionary's entries match text, and a search for them that needs no automaton.
//!
//! A small dictionary becomes states of the query's automaton, and this crate only says which letters those read. A
//! large one becomes a *lexicon*: a hash index, which finds the entries in the text ahead of the scan. Its items may
//! change in any version.
//!
//! Either way, entry and text are *folded* to *units*, which match if they are equal. Without options a unit is a
//! letter. With `loose`, `Groß` and `GROSS` both fold to the five units `gross`.
//!
//! ```
//! use std::sync::Arc;
//!
//! use wspan_lexicon::{Entries, Folding, Indexed, Matching};
//! use wspan_semiring::{Semiring, boxed::Boxed};
//! use wspan_vset::lexicon::Lexicon;
//!
//! let mut entries = Entries::default();
//! entries.push("kidney stone", 0);
//! let matching = Matching { folding: Folding::Loose, ..Matching::default() };
//! let lexicon = Indexed::new(Arc::new(entries), vec![Boxed::one()], matching, None, &Default::default())?.unwrap();
//! let mut hits = Vec::new();
//! Arc::new(lexicon).spotter().spot(None, "a Kidney\n  stone", 100, true, &mut hits);
//! assert_eq!((hits[0].start, hits[0].end), (2, 16));
//! # Ok::<(), wspan_vset::Error>(())
//! ```

mod alignment;
#[doc(hidden)]
pub mod edits;
#[doc(hidden)]
pub mod entries;
#[doc(hidden)]
pub mod folding;
#[doc(hidden)]
pub mod indexed;
#[doc(hidden)]
pub mod letters;
mod spotter;
mod table;
mod units;

#[doc(hidden)]
pub use {
    edits::{Edit, Edits},
    entries::{Entries, Matching, Side, Spelling},
    folding::Folding,
    indexed::Indexed,
};
