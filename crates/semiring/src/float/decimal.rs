//! Floats to and from decimal text.

use std::{fmt, ops::RangeInclusive};

use super::{
    precise::Precise,
    wide::{UNIT_BITS, Wide, binary_exponent, power_of_two},
};
use crate::numeral::{Numeral, Refusal};

/// How many significant digits are printed.
const DIGITS: usize = 12;

/// Leading digits at these powers of ten print without an exponent, as with C's `%.12g`.
const POSITIONAL: RangeInclusive<i64> = -4..=DIGITS as i64 - 1;

/// A round number a little inside the range of a [`Wide`], for messages.
const MAX_EXPONENT: u64 = 43_000_000_000_000_000;

/// A product of short decimals often ends in an exact 5 just past the printed digits. Its float lies on
/// either side of that, by the order of the factors; this factor moves all of them to the same side.
const NUDGE: f64 = 1.0 + power_of_two(-45);

/// The table reaches 10^±this, enough to scale any mantissa to [`DIGITS`] digits.
const TABLE_REACH: i64 = 90;

static POWERS_OF_TEN: [f64; 2 * TABLE_REACH as usize + 1] = {
    let mut table = [0.0; _];
    let mut index = 0;
    while index < table.len() {
        table[index] = Precise::from_integer(1).times_power_of_ten(index as i64 - TABLE_REACH).to_f64();
        index += 1;
    }
    table
};

#[inline]
fn power_of_ten(power: i64) -> f64 {
    POWERS_OF_TEN[(power + TABLE_REACH) as usize]
}

impl Wide {
    pub(super) fn read(text: &str) -> Result<Self, Refusal> {
        match text {
            "inf" => return Ok(Self::INFINITY),
            "-inf" => return Ok(Self::NEG_INFINITY),
            _ => {}
        }
        let numeral = Numeral::scan(text)?;
        // The first test only keeps the arithmetic from overflowing; the second finds the exact edge.
        if numeral.exponent.unsigned_abs() > 2 * MAX_EXPONENT {
            return Err(Refusal::Exponent(MAX_EXPONENT));
        }
        let numerator = Self::from_digits(numeral.whole, numeral.fraction, numeral.exponent);
        if numerator.is_saturated() {
            return Err(Refusal::Exponent(MAX_EXPONENT));
        }
        let value = numerator.div(Self::from_digits(numeral.denominator, "", 0));
        Ok(if numeral.negative { value.negated() } else { value })
    }

    fn from_digits(whole: &str, fraction: &str, exponent: i64) -> Self {
        let (mut significand, mut power) = (0u128, exponent - fraction.len() as i64);
        for digit in whole.bytes().chain(fraction.bytes()) {
            if significand < u128::MAX / 10 {
                significand = significand * 10 + u128::from(digit - b'0');
            } else {
                power += 1;
            }
        }
        Self::from_decimal(significand, power)
    }

    /// `significand` × 10^`power`, to the nearest float.
    #[inline]
    fn from_decimal(significand: u128, power: i64) -> Self {
        if significand == 0 {
            Self::ZERO
        } else if significand < 1 << f64::MANTISSA_DIGITS && power.abs() <= 22 {
            // Both operands are exact, so there is one rounding (Clinger's fast path).
            let (significand, scale) = (significand as i64 as f64, power_of_ten(power.abs()));
            Self::moderate(if power < 0 { significand / scale } else { significand * scale })
        } else {
            Precise::from_integer(significand).times_power_of_ten(power).to_wide()
        }
    }

    /// The magnitude as a number of exactly [`DIGITS`] digits, and the power of ten of the first.
    /// `self` must be finite and not zero.
    #[inline]
    fn to_decimal(self) -> (u64, i64) {
        /// log₁₀ 2, times 2^64.
        const LOG_2: i128 = 0x4d10_4d42_7de7_fbcc;
        let (mantissa, exponent) = self.parts();
        let log = i128::from(exponent * UNIT_BITS + binary_exponent(mantissa)) * LOG_2;
        // The guess must not be too high, which the constant's error could make it for a huge exponent.
        let mut leading = (log >> 64) as i64 - i64::from(exponent != 0);
        let power = DIGITS as i64 - 1 - leading;
        let mut scaled = NUDGE
            * match exponent {
                0 => mantissa.abs() * power_of_ten(power),
                _ => Precise::from_wide(self).times_power_of_ten(power).to_f64(),
            };
        while scaled + 0.5 >= power_of_ten(DIGITS as i64) {
            scaled *= 0.1;
            leading += 1;
        }
        ((scaled + 0.5) as i64 as u64, leading)
    }

    /// What reading the printed text gives.
    #[inline]
    pub(super) fn rounded(self) -> Self {
        if self == Self::ZERO || !self.is_finite() {
            return self;
        }
        let (digits, leading) = self.to_decimal();
        let magnitude = Self::from_decimal(digits.into(), leading - (DIGITS as i64 - 1));
        if self.parts().0 < 0.0 { magnitude.negated() } else { magnitude }
    }
}

impl fmt::Display for Wide {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mantissa, exponent) = self.parts();
        let whole = mantissa as i32;
        if exponent == 0 && f64::from(whole) == mantissa {
            return whole.fmt(f);
        }
        if !self.is_finite() {
            return f.pad_integral(mantissa > 0.0, "", "inf");
        }
        let (digits, leading) = self.to_decimal();
        let mut buffer = [b'0'; 40];
        let length = lay_out(digits, leading, &mut buffer);
        f.pad_integral(mantissa > 0.0, "", str::from_utf8(&buffer[..length]).map_err(|_| fmt::Error)?)
    }
}

/// Writes a result of [`Wide::to_decimal`] into a buffer full of `0`s, and returns the text's length.
#[inline]
fn lay_out(digits: u64, leading: i64, buffer: &mut [u8; 40]) -> usize {
    let positional = POSITIONAL.contains(&leading);
    let shown = if positional { leading } else { 0 };
    // The digits go one place to the right, and then those before the point move back.
    let (start, point) = (1 + (-shown).max(0) as usize, 1 + shown.max(0) as usize);
    buffer[start..start + DIGITS].copy_from_slice(itoa::Buffer::new().format(digits).as_bytes());
    for index in 0..point {
        buffer[index] = buffer[index + 1];
    }
    buffer[point] = b'.';
    let mut end = start + DIGITS;
    while buffer[end - 1] == b'0' {
        end -= 1;
    }
    end -= usize::from(end == point + 1);
    if positional {
        return end;
    }
    let marker: &[u8] = if leading < 0 { b"e-" } else { b"e" };
    let mut exponent = itoa::Buffer::new();
    for &byte in marker.iter().chain(exponent.format(leading.unsigned_abs()).as_bytes()) {
        buffer[end] = byte;
        end += 1;
    }
    end
}

/// Unlike `Display`, this tells apart any two values.
impl fmt::Debug for Wide {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.parts() {
            (mantissa, 0) => write!(f, "{mantissa:?}"),
            (mantissa, exponent) => write!(f, "{mantissa:?} × 2^{}", exponent * UNIT_BITS),
        }
    }
}
