//! Dictionaries: lists of weighted terms, from a file or from `words(…)`.

mod cells;
mod dialect;
mod entries;
mod trie;

pub(crate) use entries::read;
pub(crate) use trie::expression;

use crate::weights::WeightId;

pub(crate) struct Entry {
    pub(crate) term: String,
    pub(crate) weight: WeightId,
}

/// How a dictionary's terms match.
#[derive(Clone, Copy, Default)]
pub(crate) struct Matching {
    pub(crate) anywhere: bool,
    pub(crate) ignore_case: bool,
    pub(crate) edits: usize,
}
