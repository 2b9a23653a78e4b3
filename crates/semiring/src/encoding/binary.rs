//! Numbers and pairs as bits, most significant first. Each has one code, and a decoder accepts no other.

use bitvec::{slice::BitSlice, vec::BitVec};
use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

pub(super) trait Binary: Sized {
    fn to_code(&self) -> BitVec;

    fn from_code(code: &BitSlice) -> Option<Self>;
}

/// Plain binary; zero is `0`.
impl Binary for UBig {
    fn to_code(&self) -> BitVec {
        (0..self.bit_len().max(1)).rev().map(|bit| self.bit(bit)).collect()
    }

    fn from_code(code: &BitSlice) -> Option<Self> {
        let bytes: Vec<u8> = code.rchunks(8).map(|byte| read_word(byte) as u8).collect();
        (*code.first()? || code.len() == 1).then(|| Self::from_le_bytes(&bytes))
    }
}

/// A bit that is set for a negative number, then the magnitude.
impl Binary for IBig {
    fn to_code(&self) -> BitVec {
        std::iter::once(self.sign() == Sign::Negative).chain(self.unsigned_abs().to_code()).collect()
    }

    fn from_code(code: &BitSlice) -> Option<Self> {
        let (negative, magnitude) = code.split_first()?;
        let magnitude = UBig::from_code(magnitude)?;
        (!(*negative && magnitude.is_zero())).then(|| Self::from_parts(Sign::from(*negative), magnitude))
    }
}

/// The pair of numerator and denominator, in lowest terms.
impl Binary for RBig {
    fn to_code(&self) -> BitVec {
        pair(&self.numerator().to_code(), &self.denominator().to_code())
    }

    fn from_code(code: &BitSlice) -> Option<Self> {
        let (numerator, denominator) = fraction(code)?;
        Some(Self::from_parts(numerator, denominator.clone()))
            .filter(|ratio| *ratio.denominator() == denominator)
    }
}

/// An infinity is the empty code.
impl<T: Binary> Binary for Option<T> {
    fn to_code(&self) -> BitVec {
        self.as_ref().map(T::to_code).unwrap_or_default()
    }

    fn from_code(code: &BitSlice) -> Option<Self> {
        if code.is_empty() { Some(None) } else { T::from_code(code).map(Some) }
    }
}

/// A numerator and a denominator that is not zero.
pub(super) fn fraction(code: &BitSlice) -> Option<(IBig, UBig)> {
    let (numerator, denominator) = unpair(code)?;
    Some((IBig::from_code(numerator)?, UBig::from_code(denominator).filter(|value| !value.is_zero())?))
}

/// The length of `first`, then both codes.
///
/// The length is as wide as the total of the two needs. That width is subadditive, so pairs keep the bound
/// on products; and it is monotone, so the length of the whole determines it.
pub(super) fn pair(first: &BitSlice, second: &BitSlice) -> BitVec {
    let mut code: BitVec = word(first.len() as u64, width(first.len() + second.len())).collect();
    code.extend_from_bitslice(first);
    code.extend_from_bitslice(second);
    code
}

pub(super) fn unpair(code: &BitSlice) -> Option<(&BitSlice, &BitSlice)> {
    let header = (0..=width(code.len())).find(|&header| width(code.len() - header) == header)?;
    let (length, both) = code.split_at(header);
    let length = read_word(length) as usize;
    (length <= both.len()).then(|| both.split_at(length))
}

fn width(value: usize) -> usize {
    (usize::BITS - value.leading_zeros()) as usize
}

/// The lowest `width` bits of `value`.
pub(super) fn word(value: u64, width: usize) -> impl Iterator<Item = bool> {
    (0..width).rev().map(move |bit| value >> bit & 1 == 1)
}

/// `code` must have at most 64 bits.
pub(super) fn read_word(code: &BitSlice) -> u64 {
    code.iter().fold(0, |value, bit| value << 1 | u64::from(*bit))
}
