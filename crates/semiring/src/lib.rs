//! Commutative semirings, with their properties as types.

mod boolean;
mod notation;
mod order;
mod semiring;
pub mod steps;

pub use boolean::Boolean;
pub use notation::{Notation, ParseWeightError};
pub use order::Ordered;
pub use semiring::Semiring;
pub use typenum::{Bit, False, True};
