//! Seeded random operands.

use quickcheck::{Arbitrary, Gen};
use wspan_semiring::Semiring;
use wspan_vset::{Automaton, Extended, Limits, Relation, random, reference};

pub(crate) trait Weight: Semiring + Arbitrary {}

impl<K: Semiring + Arbitrary> Weight for K {}

/// Makes a test of each generic property over ℕ, ℤ, Łukasiewicz and provenance.
macro_rules! over_semirings {
    ($($property:ident),+ $(,)?) => {$(
        mod $property {
            use wspan_semiring::{Counting, Integer, Lukasiewicz, Provenance};

            #[test]
            fn holds() {
                crate::cases::check(150, super::$property::<Counting>);
                crate::cases::check(150, super::$property::<Integer>);
                crate::cases::check(150, super::$property::<Lukasiewicz>);
                crate::cases::check(100, super::$property::<Provenance>);
            }
        }
    )+};
}
pub(crate) use over_semirings;

/// Runs a property on random documents. It says whether the case was telling, as a tenth must be.
pub(crate) fn check(cases: usize, property: fn(&mut Gen, &str) -> bool) {
    let mut g = Gen::from_size_and_seed(8, 2022);
    let telling = (0..cases).filter(|_| {
        let document: String = random::Document::arbitrary(&mut g).0.chars().take(4).collect();
        property(&mut g, &document)
    });
    let telling = telling.count();
    assert!(telling >= cases / 10, "only {telling} of {cases} cases were telling");
}

pub(crate) fn limits() -> Limits {
    Limits::default()
}

pub(crate) fn pick<T: Copy>(g: &mut Gen, choices: &[T]) -> T {
    *g.choose(choices).unwrap()
}

/// A random automaton in extended form, and the rows of the original.
pub(crate) fn operand<K: Weight>(
    g: &mut Gen,
    variables: &[&str],
    document: &str,
) -> (Extended<K>, Relation<K>) {
    let automaton: Automaton<K> = random::automaton(g, variables);
    (automaton.to_extended(&limits()).unwrap(), reference::evaluate(&automaton, document))
}

pub(crate) fn rows<K: Semiring>(automaton: &Extended<K>, document: &str) -> Relation<K> {
    reference::evaluate(&automaton.to_automaton(), document)
}

/// Asserts that the automaton gives these rows, and says whether there are any.
#[track_caller]
pub(crate) fn agree<K: Semiring>(automaton: &Extended<K>, document: &str, expected: &Relation<K>) -> bool {
    assert_eq!(rows(automaton, document), *expected, "on {document:?}");
    !expected.is_empty()
}
