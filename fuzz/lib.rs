//! What the fuzz targets share.

use wspan::{
    Limit, Limits, Query, Source,
    semiring::{Integer, Notation},
};

/// Low enough that a refusal takes milliseconds.
pub fn limits() -> Limits {
    let values = [
        (Limit::States, 2_000),
        (Limit::Transitions, 10_000),
        (Limit::Rows, 2_000),
        (Limit::WeightBits, 2_000),
    ];
    values
        .into_iter()
        .fold(Limits::default().with(Limit::Variables, 6), |limits, (limit, value)| limits.with(limit, value))
}

/// Compiles and runs a query. An error is fine, as long as it can be shown.
pub fn run(source: Result<Source, wspan::syntax::Error>) {
    run_over::<Integer>(source);
}

/// The same over another semiring.
pub fn run_over<K: Notation>(source: Result<Source, wspan::syntax::Error>) {
    let text = "ab é\r\n1,a ACGT";
    let result = (|| {
        let query = Query::<K>::compile(&source?, &limits())?;
        for row in query.extract(text)?.take(200) {
            assert_eq!(row.iter().count(), row.spans().iter().filter(|span| span.is_present()).count());
        }
        let mut counter = query.counter();
        counter.push(text)?;
        assert_eq!(counter.finish()?, query.count(text)?);
        Ok::<_, wspan::Error>(())
    })();
    assert!(result.err().is_none_or(|error| !error.to_string().is_empty()));
}
