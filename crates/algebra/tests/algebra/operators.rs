use quickcheck::Gen;
use wspan_algebra::{self as algebra, Recognizable, relation};
use wspan_semiring::{Boolean, Counting, Integer, Lukasiewicz, Modular, Provenance, Semiring, typenum::U2};
use wspan_vset::{Error, Extended, Span};

use crate::cases::{Weight, agree, check, limits, operand, over_semirings, pick, rows};

over_semirings!(union, projection, renaming, scaling, join, filters, positions, selection, k_extension);

fn union<K: Weight>(g: &mut Gen, text: &str) -> bool {
    let order = pick(g, &[["x", "y"], ["y", "x"]]);
    let ((a, r), (b, s)) = (operand::<K>(g, &["x", "y"], text), operand(g, &order, text));
    agree(&algebra::union(&a, &b, &limits()).unwrap(), text, &relation::union(&r, &s, &limits()).unwrap())
}

fn projection<K: Weight>(g: &mut Gen, text: &str) -> bool {
    let onto = pick(g, &[&[][..], &["x"], &["y"], &["y", "x"]]);
    let (a, r) = operand::<K>(g, &["x", "y"], text);
    agree(&algebra::project(&a, onto).unwrap(), text, &relation::project(&r, onto).unwrap())
}

fn renaming<K: Weight>(g: &mut Gen, text: &str) -> bool {
    let names = pick(g, &[["y", "x"], ["u", "x"]]);
    let (a, r) = operand::<K>(g, &["x", "y"], text);
    agree(&algebra::rename(&a, &names).unwrap(), text, &relation::rename(&r, &names).unwrap())
}

fn scaling<K: Weight>(g: &mut Gen, text: &str) -> bool {
    let ((a, r), factor) = (operand::<K>(g, &["x"], text), K::arbitrary(g));
    agree(&algebra::scale(&a, &factor).unwrap(), text, &relation::scale(&r, &factor).unwrap())
}

const SCHEMAS: &[&[&str]] = &[&[], &["x"], &["y"], &["x", "y"], &["y", "x"], &["z", "x"]];

fn join<K: Weight>(g: &mut Gen, text: &str) -> bool {
    let [(a, r), (b, s)] = [pick(g, SCHEMAS), pick(g, SCHEMAS)].map(|schema| operand::<K>(g, schema, text));
    let joined = algebra::join(&a, &b, &limits()).unwrap();
    assert!(joined.to_automaton().is_functional());
    agree(&joined, text, &relation::join(&r, &s, &limits()).unwrap())
}

fn filters<K: Weight>(g: &mut Gen, text: &str) -> bool {
    let schema = pick(g, &SCHEMAS[..5]);
    let ((a, r), (b, s)) = (operand::<K>(g, &["x", "y"], text), operand::<Boolean>(g, schema, text));
    let kept = relation::select_spans(&r, schema, |spans| s.weight(spans).into()).unwrap();
    agree(&algebra::filter_out(&a, &b, &limits()).unwrap(), text, &relation::anti_join(&r, &s).unwrap());
    agree(&algebra::filter(&a, &b, &limits()).unwrap(), text, &kept)
}

fn positions<K: Weight>(g: &mut Gen, text: &str) -> bool {
    let [u, v] = pick(g, &[["x", "y"], ["y", "x"], ["x", "x"]]);
    let (a, r) = operand::<K>(g, &["x", "y"], text);
    let test = |spanner: Extended<Boolean>, holds: fn(Span, Span) -> bool| {
        let expected = relation::select_spans(&r, &[u, v], |spans| holds(spans[0], spans[1])).unwrap();
        agree(&algebra::filter(&a, &spanner, &limits()).unwrap(), text, &expected)
    };
    test(algebra::before(u, v).unwrap(), |x, y| x.end() <= y.start())
        & test(algebra::inside(u, v).unwrap(), |x, y| y.start() <= x.start() && x.end() <= y.end())
}

fn selection<K: Weight>(g: &mut Gen, text: &str) -> bool {
    let tested = pick(g, &[&["x"][..], &["y"], &["y", "x"], &["x", "x"]]);
    let (a, r) = operand::<K>(g, &["x", "y"], text);
    let mut products: Vec<Vec<Extended<Boolean>>> = Vec::new();
    for _ in 0..pick(g, &[0, 1, 2, 2, 3]) {
        products.push(tested.iter().map(|_| operand(g, &[], "").0).collect());
    }
    // A product that stands twice overlaps for certain.
    products.extend(products.first().cloned());
    let holds = |texts: &[&str]| {
        products.iter().any(|product| product.iter().zip(texts).all(|(it, text)| !rows(it, text).is_empty()))
    };
    let recognizable = products.iter().cloned().fold(Recognizable::default(), Recognizable::or);
    let dropped = relation::select(&r, tested, text, |texts| !holds(texts)).unwrap();
    agree(&algebra::select_not(&a, tested, &recognizable, &limits()).unwrap(), text, &dropped);
    let kept = relation::select(&r, tested, text, holds).unwrap();
    agree(&algebra::select(&a, tested, &recognizable, &limits()).unwrap(), text, &kept)
}

fn k_extension<K: Weight>(g: &mut Gen, text: &str) -> bool {
    let schema = pick(g, SCHEMAS);
    let (a, r) = operand::<Boolean>(g, schema, text);
    let extension = algebra::k_extension::<K>(&a, &limits()).unwrap();
    assert!(extension.is_unambiguous(&limits()).unwrap());
    agree(&extension, text, &relation::map_weights(&r, |_| K::one()).unwrap())
}

#[test]
fn join_and_filters_preserve_unambiguity() {
    fn property<K: Weight>(g: &mut Gen, _: &str) -> bool {
        let schema = pick(g, SCHEMAS);
        let mut unambiguous = |schema| loop {
            let (automaton, _) = operand::<K>(g, schema, "");
            if automaton.is_unambiguous(&limits()).unwrap() {
                break automaton;
            }
        };
        let (a, b) = (unambiguous(&["x", "y"]), unambiguous(schema));
        let spanner = operand(g, &["y"], "").0;
        let results = [
            algebra::join(&a, &b, &limits()).unwrap(),
            algebra::filter(&a, &spanner, &limits()).unwrap(),
            algebra::filter_out(&a, &spanner, &limits()).unwrap(),
        ];
        assert!(results.iter().all(|result| result.is_unambiguous(&limits()).unwrap()));
        results[0].state_count() > 0
    }
    check(200, property::<Counting>);
    check(200, property::<Lukasiewicz>);
}

#[test]
fn b_projection_is_the_support() {
    fn property<K: Weight + Semiring<Positive = wspan_semiring::True>>(g: &mut Gen, text: &str) -> bool {
        let (a, r) = operand::<K>(g, &["x", "y"], text);
        agree(&algebra::b_projection(&a).unwrap(), text, &relation::map_weights(&r, |_| true.into()).unwrap())
    }
    check(150, property::<Counting>);
    check(100, property::<Provenance>);
}

#[test]
fn morphisms_commute_with_evaluation() {
    fn property<K: Weight>(g: &mut Gen, text: &str) -> bool {
        let values = [(); 3].map(|()| K::arbitrary(g));
        let f =
            |weight: &Provenance| weight.evaluate(|name| values[usize::from(name.as_bytes()[0]) % 3].clone());
        let (a, r) = operand(g, &["x"], text);
        agree(&algebra::map_weights(&a, f).unwrap(), text, &relation::map_weights(&r, f).unwrap())
    }
    check(100, property::<Counting>);
    check(100, property::<Integer>);
    check(100, property::<Lukasiewicz>);
    check(100, property::<Modular<U2>>);
}

#[test]
fn weight_one_transitions_give_the_tuples_that_weigh_one_under_lukasiewicz() {
    check(300, |g, text| {
        let (a, r) = operand::<Lukasiewicz>(g, &["x"], text);
        let ones = relation::map_weights(&r, |weight| weight.is_one().into()).unwrap();
        agree(&algebra::restrict_to_weight_one(&a).unwrap(), text, &ones)
    });
}

#[test]
fn wrong_variables_are_named() {
    let (xy, xz) = (algebra::before("x", "y").unwrap(), algebra::before("x", "z").unwrap());
    let message = |result: Result<Extended<Boolean>, Error>| result.unwrap_err().to_string();
    assert_eq!(
        message(algebra::union(&xy, &xz, &limits())),
        "the variables (x, y) and (x, z) must be the same"
    );
    let unknown = "there is no variable `z`; the variables are (x, y)";
    assert_eq!(message(algebra::project(&xy, &["z"])), unknown);
    assert_eq!(message(algebra::filter(&xy, &xz, &limits())), unknown);
    assert_eq!(message(algebra::project(&xy, &["x", "x"])), "the variable `x` is named twice");
    assert_eq!(message(algebra::rename(&xy, &["u", "u"])), "the variable `u` is named twice");
    assert_eq!(algebra::rename(&xy, &["u"]), Err(Error::Arity(2, 1)));
    assert!(matches!(algebra::capture("x", &xy), Err(Error::DifferentVariables(..))));
    let unary = Recognizable::product([algebra::literal("a").unwrap()]);
    assert_eq!(algebra::select(&xy, &["x", "y"], &unary, &limits()), Err(Error::Arity(1, 2)));
}
