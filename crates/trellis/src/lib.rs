//! Automaton × document → the [`Trellis`]: a DAG whose paths are the automaton's accepting runs.
//!
//! A [`Scanner`] prepares an automaton once. For each document it then
//!
//! 1. **scans** forward without weights, with a lazy DFA, skipping to a literal that every match needs;
//! 2. **trims** backward, with a second lazy DFA, keeping the states that lead to acceptance;
//! 3. **weighs** what is left, making a node only where a run places a marker or runs part.
//!
//! Enumeration, counting, answer testing and ranking all walk the result. [`Windows`] does the same piece
//! by piece, for a document that is still arriving or is too large to hold.
//!
//! ```
//! use wspan_semiring::{Counting, Semiring};
//! use wspan_trellis::Scanner;
//! use wspan_vset::{Builder, Label, Letters, Limits};
//!
//! // Σ* x⊢ a ⊣x Σ*
//! let mut builder = Builder::<Counting>::new();
//! let x = builder.variable("x");
//! let [before, opened, read, after] = builder.add_states();
//! builder.add_initial(before, Counting::one());
//! builder.add(before, Letters::any(), before);
//! builder.add(before, Label::open(x), opened);
//! builder.add(opened, 'a', read);
//! builder.add(read, Label::close(x), after);
//! builder.add(after, Letters::any(), after);
//! builder.add_final(after, Counting::one());
//! let limits = Limits::default();
//! let scanner = Scanner::new(builder.build()?.to_extended(&limits)?, &limits);
//!
//! // Where can a row start?
//! let trellis = scanner.trellis("banana")?;
//! let (mut frontier, mut starts) = (trellis.root().clone(), Vec::new());
//! while let Some(position) = frontier.position(&trellis) {
//!     let branches = frontier.advance(&trellis, Counting::plus);
//!     starts.extend((!branches.is_empty()).then_some(position));
//! }
//! assert_eq!(starts, [1, 3, 5]);
//! # Ok::<(), wspan_vset::Error>(())
//! ```

mod context;
mod cutter;
mod flattening;
mod frontier;

#[doc(hidden)]
pub mod held_text;
mod hits;
mod horizon;
mod jump;
#[doc(hidden)]
pub mod pruning;

mod scanner;
mod shortcut;
mod signs;
#[doc(hidden)]
pub mod tester;
mod trellis;
#[doc(hidden)]
pub mod walk;
mod ways;
mod weigh;
mod windows;

pub use frontier::Frontier;
pub use scanner::Scanner;
pub use trellis::{Bounds, Edge, NodeId, Trellis};
use walk::Walk;
pub use windows::Windows;
#[doc(hidden)]
pub use {
    held_text::HeldText,
    pruning::{Floor, Order, Pruning, takes_best},
    shortcut::Wanted,
    windows::Progress,
    wspan_scan::{Finder, Tuning},
};
