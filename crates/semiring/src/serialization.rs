//! Weights as `serde` sees them: a number or a truth value where a reader of JSON would not change that, and
//! otherwise the text that [`Notation::parse`](crate::Notation::parse) reads back.

use std::fmt::Display;

use serde_core::{Serialize, Serializer};

use crate::*;

impl Serialize for Boolean {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bool((*self).into())
    }
}

/// A double holds every integer up to 2^53.
fn whole<S: Serializer>(value: Option<i64>, text: &dyn Display, serializer: S) -> Result<S::Ok, S::Error> {
    match value.filter(|value| value.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS) {
        Some(value) => serializer.serialize_i64(value),
        None => serializer.collect_str(text),
    }
}

impl Serialize for Counting {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        whole(self.to_u64().and_then(|value| value.try_into().ok()), self, serializer)
    }
}

impl Serialize for Integer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        whole(self.to_i64(), self, serializer)
    }
}

impl<N: typenum::Unsigned + typenum::NonZero> Serialize for Modular<N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        whole(self.residue().try_into().ok(), self, serializer)
    }
}

impl<A: Serialize, B: Serialize> Serialize for Product<A, B> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (&self.0, &self.1).serialize(serializer)
    }
}

macro_rules! as_double {
    ($($type:ty),*) => {$(
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let value = self.rounded().to_f64();
                if value.is_normal() || Self::from_f64(0.0) == Some(*self) {
                    serializer.serialize_f64(value)
                } else {
                    serializer.collect_str(self)
                }
            }
        }
    )*};
}
as_double!(Probability, Viterbi, Tropical, Arctic);

macro_rules! as_text {
    ($($type:ty),*) => {$(
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }
    )*};
}
as_text!(Rational, ExactProbability, ExactViterbi, Lukasiewicz, Access, Provenance);
as_text!(NaturalTropical, IntegerTropical, ExactTropical, ExactArctic);
