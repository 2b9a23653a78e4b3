//! Weights of any semiring compare lawfully.

use wspan_dynamic::{Limits, Query, Source, Weight};

fn weight(semiring: &str, text: &str) -> Weight {
    let query = Query::compile(&Source::pattern("a"), Some(semiring), false, &Limits::default()).unwrap();
    query.parse_weight(text).unwrap()
}

#[test]
fn only_the_same_weight_of_the_same_semiring_is_equal() {
    let distinct =
        [("provenance", "x"), ("provenance", "y"), ("provenance", "0"), ("counting", "0"), ("tropical", "0")];
    for a in distinct {
        for b in distinct {
            assert_eq!(weight(a.0, a.1) == weight(b.0, b.1), a == b, "{a:?} and {b:?}");
        }
    }
    assert_eq!(weight("provenance", "x+y"), weight("provenance", "y+x"));
    assert!(weight("provenance", "0").is_zero() && !weight("provenance", "x").is_zero());
    assert!(weight("tropical", "1") > weight("tropical", "2"));
}
