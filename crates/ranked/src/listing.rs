//! The tasks by listing and sorting: for weights that may be negative, and where rows are few.

use wspan_enumerate::Rows;
use wspan_semiring::{Bit, Ordered};
use wspan_trellis::Trellis;
use wspan_vset::{Error, Limit, Span, Tuple};

use crate::{
    completions::Held,
    no_overlap::{Kept, precedence},
};

/// With up to this many rows for each node, listing them is faster than a search, and still linear.
const FEW: usize = if cfg!(test) { 1 } else { 4 };

pub(crate) fn all<K: Ordered>(trellis: Trellis<K>) -> Result<Vec<(Tuple, K)>, Error> {
    let (limits, mut listed, mut held) = (trellis.limits().clone(), Vec::new(), Held::default());
    for row in Rows::new(trellis) {
        held.add(&row.1, &limits)?;
        limits.check(Limit::Rows, listed.len() + 1)?;
        listed.push(row);
    }
    Ok(listed)
}

/// Best first; on ties the longer, then the earlier.
pub(crate) fn sorted<K: Ordered>(mut rows: Vec<(Tuple, K)>) -> Vec<(Tuple, K)> {
    sort(&mut rows);
    rows
}

fn sort<K: Ordered>(rows: &mut [(Tuple, K)]) {
    rows.iter_mut().for_each(|row| row.1 = row.1.rounded());
    let tie = |tuple: &Tuple| Span::extent(tuple).map(|extent| precedence(extent.start(), extent.end()));
    rows.sort_unstable_by(|a, b| {
        b.1.compare(&a.1).then_with(|| tie(&b.0).cmp(&tie(&a.0))).then_with(|| a.0.cmp(&b.0))
    });
}

pub(crate) fn in_document_order<K>(mut rows: Vec<(Tuple, K)>) -> Vec<(Tuple, K)> {
    rows.sort_by_cached_key(|row| Span::extent(&row.0));
    rows
}

/// Best first.
pub(crate) fn without_overlaps<K: Ordered>(rows: Vec<(Tuple, K)>) -> Vec<(Tuple, K)> {
    let (mut rows, mut kept) = (sorted(rows), Kept::default());
    rows.retain(|row| kept.keep(&row.0));
    rows
}

/// Lists the rows, and settles each cluster of overlapping ones for itself. If they turn out to be too many,
/// or may include any number that weigh zero, it gives the trellis back.
pub(crate) fn without_overlaps_if_few<K: Ordered>(
    trellis: Trellis<K>,
) -> Result<Vec<(Tuple, K)>, Box<Trellis<K>>> {
    const CLUSTER: usize = 1 << 16;
    if !K::Positive::BOOL {
        return Err(Box::new(trellis));
    }
    let (mut allowed, weight_bits) = (FEW * trellis.node_count(), trellis.limits().get(Limit::WeightBits));
    let (mut rows, mut kept, mut cluster, mut end) = (Rows::new(trellis), Vec::new(), Vec::new(), 0);
    loop {
        let row = rows.next();
        let extent = row.as_ref().and_then(|row| Span::extent(&row.0));
        if extent.is_none_or(|extent| extent.start() >= end) {
            let mut taken = Kept::default();
            sort(&mut cluster);
            kept.extend(cluster.drain(..).filter(|row| taken.keep(&row.0)));
        }
        let Some(row) = row else { return Ok(kept) };
        if allowed == 0 || cluster.len() == CLUSTER || row.1.bits() > weight_bits {
            return Err(Box::new(rows.into_trellis()));
        }
        (allowed, end) = (allowed - 1, end.max(extent.map_or(0, Span::end)));
        cluster.push(row);
    }
}
