//! Provenance polynomials.

use quickcheck::Arbitrary;
use wspan_semiring::*;

use crate::{for_cases, power, weight};

#[test]
fn prints_one_normal_form() {
    for (text, expected) in [
        ("1 + c + b*a*b + a*b^2", "2*a*b^2 + c + 1"),
        ("b^2+a*2*b+a ^ 2", "a^2 + 2*a*b + b^2"),
        ("0*a + 1*größe_2 + x^0 + 2", "größe_2 + 3"),
        ("0", "0"),
    ] {
        assert_eq!(weight::<Provenance>(text).to_string(), expected);
    }
}

#[test]
fn evaluation_is_a_morphism() {
    fn check<K: Semiring + Arbitrary>() {
        for_cases(300, |generator| {
            let values = [(); 3].map(|()| K::arbitrary(generator));
            let value = |name: &str| values[usize::from(name.as_bytes()[0] - b'a')].clone();
            let [p, q] = [(); 2].map(|()| {
                let [a, b, c] = Arbitrary::arbitrary(generator);
                Provenance::plus(&a, &b).times(&c)
            });
            assert_eq!(p.plus(&q).evaluate(value), p.evaluate(value).plus(&q.evaluate(value)));
            assert_eq!(p.times(&q).evaluate(value), p.evaluate(value).times(&q.evaluate(value)));
            assert_eq!(weight::<Provenance>("b").evaluate(value), values[1]);
        });
    }
    check::<Integer>();
    check::<Lukasiewicz>();
    check::<IntegerTropical>();
}

#[test]
fn exponents_do_not_overflow() {
    let square = power::<Provenance>("a^18446744073709551615", 2);
    assert_eq!(square.to_string(), "a^36893488147419103230");
    assert_eq!(square.evaluate(|_| weight::<NaturalTropical>("1")).to_string(), "36893488147419103230");
    assert!(square.bits() > 1 << 23);
}

#[test]
fn bits_bound_the_number_of_terms_and_the_text() {
    let wide = power::<Provenance>("a + b + c + 1", 9);
    assert_eq!(wide.to_string().split('+').count(), 220);
    assert!(wide.bits() >= 200 * 220 && wide.bits() >= wide.to_string().len());
}
