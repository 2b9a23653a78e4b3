use wspan_trellis::{Bounds, Edge, NodeId, Scanner};
use wspan_vset::{Error, Tuple};

use crate::{Tractable, completions::Completions, reaches};

/// MaxTuple: a best row, if there is a row. One pass, linear in the document.
pub fn max_tuple<K: Tractable>(scanner: &Scanner<K>, document: &str) -> Result<Option<(Tuple, K)>, Error> {
    let completions = Completions::new(scanner.trellis(document)?)?;
    let trellis = &completions.trellis;
    let through = |node: NodeId, weight: &K| weight.times(completions.from(node));
    let starts = trellis.root().entries().iter().map(|(node, weight)| (*node, through(*node, weight)));
    let Some((mut node, weight)) = starts.max_by(|a, b| a.1.compare(&b.1)).filter(|best| !best.1.is_zero())
    else {
        return Ok(None);
    };
    let mut bounds = Bounds::new(scanner.variables().len());
    let value = |edge: &Edge<K>| through(edge.target(), edge.weight());
    while let Some(edge) = trellis.edges(node).iter().max_by(|a, b| value(a).compare(&value(b))) {
        bounds.place(trellis, edge.set(), trellis.position(node));
        node = edge.target();
    }
    Ok(Some((bounds.complete().into(), weight)))
}

/// Threshold: a row that is at least as good as `weight`, if there is one. One pass, linear in the document.
///
/// For other semirings the problem is NP-complete; the first row of [`at_least`](crate::at_least) answers it.
pub fn threshold<K: Tractable>(
    scanner: &Scanner<K>,
    document: &str,
    weight: &K,
) -> Result<Option<(Tuple, K)>, Error> {
    Ok(max_tuple(scanner, document)?.filter(|best| reaches(&best.1, weight)))
}
