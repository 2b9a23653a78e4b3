//! The semirings that have a name.

use wspan::{Limits, Source, semiring::*};

use crate::{
    Error,
    typed::{Erased, Order, Typed},
};

/// The name of each semiring. The first is the default.
pub const SEMIRINGS: &[&str] = &[
    Boolean::NAME,
    Counting::NAME,
    Integer::NAME,
    Rational::NAME,
    Probability::NAME,
    Viterbi::NAME,
    Tropical::NAME,
    Arctic::NAME,
    Lukasiewicz::NAME,
    Access::NAME,
    Provenance::NAME,
];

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

pub(crate) fn compile(
    source: &Source,
    name: &str,
    exact: bool,
    limits: &Limits,
) -> Result<Box<dyn Erased>, Error> {
    fn ordered<K: Notation + Ordered>(
        kind: WeightKind,
        source: &Source,
        limits: &Limits,
    ) -> Result<Box<dyn Erased>, Error> {
        Typed::<K>::compile(source, limits, kind, Some(Order::new()))
    }
    match (name, exact) {
        (Boolean::NAME, _) => ordered::<Boolean>(WeightKind::Boolean, source, limits),
        (Counting::NAME, _) => ordered::<Counting>(WeightKind::Integer, source, limits),
        (Integer::NAME, _) => ordered::<Integer>(WeightKind::Integer, source, limits),
        (Rational::NAME, _) => ordered::<Rational>(WeightKind::Fraction, source, limits),
        (Probability::NAME, false) => ordered::<Probability>(WeightKind::Float, source, limits),
        (Probability::NAME, true) => ordered::<ExactProbability>(WeightKind::Fraction, source, limits),
        (Viterbi::NAME, false) => ordered::<Viterbi>(WeightKind::Float, source, limits),
        (Viterbi::NAME, true) => ordered::<ExactViterbi>(WeightKind::Fraction, source, limits),
        (Tropical::NAME, false) => ordered::<Tropical>(WeightKind::Float, source, limits),
        (Tropical::NAME, true) => ordered::<ExactTropical>(WeightKind::Fraction, source, limits),
        (Arctic::NAME, false) => ordered::<Arctic>(WeightKind::Float, source, limits),
        (Arctic::NAME, true) => ordered::<ExactArctic>(WeightKind::Fraction, source, limits),
        (Lukasiewicz::NAME, _) => ordered::<Lukasiewicz>(WeightKind::Fraction, source, limits),
        (Access::NAME, _) => ordered::<Access>(WeightKind::Text, source, limits),
        (Provenance::NAME, _) => Typed::<Provenance>::compile(source, limits, WeightKind::Text, None),
        _ => Err(Error::UnknownSemiring(name.to_owned())),
    }
}
