//! A query over one semiring, behind a trait that does not name it.

use wspan::{
    Limits, Source, Span, enumerate,
    semiring::{Bit, Counting, Notation, Ordered, Semiring},
    vset::Tuple,
};

use crate::{
    Error, Rows, Stream, Tally, Task, Weight, WeightKind,
    cursor::{Current, Tuples, TypedRows, TypedStream},
    inspect::{Facts, Ranking},
    tally::{RowCount, RunCount, TotalWeight, TupleCount},
    weight::Compare,
};

pub(crate) trait Erased: Send + Sync {
    fn semiring(&self) -> &'static str;
    fn kind(&self) -> WeightKind;
    fn is_ordered(&self) -> bool;
    fn variables(&self) -> &[String];
    fn warnings(&self) -> &[String];
    fn diagnostics(&self) -> &[wspan::Warning];
    fn reach(&self) -> Option<usize>;
    fn transition_count(&self) -> Option<usize>;
    fn facts(&self) -> Facts;
    fn dot(&self) -> String;
    fn parse_weight(&self, text: &str) -> Result<Weight, Error>;
    fn weigh(&self, document: &str, spans: &[(&str, Span)]) -> Result<Weight, Error>;
    fn count(&self, document: &str) -> Result<Counting, Error>;
    fn rows(&self, document: &str, task: &Task) -> Result<Rows, Error>;
    fn stream(&self, task: &Task) -> Result<Option<Stream>, Error>;
    fn counter(&self) -> Tally<Counting>;
    fn weigher(&self) -> Tally<Weight>;
}

type Search<K> = fn(&wspan::Query<K>, &str, &Task) -> Result<Tuples<K>, Error>;

/// What only an ordered semiring has.
pub(crate) struct Order<K> {
    compare: Compare<K>,
    search: Search<K>,
    stream: fn(&wspan::Query<K>, &Task) -> Result<wspan::Stream<K>, Error>,
    ranking: Ranking,
}

impl<K: Notation + Ordered> Order<K> {
    pub(crate) fn new() -> Self {
        let ranking = match (K::PositivelyOrdered::BOOL, K::Bipotent::BOOL) {
            (true, true) => Ranking::Tractable,
            (true, false) => Ranking::Sums,
            (false, _) => Ranking::Sorting,
        };
        Self { compare: K::compare, search: search::<K>, stream: stream::<K>, ranking }
    }
}

fn typed<K: Notation>(weight: &Weight) -> Result<&K, Error> {
    weight.get().ok_or(Error::ForeignWeight(K::NAME))
}

/// The tasks that keep the order of the document.
fn stream<K: Notation + Ordered>(query: &wspan::Query<K>, task: &Task) -> Result<wspan::Stream<K>, Error> {
    Ok(match task.threshold.as_ref().map(typed::<K>).transpose()? {
        threshold if task.no_overlap => query.stream_non_overlapping(threshold),
        Some(threshold) => query.stream_at_least(threshold),
        None => query.stream(),
    })
}

/// The tasks that go best first.
fn search<K: Notation + Ordered>(
    query: &wspan::Query<K>,
    document: &str,
    task: &Task,
) -> Result<Tuples<K>, Error> {
    /// Holding more rows than this takes about as much memory as ranking the whole document at once.
    const FEW: usize = 1_000_000;
    let threshold = task.threshold.as_ref().map(typed::<K>).transpose()?.cloned();
    let rows = match task.limit {
        _ if task.no_overlap => query.non_overlapping(document)?,
        Some(limit @ ..=FEW) => query.top(document, limit)?,
        _ => query.try_ranked(document)?,
    };
    Ok(Box::new(rows.into_tuples().take_while(move |row| match (row, &threshold) {
        (Ok((_, weight)), Some(threshold)) => weight.rounded().compare(threshold).is_ge(),
        _ => true,
    })))
}

pub(crate) struct Typed<K> {
    query: wspan::Query<K>,
    kind: WeightKind,
    order: Option<Order<K>>,
}

impl<K: Notation> Typed<K> {
    pub(crate) fn compile(
        source: &Source,
        limits: &Limits,
        kind: WeightKind,
        order: Option<Order<K>>,
    ) -> Result<Box<dyn Erased>, Error> {
        Ok(Box::new(Self { query: wspan::Query::compile(source, limits)?, kind, order }))
    }

    fn order(&self) -> Result<&Order<K>, Error> {
        self.order.as_ref().ok_or(Error::NoOrder(K::NAME))
    }

    fn compare(&self) -> Option<Compare<K>> {
        self.order.as_ref().map(|order| order.compare)
    }
}

impl<K: Notation> Erased for Typed<K> {
    fn semiring(&self) -> &'static str {
        K::NAME
    }

    fn kind(&self) -> WeightKind {
        self.kind
    }

    fn is_ordered(&self) -> bool {
        self.order.is_some()
    }

    fn variables(&self) -> &[String] {
        self.query.variables()
    }

    fn warnings(&self) -> &[String] {
        self.query.warnings()
    }

    fn diagnostics(&self) -> &[wspan::Warning] {
        self.query.diagnostics()
    }

    fn reach(&self) -> Option<usize> {
        self.query.scanner()?.reach()
    }

    fn transition_count(&self) -> Option<usize> {
        self.query.scanner().and(self.query.program().sizes().next()).map(|size| size.1)
    }

    fn facts(&self) -> Facts {
        Facts {
            plan: self.query.plan(),
            sizes: self.query.program().sizes().collect(),
            unambiguous: self.query.scanner().map(|scanner| scanner.is_unambiguous()),
            functional: self.query.is_functional(),
            positive: K::Positive::BOOL,
            constant_cost: K::ConstantCost::BOOL,
            ranking: self.order.as_ref().map(|order| order.ranking),
        }
    }

    fn dot(&self) -> String {
        self.query.program().dot()
    }

    fn parse_weight(&self, text: &str) -> Result<Weight, Error> {
        Ok(Weight::new(&K::parse(text)?, self.compare()))
    }

    fn weigh(&self, document: &str, spans: &[(&str, Span)]) -> Result<Weight, Error> {
        Ok(Weight::new(&self.query.weigh(document, spans)?, self.compare()))
    }

    fn count(&self, document: &str) -> Result<Counting, Error> {
        Ok(self.query.count(document)?)
    }

    fn rows(&self, document: &str, task: &Task) -> Result<Rows, Error> {
        if let Some(mut stream) = self.stream(task)? {
            stream.push(document);
            stream.finish();
            return Ok(Rows(stream.0));
        }
        let tuples = (self.order()?.search)(&self.query, document, task)?;
        Ok(Rows(Box::new(TypedRows {
            tuples,
            tuple: Tuple::default(),
            current: Current::new(self.compare()),
        })))
    }

    fn stream(&self, task: &Task) -> Result<Option<Stream>, Error> {
        if task.ranked {
            return Ok(None);
        }
        let stream =
            if task.needs_order() { (self.order()?.stream)(&self.query, task)? } else { self.query.stream() };
        Ok(Some(Stream(Box::new(TypedStream { stream, current: Current::new(self.compare()) }))))
    }

    fn counter(&self) -> Tally<Counting> {
        Tally::new(match self.query.scanner() {
            Some(scanner) if scanner.has_a_row_for_each_run() => {
                Box::new(RunCount(enumerate::Stream::new(&scanner.unweighted()), Counting::zero()))
            }
            Some(scanner) if K::Positive::BOOL => {
                Box::new(TupleCount(enumerate::Stream::new(&scanner.unweighted()), Counting::zero()))
            }
            _ => Box::new(RowCount(self.query.stream(), Counting::zero())),
        })
    }

    fn weigher(&self) -> Tally<Weight> {
        Tally::new(Box::new(TotalWeight(self.query.stream(), K::zero(), self.compare())))
    }
}
