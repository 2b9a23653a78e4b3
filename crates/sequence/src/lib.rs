//! All that wspan knows about nucleotides: their complements, matrices of their counts, and the files that hold them.
//!
//! The engine knows none of it. A query for both strands is compiled a second time from right to left, with each
//! letter's [`complement`], and a matrix becomes a weighted pattern. This crate's items may change in any version.
//!
//! ```
//! assert_eq!(wspan_sequence::reverse_complement("GGatcN"), "NgatCC");
//! ```

mod complement;
#[doc(hidden)]
pub mod jaspar;
#[cfg(feature = "records")]
#[doc(hidden)]
pub mod records;

pub use complement::{complement, reverse_complement};
