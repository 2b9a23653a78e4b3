//! The rows of a weighted vset-automaton, best first.
//!
//! What a task costs depends on the semiring, and the types say so. Where ⊕ takes the better of two weights
//! (the semiring is [`Tractable`]), [`max_tuple`], [`threshold`] and [`ranked`] cannot fail midway, and
//! the last has a delay logarithmic in the document. For any ordered semiring, [`try_ranked`], [`top`], [`at_least`]
//! and [`non_overlapping`] are exact too, but the problem may be NP-hard, so they yield `Result`s.
//! [`yen`] is the paper's own, slower method.
//!
//! ```
//! use wspan_ranked::{Scanner, ranked};
//! use wspan_semiring::{Notation, Semiring, Viterbi};
//! use wspan_vset::{Builder, Label, Letters, Limits};
//!
//! // Σ* x⊢ (a | b) ⊣x Σ*, where `a` weighs 0.5 and `b` 0.9.
//! let mut builder = Builder::<Viterbi>::new();
//! let x = builder.variable("x");
//! let [before, opened, read, after] = builder.add_states();
//! builder.add_initial(before, Viterbi::one());
//! builder.add(before, Letters::any(), before);
//! builder.add(before, Label::open(x), opened);
//! builder.add_weighted(opened, 'a', read, Viterbi::parse("0.5")?);
//! builder.add_weighted(opened, 'b', read, Viterbi::parse("0.9")?);
//! builder.add(read, Label::close(x), after);
//! builder.add(after, Letters::any(), after);
//! builder.add_final(after, Viterbi::one());
//! let limits = Limits::default();
//! let scanner = Scanner::new(builder.build()?.to_extended(&limits)?, &limits);
//!
//! let rows: Vec<_> = ranked(&scanner, "ab")?.map(|(tuple, weight)| format!("{} {weight}", tuple[0])).collect();
//! assert_eq!(rows, ["1..2 0.9", "0..1 0.5"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

/// Derives the other comparison traits of a heap's entries from `Ord`.
macro_rules! order_by_cmp {
    ($entry:ident) => {
        impl<K: wspan_semiring::Ordered> PartialOrd for $entry<K> {
            fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }

        impl<K: wspan_semiring::Ordered> PartialEq for $entry<K> {
            fn eq(&self, other: &Self) -> bool {
                self.cmp(other).is_eq()
            }
        }

        impl<K: wspan_semiring::Ordered> Eq for $entry<K> {}
    };
}

#[doc(hidden)]
pub mod best;
mod best_first;
mod completions;
#[doc(hidden)]
pub mod leaders;
mod listing;
mod max_tuple;
#[doc(hidden)]
pub mod merge;
mod no_overlap;
mod overlaps;
mod problem;
mod ranges;
mod search;
mod selection;
#[doc(hidden)]
pub mod selector;
mod sorting;
#[cfg(test)]
mod tests;
mod threshold;
pub mod yen;

pub use best_first::{Ranked, ranked};
pub use max_tuple::{max_tuple, threshold};
pub use overlaps::{ParsePolicyError, Policy};
pub use search::{Search, at_least, non_overlapping, top, try_ranked};
pub use selection::Selection;
use wspan_semiring::{Ordered, Semiring, True};
pub use wspan_trellis::Scanner;
#[doc(hidden)]
pub use {
    best::{Best, Collector, Found},
    leaders::Top,
    merge::Merge,
    selector::Selector,
};

/// A positively ordered, bipotent semiring: one whose ⊕ takes the better of two weights, so that a tuple
/// weighs what its best run does.
pub trait Tractable: Ordered<PositivelyOrdered = True> + Semiring<Bipotent = True> {}

impl<K: Ordered<PositivelyOrdered = True> + Semiring<Bipotent = True>> Tractable for K {}

fn better<K: Ordered>(a: &K, b: &K) -> K {
    if a.compare(b).is_ge() { a.clone() } else { b.clone() }
}
