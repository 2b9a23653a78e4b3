//! The search for any of some literals.

use aho_corasick::packed;
use memchr::memmem;
use wspan_semiring::steps;

use crate::{Graph, literals};

/// Finds where the next of some literals starts.
#[derive(Debug)]
pub struct Finder(Method);

#[derive(Debug)]
enum Method {
    /// For each byte, whether a literal starts with it.
    Bytes(Box<[bool; 256]>),
    One(Box<memmem::Finder<'static>>),
    Many(packed::Searcher),
}

impl Finder {
    /// For the rarest literals of which every match has one, unless there are none.
    pub fn for_sample(graph: &Graph, sample: &[u8]) -> Option<Self> {
        let mut frequencies = [0; 256];
        literals::count(sample, &mut frequencies);
        Some(Self::new(&literals::rarest_cut(graph, &frequencies)?.literals))
    }

    pub(crate) fn new(literals: &[Vec<u8>]) -> Self {
        if let [literal] = literals {
            return Self(Method::One(Box::new(memmem::Finder::new(literal).into_owned())));
        }
        // SIMD tells only a few single bytes apart, and not every processor has it.
        Self(
            match packed::Searcher::new(literals)
                .filter(|_| literals.len() <= 8 || literals.iter().any(|it| it.len() > 1))
            {
                Some(searcher) => Method::Many(searcher),
                None => Method::Bytes(Box::new(std::array::from_fn(|byte| {
                    literals.iter().any(|it| usize::from(it[0]) == byte)
                }))),
            },
        )
    }

    /// Where the first literal from `position` on starts.
    #[inline]
    pub fn find(&self, text: &str, position: usize) -> Option<usize> {
        let rest = &text.as_bytes()[position..];
        let offset = match &self.0 {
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
            Method::Many(searcher) => searcher.find(rest).map(|found| found.start()),
        };
        // The search is a library's, so its steps are the bytes that it turns out to have passed.
        steps::add(offset.unwrap_or(rest.len()));
        Some(position + offset?)
    }
}
