use std::fmt;

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::numeral::{Numeral, Refusal};

/// What an exact semiring needs of its numbers besides arithmetic.
pub(crate) trait Number: Sized {
    fn from_ratio(ratio: RBig) -> Option<Self>;

    fn size(&self) -> usize;

    fn print(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;

    fn read(text: &str) -> Result<Self, Refusal> {
        Self::from_ratio(Numeral::scan(text)?.to_ratio()?).ok_or(Refusal::Unexpected)
    }

    fn from_fraction(numerator: i64, denominator: u64) -> Option<Self> {
        let ratio = (denominator != 0).then(|| RBig::from_parts(numerator.into(), denominator.into()));
        Self::from_ratio(ratio?)
    }
}

impl Number for IBig {
    fn from_ratio(ratio: RBig) -> Option<Self> {
        ratio.is_int().then(|| ratio.into_parts().0)
    }

    fn size(&self) -> usize {
        self.bit_len()
    }

    fn print(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Number for RBig {
    fn from_ratio(ratio: RBig) -> Option<Self> {
        Some(ratio)
    }

    fn size(&self) -> usize {
        self.numerator().bit_len() + self.denominator().bit_len()
    }

    fn print(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_int() {
            return self.numerator().print(f);
        }
        let (numerator, denominator) = (self.numerator().unsigned_abs(), self.denominator());
        let text = decimal(&numerator, denominator).unwrap_or_else(|| format!("{numerator}/{denominator}"));
        f.pad_integral(self.sign() == Sign::Positive, "", &text)
    }
}

/// The decimal of a reduced fraction that is no integer, which is finite if the denominator is 2^i × 5^j.
fn decimal(numerator: &UBig, denominator: &UBig) -> Option<String> {
    let five = UBig::from(5u8);
    let twos = denominator.trailing_zeros()?;
    let odd = denominator >> twos;
    // Only one power of five has a given length, so there is no need to divide again and again.
    let fives = ((odd.bit_len() - 1) as f64 / 5f64.log2()).ceil() as usize;
    if five.pow(fives) != odd {
        return None;
    }
    let places = twos.max(fives);
    let digits = ((numerator * five.pow(places - fives)) << (places - twos)).to_string();
    let mut text = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    text.insert(text.len() - places, '.');
    Some(text)
}
