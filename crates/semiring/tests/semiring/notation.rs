//! Typing and printing exact weights, and refusing what is no weight.

use wspan_semiring::{typenum::U6, *};

use crate::{power, weight};

fn error<K: Notation>(text: &str) -> String {
    K::parse(text).unwrap_err().to_string()
}

#[test]
fn a_fraction_prints_as_a_decimal_if_it_has_one() {
    for (text, expected) in [
        ("9/10", "0.9"),
        ("-4/6", "-2/3"),
        ("6/2", "3"),
        ("-1/8", "-0.125"),
        ("1/625", "0.0016"),
        ("1/30", "1/30"),
        ("12.50e1", "125"),
        ("401/4", "100.25"),
        ("1e-20", "0.00000000000000000001"),
        ("-0.0", "0"),
    ] {
        assert_eq!(weight::<Rational>(text).to_string(), expected);
    }
    for fives in 1..500 {
        assert!(power::<Rational>("1/5", fives).to_string().starts_with("0."));
    }
    assert_eq!(format!("{:>6}|{:<5}|", weight::<Rational>("-1/3"), ExactArctic::zero()), "  -1/3|-inf |");
}

#[test]
fn counts_pass_the_size_of_a_word() {
    let largest = Counting::from(u64::MAX);
    let next = largest.plus(&Counting::one());
    assert_eq!(next.to_string(), "18446744073709551616");
    assert_eq!((largest.to_u64(), next.to_u64(), next.bits()), (Some(u64::MAX), None, 65));
    assert!(largest < next && next < next.times(&next));
    assert_eq!(next, power("2", 64));
    assert_eq!(next.times(&Counting::zero()).to_u64(), Some(0));
    assert_eq!(next.evaluate::<Modular<U6>>().residue(), 4);
    assert_eq!(next.to_f64(), 2f64.powi(64));
}

#[test]
fn operations_are_those_of_the_table() {
    fn sum_and_product<K: Notation>(a: &str, b: &str) -> [String; 2] {
        let (a, b) = (weight::<K>(a), weight(b));
        [a.plus(&b).to_string(), a.times(&b).to_string()]
    }
    assert_eq!(sum_and_product::<Integer>("-3", "2"), ["-1", "-6"]);
    assert_eq!(sum_and_product::<ExactViterbi>("1/3", "0.5"), ["0.5", "1/6"]);
    assert_eq!(sum_and_product::<Lukasiewicz>("0.9", "0.8"), ["0.9", "0.7"]);
    assert_eq!(sum_and_product::<Lukasiewicz>("0.4", "0.5"), ["0.5", "0"]);
    assert_eq!(sum_and_product::<Access>("C", "T"), ["C", "T"]);
    assert_eq!(sum_and_product::<NaturalTropical>("2", "3"), ["2", "5"]);
    assert_eq!(sum_and_product::<IntegerTropical>("-2", "inf"), ["-2", "inf"]);
    assert_eq!(sum_and_product::<ExactArctic>("2", "-3/2"), ["2", "0.5"]);
    assert_eq!(sum_and_product::<Modular<U6>>("4", "5"), ["3", "2"]);
}

#[test]
fn fractions_are_checked() {
    assert_eq!(ExactViterbi::from_fraction(3, 4).map(|weight| weight.to_f64()), Some(0.75));
    assert_eq!([ExactViterbi::from_fraction(5, 4), ExactViterbi::from_fraction(0, 0)], [None, None]);
    assert_eq!(IntegerTropical::from_fraction(1, 2), None);
    assert_eq!(Integer::from_fraction(-4, 2).and_then(|weight| weight.to_i64()), Some(-2));
}

#[test]
fn an_error_names_the_weight_and_the_semiring() {
    fn refuses<K: Notation>(outside: &[&str]) {
        let malformed =
            ["", "-", ".", "1e", "1..2", "1/", "/2", "1/-2", "1/2/3", "--1", "1 2", "1_0", "0x1", "٣", "1/0"];
        for text in outside.iter().chain(&malformed) {
            assert!(error::<K>(text).starts_with(&format!("`{text}` is not a weight of the {}", K::NAME)));
        }
    }
    refuses::<Counting>(&["-1", "1.5", "inf"]);
    refuses::<Integer>(&["1/2", "nan"]);
    refuses::<Probability>(&["-0.1", "inf", "nan", "NaN"]);
    refuses::<ExactProbability>(&["-0.1"]);
    refuses::<Viterbi>(&["1.5", "-1e-400"]);
    refuses::<ExactViterbi>(&["1.0000000000000000000001"]);
    refuses::<Lukasiewicz>(&["2", "-1"]);
    refuses::<Tropical>(&["-inf"]);
    refuses::<Arctic>(&["inf"]);
    refuses::<ExactArctic>(&["inf"]);
    refuses::<NaturalTropical>(&["-1", "0.5"]);
    refuses::<Access>(&["p", "1"]);
    refuses::<Modular<U6>>(&["6"]);
    refuses::<Product<Boolean, Access>>(&["<true>", "true,P"]);
    refuses::<Provenance>(&["0.5", "2a", "a +", "a b", "a^", "a^-1", "a^b", "2*3", "a-b"]);
    assert!(error::<Rational>("1/00").ends_with("the denominator is zero"));
}

#[test]
fn oversized_weights_are_refused_in_a_short_message() {
    let digits = "7".repeat(1 << 20);
    for message in [
        error::<Rational>("1e999999999"),
        error::<ExactViterbi>("1e-99999999999999999999999"),
        error::<Probability>("1e99999999999999999999999"),
        error::<Viterbi>("1e-50000000000000000"),
        error::<Provenance>("a^99999999999999999999"),
        error::<Provenance>("a^18446744073709551615*a"),
        error::<Counting>(&digits),
        error::<Tropical>(&digits),
        error::<Provenance>(&"é".repeat(1 << 20)),
    ] {
        assert!(message.contains("limit") && message.len() < 300, "{message}");
    }
}

#[test]
fn the_longest_weight_under_the_default_limit_can_be_typed_back() {
    let root: ExactViterbi = power("1/8", 2083);
    let tiny = (0..6).fold(root, |a, _| a.times(&a));
    let text = tiny.to_string();
    assert!((399_900..400_000).contains(&tiny.bits()) && text.len() > 399_900);
    assert!(weight::<ExactViterbi>(&text) == tiny);
}

/// Long numbers take other algorithms of the big-number library than short ones.
#[test]
fn long_products_agree_with_their_residues() {
    type Residue = Modular<typenum::Sub1<typenum::U2147483648>>;
    let (mut number, mut residue) = (Counting::from(6), Residue::from(6));
    while number.bits() < 400_000 {
        number = number.times(&number.plus(&Counting::from(2)));
        residue = residue.times(&residue.plus(&Residue::from(2)));
        assert_eq!(number.evaluate::<Residue>(), residue);
    }
    assert!(weight::<Counting>(&number.to_string()) == number);
}
