//! What the properties share: ways to run a query, and its rows as plain data.

use std::collections::BTreeMap;

use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};
use wspan::{
    Limits, Query, Row, Source, Span, Stream,
    semiring::{Notation, Semiring},
    syntax::Strategy,
    trellis::Tuning,
};

/// A row's spans and labels.
pub(crate) type Key = (Vec<Span>, Vec<Option<String>>);
pub(crate) type Rows<K> = Vec<(Key, K)>;

pub(crate) fn check(cases: u64, property: impl Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(8, 15)).tests(cases).quickcheck(property);
}

pub(crate) fn pick<T: Copy>(g: &mut Gen, options: &[T]) -> T {
    *g.choose(options).unwrap()
}

/// Up to `most` of the parts, one after another.
pub(crate) fn text(g: &mut Gen, parts: &[&str], most: usize) -> String {
    (0..pick(g, &[most / 8, most / 2, most, most])).map(|_| pick(g, parts)).collect()
}

/// Sizes that meet every boundary and fallback.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Setup {
    pub(crate) tuning: Tuning,
    /// The letters in a piece of the document.
    pub(crate) piece: usize,
}

impl Arbitrary for Setup {
    fn arbitrary(g: &mut Gen) -> Self {
        let tuning = Tuning {
            block: pick(g, &[1, 3, 8, 40, 1000]),
            lanes: pick(g, &[1, 1000]),
            cache: pick(g, &[0, 2000, 1 << 20, 1 << 20]),
            trial: pick(g, &[0, 4, 1000]),
            sample: pick(g, &[0, 0, 1000]),
            always_sift: bool::arbitrary(g),
            portable: bool::arbitrary(g),
            shortcuts: pick(g, &[true, true, false]),
        };
        Self { tuning, piece: pick(g, &[1, 7, 1000]) }
    }
}

impl Setup {
    #[track_caller]
    pub(crate) fn compile<K: Notation>(&self, source: &Source, strategy: Strategy) -> Query<K> {
        Query::compile_as(source, &Limits::default(), strategy, self.tuning)
            .unwrap_or_else(|error| panic!("{error}"))
    }

    pub(crate) fn streamed<K: Semiring>(
        &self,
        query: &Query<K>,
        mut stream: Stream<K>,
        text: &str,
    ) -> Rows<K> {
        let (letters, mut rows) = (text.chars().collect::<Vec<_>>(), Vec::new());
        for piece in letters.chunks(self.piece).map(Some).chain([None]) {
            match piece {
                Some(piece) => stream.push(&String::from_iter(piece)),
                None => stream.finish(),
            }
            while let Some(weight) = stream.next_row().unwrap() {
                assert!(stream.spans().iter().all(|&span| stream.text(span) == text.get(span.range())));
                let labels = query.labels().iter().map(|name| stream.label(name).map(str::to_owned));
                rows.push(((stream.spans().to_vec(), labels.collect()), weight));
            }
        }
        rows
    }
}

pub(crate) fn plain<'a, K: Semiring>(
    query: &Query<K>,
    rows: impl Iterator<Item = Row<'a, 'a, K>>,
) -> Rows<K> {
    let labels =
        |row: &Row<K>| query.labels().iter().map(|name| row.label(name).map(str::to_owned)).collect();
    rows.map(|row| ((row.spans().to_vec(), labels(&row)), row.weight().clone())).collect()
}

pub(crate) fn extracted<K: Semiring>(query: &Query<K>, text: &str) -> Rows<K> {
    plain(query, query.extract(text).unwrap())
}

/// The rows by their keys, with equal ones added up.
pub(crate) fn summed<K: Semiring>(rows: impl IntoIterator<Item = (Key, K)>) -> Rows<K> {
    let mut sums = BTreeMap::new();
    for (key, weight) in rows {
        sums.entry(key).and_modify(|sum: &mut K| *sum = sum.plus(&weight)).or_insert(weight);
    }
    sums.into_iter().filter(|row| !row.1.is_zero()).collect()
}

pub(crate) fn sorted<K>(mut rows: Rows<K>) -> Rows<K> {
    rows.sort_by(|a, b| a.0.cmp(&b.0));
    rows
}

/// The same, for rows that must come in the order of the document.
#[track_caller]
pub(crate) fn in_order<K: Semiring>(rows: Rows<K>) -> Rows<K> {
    assert!(rows.iter().filter_map(|row| Span::extent(&row.0.0)).is_sorted_by_key(Span::start), "{rows:?}");
    sorted(rows)
}
