//! The semirings over exact integers and fractions, ℕ aside.

mod number;
mod numeric;
mod tropical;

pub(crate) use number::Number;
pub use numeric::{ExactProbability, ExactViterbi, Integer, Lukasiewicz, Rational};
pub use tropical::{ExactArctic, ExactTropical, IntegerTropical, NaturalTropical};
