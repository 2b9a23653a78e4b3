//! Random weights for property tests.
//!
//! Faults hide where weights tie, cancel or multiply to zero, which uniformly drawn numbers never do. So
//! most weights come from a short list, and a few from values at the edge of a representation.

use quickcheck::{Arbitrary, Gen};
use typenum::{NonZero, Unsigned};

use crate::{
    Access, Arctic, Boolean, Counting, ExactArctic, ExactProbability, ExactTropical, ExactViterbi, Integer,
    IntegerTropical, Lukasiewicz, Modular, NaturalTropical, Notation, Probability, Product, Provenance,
    Rational, Semiring, Tropical, Viterbi,
};

fn draw<K: Notation>(generator: &mut Gen, common: &[&str], rare: &[&str]) -> K {
    let texts = match pick(generator, &std::array::from_fn::<_, 16, _>(|side| side)) {
        0 => return K::zero(),
        1..=4 => return K::one(),
        5 => rare,
        _ => common,
    };
    K::parse(pick(generator, texts)).expect("the lists hold weights of their semiring")
}

fn pick<T: Copy>(generator: &mut Gen, choices: &[T]) -> T {
    *generator.choose(choices).expect("no list is empty")
}

/// Zero is simpler than one, and one than all the rest.
fn simpler<K: Semiring>(weight: &K) -> Box<dyn Iterator<Item = K>> {
    let weight = weight.clone();
    Box::new([K::zero(), K::one()].into_iter().take_while(move |simple| *simple != weight))
}

macro_rules! arbitrary {
    ($($($type:ty),+: $common:expr, $rare:expr;)+) => {$($(
        impl Arbitrary for $type {
            fn arbitrary(generator: &mut Gen) -> Self {
                draw(generator, &$common, &$rare)
            }

            fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
                simpler(self)
            }
        }
    )+)+};
}

arbitrary! {
    Boolean: ["true"], ["false"];
    Access: ["C", "S", "T"], ["0"];
    Counting: ["1", "2", "3", "4"], ["7", "4294967296", "18446744073709551615", "18446744073709551616"];
    Integer: ["-1", "-1", "1", "2", "-2", "3"], ["-7", "18446744073709551616", "-18446744073709551616"];
    Rational: ["-1", "1/2", "-1/2", "2", "1/3", "-2/3"], ["1/1021", "-1/1019", "1e20"];
    Probability, ExactProbability: ["0.5", "0.25", "0.9", "0.1", "2"], ["1/3", "1e-70", "1e70"];
    Viterbi, ExactViterbi: ["0.5", "0.25", "0.9", "0.8"], ["1/3", "0.999", "1e-70"];
    Lukasiewicz: ["0.5", "0.75", "0.9", "0.9", "0.25"], ["1/3", "2/3", "1020/1021"];
    Tropical, ExactTropical, Arctic, ExactArctic: ["1", "2", "3", "-1", "0.5", "-1.5"], ["0.1", "-0.3", "1/3"];
    NaturalTropical: ["1", "2", "3"], ["255", "18446744073709551616"];
    IntegerTropical: ["1", "2", "3", "-1", "-2"], ["-255", "18446744073709551616"];
    Provenance: ["a", "b", "c", "2"], ["a + b", "a*b", "2*a^2 + 1"];
}

impl<N: Unsigned + NonZero> Arbitrary for Modular<N> {
    fn arbitrary(generator: &mut Gen) -> Self {
        let choices = [0, 1, 1, 2, 3, N::U64 / 2, N::U64 - 1, u64::arbitrary(generator)];
        Self::from(pick(generator, &choices))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        simpler(self)
    }
}

impl<A: Arbitrary, B: Arbitrary> Arbitrary for Product<A, B> {
    fn arbitrary(generator: &mut Gen) -> Self {
        Self(A::arbitrary(generator), B::arbitrary(generator))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new((self.0.clone(), self.1.clone()).shrink().map(|(a, b)| Self(a, b)))
    }
}
