//! Dictionaries: lists of weighted terms, from a file or from `words(…)`.

mod cells;
mod dialect;
mod entries;

use std::ops::Range;

pub(crate) use entries::read;

use crate::weights::WeightId;

#[derive(Debug)]
pub struct Dictionary {
    pub entries: Vec<Entry>,
    pub matching: Matching,
    pub edit_weight: WeightId,
    pub origin: Origin,
}

/// Where a dictionary is defined, for an error about its size.
#[derive(Debug)]
pub enum Origin {
    /// At these bytes of the query.
    Definition(Range<usize>),
    /// Outside the query, under this name.
    Supplied(String),
}

#[derive(Debug)]
pub struct Entry {
    pub term: String,
    pub weight: WeightId,
}

/// How a dictionary's terms match.
#[derive(Clone, Copy, Debug, Default)]
pub struct Matching {
    pub anywhere: bool,
    pub ignore_case: bool,
    pub edits: usize,
}
