//! Floats against exact arithmetic and against the standard library's doubles.

use wspan_semiring::*;

use crate::{below, for_cases, power, weight};

fn printed<K: Notation>(text: &str) -> String {
    weight::<K>(text).to_string()
}

#[test]
fn weights_fit_two_words() {
    assert_eq!([size_of::<Viterbi>(), size_of::<Tropical>(), size_of::<Counting>()], [16; 3]);
}

#[test]
fn products_neither_underflow_nor_overflow() {
    assert_eq!(power::<Viterbi>("0.5", 5000).to_string(), "7.07981126105e-1506");
    assert_eq!(power::<Probability>("10", 400).to_string(), "1e400");
    assert!(power::<Probability>("2", 5000).times(&power("0.5", 5000)).is_one());
    assert_eq!(power::<Arctic>("1e308", 100).to_string(), "1e310");
    // 2^(2^50), whose digits come from 60-digit logarithms.
    let huge = (0..50).fold(weight::<Probability>("2"), |a, _| a.times(&a));
    assert_eq!(huge.to_string(), "8.59692786661e338929644074911");
}

#[test]
fn an_exponent_out_of_range_saturates_and_is_past_every_limit() {
    for (base, order) in [("2", std::cmp::Ordering::Greater), ("0.5", std::cmp::Ordering::Less)] {
        let extreme = (0..200).fold(weight::<Probability>(base), |a, _| a.times(&a));
        assert_eq!(extreme.compare(&weight(base)), order);
        assert!(!extreme.is_zero() && extreme.bits() > 1 << 23);
        assert!(extreme.to_string().len() > 17);
    }
}

#[test]
fn prints_twelve_digits_as_json_numbers() {
    for text in [
        "0",
        "1",
        "-7",
        "0.9",
        "-1.5",
        "100.25",
        "0.0001",
        "0.000123456789012",
        "1e-5",
        "1.5e-7",
        "5000000000",
        "999999999999",
        "1e12",
        "1e77",
        "1e78",
        "1e-77",
        "1e-78",
        "-1.23456789012e-40000000000000000",
        "inf",
    ] {
        assert_eq!(printed::<Tropical>(text), text);
    }
    for (text, expected) in [
        ("2/3", "0.666666666667"),
        ("-0", "0"),
        ("0e99", "0"),
        (".50", "0.5"),
        ("+5.E2", "500"),
        ("0.99999999999996", "1"),
        ("999999999999.6", "1e12"),
        ("9.99999999997e-1000", "9.99999999997e-1000"),
        ("0.0000999999999999999", "0.0001"),
    ] {
        assert_eq!(printed::<Tropical>(text), expected);
    }
    assert_eq!(printed::<Probability>(&format!("3{0}/4{0}", "0".repeat(1000))), "0.75");
    assert_eq!(format!("{:>6}|{:<6}|", weight::<Arctic>("-0.5"), Arctic::zero()), "  -0.5|-inf  |");
}

#[test]
fn twelve_digits_survive_at_any_exponent() {
    for_cases(20_000, |generator| {
        let reach = 10u64.pow(1 + below(generator, 16) as u32);
        let exponent = (12 + below(generator, 4 * reach) as i64) * [1, -1][below(generator, 2) as usize];
        let digits = (1 + below(generator, 10u64.pow(12) - 1)).to_string();
        let digits = &digits[..1 + below(generator, digits.len() as u64) as usize];
        let significand = format!("{}.{}", &digits[..1], &digits[1..]);
        let text = format!("{}e{exponent}", significand.trim_end_matches('0').trim_end_matches('.'));
        let parsed = weight::<Probability>(&text);
        assert_eq!(parsed.to_string(), text);
        assert_eq!(parsed.rounded(), parsed);
    });
}

#[test]
fn agrees_with_doubles() {
    for_cases(20_000, |generator| {
        let value = f64::from_bits(below(generator, f64::INFINITY.to_bits()));
        let float = Probability::from_f64(value).unwrap();
        assert_eq!(float.to_f64(), value);
        assert_eq!(weight::<Probability>(&float.to_string()), float.rounded());
        if value.is_normal() {
            assert_eq!(weight::<Probability>(&format!("{value:.16e}")), float);
            // The nudge moves a value by less than 3e-14 of itself.
            let candidates = [value, value * (1.0 + 3e-14)].map(|value| weight(&format!("{value:.11e}")));
            assert!(candidates.contains(&float.rounded()), "{value:e} printed as {float}");
        }
    });
}

#[test]
fn agrees_with_the_exact_twin_across_exponents() {
    fn check<Float: Ordered + Notation, Exact: Ordered + Notation>(signs: &[&str]) {
        for_cases(2000, |generator| {
            let texts = [(); 2].map(|()| {
                let exponent = generator.choose(&[-400, -232, -79, -78, -1, 0, 75, 76, 230, 400]).unwrap();
                format!("{}{}e{exponent}", generator.choose(signs).unwrap(), below(generator, 30))
            });
            let [a, b] = texts.each_ref().map(|text| weight::<Float>(text));
            let [x, y] = texts.each_ref().map(|text| weight::<Exact>(text));
            assert_eq!(a.compare(&b), x.compare(&y), "{texts:?}");
            assert_eq!(a.plus(&b).to_string(), printed::<Float>(&x.plus(&y).to_string()), "{texts:?}");
            assert_eq!(a.times(&b).to_string(), printed::<Float>(&x.times(&y).to_string()), "{texts:?}");
        });
    }
    check::<Probability, ExactProbability>(&[""]);
    check::<Tropical, ExactTropical>(&["", "-"]);
    check::<Arctic, ExactArctic>(&["", "-"]);
}

#[test]
fn the_order_of_factors_does_not_change_the_print() {
    for_cases(5000, |generator| {
        let factors = [(); 13].map(|()| *generator.choose(&["0.5", "0.9", "0.7", "0.3"]).unwrap());
        let exact = factors.iter().fold(ExactViterbi::one(), |product, text| product.times(&weight(text)));
        let times = |product: Viterbi, text: &&str| product.times(&weight(text));
        let expected = weight::<Viterbi>(&exact.to_string()).rounded();
        assert_eq!(factors.iter().fold(Viterbi::one(), times).rounded(), expected);
        assert_eq!(factors.iter().rev().fold(Viterbi::one(), times).rounded(), expected);
    });
}

#[test]
fn only_rounding_errors_cancel() {
    let sum = |texts: &[&str]| texts.iter().fold(Tropical::one(), |sum, text| sum.times(&weight(text)));
    assert!(sum(&["0.1", "0.2", "-0.3"]).is_one());
    assert!(sum(&["-1e-401", "-2e-401", "3e-401"]).is_one());
    assert_eq!(sum(&["100000000000001", "-1e14"]).to_string(), "1");
    assert!(sum(&["1e400", "inf", "-1e400"]).is_zero());
}

#[test]
fn closeness_and_slack_are_small() {
    let close = |a, b| weight::<Viterbi>(a).is_close(&weight(b));
    assert!(
        close("1e-500", "1.0000000001e-500") && !close("1e-500", "1.00000001e-500") && !close("0", "1e-500")
    );
    assert!(Tropical::one().is_close(&weight("1e-12")) && !Tropical::zero().is_close(&weight("1e400")));
    assert_eq!(weight::<Viterbi>("0.5").with_slack().to_string(), "0.5000000005");
    assert!(Viterbi::one().with_slack().is_one());
    assert_eq!(weight::<Tropical>("-2").with_slack().to_string(), "-2.000000003");
    assert_eq!(Arctic::one().with_slack().to_string(), "1e-9");
}

#[test]
fn doubles_are_checked() {
    assert_eq!(Viterbi::from_f64(-0.0).map(|zero| zero.to_f64().to_bits()), Some(0));
    assert_eq!([1.5, -0.1, f64::NAN, f64::INFINITY].map(Viterbi::from_f64), [None; 4]);
    assert_eq!(Probability::from_f64(f64::INFINITY), None);
    assert_eq!([f64::INFINITY, f64::NEG_INFINITY].map(Tropical::from_f64), [Some(Tropical::zero()), None]);
    assert_eq!(["1e-400", "1e400"].map(|text| weight::<Probability>(text).to_f64()), [0.0, f64::INFINITY]);
}

#[test]
fn short_decimals_round_to_themselves() {
    // Some, such as 1e23, lie exactly between two floats.
    for (digits, exponent) in (1..200).flat_map(|digits| (-100..100).map(move |exponent| (digits, exponent)))
    {
        let text = format!("{digits}e{exponent}");
        let parsed = weight::<Probability>(&text);
        assert_eq!((parsed.rounded(), Ok(parsed.to_f64())), (parsed, text.parse()), "{text}");
    }
}
