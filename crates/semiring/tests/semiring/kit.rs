//! The kit rejects wrong semirings, and says why.

use std::{cmp::Ordering, fmt};

use quickcheck::{Arbitrary, Gen};
use wspan_semiring::{encoding::*, laws::Laws, *};

/// Numbers under max and min, with the fault that `FAULT` names.
#[derive(Clone, Debug, PartialEq)]
struct Faulty<const FAULT: char>(u8);

impl<const FAULT: char> Semiring for Faulty<FAULT> {
    type Positive = True;
    type Idempotent = True;
    type Bipotent = True;
    type Ordered = True;
    type ConstantCost = True;

    fn zero() -> Self {
        Self(0)
    }

    fn one() -> Self {
        Self(u8::MAX)
    }

    fn plus(&self, other: &Self) -> Self {
        Self(match FAULT {
            'c' if self.0 != 0 => self.0,
            'd' => self.0.saturating_add(other.0),
            'i' => self.0 ^ other.0,
            'p' => self.0 | other.0,
            _ => self.0.max(other.0),
        })
    }

    fn times(&self, other: &Self) -> Self {
        Self(match FAULT {
            'i' | 'p' => self.0 & other.0,
            'u' => self.0.min(other.0).min(100),
            _ => self.0.min(other.0),
        })
    }

    fn bits(&self) -> usize {
        if FAULT == 's' { self.0.into() } else { 8 }
    }

    fn is_close(&self, other: &Self) -> bool {
        FAULT == '=' || self == other
    }
}

impl<const FAULT: char> Ordered for Faulty<FAULT> {
    type PositivelyOrdered = True;

    fn compare(&self, other: &Self) -> Ordering {
        match FAULT {
            'r' => other.0.cmp(&self.0),
            'm' => self.0.reverse_bits().cmp(&other.0.reverse_bits()),
            _ => self.0.cmp(&other.0),
        }
    }
}

impl<const FAULT: char> Notation for Faulty<FAULT> {
    const NAME: &'static str = "faulty";

    fn parse(text: &str) -> Result<Self, ParseWeightError> {
        let radix = if FAULT == 'x' { 16 } else { 10 };
        u8::from_str_radix(text, radix)
            .map(Self)
            .map_err(|_| ParseWeightError::new::<Self>(text, "expected a byte"))
    }
}

impl<const FAULT: char> fmt::Display for Faulty<FAULT> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<const FAULT: char> Encode for Faulty<FAULT> {
    fn encode(&self) -> BitVec {
        BitVec::repeat(true, self.0.into())
    }

    fn decode(code: &BitSlice) -> Option<Self> {
        u8::try_from(if FAULT == 'e' { code.count_zeros() } else { code.len() }).ok().map(Self)
    }
}

impl<const FAULT: char> Arbitrary for Faulty<FAULT> {
    fn arbitrary(generator: &mut Gen) -> Self {
        Self(u8::arbitrary(generator))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new((0..self.0).map(Self))
    }
}

fn broken_law<const FAULT: char>() -> Option<String> {
    let laws = Laws::new().seed(7).cases(300);
    let verdict = laws
        .semiring::<Faulty<FAULT>>()
        .and_then(|()| laws.order::<Faulty<FAULT>>())
        .and_then(|()| laws.notation::<Faulty<FAULT>>())
        .and_then(|()| laws.encoding::<Faulty<FAULT>>());
    verdict.err().map(|violation| violation.law().to_owned())
}

#[test]
fn finds_each_fault() {
    assert_eq!(broken_law::<' '>(), None);
    for (found, expected) in [
        (broken_law::<'='>(), "close"),
        (broken_law::<'u'>(), "a ⊗ 1 = a"),
        (broken_law::<'c'>(), "a ⊕ b = b ⊕ a"),
        (broken_law::<'d'>(), "(a ⊕ b) ⊗ c = (a ⊗ c) ⊕ (b ⊗ c)"),
        (broken_law::<'i'>(), "a ⊕ b = 0 only if"),
        (broken_law::<'p'>(), "a ⊗ b = 0 only if"),
        (broken_law::<'s'>(), "as many bits"),
        (broken_law::<'m'>(), "then a ⊕ c ≤ b ⊕ c"),
        (broken_law::<'r'>(), "0 ≤ a"),
        (broken_law::<'x'>(), "parses"),
        (broken_law::<'e'>(), "decodes"),
    ] {
        assert!(found.as_ref().is_some_and(|law| law.contains(expected)), "{found:?} is not {expected}");
    }
    assert!(Laws::new().encoding_bounds::<Rational>().is_err());
}

#[test]
fn shows_the_smallest_counter_example() {
    let message = format!("{:?}", Laws::new().semiring::<Faulty<'u'>>().unwrap_err());
    assert!(message.ends_with("Faulty<'u'> breaks the law \"a ⊗ 1 = a\" for a = Faulty(101)"), "{message}");
}
