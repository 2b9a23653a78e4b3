//! Commutative semirings, with their properties as types.
//!
//! A [`Semiring`] says how weights combine: ⊗ along one derivation, ⊕ across alternatives. [`Ordered`]
//! adds what is best, and [`Notation`] how a weight is typed and printed. [`encoding`] has binary
//! codes and matrix multiplication systems. With the feature `quickcheck`, the module `laws` checks the
//! axioms of a semiring of your own.
//!
//! ```
//! use wspan_semiring::{Notation, Probability, Semiring, Tropical, Viterbi};
//!
//! /// Two derivations, of two steps and of one.
//! fn total<K: Notation>() -> String {
//!     let [a, b, c] = ["0.9", "1/2", "0.25"].map(|text| K::parse(text).unwrap());
//!     a.times(&b).plus(&c).to_string()
//! }
//!
//! assert_eq!(total::<Probability>(), "0.7");
//! assert_eq!(total::<Viterbi>(), "0.45");
//! assert_eq!(total::<Tropical>(), "0.25");
//! ```
//!
//! The definitions follow Doleschal, Kimelfeld, Martens and Peterfreund, "Weight Annotation in
//! Information Extraction".

mod access;
#[cfg(feature = "quickcheck")]
mod arbitrary;
mod boolean;
#[doc(hidden)]
pub mod boxed;
mod counting;
pub mod encoding;
mod exact;
mod float;
#[cfg(feature = "quickcheck")]
pub mod laws;
mod modular;
mod notation;
mod numeral;
mod order;
mod product;
mod provenance;
mod semiring;
#[cfg(feature = "serde")]
mod serialization;
pub mod steps;

pub use access::Access;
pub use boolean::Boolean;
pub use counting::Counting;
pub use exact::{
    ExactArctic, ExactProbability, ExactTropical, ExactViterbi, Integer, IntegerTropical, Lukasiewicz,
    NaturalTropical, Rational,
};
pub use float::{Arctic, Probability, Tropical, Viterbi};
pub use modular::Modular;
pub use notation::{Notation, ParseWeightError};
pub use order::Ordered;
pub use product::Product;
pub use provenance::Provenance;
pub use semiring::Semiring;
pub use typenum::{self, Bit, False, True};
