//! The search for any of some literals or stencils.

use aho_corasick::packed;
use memchr::memmem;
use wspan_semiring::steps;

use crate::{
    Graph, Tuning,
    cut::{self, Sample},
    stencil::{self, Stencils},
};

/// Finds the next place at which a run may pass a cut.
#[derive(Debug)]
pub struct Finder {
    method: Method,
    /// The most bytes that a hit depends on.
    pub(crate) longest: usize,
}

#[derive(Debug)]
enum Method {
    /// For each byte, whether a literal starts with it.
    Bytes(Box<[bool; 256]>),
    One(Box<memmem::Finder<'static>>),
    Many(packed::Searcher),
    Stencils(Box<Stencils>),
}

impl Finder {
    /// For the rarest literals or stencils of which every match has one, unless there are none.
    pub fn for_sample(graph: &Graph, text: &[u8], tuning: &Tuning) -> Option<Self> {
        let mut sample = Sample::new();
        sample.add(text);
        Some(cut::rarest_cut(graph, &sample, tuning)?.finder)
    }

    pub(crate) fn of_literals(literals: &[Vec<u8>]) -> Self {
        // SIMD tells only a few single bytes apart, and not every processor has it.
        let packed = || {
            packed::Searcher::new(literals)
                .filter(|_| literals.len() <= 8 || literals.iter().any(|it| it.len() > 1))
        };
        let method = if let [literal] = literals {
            Method::One(Box::new(memmem::Finder::new(literal).into_owned()))
        } else if let Some(searcher) = packed() {
            Method::Many(searcher)
        } else {
            Method::Bytes(Box::new(std::array::from_fn(|byte| {
                literals.iter().any(|it| usize::from(it[0]) == byte)
            })))
        };
        Self { method, longest: literals.iter().map(Vec::len).max().unwrap_or(1) }
    }

    pub(crate) fn of_stencils(stencils: Stencils) -> Self {
        Self { method: Method::Stencils(Box::new(stencils)), longest: stencil::DEPTH }
    }

    /// Where the first hit from `position` on starts.
    #[inline]
    pub fn find(&self, text: &str, position: usize) -> Option<usize> {
        let rest = &text.as_bytes()[position..];
        let offset = match &self.method {
            Method::Bytes(wanted) => {
                let misses =
                    |bytes: &&[u8]| !bytes.iter().fold(false, |any, &byte| any | wanted[usize::from(byte)]);
                let passed = 8 * rest.chunks_exact(8).take_while(misses).count();
                rest[passed..]
                    .iter()
                    .position(|&byte| wanted[usize::from(byte)])
                    .map(|offset| passed + offset)
            }
            Method::One(finder) => finder.find(rest),
            Method::Stencils(stencils) => return Some(position + stencils.find(rest)?),
            Method::Many(searcher) => searcher.find(rest).map(|found| found.start()),
        };
        // The search is a library's, so its steps are the bytes that it turns out to have passed.
        steps::add(offset.unwrap_or(rest.len()));
        Some(position + offset?)
    }
}
