use wspan_semiring::Ordered;
use wspan_trellis::{Floor, Scanner, Windows};

/// Which rows of a document are wanted. By default, all.
///
/// ```
/// # use wspan_ranked::Selection;
/// # use wspan_semiring::Viterbi;
/// let selection = Selection::<Viterbi>::default().threshold("0.5".parse()?).no_overlap();
/// # Ok::<(), wspan_semiring::ParseWeightError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Selection<K> {
    pub(crate) threshold: Option<K>,
    pub(crate) no_overlap: bool,
}

impl<K> Default for Selection<K> {
    fn default() -> Self {
        Self { threshold: None, no_overlap: false }
    }
}

impl<K: Ordered> Selection<K> {
    /// Only the rows that are at least as good as `weight`. Floats are compared as they print.
    #[must_use]
    pub fn threshold(self, weight: K) -> Self {
        Self { threshold: Some(weight.rounded()), ..self }
    }

    /// Takes the rows best first (on ties the longer, then the earlier), and drops each whose extent overlaps that
    /// of one that is kept. A threshold applies first.
    #[must_use]
    pub fn no_overlap(self) -> Self {
        Self { no_overlap: true, ..self }
    }

    /// The threshold.
    #[doc(hidden)]
    pub fn least(&self) -> Option<&K> {
        self.threshold.as_ref()
    }

    pub(crate) fn floor(&self) -> Option<Floor<K>> {
        self.threshold.clone().map(|weight| Floor { weight, strict: false })
    }

    /// Windows in each of which the selection can be made for itself.
    #[doc(hidden)]
    pub fn windows(&self, scanner: &Scanner<K>) -> Windows<K> {
        let mut windows = if self.no_overlap { Windows::disjoint(scanner) } else { Windows::new(scanner) };
        windows.prune(self.floor().as_ref());
        windows
    }
}
