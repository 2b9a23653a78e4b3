use wspan_trellis::Scanner;
use wspan_vset::{Error, Tuple};

use crate::{Search, Selection, Tractable};

/// MaxTuple: the first row of [`ranked`](crate::ranked), if there is a row. One pass, linear in the document.
///
/// # Errors
///
/// If the work is past a limit.
pub fn max_tuple<K: Tractable>(scanner: &Scanner<K>, document: &str) -> Result<Option<(Tuple, K)>, Error> {
    crate::top(scanner, document, 1)?.next().transpose()
}

/// Threshold: a row that is at least as good as `weight`, if there is one. One pass, linear in the document.
///
/// For other semirings the problem is NP-complete; the first row of [`at_least`](crate::at_least) answers it.
///
/// # Errors
///
/// If the work is past a limit.
pub fn threshold<K: Tractable>(
    scanner: &Scanner<K>,
    document: &str,
    weight: &K,
) -> Result<Option<(Tuple, K)>, Error> {
    Search::ranking(scanner, document, &Selection::default().threshold(weight.clone()), 1)?.next().transpose()
}
