//! Weighted variable-set automata, and the K-relations that they extract from documents.
//!
//! An [`Automaton`] reads letters and places [`Marker`]s that open and close variables. Applied to a
//! document it gives a [`Relation`]: [`Tuple`]s of [`Span`]s, each with a weight. Its normal form
//! [`Extended`] is what the other wspan crates run. [`reference::evaluate`] is the definition that they
//! are all tested against. [`mod@file`] reads and writes automata as text.
//!
//! ```
//! use wspan_semiring::{Counting, Semiring};
//! use wspan_vset::{Builder, Label, Letters, Span, reference};
//!
//! // Σ* x⊢ a ⊣x Σ*, where reading `a` weighs 2.
//! let mut builder = Builder::<Counting>::new();
//! let x = builder.variable("x");
//! let [before, opened, read, after] = builder.add_states();
//! builder.add_initial(before, Counting::one());
//! builder.add(before, Letters::any(), before);
//! builder.add(before, Label::open(x), opened);
//! builder.add_weighted(opened, 'a', read, Counting::from(2));
//! builder.add(read, Label::close(x), after);
//! builder.add(after, Letters::any(), after);
//! builder.add_final(after, Counting::one());
//!
//! let rows = reference::evaluate(&builder.build()?, "banana");
//! assert_eq!(rows.len(), 3);
//! assert_eq!(rows.weight(&[Span::new(3, 4)]), Counting::from(2));
//! # Ok::<(), wspan_vset::Error>(())
//! ```

mod alphabet;
mod ambiguity;
mod automaton;
mod epsilon_removal;
mod error;
pub mod extended;
pub mod file;
mod functionality;
#[doc(hidden)]
pub mod letter_index;
mod letters;
#[doc(hidden)]
pub mod lexicon;
mod limits;
mod lists;
mod marker;
#[doc(hidden)]
pub mod memory;
#[doc(hidden)]
pub mod note;
#[doc(hidden)]
pub mod once;
#[cfg(feature = "quickcheck")]
pub mod random;
pub mod reference;
mod relation;
mod remedy;
#[cfg(feature = "serde")]
mod serialization;
mod size;
mod span;
mod trimming;
#[doc(hidden)]
pub mod values;

pub use alphabet::Alphabet;
pub use automaton::{Automaton, Builder, Label, StateId, Transition};
pub use error::Error;
pub use extended::Extended;
pub use letters::Letters;
pub use limits::{Limit, Limits};
pub use marker::{Marker, MarkerSet, VarId};
pub use relation::{Annotator, Relation};
pub use remedy::Remedy;
pub use span::{Span, Tuple, TupleSpans};
#[doc(hidden)]
pub use {
    letter_index::LetterIndex,
    lists::Lists,
    note::{Note, Track},
    values::{Strings, Values},
};
