//! The tasks by listing and sorting: for weights that may be negative, and where rows are few.

use wspan_semiring::Ordered;
use wspan_trellis::{Floor, Trellis};
use wspan_vset::{Error, LetterIndex, Limit, Limits, Span, Tuple, memory::Held};

use crate::{
    Policy, Selection,
    completions::{Completions, HeldBits},
    no_overlap::NoOverlap,
    overlaps::Kept,
    sorting,
    threshold::Pruned,
};

/// With up to this many rows for each node, listing them is faster than a search, and still linear.
const FEW: usize = if cfg!(test) { 1 } else { 4 };
/// The most rows that overlap in a chain and are settled by sorting.
const CLUSTER: usize = 1 << 16;

pub(crate) type Rows<K> = Vec<(Tuple, K)>;

/// Rows that are held to be sorted.
struct List<K> {
    rows: Rows<K>,
    held: Held,
    bits: HeldBits,
}

impl<K: Ordered> List<K> {
    fn new() -> Self {
        Self { rows: Vec::new(), held: Held::default(), bits: HeldBits::default() }
    }

    fn push(&mut self, tuple: Tuple, weight: K, limits: &Limits) -> Result<(), Error> {
        self.bits.add(&weight, limits)?;
        // Sorting takes a copy of the rows, and their keys.
        self.held.add(2 * size_of::<(Tuple, K)>(), limits)?;
        self.held.push(&mut self.rows, (tuple, weight), limits)
    }
}

/// The rows that reach the floor, in the order of the document. If they are more than `most`, or than a few for
/// each node, and a search can find the best without them, it gives the trellis back for that.
pub(crate) fn few<K: Ordered>(
    trellis: Trellis<K>,
    floor: Option<&Floor<K>>,
    most: usize,
) -> Result<Result<Rows<K>, Completions<K>>, Error> {
    let (most, limits) = (most.min(FEW * trellis.node_count()), trellis.limits().clone());
    let (mut walk, mut list) = (Pruned::new(trellis, floor)?, List::new());
    let searchable = walk.completions.is_bounded();
    while !searchable || list.rows.len() <= most {
        if !searchable {
            limits.check(Limit::Rows, list.rows.len())?;
            walk.refuel();
        }
        match walk.next() {
            Some(weight) => list.push(walk.spans().into(), weight, &limits)?,
            None if !walk.has_given_up() => return Ok(Ok(list.rows)),
            None if searchable => break,
            None => return Err(walk.completions.trellis.out_of_visits()),
        }
    }
    Ok(Err(walk.completions))
}

/// Best first. Rows whose weights print alike keep their order.
pub(crate) fn by_weight<K: Ordered>(rows: Rows<K>) -> Rows<K> {
    let rounded: Vec<K> = rows.iter().map(|row| row.1.rounded()).collect();
    sorting::pick(rows, &sorting::order(rounded.len(), &|a, b| rounded[b].compare(&rounded[a])))
}

/// Rows that do not overlap, in the order of the document. Of those that start together, all but one are empty.
pub(crate) fn by_start<K>(rows: Rows<K>) -> Rows<K> {
    let order = sorting::order(rows.len(), &|a, b| in_order(&rows[a].0, &rows[b].0));
    sorting::pick(rows, &order)
}

/// An order that depends on nothing but the two rows, so that it is the same whichever way they were found.
fn in_order(a: &[Span], b: &[Span]) -> std::cmp::Ordering {
    let extent = |row: &[Span]| Span::extent(row).unwrap_or(Span::ABSENT);
    (extent(a), a).cmp(&(extent(b), b))
}

/// Rounds the weights, and returns the rows' extents and the order in which they claim their place.
fn claims<K: Ordered>(
    rows: &mut Rows<K>,
    policy: Policy,
    letters: &LetterIndex,
) -> (Vec<Option<Span>>, Vec<usize>) {
    rows.iter_mut().for_each(|row| row.1 = row.1.rounded());
    let extents: Vec<_> = rows.iter().map(|row| Span::extent(&row.0)).collect();
    let order = policy.claims(&extents, letters, &|a, b| rows[a].1.compare(&rows[b].1));
    (extents, order)
}

/// Drops each row that overlaps one with a better claim. The others keep their order.
pub(crate) fn drop_overlaps<K: Ordered>(rows: &mut Rows<K>, policy: Policy, letters: &LetterIndex) {
    if rows.len() > 1 {
        let ((extents, mut order), mut kept) = (claims(rows, policy, letters), Kept::default());
        order.retain(|&index| kept.keep(extents[index]));
        order.sort_unstable();
        order.iter().enumerate().for_each(|(place, &index)| rows.swap(place, index));
        rows.truncate(order.len());
    }
}

/// The rows that reach the floor and overlap none with a better claim, in the order of the document. It may leave
/// out those that are worse than `count` others.
pub(crate) fn without_overlaps<K: Ordered>(
    trellis: Trellis<K>,
    floor: Option<&Floor<K>>,
    policy: Policy,
    count: usize,
) -> Result<Rows<K>, Error> {
    let (mut allowed, limits) = (FEW * trellis.node_count(), trellis.limits().clone());
    let (mut walk, mut kept) = (Pruned::new(trellis, floor)?, List::new());
    let searchable = walk.completions.is_bounded();
    // Each cluster of rows that overlap in a chain is settled for itself.
    let (mut cluster, mut end) = (List::new(), 0);
    while !searchable || allowed > 0 && cluster.rows.len() < CLUSTER {
        if !searchable {
            limits.check(Limit::Rows, cluster.rows.len())?;
            walk.refuel();
        }
        let weight = walk.next();
        if weight.is_none() && walk.has_given_up() {
            break;
        }
        let extent = Span::extent(walk.spans()).filter(|_| weight.is_some());
        if extent.is_none_or(|extent| extent.start() >= end) {
            drop_overlaps(&mut cluster.rows, policy, walk.completions.trellis.letters());
            cluster.rows.drain(..).try_for_each(|(tuple, weight)| kept.push(tuple, weight, &limits))?;
            cluster.held.set(size_of::<(Tuple, K)>() * cluster.rows.capacity(), &limits)?;
            cluster.bits = HeldBits::default();
        }
        let Some(weight) = weight else { return Ok(by_start(kept.rows)) };
        (allowed, end) = (allowed.saturating_sub(1), end.max(extent.map_or(0, Span::end)));
        cluster.push(walk.spans().into(), weight, &limits)?;
    }
    if !searchable {
        return Err(walk.completions.trellis.out_of_visits());
    }
    drop((kept, cluster));
    let (mut search, mut kept, mut floor) =
        (NoOverlap::new(walk.completions, policy)?, List::new(), floor.cloned());
    while let Some((tuple, weight)) = search.next_row(floor.as_ref())? {
        // Rows that tie with the last one wanted may start earlier, and so come before it in a ranking.
        if kept.rows.len() + 1 == count && policy == Policy::Best {
            floor = Some(Floor::at_least(&weight));
        }
        kept.push(tuple, weight, &limits)?;
    }
    Ok(by_start(kept.rows))
}

/// The selected ones of a trellis's listed rows.
pub(crate) fn of_shortcut<K: Ordered>(trellis: &Trellis<K>, selection: &Selection<K>) -> Rows<K> {
    let (floor, mut rows) = (selection.floor(), Rows::with_capacity(trellis.listed().len()));
    for (spans, weight) in trellis.listed() {
        if !weight.is_zero() && floor.as_ref().is_none_or(|floor| floor.admits(weight)) {
            rows.push((spans.into(), weight.clone()));
        }
    }
    let overlap = |a: &(Tuple, K), b: &(Tuple, K)| {
        Span::extent(&a.0).zip(Span::extent(&b.0)).is_none_or(|(a, b)| a.end() > b.start())
    };
    match selection.no_overlap {
        Some(policy) if !rows.is_sorted_by(|a, b| !overlap(a, b)) => {
            drop_overlaps(&mut rows, policy, trellis.letters());
            by_start(rows)
        }
        _ => rows,
    }
}

/// The rows of [`without_overlaps`], best first, and at most `count`.
pub(crate) fn best_without_overlaps<K: Ordered>(
    trellis: Trellis<K>,
    floor: Option<&Floor<K>>,
    count: usize,
) -> Result<Rows<K>, Error> {
    let mut rows = by_weight(without_overlaps(trellis, floor, Policy::Best, count)?);
    rows.truncate(count);
    Ok(rows)
}

/// In the order in which they claimed their places.
pub(crate) fn by_claim<K: Ordered>(mut rows: Rows<K>, letters: &LetterIndex) -> Rows<K> {
    let (_, order) = claims(&mut rows, Policy::Best, letters);
    sorting::pick(rows, &order)
}
