//! Lists, counts and weighs the rows of a weighted vset-automaton.
//!
//! [`enumerate`] takes time linear in the document, and then gives [`Rows`] with a delay that does not
//! depend on the document, after Amarilli, Bourhis, Mengel and Niewerth. [`Stream`] gives the same rows
//! while the document is still arriving. [`count`] and [`weigh`] answer without listing.
//!
//! ```
//! use wspan_enumerate::{Scanner, count, enumerate, weigh};
//! use wspan_semiring::{Counting, Semiring};
//! use wspan_vset::{Builder, Label, Letters, Limits, Span};
//!
//! // Σ* x⊢ a+ ⊣x Σ*, where each `a` after the first weighs 2.
//! let mut builder = Builder::<Counting>::new();
//! let x = builder.variable("x");
//! let [before, opened, inside, after] = builder.add_states();
//! builder.add_initial(before, Counting::one());
//! builder.add(before, Letters::any(), before);
//! builder.add(before, Label::open(x), opened);
//! builder.add(opened, 'a', inside);
//! builder.add_weighted(inside, 'a', inside, Counting::from(2));
//! builder.add(inside, Label::close(x), after);
//! builder.add(after, Letters::any(), after);
//! builder.add_final(after, Counting::one());
//! let limits = Limits::default();
//! let scanner = Scanner::new(builder.build()?.to_extended(&limits)?, &limits);
//!
//! let rows: Vec<_> = enumerate(&scanner, "baa")?.map(|(tuple, weight)| format!("{} {weight}", tuple[0])).collect();
//! assert_eq!(rows, ["1..2 1", "1..3 2", "2..3 1"]);
//! assert_eq!(count(&scanner, "baa")?, Counting::from(3));
//! assert_eq!(weigh(&scanner, "baa", &[("x", Span::new(1, 3))])?, Counting::from(2));
//! # Ok::<(), wspan_vset::Error>(())
//! ```

mod answer_testing;
#[doc(hidden)]
pub mod counting;
mod prefixes;
mod rows;
mod stream;

pub use answer_testing::{fixed_spans, weigh};
#[doc(hidden)]
pub use counting::Counter;
#[doc(inline)]
pub use counting::count;
pub use rows::{ConstantDelay, Rows, enumerate};
pub use stream::Stream;
pub use wspan_trellis::Scanner;
