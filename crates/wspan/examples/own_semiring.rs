//! A semiring of one's own: check its laws, then join, enumerate and rank with it.
//!
//! Run it with `cargo run -p wspan --example own_semiring`.

use std::{cmp::Ordering, error::Error, fmt};

use quickcheck::{Arbitrary, Gen};
use wspan::{
    Limits, Query, algebra,
    semiring::{Notation, Ordered, ParseWeightError, Semiring, True, laws::Laws},
};

/// Up to five stars. A derivation has as many as its weakest part, and a row as its best derivation.
#[derive(Clone, Debug, PartialEq)]
struct Stars(usize);

impl Semiring for Stars {
    type Positive = True;
    type Idempotent = True;
    type Bipotent = True;
    type Ordered = True;
    type ConstantCost = True;

    fn zero() -> Self {
        Self(0)
    }

    fn one() -> Self {
        Self(5)
    }

    fn plus(&self, other: &Self) -> Self {
        Self(self.0.max(other.0))
    }

    fn times(&self, other: &Self) -> Self {
        Self(self.0.min(other.0))
    }
}

impl Ordered for Stars {
    type PositivelyOrdered = True;

    fn compare(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl Notation for Stars {
    const NAME: &'static str = "stars";

    fn parse(text: &str) -> Result<Self, ParseWeightError> {
        let stars = text.parse().ok().filter(|&stars| stars <= 5);
        stars.map(Self).ok_or_else(|| ParseWeightError::new::<Self>(text, "expected a number from 0 to 5"))
    }
}

impl fmt::Display for Stars {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Arbitrary for Stars {
    fn arbitrary(g: &mut Gen) -> Self {
        Self(usize::from(u8::arbitrary(g) % 6))
    }
}

/// The people in a text: in its order, and then best first.
fn people() -> Result<[Vec<String>; 2], Box<dyn Error>> {
    let laws = Laws::new();
    laws.semiring::<Stars>()?;
    laws.order::<Stars>()?;
    laws.notation::<Stars>()?;

    let by_shape = Query::<Stars>::pattern(r"\b(?<name>[A-Z][a-z]+(?w=4)|[A-Z]+(?w=2))\b")?;
    let by_context = Query::<Stars>::pattern(r"(?:Dr (?w=5)|met (?w=3))(?<name>\w+)")?;
    let (shape, context) =
        by_shape.automaton().zip(by_context.automaton()).ok_or("a pattern is one automaton")?;
    let both = Query::from_automaton(algebra::join(shape, context, &Limits::default())?, &Limits::default());

    let text = "We met BOB, then met Ada, and then Dr Noether.";
    let show = |row: wspan::Row<Stars>| format!("{} {}", &row["name"], "*".repeat(row.weight().0));
    Ok([both.extract(text)?.map(show).collect(), both.ranked(text)?.map(show).collect()])
}

fn main() -> Result<(), Box<dyn Error>> {
    let [in_order, best_first] = people()?;
    println!("in order:   {}\nbest first: {}", in_order.join(", "), best_first.join(", "));
    Ok(())
}

#[test]
fn the_join_is_listed_and_ranked() {
    let [in_order, best_first] = people().unwrap();
    assert_eq!(in_order, ["BOB **", "Ada ***", "Noether ****"]);
    assert_eq!(best_first, ["Noether ****", "Ada ***", "BOB **"]);
}
