//! A dictionary that an automaton consults, in place of having a state for each of its letters.
//!
//! The automaton has a few [tracks](crate::Track) of states that read anything. A [`Spotter`] goes through the text ahead
//! of the scan, and its hits decide where a run may enter and leave them.

use std::{fmt::Debug, panic::RefUnwindSafe, sync::Arc};

use wspan_semiring::boxed::Boxed;

/// Some alignments of an entry with a stretch of text, which is not empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hit {
    pub start: usize,
    pub end: usize,
    pub entry: u32,
    /// The places in [`Lexicon::weights`] of the entry's weight, and of that of the edits.
    pub weights: [u32; 2],
    /// How many alignments have those edits.
    pub ways: u64,
}

pub trait Lexicon: Debug + Send + Sync + RefUnwindSafe {
    /// The weights of entries, and those of edits.
    fn weights(&self) -> [&[Boxed]; 2];

    /// The value in a column of an entry, unless that is empty.
    fn cell(&self, entry: u32, column: u32) -> Option<u32>;

    /// The most ends that the hits over any one letter can have.
    fn tracks(&self) -> u32;

    /// The most letters in a hit, if there is a bound.
    fn longest(&self) -> Option<usize>;

    fn spotter(self: Arc<Self>) -> Box<dyn Spotter>;
}

/// The buffers with which one thread finds hits.
pub trait Spotter: Send + Sync {
    /// Appends the hits that start in a first part of `text`, by their starts, and returns that part's length.
    ///
    /// The part is about `wanted` bytes long, or as long as can be decided unless the text is `complete`. `before` is
    /// the letter before the text.
    fn spot(
        &mut self,
        before: Option<char>,
        text: &str,
        wanted: usize,
        complete: bool,
        hits: &mut Vec<Hit>,
    ) -> usize;
}
