//! Binary encodings of weights, and the matrix multiplication systems by which the paper's section
//! "Semiring Encodings" judges them.
//!
//! An encoding is *efficient* if I × Mⁱ × Fᵀ, for all i up to k, and the sum of these take time polynomial
//! in k and the size of the [`MatrixSystem`]. It suffices that ‖a ⊕ b‖ ≤ max(‖a‖, ‖b‖) + 1 and
//! ‖a ⊗ b‖ ≤ ‖a‖ + ‖b‖. Adding fractions breaks these bounds, and [`CommonDenominator`] mends that.
//!
//! ```
//! use wspan_semiring::{Counting, encoding::{Encode, MatrixSystem}};
//!
//! let vector = |entries: [u64; 2]| entries.map(Counting::from).to_vec();
//! let fibonacci = MatrixSystem::new(vector([1, 0]), vec![vector([1, 1]), vector([1, 0])], vector([0, 1]))?;
//!
//! let hundredth = fibonacci.term(100);
//! assert_eq!(hundredth.to_string(), "354224848179261915075");
//! assert_eq!(hundredth.encoded_len(), 69);
//! assert!(hundredth.encoded_len() <= fibonacci.term_bound(100));
//! assert_eq!(Counting::decode(&hundredth.encode()), Some(hundredth));
//! # Ok::<(), wspan_semiring::encoding::DimensionError>(())
//! ```

mod binary;
mod codes;
mod common_denominator;
mod system;
mod unreduced;

pub use bitvec::{slice::BitSlice, vec::BitVec};
pub use common_denominator::{CommonDenominator, Fractional};
pub use system::{DimensionError, MatrixSystem};
pub use unreduced::Unreduced;

use crate::Semiring;

/// A semiring with a binary code for each weight.
///
/// A code does not mark its own end, so it has to be stored with its length: the paper's bounds leave no
/// room for a delimiter.
pub trait Encode: Semiring {
    /// The weight's code.
    fn encode(&self) -> BitVec;

    /// The weight that has exactly this code, if there is one.
    fn decode(code: &BitSlice) -> Option<Self>;

    /// ‖a‖: the length of the code, in bits.
    fn encoded_len(&self) -> usize {
        self.encode().len()
    }
}
