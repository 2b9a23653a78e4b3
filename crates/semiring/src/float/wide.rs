use std::{cmp::Ordering, hash};

/// One unit of a [`Wide`]'s exponent is a factor of 2^`UNIT_BITS`.
pub(super) const UNIT_BITS: i64 = 512;
const UNIT: f64 = power_of_two(UNIT_BITS);

/// Exponents stop here, near 10^±(4.3 × 10^16), so that no arithmetic on them overflows.
const SATURATED: i64 = 1 << 48;

/// A sum this much smaller than its terms is only their rounding error.
const CANCELLED: f64 = power_of_two(-50);

/// `exponent` must be that of a normal double.
pub(super) const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// The floor of log₂ of a normal double's magnitude; far out of range for any other double.
#[inline]
pub(super) fn binary_exponent(value: f64) -> i64 {
    ((value.to_bits() >> 52) & 0x7ff) as i64 - 1023
}

#[inline]
fn is_moderate(mantissa: f64) -> bool {
    (-UNIT_BITS / 2..UNIT_BITS / 2).contains(&binary_exponent(mantissa))
}

/// `mantissa` × 2^(512 × `exponent`): a double's precision with a far wider range.
///
/// The mantissa's magnitude is in [2^-256, 2^256), or else it is +0 or infinite and the exponent is 0.
/// So each value has one form, no product of mantissas leaves a double's range, and everyday numbers all
/// have exponent 0 and take one machine operation and a range check.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Wide {
    mantissa: f64,
    exponent: i64,
}

impl Wide {
    pub(crate) const ZERO: Self = Self::moderate(0.0);
    pub(crate) const ONE: Self = Self::moderate(1.0);
    pub(crate) const INFINITY: Self = Self::moderate(f64::INFINITY);
    pub(crate) const NEG_INFINITY: Self = Self::moderate(f64::NEG_INFINITY);

    /// `mantissa` must meet the invariant as it is.
    #[inline]
    pub(super) const fn moderate(mantissa: f64) -> Self {
        Self { mantissa, exponent: 0 }
    }

    /// Restores the invariant. `mantissa` must not be NaN.
    #[cold]
    pub(crate) fn normalised(mut mantissa: f64, mut exponent: i64) -> Self {
        if mantissa == 0.0 {
            return Self::ZERO;
        }
        if mantissa.is_infinite() {
            return Self::moderate(mantissa);
        }
        while !is_moderate(mantissa) {
            let (factor, step) = if mantissa.abs() < 1.0 { (UNIT, -1) } else { (1.0 / UNIT, 1) };
            mantissa *= factor;
            exponent = exponent.saturating_add(step);
        }
        if exponent.unsigned_abs() >= SATURATED as u64 {
            return Self { mantissa: mantissa.signum(), exponent: exponent.signum() * SATURATED };
        }
        Self { mantissa, exponent }
    }

    pub(crate) fn from_f64(value: f64) -> Option<Self> {
        (!value.is_nan()).then(|| Self::normalised(value, 0))
    }

    #[inline]
    pub(crate) fn to_f64(self) -> f64 {
        let factor = if self.exponent < 0 { 1.0 / UNIT } else { UNIT };
        // Three units take any mantissa out of a double's range.
        (0..self.exponent.abs().min(3)).fold(self.mantissa, |value, _| value * factor)
    }

    #[inline]
    pub(crate) fn parts(self) -> (f64, i64) {
        (self.mantissa, self.exponent)
    }

    #[inline]
    pub(super) fn is_finite(self) -> bool {
        self.mantissa.is_finite()
    }

    /// Whether the true value was out of range.
    #[inline]
    pub(super) fn is_saturated(self) -> bool {
        self.exponent.abs() == SATURATED
    }

    #[inline]
    pub(super) fn abs(self) -> Self {
        Self { mantissa: self.mantissa.abs(), ..self }
    }

    #[inline]
    pub(super) fn negated(self) -> Self {
        // Unlike `-`, subtraction keeps zero positive.
        Self { mantissa: 0.0 - self.mantissa, ..self }
    }

    /// Both must be finite.
    #[inline]
    pub(super) fn mul(self, other: Self) -> Self {
        let (mantissa, exponent) = (self.mantissa * other.mantissa, self.exponent + other.exponent);
        if is_moderate(mantissa) && exponent.abs() < SATURATED {
            Self { mantissa, exponent }
        } else {
            Self::normalised(mantissa, exponent)
        }
    }

    /// Both must be finite, and `other` not zero.
    pub(super) fn div(self, other: Self) -> Self {
        Self::normalised(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }

    /// The two must not be opposite infinities.
    #[inline]
    pub(super) fn add(self, other: Self) -> Self {
        let mantissa = self.mantissa + other.mantissa;
        if self.exponent == other.exponent
            && is_moderate(mantissa)
            && mantissa.abs() >= self.mantissa.abs() * CANCELLED
        {
            Self { mantissa, ..self }
        } else if other.mantissa == 0.0 {
            self
        } else {
            self.add_aligning(other)
        }
    }

    #[cold]
    fn add_aligning(self, other: Self) -> Self {
        let (large, small) = if self.abs() >= other.abs() { (self, other) } else { (other, self) };
        let aligned = match large.exponent - small.exponent {
            _ if !large.is_finite() => return large,
            0 => small.mantissa,
            1 => small.mantissa / UNIT,
            _ => return large,
        };
        let sum = large.mantissa + aligned;
        if sum.abs() < large.mantissa.abs() * CANCELLED {
            Self::ZERO
        } else {
            Self::normalised(sum, large.exponent)
        }
    }

    #[cold]
    fn cmp_across_exponents(&self, other: &Self) -> Ordering {
        // Of two numbers with one sign, both finite and not zero, the exponent decides.
        let product = self.mantissa * other.mantissa;
        if !(product > 0.0 && product.is_finite()) {
            self.mantissa.total_cmp(&other.mantissa)
        } else if self.mantissa > 0.0 {
            self.exponent.cmp(&other.exponent)
        } else {
            other.exponent.cmp(&self.exponent)
        }
    }
}

impl Eq for Wide {}

impl Ord for Wide {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self.exponent == other.exponent {
            (self.mantissa > other.mantissa).cmp(&(self.mantissa < other.mantissa))
        } else {
            self.cmp_across_exponents(other)
        }
    }
}

impl PartialOrd for Wide {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl hash::Hash for Wide {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        (self.mantissa.to_bits(), self.exponent).hash(state);
    }
}
