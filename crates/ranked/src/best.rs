//! The best k of many rows. This is the one place that selects them, for all semirings and front ends.

use std::sync::{
    Arc, Mutex, PoisonError,
    atomic::{AtomicUsize, Ordering::Relaxed},
};

use wspan_semiring::{Semiring, boxed::Boxed};
use wspan_trellis::{Floor, Order};
use wspan_vset::{Error, Limit, Limits, Span, Tuple, memory::Held};

use crate::sorting;

/// A row that may be among the best.
#[derive(Clone, Copy, Debug)]
pub struct Found<'a> {
    /// Its spans, and then its labels.
    pub spans: &'a [Span],
    pub weight: &'a Boxed,
    /// The document from `offset` on, which covers the spans.
    pub text: &'a str,
    pub offset: usize,
}

impl<'a> Found<'a> {
    pub fn text(&self, span: Span) -> &'a str {
        &self.text[span.start() - self.offset..span.end() - self.offset]
    }
}

/// A [`Best`] as a search sees it, whatever it keeps of a row.
pub trait Collector {
    /// How many rows are wanted.
    fn limit(&self) -> usize;

    /// What a row must reach. With `shared`, the rows of other threads count too.
    fn floor(&mut self, shared: bool) -> Option<&Floor<Boxed>>;

    /// Takes a row, and tells whether a worse one could still be wanted.
    fn offer(&mut self, row: Found<'_>) -> Result<bool, Error>;
}

/// A floor that the forks of one [`Best`] raise for each other.
#[derive(Default)]
struct Shared {
    floor: Mutex<Option<Floor<Boxed>>>,
    /// How often it has risen. Reading this spares a short document the lock.
    version: AtomicUsize,
}

/// Keeps the best rows that it is offered. Of equal weights, the one that was offered first wins.
pub struct Best<T> {
    limit: usize,
    order: Order,
    /// Each row's rounded weight, and what it takes in bytes.
    keys: Vec<(Boxed, usize)>,
    rows: Vec<T>,
    /// The number of rows at which the worse are dropped next.
    due: usize,
    /// From its own rows alone.
    own: Option<Floor<Boxed>>,
    /// The higher of that and the shared one, as of this version.
    highest: (Option<Floor<Boxed>>, usize),
    shared: Arc<Shared>,
    held: Held,
    bytes: usize,
    limits: Limits,
}

impl<T> Best<T> {
    pub fn new(limit: usize, order: Order, limits: &Limits) -> Self {
        Self {
            limit,
            order,
            keys: Vec::new(),
            rows: Vec::new(),
            due: limit,
            own: None,
            highest: (None, 0),
            shared: Arc::default(),
            held: Held::default(),
            bytes: 0,
            limits: limits.clone(),
        }
    }

    /// An empty one for another thread, which shares a floor with this one. Forks must be
    /// [appended](Self::append) in the order of their documents.
    pub fn fork(&self) -> Self {
        Self { shared: self.shared.clone(), ..Self::new(self.limit, self.order, &self.limits) }
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// About the memory that its rows take.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Takes a row unless it is known to be too bad, and tells whether it did. `capture` gives what to keep of it,
    /// and how many bytes that points to.
    pub fn offer(&mut self, weight: &Boxed, capture: impl FnOnce() -> (T, usize)) -> Result<bool, Error> {
        let weight = self.order.rounded(weight);
        if self.limit == 0
            || self.own.as_ref().is_some_and(|own| self.order.compare(&weight, &own.weight).is_le())
        {
            return Ok(false);
        }
        let (row, bytes) = capture();
        // The vectors may be half empty, and are copied when they are sorted.
        let bytes = bytes + weight.bits() / 8 + 3 * (size_of::<T>() + size_of::<(Boxed, usize)>());
        self.bytes += bytes;
        self.held.set(self.bytes, &self.limits)?;
        self.keys.push((weight, bytes));
        self.rows.push(row);
        self.limits.check(Limit::Rows, self.rows.len().min(self.limit))?;
        if self.rows.len() >= self.due {
            self.cut(false);
        }
        Ok(true)
    }

    /// Takes the rows of a fork. They come after all of its own, and before those of each fork still to come.
    pub fn append(&mut self, later: Self) -> Result<(), Error> {
        let Self { keys, rows, held, .. } = later;
        drop(held);
        for ((weight, bytes), row) in keys.into_iter().zip(rows) {
            self.offer(&weight, || (row, bytes))?;
        }
        // A row of a later fork that ties with this floor loses, so for the forks it is strict too.
        self.own.clone().inspect(|own| self.publish(own));
        Ok(())
    }

    /// The rows, best first.
    pub fn into_rows(mut self) -> Vec<T> {
        self.cut(true);
        self.rows
    }

    /// Sorts the rows, and drops those past the limit. The next time is after half as many more, so a row costs
    /// O(log limit) on average.
    fn cut(&mut self, last: bool) {
        let mut order =
            sorting::order(self.keys.len(), &|a, b| self.order.compare(&self.keys[b].0, &self.keys[a].0));
        order.truncate(self.limit);
        self.keys = sorting::pick(std::mem::take(&mut self.keys), &order);
        self.rows = sorting::pick(std::mem::take(&mut self.rows), &order);
        self.bytes = self.keys.iter().map(|key| key.1).sum();
        self.due = self.limit.saturating_add(self.limit.div_ceil(2));
        if let Some((weight, _)) = self.keys.last().filter(|_| !last) {
            let own = Floor { weight: weight.clone(), strict: true };
            // Another fork may have earlier documents, whose rows win a tie.
            self.publish(&Floor { strict: false, ..own.clone() });
            raise(&mut self.highest.0, &own, self.order);
            self.own = Some(own);
        }
    }

    fn publish(&self, floor: &Floor<Boxed>) {
        if raise(&mut self.shared.floor.lock().unwrap_or_else(PoisonError::into_inner), floor, self.order) {
            self.shared.version.fetch_add(1, Relaxed);
        }
    }

    /// It as a search sees it. `capture` is as in [`offer`](Self::offer).
    pub fn collector(&mut self, capture: impl FnMut(Found<'_>) -> (T, usize)) -> impl Collector {
        Capturing(self, capture)
    }
}

impl Best<(Tuple, Boxed)> {
    /// The collector that keeps the bare spans and the weight.
    pub fn of_tuples(&mut self) -> impl Collector {
        self.collector(|row| ((row.spans.into(), row.weight.clone()), 0))
    }
}

fn raise(floor: &mut Option<Floor<Boxed>>, to: &Floor<Boxed>, order: Order) -> bool {
    let rises = floor
        .as_ref()
        .is_none_or(|old| order.compare(&to.weight, &old.weight).then(to.strict.cmp(&old.strict)).is_gt());
    if rises {
        *floor = Some(to.clone());
    }
    rises
}

struct Capturing<'a, T, F>(&'a mut Best<T>, F);

impl<T, F: FnMut(Found<'_>) -> (T, usize)> Collector for Capturing<'_, T, F> {
    fn limit(&self) -> usize {
        self.0.limit
    }

    fn floor(&mut self, shared: bool) -> Option<&Floor<Boxed>> {
        let best = &mut *self.0;
        if !shared {
            return best.own.as_ref();
        }
        let version = best.shared.version.load(Relaxed);
        if std::mem::replace(&mut best.highest.1, version) != version
            && let Some(floor) = &*best.shared.floor.lock().unwrap_or_else(PoisonError::into_inner)
        {
            raise(&mut best.highest.0, floor, best.order);
        }
        best.highest.0.as_ref()
    }

    fn offer(&mut self, row: Found<'_>) -> Result<bool, Error> {
        self.0.offer(row.weight, || (self.1)(row))
    }
}

impl<T> std::fmt::Debug for Best<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Best")
            .field("limit", &self.limit)
            .field("rows", &self.rows.len())
            .finish_non_exhaustive()
    }
}
