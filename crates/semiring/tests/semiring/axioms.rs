//! Every semiring has exactly the properties that it declares.

use quickcheck::Arbitrary;
use wspan_semiring::{
    encoding::Encode,
    laws::Laws,
    typenum::{U2, U6},
    *,
};

/// A declared property holds, and the kit has a counter-example for each of the others.
fn check<K: Notation + Encode + Arbitrary>() {
    let laws = Laws::new();
    laws.semiring::<K>().unwrap();
    laws.notation::<K>().unwrap();
    laws.encoding::<K>().unwrap();
    assert_eq!(laws.positive::<K>().is_ok(), K::Positive::BOOL, "positive");
    assert_eq!(laws.idempotent::<K>().is_ok(), K::Idempotent::BOOL, "idempotent");
    assert_eq!(laws.bipotent::<K>().is_ok(), K::Bipotent::BOOL, "bipotent");
    assert_eq!(laws.constant_cost::<K>().is_ok(), K::ConstantCost::BOOL, "constant cost");
}

fn check_ordered<K: Ordered + Notation + Encode + Arbitrary>() {
    check::<K>();
    Laws::new().order::<K>().unwrap();
    assert_eq!(Laws::new().positively_ordered::<K>().is_ok(), K::PositivelyOrdered::BOOL);
}

macro_rules! tests {
    ($check:ident: $($name:ident: $type:ty),+ $(,)?) => {$(
        #[test]
        fn $name() {
            $check::<$type>();
        }
    )+};
}

tests! {
    check_ordered:
    boolean: Boolean, access: Access, counting: Counting, integer: Integer, rational: Rational,
    probability: Probability, viterbi: Viterbi, tropical: Tropical, arctic: Arctic,
    exact_probability: ExactProbability, exact_viterbi: ExactViterbi, lukasiewicz: Lukasiewicz,
    exact_tropical: ExactTropical, exact_arctic: ExactArctic,
    natural_tropical: NaturalTropical, integer_tropical: IntegerTropical,
}

tests! {
    check:
    provenance: Provenance,
    parity: Modular<U2>, modulo_six: Modular<U6>, widest_modulus: Modular<Widest>,
    idempotent_product: Product<Access, Viterbi>,
    growing_product: Product<Boolean, Provenance>,
    nested_product: Product<Product<Tropical, Modular<U6>>, Product<Boolean, Access>>,
}

/// 2^64 − 1.
type Widest = typenum::Sum<typenum::U9223372036854775808, typenum::Sub1<typenum::U9223372036854775808>>;

/// Tries every linear order of a finite semiring against the laws of `Ordered`.
fn can_be_ordered<K: Semiring>(order: &mut [K], placed: usize) -> bool {
    if placed < order.len() {
        return (placed..order.len()).any(|next| {
            order.swap(placed, next);
            let found = can_be_ordered(order, placed + 1);
            order.swap(placed, next);
            found
        });
    }
    let rank = |weight: K| order.iter().position(|other| *other == weight).unwrap();
    order.windows(2).all(|pair| {
        order.iter().all(|c| {
            rank(pair[0].plus(c)) <= rank(pair[1].plus(c))
                && (rank(c.clone()) < rank(K::zero()) || rank(pair[0].times(c)) <= rank(pair[1].times(c)))
        })
    })
}

#[test]
fn no_order_fits_residues_or_pairs() {
    let [no, yes] = [false, true].map(Boolean::from);
    assert!(can_be_ordered(&mut [yes, no], 0));
    assert!(!can_be_ordered(&mut [0, 1, 2, 3, 4, 5].map(Modular::<U6>::from), 0));
    assert!(!can_be_ordered(
        &mut [Product(no, no), Product(no, yes), Product(yes, no), Product(yes, yes)],
        0
    ));
}

#[test]
fn which_polynomial_is_better_depends_on_the_valuation() {
    let [a, b] = ["a", "b"].map(|name| Provenance::parse(name).unwrap());
    let favouring = |favourite: &'static str| move |name: &str| Counting::from(u64::from(name == favourite));
    assert!(a.evaluate(favouring("a")) > b.evaluate(favouring("a")));
    assert!(a.evaluate(favouring("b")) < b.evaluate(favouring("b")));
}
