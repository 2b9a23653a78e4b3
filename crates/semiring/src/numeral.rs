//! The syntax that all numbers share: `-3`, `0.25`, `1e-3`, `9/10`.

use dashu_base::Sign;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::{Notation, ParseWeightError};

/// The longest typed weight. A weight of 400,000 bits is longest as the decimal of 2^-400000.
const MAX_LENGTH: usize = 500_000;

/// The largest exponent of an exact number, which stores every digit that the exponent stands for.
const MAX_EXACT_EXPONENT: u64 = 100_000;

/// Why a text is no weight.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Refusal {
    /// Malformed, or outside the semiring.
    Unexpected,
    ZeroDenominator,
    TooLong,
    /// The exponent is larger in magnitude than this.
    Exponent(u64),
}

impl Refusal {
    pub(crate) fn explain<K: Notation>(self, text: &str, expected: &str) -> ParseWeightError {
        ParseWeightError::new::<K>(text, self.reason(expected))
    }

    fn reason(self, expected: &str) -> String {
        match self {
            Self::Unexpected => format!("expected {expected}"),
            Self::ZeroDenominator => "the denominator is zero".to_owned(),
            Self::TooLong => format!("it is longer than the limit of {MAX_LENGTH} bytes"),
            Self::Exponent(limit) => format!("the exponent is past the limit of {limit}"),
        }
    }
}

pub(crate) fn check_length(text: &str) -> Result<(), Refusal> {
    if text.len() > MAX_LENGTH { Err(Refusal::TooLong) } else { Ok(()) }
}

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// ± `whole`.`fraction` × 10^`exponent` / `denominator`. The texts hold ASCII digits only.
pub(crate) struct Numeral<'a> {
    pub(crate) negative: bool,
    pub(crate) whole: &'a str,
    pub(crate) fraction: &'a str,
    /// Saturated, if the typed one does not fit.
    pub(crate) exponent: i64,
    /// Not zero.
    pub(crate) denominator: &'a str,
}

impl<'a> Numeral<'a> {
    pub(crate) fn scan(text: &'a str) -> Result<Self, Refusal> {
        check_length(text)?;
        let (negative, text) = split_sign(text);
        if let Some((whole, denominator)) = text.split_once('/') {
            return if !is_digits(whole) || !is_digits(denominator) {
                Err(Refusal::Unexpected)
            } else if denominator.bytes().all(|digit| digit == b'0') {
                Err(Refusal::ZeroDenominator)
            } else {
                Ok(Self { negative, whole, fraction: "", exponent: 0, denominator })
            };
        }
        let (significand, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = significand.split_once('.').unwrap_or((significand, ""));
        let (small, exponent) = split_sign(exponent);
        let well_formed = match (whole, fraction) {
            ("", digits) | (digits, "") => is_digits(digits),
            _ => is_digits(whole) && is_digits(fraction),
        };
        if !well_formed || !is_digits(exponent) {
            return Err(Refusal::Unexpected);
        }
        let exponent = exponent.parse().unwrap_or(i64::MAX);
        let exponent = if small { -exponent } else { exponent };
        Ok(Self { negative, whole, fraction, exponent, denominator: "1" })
    }

    pub(crate) fn to_ratio(&self) -> Result<RBig, Refusal> {
        if self.exponent.unsigned_abs() > MAX_EXACT_EXPONENT {
            return Err(Refusal::Exponent(MAX_EXACT_EXPONENT));
        }
        let mut numerator = natural(&[self.whole, self.fraction].concat())?;
        let mut denominator = natural(self.denominator)?;
        let exponent = self.exponent - self.fraction.len() as i64;
        let scaled = if exponent < 0 { &mut denominator } else { &mut numerator };
        *scaled *= UBig::from(10u8).pow(exponent.unsigned_abs() as usize);
        Ok(RBig::from_parts(IBig::from_parts(Sign::from(self.negative), numerator), denominator))
    }
}

/// Reads decimal digits, and nothing else.
pub(crate) fn natural(digits: &str) -> Result<UBig, Refusal> {
    if !is_digits(digits) {
        return Err(Refusal::Unexpected);
    }
    digits.parse().map_err(|_| Refusal::Unexpected)
}

fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}
