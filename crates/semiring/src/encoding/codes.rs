//! The code of each built-in semiring.

use bitvec::{slice::BitSlice, vec::BitVec};
use dashu_int::UBig;
use typenum::{NonZero, Unsigned};

use super::{
    Encode,
    binary::{Binary, pair, read_word, unpair, word},
};
use crate::{
    Access, Arctic, Boolean, Counting, ExactArctic, ExactProbability, ExactTropical, ExactViterbi, Integer,
    IntegerTropical, Lukasiewicz, Modular, NaturalTropical, Probability, Product, Provenance, Rational,
    Semiring, Tropical, Viterbi, float::Wide,
};

impl Encode for Boolean {
    fn encode(&self) -> BitVec {
        BitVec::repeat((*self).into(), 1)
    }

    fn decode(code: &BitSlice) -> Option<Self> {
        (code.len() == 1).then(|| code[0].into())
    }
}

impl Encode for Access {
    fn encode(&self) -> BitVec {
        word(*self as u64, 3).collect()
    }

    fn decode(code: &BitSlice) -> Option<Self> {
        Self::LEVELS.into_iter().find(|level| level.encode() == code)
    }
}

impl Encode for Counting {
    fn encode(&self) -> BitVec {
        self.to_big().to_code()
    }

    fn decode(code: &BitSlice) -> Option<Self> {
        UBig::from_code(code).map(Self::from_big)
    }
}

impl<N: Unsigned + NonZero> Encode for Modular<N> {
    fn encode(&self) -> BitVec {
        Counting::from(self.residue()).encode()
    }

    fn decode(code: &BitSlice) -> Option<Self> {
        Counting::decode(code)?.to_u64().filter(|&residue| residue < N::U64).map(Self::from)
    }
}

/// The mantissa as a double, then the exponent.
impl Binary for Wide {
    fn to_code(&self) -> BitVec {
        let (mantissa, exponent) = self.parts();
        word(mantissa.to_bits(), 64).chain(word(exponent as u64, 64)).collect()
    }

    fn from_code(code: &BitSlice) -> Option<Self> {
        let (mantissa, exponent) = (code.len() == 128).then(|| code.split_at(64))?;
        let mantissa = Some(f64::from_bits(read_word(mantissa))).filter(|mantissa| !mantissa.is_nan())?;
        Some(Self::normalised(mantissa, read_word(exponent) as i64)).filter(|value| value.to_code() == code)
    }
}

macro_rules! encode_as_number {
    ($($($type:ty),+ => $checked:expr;)+) => {$($(
        impl Encode for $type {
            fn encode(&self) -> BitVec {
                self.0.to_code()
            }

            fn decode(code: &BitSlice) -> Option<Self> {
                Binary::from_code(code).and_then($checked)
            }
        }
    )+)+};
}

encode_as_number! {
    Integer, Rational, ExactProbability, ExactViterbi, Lukasiewicz => Self::checked;
    Probability, Viterbi, Tropical, Arctic => Self::checked;
    NaturalTropical, IntegerTropical, ExactTropical, ExactArctic
        => |number: Option<_>| number.map_or(Some(Self::zero()), Self::checked);
}

/// The printed text, in UTF-8.
impl Encode for Provenance {
    fn encode(&self) -> BitVec {
        self.to_string().bytes().flat_map(|byte| word(byte.into(), 8)).collect()
    }

    fn decode(code: &BitSlice) -> Option<Self> {
        let bytes: Vec<u8> = code.chunks(8).map(|byte| read_word(byte) as u8).collect();
        Self::read(str::from_utf8(&bytes).ok()?).ok().filter(|polynomial| polynomial.encode() == code)
    }
}

impl<A: Encode, B: Encode> Encode for Product<A, B>
where
    Self: Semiring,
{
    fn encode(&self) -> BitVec {
        pair(&self.0.encode(), &self.1.encode())
    }

    fn decode(code: &BitSlice) -> Option<Self> {
        let (first, second) = unpair(code)?;
        Some(Self(A::decode(first)?, B::decode(second)?))
    }
}
