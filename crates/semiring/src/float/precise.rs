use super::wide::{UNIT_BITS, Wide, binary_exponent, power_of_two};

/// `mantissa` × 2^`exponent`, with the mantissa's top bit set.
///
/// Squaring doubles a relative error, so 10^n loses log₂ n bits. With 128 of them, the largest power that
/// a [`Wide`] needs still has more than a double's precision.
#[derive(Clone, Copy)]
pub(super) struct Precise {
    mantissa: u128,
    exponent: i64,
}

static SQUARES_OF_TEN: Squares = Precise::from_integer(10).squares();
static SQUARES_OF_TENTH: Squares = Precise { mantissa: u128::MAX / 5 * 4 + 1, exponent: -131 }.squares();

/// A base to the powers 1, 2, 4, …, enough for any decimal exponent below 2^60.
type Squares = [Precise; 60];

impl Precise {
    const fn squares(self) -> Squares {
        let mut squares: Squares = [self; _];
        let mut index = 1;
        while index < squares.len() {
            squares[index] = squares[index - 1].mul(squares[index - 1]);
            index += 1;
        }
        squares
    }

    /// `value` must not be zero.
    pub(super) const fn from_integer(value: u128) -> Self {
        let shift = value.leading_zeros();
        Self { mantissa: value << shift, exponent: -(shift as i64) }
    }

    /// The magnitude of `value`, which must be finite and not zero.
    pub(super) fn from_wide(value: Wide) -> Self {
        let (mantissa, exponent) = value.parts();
        let significand = mantissa.to_bits() << 11 | 1 << 63;
        let exponent = exponent * UNIT_BITS + binary_exponent(mantissa) - 127;
        Self { mantissa: u128::from(significand) << 64, exponent }
    }

    pub(super) const fn times_power_of_ten(mut self, power: i64) -> Self {
        let squares = if power < 0 { &SQUARES_OF_TENTH } else { &SQUARES_OF_TEN };
        let mut rest = power.unsigned_abs();
        while rest > 0 {
            self = self.mul(squares[rest.trailing_zeros() as usize]);
            rest &= rest - 1;
        }
        self
    }

    const fn mul(self, other: Self) -> Self {
        const LOW: u128 = u64::MAX as u128;
        let (a, b) = (self.mantissa >> 64, self.mantissa & LOW);
        let (c, d) = (other.mantissa >> 64, other.mantissa & LOW);
        let high = a * c + ((a * d) >> 64) + ((b * c) >> 64);
        let shift = high.leading_zeros();
        Self { mantissa: high << shift, exponent: self.exponent + other.exponent + 128 - shift as i64 }
    }

    /// The value must be well within a double's range.
    pub(super) const fn to_f64(self) -> f64 {
        // The lowest bit stands for all that is cut off, so the conversion rounds as it would the whole.
        let high = (self.mantissa >> 64) as u64 | (self.mantissa as u64 != 0) as u64;
        high as f64 * power_of_two(self.exponent + 64)
    }

    pub(super) fn to_wide(self) -> Wide {
        let units = (self.exponent + 127 + UNIT_BITS / 2).div_euclid(UNIT_BITS);
        Wide::normalised(Self { exponent: self.exponent - units * UNIT_BITS, ..self }.to_f64(), units)
    }
}
