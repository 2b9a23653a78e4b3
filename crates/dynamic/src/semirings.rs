//! The semirings that have a name.

use wspan::{Limits, Source, semiring::*};

use crate::{
    Error,
    typed::{Erased, ordered, unordered},
};

/// Each entry is how to compile over a semiring, its type and what its weights print as, and then its exact twin.
macro_rules! semirings {
    ($($compile:ident $type:ident $prints_as:ident $(or $exact:ident)?;)*) => {
        /// The name of each semiring. The first is the default.
        pub const SEMIRINGS: &[&str] = &[$($type::NAME),*];

        pub(crate) fn compile(source: &Source, name: &str, exact: bool, limits: &Limits) -> Result<Box<dyn Erased>, Error> {
            match name {
                $(
                    $($exact::NAME if exact => $compile::<$exact>(source, limits, WeightKind::Fraction),)?
                    $type::NAME => $compile::<$type>(source, limits, WeightKind::$prints_as),
                )*
                _ => Err(Error::UnknownSemiring(name.to_owned())),
            }
        }
    };
}

semirings! {
    ordered Boolean Boolean;
    ordered Counting Integer;
    ordered Integer Integer;
    ordered Rational Fraction;
    ordered Probability Float or ExactProbability;
    ordered Viterbi Float or ExactViterbi;
    ordered Tropical Float or ExactTropical;
    ordered Arctic Float or ExactArctic;
    ordered Lukasiewicz Fraction;
    ordered Access Text;
    unordered Provenance Text;
}

/// What a semiring's weights print as, so that a caller can turn the text into a value of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WeightKind {
    /// `true` or `false`.
    Boolean,
    /// A decimal of at most 12 digits, whose exponent may be beyond a double's; or `inf` or `-inf`.
    Float,
    /// A whole number of any size.
    Integer,
    /// An exact number, as a decimal or as `n/d`; or `inf` or `-inf`.
    Fraction,
    /// Anything else.
    Text,
}
