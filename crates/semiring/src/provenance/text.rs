//! Polynomials as text: `2*a*b^2 + c + 1`.

use std::fmt;

use super::{Provenance, monomial::Monomial};
use crate::{
    Counting, Notation, ParseWeightError, Semiring,
    numeral::{Refusal, check_length, is_digits, natural},
};

impl Notation for Provenance {
    const NAME: &'static str = "provenance";

    fn parse(text: &str) -> Result<Self, ParseWeightError> {
        let within_limit = |polynomial: Self| {
            let mut powers = polynomial.terms.iter().flat_map(|(monomial, _)| monomial.powers());
            let fits = powers.all(|(_, exponent)| exponent.to_u64().is_some());
            if fits { Ok(polynomial.clone()) } else { Err(Refusal::Exponent(u64::MAX)) }
        };
        check_length(text).and_then(|()| Self::read(text)).and_then(within_limit).map_err(|refusal| {
            refusal
                .explain::<Self>(text, "a name such as rule1, a count, or a polynomial such as 2*a*b^2 + c")
        })
    }
}

impl Provenance {
    /// Reads a polynomial of any size.
    pub(crate) fn read(text: &str) -> Result<Self, Refusal> {
        text.split('+').map(read_term).collect::<Result<_, _>>().map(Self::from_terms)
    }
}

fn read_term(text: &str) -> Result<(Monomial, Counting), Refusal> {
    let count = |digits: &str| natural(digits).map(Counting::from_big);
    let mut coefficient = None;
    let mut powers = Vec::new();
    for factor in text.split('*').map(str::trim) {
        if coefficient.is_none() && is_digits(factor) {
            coefficient = Some(count(factor)?);
            continue;
        }
        let (name, exponent) = factor.split_once('^').unwrap_or((factor, "1"));
        let name = name.trim_end();
        if !is_name(name) {
            return Err(Refusal::Unexpected);
        }
        powers.push((name.into(), count(exponent.trim_start())?));
    }
    Ok((Monomial::new(powers), coefficient.unwrap_or_else(Counting::one)))
}

fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| !first.is_numeric())
        && text.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
}

impl fmt::Display for Provenance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        for (index, (monomial, coefficient)) in self.terms.iter().enumerate() {
            text += if index == 0 { "" } else { " + " };
            write_term(&mut text, monomial, coefficient)?;
        }
        f.pad(if self.is_zero() { "0" } else { &text })
    }
}

fn write_term(out: &mut impl fmt::Write, monomial: &Monomial, coefficient: &Counting) -> fmt::Result {
    let mut separator = "";
    if !coefficient.is_one() || monomial.powers().is_empty() {
        write!(out, "{coefficient}")?;
        separator = "*";
    }
    for (name, exponent) in monomial.powers() {
        write!(out, "{separator}{name}")?;
        if !exponent.is_one() {
            write!(out, "^{exponent}")?;
        }
        separator = "*";
    }
    Ok(())
}

impl fmt::Debug for Provenance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Provenance({self})")
    }
}
