//! A query over one semiring, behind a trait that does not name it.

use wspan::{
    Cost, Limits, Selection, Source, Span,
    description::Description,
    program::Program,
    semiring::{Bit, Counting, Notation, Ordered},
    top::Top,
    trellis::Order,
    vset::Tuple,
};

use crate::{
    Candidates, Cut, Error, Rows, Stream, Tally, Task, Weight, WeightKind,
    cursor::{Current, TypedRows, TypedStream},
    weight::Kind,
};

/// What is the same for all queries over one semiring.
#[derive(Clone, Copy)]
pub(crate) struct Semiring {
    pub(crate) name: &'static str,
    pub(crate) prints_as: WeightKind,
    pub(crate) kind: Kind,
    pub(crate) constant_operations: bool,
}

pub(crate) trait Erased: Send + Sync {
    fn semiring(&self) -> &Semiring;
    fn program(&self) -> &Program;
    fn reach(&self) -> Option<usize>;
    fn known_cost(&self, task: &Task) -> Cost;
    fn description(&self, task: &Task) -> Result<Description<'_>, Error>;
    fn parse_weight(&self, text: &str) -> Result<Weight, Error>;
    fn weigh(&self, document: &str, spans: &[(&str, Span)], labels: &[(&str, &str)])
    -> Result<Weight, Error>;
    fn cut(&self, excerpt: &str, task: &Task) -> Option<Cut>;
    fn candidates(&self, sample: &str) -> Option<Candidates>;
    fn count(&self, document: &str) -> Result<Counting, Error>;
    fn ranking(&self, document: &str, task: &Task) -> Result<Rows, Error>;
    fn top_search(&self, task: &Task) -> Result<Box<dyn Top>, Error>;
    fn stream(&self, task: &Task) -> Result<Stream, Error>;
    fn counter(&self, task: &Task) -> Result<Tally<Counting>, Error>;
    fn weigher(&self) -> Tally<Weight>;
}

/// What only a query over an ordered semiring can do.
trait Ranks<K>: Send + Sync {
    fn known_cost(&self) -> Cost;
    fn cut(&self, excerpt: &str, task: &Task) -> Option<Cut>;
    fn counter(&self, task: &Task) -> Result<wspan::Tally<Counting>, Error>;
    fn description(&self, task: &Task) -> Result<Description<'_>, Error>;
    fn ranking(&self, document: &str, task: &Task, kind: Kind) -> Result<Rows, Error>;
    fn top_search(&self, task: &Task) -> Result<Box<dyn Top>, Error>;
    fn stream(&self, task: &Task) -> Result<wspan::Stream<K>, Error>;
}

fn selection<K: Notation + Ordered>(task: &Task) -> Result<Selection<K>, Error> {
    let selection = task.no_overlap.into_iter().fold(Selection::default(), Selection::no_overlap_by);
    Ok(match &task.threshold {
        Some(weight) => selection.threshold(weight.get().ok_or(Error::ForeignWeight(K::NAME))?),
        None => selection,
    })
}

impl<K: Notation + Ordered> Ranks<K> for wspan::Query<K> {
    fn cut(&self, excerpt: &str, task: &Task) -> Option<Cut> {
        self.cut_for(excerpt, &selection(task).ok()?)
    }

    fn counter(&self, task: &Task) -> Result<wspan::Tally<Counting>, Error> {
        Ok(self.counter_of(&selection(task)?))
    }

    fn known_cost(&self) -> Cost {
        self.known_ranking_cost()
    }

    fn description(&self, task: &Task) -> Result<Description<'_>, Error> {
        Ok(self.description_for(&selection(task)?, task.ranked && task.limit.is_some()))
    }

    fn ranking(&self, document: &str, task: &Task, kind: Kind) -> Result<Rows, Error> {
        let tuples =
            wspan::Query::ranking(self, document, &selection(task)?, task.limit.unwrap_or(usize::MAX))?;
        Ok(Rows(Box::new(TypedRows {
            tuples,
            tuple: Tuple::default(),
            columns: self.program().columns.clone(),
            current: Current::new(kind),
        })))
    }

    fn top_search(&self, task: &Task) -> Result<Box<dyn Top>, Error> {
        Ok(wspan::Query::top_search(self, &selection(task)?))
    }

    fn stream(&self, task: &Task) -> Result<wspan::Stream<K>, Error> {
        Ok(self.stream_of(&selection(task)?))
    }
}

pub(crate) struct Typed<K> {
    query: wspan::Query<K>,
    semiring: Semiring,
    ranks: Option<Box<dyn Ranks<K>>>,
}

/// Compiles a query over an ordered semiring.
pub(crate) fn ordered<K: Notation + Ordered>(
    source: &Source,
    limits: &Limits,
    prints_as: WeightKind,
) -> Result<Box<dyn Erased>, Error> {
    let typed = Typed::<K>::compile(source, limits, prints_as, Some(Order::of::<K>()))?;
    Ok(Box::new(Typed { ranks: Some(Box::new(typed.query.clone())), ..typed }))
}

/// Compiles a query over a semiring without an order.
pub(crate) fn unordered<K: Notation>(
    source: &Source,
    limits: &Limits,
    prints_as: WeightKind,
) -> Result<Box<dyn Erased>, Error> {
    Ok(Box::new(Typed::<K>::compile(source, limits, prints_as, None)?))
}

impl<K: Notation> Typed<K> {
    fn compile(
        source: &Source,
        limits: &Limits,
        prints_as: WeightKind,
        order: Option<Order>,
    ) -> Result<Self, Error> {
        let (kind, constant_operations) = (Kind::of::<K>(order), K::ConstantCost::BOOL);
        let semiring = Semiring { name: K::NAME, prints_as, kind, constant_operations };
        Ok(Self { query: wspan::Query::compile(source, limits)?, semiring, ranks: None })
    }

    fn ranks(&self) -> Result<&dyn Ranks<K>, Error> {
        self.ranks.as_deref().ok_or(Error::NoOrder(K::NAME))
    }
}

impl<K: Notation> Erased for Typed<K> {
    fn semiring(&self) -> &Semiring {
        &self.semiring
    }

    fn program(&self) -> &Program {
        self.query.program()
    }

    fn reach(&self) -> Option<usize> {
        self.query.engine()?.reach()
    }

    fn known_cost(&self, task: &Task) -> Cost {
        if self.query.engine().is_none() {
            return Cost::EveryRow;
        }
        match (self.query.listing_cost(), &self.ranks) {
            (Cost::Linear, Some(ranks)) if task.needs_order() => ranks.known_cost(),
            (cost, _) => cost,
        }
    }

    fn description(&self, task: &Task) -> Result<Description<'_>, Error> {
        if self.ranks.is_none() && !task.needs_order() {
            Ok(self.query.description())
        } else {
            self.ranks()?.description(task)
        }
    }

    fn parse_weight(&self, text: &str) -> Result<Weight, Error> {
        Ok(Weight::new(&K::parse(text)?, self.semiring.kind))
    }

    fn weigh(
        &self,
        document: &str,
        spans: &[(&str, Span)],
        labels: &[(&str, &str)],
    ) -> Result<Weight, Error> {
        Ok(Weight::new(&self.query.weigh_with_labels(document, spans, labels)?, self.semiring.kind))
    }

    fn cut(&self, excerpt: &str, task: &Task) -> Option<Cut> {
        if task.needs_order() { self.ranks.as_ref()?.cut(excerpt, task) } else { self.query.cut(excerpt) }
    }

    fn candidates(&self, sample: &str) -> Option<Candidates> {
        self.query.candidates(sample)
    }

    fn count(&self, document: &str) -> Result<Counting, Error> {
        Ok(self.query.count(document)?)
    }

    fn ranking(&self, document: &str, task: &Task) -> Result<Rows, Error> {
        self.ranks()?.ranking(document, task, self.semiring.kind)
    }

    fn top_search(&self, task: &Task) -> Result<Box<dyn Top>, Error> {
        self.ranks()?.top_search(task)
    }

    fn stream(&self, task: &Task) -> Result<Stream, Error> {
        let stream = if task.needs_order() { self.ranks()?.stream(task)? } else { self.query.stream() };
        Ok(Stream(Box::new(TypedStream { stream, current: Current::new(self.semiring.kind) })))
    }

    fn counter(&self, task: &Task) -> Result<Tally<Counting>, Error> {
        Ok(Tally(if task.needs_order() { self.ranks()?.counter(task)? } else { self.query.counter() }))
    }

    fn weigher(&self) -> Tally<Weight> {
        let kind = self.semiring.kind;
        Tally(self.query.weigher().map(move |total| Weight::new(&total, kind)))
    }
}
