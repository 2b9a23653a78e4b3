use wspan_semiring::Ordered;
use wspan_trellis::Floor;

use crate::Policy;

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
    pub(crate) no_overlap: Option<Policy>,
}

impl<K> Default for Selection<K> {
    fn default() -> Self {
        Self { threshold: None, no_overlap: None }
    }
}

impl<K: Ordered> Selection<K> {
    /// Only the rows that are at least as good as `weight`. Floats are compared as they print.
    #[must_use]
    pub fn threshold(self, weight: K) -> Self {
        Self { threshold: Some(weight.rounded()), ..self }
    }

    /// [`no_overlap_by`](Self::no_overlap_by) the default policy: best first.
    #[must_use]
    pub fn no_overlap(self) -> Self {
        self.no_overlap_by(Policy::Best)
    }

    /// Takes the rows in the order of the policy, and drops each whose extent overlaps that of one that is kept. A
    /// threshold applies first.
    #[must_use]
    pub fn no_overlap_by(self, policy: Policy) -> Self {
        Self { no_overlap: Some(policy), ..self }
    }

    /// Whether a row that is among the best K must be better than the others that it displaces. Only then can the worst
    /// of the best rows so far serve as a threshold.
    #[doc(hidden)]
    pub fn favours_weight(&self) -> bool {
        matches!(self.no_overlap, None | Some(Policy::Best))
    }

    /// The policy for overlaps.
    #[doc(hidden)]
    pub fn policy(&self) -> Option<Policy> {
        self.no_overlap
    }

    /// The threshold.
    #[doc(hidden)]
    pub fn least(&self) -> Option<&K> {
        self.threshold.as_ref()
    }

    pub(crate) fn floor(&self) -> Option<Floor<K>> {
        self.threshold.clone().map(|weight| Floor { weight, strict: false })
    }
}
