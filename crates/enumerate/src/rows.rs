use std::iter::FusedIterator;

use wspan_semiring::{Semiring, True};
use wspan_trellis::{Scanner, Trellis, walk::Walk};
use wspan_vset::{Error, Span, Tuple};

/// The rows of a document, after preprocessing that is linear in its length.
///
/// # Errors
///
/// If the work is past a limit.
pub fn enumerate<K: Semiring>(scanner: &Scanner<K>, document: &str) -> Result<Rows<K>, Error> {
    scanner.trellis(document).map(Rows::new)
}

/// Each row once, in the order of where its earliest span starts.
///
/// Over a positive semiring it has [`ConstantDelay`]. Over any other it is as right, but passes over the
/// tuples whose weights cancel or multiply to zero, and there may be many of those between two rows.
#[derive(Debug)]
pub struct Rows<K> {
    trellis: Trellis<K>,
    walk: Walk<K>,
}

impl<K: Semiring> Rows<K> {
    /// The rows of a trellis.
    pub fn new(trellis: Trellis<K>) -> Self {
        let mut walk = Walk::new(trellis.variables().len());
        walk.start(&trellis);
        Self { trellis, walk }
    }
}

impl<K: Semiring> Iterator for Rows<K> {
    type Item = (Tuple, K);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let weight = self.walk.next(&self.trellis)?;
        let spans: &[Span] = self.walk.spans();
        Some((spans.into(), weight))
    }
}

impl<K: Semiring> FusedIterator for Rows<K> {}

/// An iterator whose number of steps and semiring operations between two items does not depend on the document.
///
/// ```compile_fail
/// fn promise<I: wspan_enumerate::ConstantDelay>() {}
/// promise::<wspan_enumerate::Rows<wspan_semiring::Integer>>();
/// ```
///
/// ```
/// fn promise<I: wspan_enumerate::ConstantDelay>() {}
/// promise::<wspan_enumerate::Rows<wspan_semiring::Counting>>();
/// ```
pub trait ConstantDelay: Iterator {}

impl<K: Semiring<Positive = True>> ConstantDelay for Rows<K> {}
