//! Codes, the bounds on their lengths, and matrix multiplication systems.

use quickcheck::{Arbitrary, Gen};
use wspan_semiring::{encoding::*, laws::Laws, typenum::U6, *};

use crate::{below, for_cases, weight};

fn random_system<K: Semiring>(generator: &mut Gen, draw: fn(&mut Gen) -> K) -> MatrixSystem<K> {
    let n = 1 + below(generator, 4) as usize;
    let mut vector = || (0..n).map(|_| draw(generator)).collect::<Vec<_>>();
    MatrixSystem::new(vector(), (0..n).map(|_| vector()).collect(), vector()).unwrap()
}

fn system<K: Notation, const N: usize>(
    initial: [&str; N],
    rows: [[&str; N]; N],
    last: [&str; N],
) -> MatrixSystem<K> {
    let vector = |texts: [&str; N]| texts.map(weight).to_vec();
    MatrixSystem::new(vector(initial), rows.map(vector).to_vec(), vector(last)).unwrap()
}

fn meets_the_bounds<K: Encode + Arbitrary>() {
    Laws::new().encoding_bounds::<K>().unwrap();
    for_cases(50, |generator| {
        let system = random_system(generator, K::arbitrary);
        let terms: Vec<K> = system.terms().take(13).collect();
        for (i, term) in terms.iter().enumerate() {
            assert!(term.encoded_len() <= system.term_bound(i), "w_{i} of {system:?}");
        }
        assert!(system.sum(12).encoded_len() <= system.term_bound(12) + 12);
        // Long operands, which `Arbitrary` does not draw.
        for (a, b) in terms.iter().zip(terms.iter().rev()) {
            assert!(a.plus(b).encoded_len() <= a.encoded_len().max(b.encoded_len()) + 1);
            assert!(a.times(b).encoded_len() <= a.encoded_len() + b.encoded_len());
            assert_eq!(K::decode(&a.encode()).as_ref(), Some(a));
        }
    });
}

#[test]
fn standard_encodings_meet_the_bounds() {
    meets_the_bounds::<Boolean>();
    meets_the_bounds::<Counting>();
    meets_the_bounds::<Integer>();
    meets_the_bounds::<ExactViterbi>();
    meets_the_bounds::<Lukasiewicz>();
    meets_the_bounds::<Access>();
    meets_the_bounds::<NaturalTropical>();
    meets_the_bounds::<IntegerTropical>();
    meets_the_bounds::<Modular<U6>>();
}

#[test]
fn adding_fractions_breaks_the_bounds() {
    fn in_plus<K: Encode + Notation>() {
        let [a, b] = ["1/1021", "1/1019"].map(weight::<K>);
        assert!(a.plus(&b).encoded_len() > a.encoded_len().max(b.encoded_len()) + 1);
    }
    fn in_times<K: Encode + Notation>(first: &str) {
        let [a, b] = [first, "1/1019"].map(weight::<K>);
        assert!(a.times(&b).encoded_len() > a.encoded_len() + b.encoded_len());
    }
    in_plus::<Rational>();
    in_plus::<ExactProbability>();
    in_times::<ExactArctic>("1/1021");
    in_times::<ExactTropical>("1/1021");
}

#[test]
fn a_common_denominator_gives_the_same_weights_from_short_integers() {
    fn check<K: Fractional + Arbitrary>() {
        for_cases(50, |generator| {
            let system = random_system(generator, K::arbitrary);
            let common = CommonDenominator::new(&system);
            assert!(common.terms().take(8).eq(system.terms().take(8)), "{system:?}");
            assert_eq!((common.term(5), common.sum(7)), (system.term(5), system.sum(7)));
            assert!(common.numerators().term(7).encoded_len() <= common.numerators().term_bound(7));
        });
    }
    check::<Rational>();
    check::<ExactProbability>();
    check::<ExactTropical>();
    check::<ExactArctic>();
}

#[test]
fn unreduced_fractions_double_in_length_where_a_common_denominator_adds_to_it() {
    let system = system::<Rational, 2>(["1", "1/2"], [["1/2", "1/3"], ["1/5", "1/7"]], ["1", "1"]);
    let common = CommonDenominator::new(&system);
    assert_eq!(common.denominator().to_u64(), Some(210));
    for (i, term) in system.map(|entry| Unreduced::from(entry)).terms().enumerate().take(12) {
        assert!(term.encoded_len() > 1 << i);
        assert!(common.numerators().term(i).encoded_len() <= 9 * (i + 2));
        assert_eq!(Unreduced::decode(&term.encode()).unwrap().encode(), term.encode());
        assert_eq!(Rational::from(term), common.term(i));
    }
}

#[test]
fn polynomials_grow_exponentially() {
    // Step i chooses between two names of its own, so w_7 has 2^7 terms.
    const N: usize = 8;
    let entry =
        |i: usize, j: usize| if j == i + 1 { weight(&format!("x{i} + y{i}")) } else { Provenance::zero() };
    let rows = (0..N).map(|i| (0..N).map(|j| entry(i, j)).collect()).collect();
    let chain = MatrixSystem::new(vec![Provenance::one(); N], rows, vec![Provenance::one(); N]).unwrap();
    assert_eq!(chain.term(N - 1).to_string().split('+').count(), 1 << (N - 1));
    assert!(chain.term(N - 1).encoded_len() > chain.term_bound(N - 1));
}

#[test]
fn terms_sum_over_paths_in_quadratic_steps() {
    let paths = system::<Provenance, 2>(["i", "0"], [["a", "b"], ["0", "c"]], ["e", "f"]);
    assert_eq!(paths.term(0), weight("i*e"));
    assert_eq!(paths.term(2), weight("i*a*a*e + i*a*b*f + i*b*c*f"));
    assert_eq!(paths.sum(2), paths.term(1).plus(&paths.term(2)));
    assert!(paths.sum(0).is_zero());

    let before = steps::taken();
    paths.term(5);
    assert_eq!(steps::taken() - before, 5 * 8 + 4);
}

#[test]
fn sizes_follow_the_definitions() {
    let system = system::<Counting, 2>(["0", "1"], [["2", "3"], ["4", "255"]], ["8", "1"]);
    assert_eq!(system.size(), 2 + (1 + 1) + (2 + 2 + 3 + 8) + (4 + 1));
    assert_eq!(system.term_bound(3), 2 + 3 * (8 + 2) + 4 + 2);
    assert!(MatrixSystem::<Counting>::new(vec![], vec![], vec![]).unwrap().term(3).is_zero());
}

#[test]
fn dimensions_must_agree() {
    let ones = |n| vec![Boolean::one(); n];
    let error = |rows, last| MatrixSystem::new(ones(2), rows, last).unwrap_err().to_string();
    assert!(error(vec![ones(2), ones(3)], ones(2)).starts_with("row 1 has length 3"));
    assert!(error(vec![ones(2)], ones(2)).starts_with("the list of rows has length 1"));
    assert!(error(vec![ones(2), ones(2)], ones(1)).starts_with("the final vector has length 1"));
}

#[test]
fn codes_are_as_documented() {
    fn code<K: Encode + Notation>(text: &str) -> String {
        weight::<K>(text).encode().iter().map(|bit| if *bit { '1' } else { '0' }).collect()
    }
    assert_eq!(code::<Counting>("0"), "0");
    assert_eq!(code::<Counting>("6"), "110");
    assert_eq!(code::<Integer>("-6"), "1110");
    assert_eq!(code::<Access>("T"), "011");
    assert_eq!(code::<IntegerTropical>("inf"), "");
    assert_eq!(code::<Rational>("-2/3"), ["011", "110", "11"].concat());
}

#[test]
fn a_decoder_accepts_nothing_but_codes() {
    fn check<K: Encode + Notation + Arbitrary>() {
        let verify = |code: &BitVec| {
            if let Some(decoded) = K::decode(code) {
                assert_eq!(decoded.encode(), *code, "{decoded:?}");
                assert!(decoded.bits() > 400_000 || K::parse(&decoded.to_string()).is_ok(), "{decoded:?}");
            }
        };
        for length in 0..=11 {
            (0..1 << length).for_each(|bits| verify(&(0..length).map(|bit| bits >> bit & 1 == 1).collect()));
        }
        for_cases(500, |generator| {
            let mut code = K::arbitrary(generator).encode();
            if !code.is_empty() {
                let index = below(generator, code.len() as u64) as usize;
                let flipped = !code[index];
                code.set(index, flipped);
            }
            verify(&code);
        });
    }
    check::<Product<Boolean, Access>>();
    check::<Modular<U6>>();
    check::<Integer>();
    check::<ExactViterbi>();
    check::<NaturalTropical>();
    check::<Viterbi>();
    check::<Tropical>();
    check::<Provenance>();
}
