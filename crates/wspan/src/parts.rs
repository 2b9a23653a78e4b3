//! Where threads can share one document, and which of many short ones can have a row at all.

use wspan_ranked::Selection;
use wspan_semiring::{Ordered, Semiring};
use wspan_trellis::Finder;
use wspan_vset::Span;

use crate::Query;

/// The rows that are looked at to find a place which none crosses.
const ROWS: usize = 100_000;

/// A place in an excerpt of a document. The rows that start before `at` depend on no text from `until` on, and the
/// others on none before the excerpt.
#[derive(Clone, Copy, Debug)]
pub struct Cut {
    pub at: usize,
    pub until: usize,
}

type Horizon<'a> = dyn Fn(&str) -> Option<usize> + 'a;

impl<K: Semiring> Query<K> {
    /// The first cut in an excerpt, unless it is too short to show one.
    #[doc(hidden)]
    pub fn cut(&self, excerpt: &str) -> Option<Cut> {
        let horizon = |text: &str| {
            self.scanners().iter().try_fold(0, |most, scanner| Some(scanner.horizon(text)?.max(most)))
        };
        self.program().cut(excerpt, 0, &horizon)
    }

    #[doc(hidden)]
    pub fn candidates(&self, sample: &str) -> Option<Candidates> {
        let finders = self.scanners().iter().map(|scanner| Some((scanner.finder(sample)?, None)));
        finders.collect::<Option<_>>().map(Candidates)
    }
}

impl<K: Ordered> Query<K> {
    /// The same for a selection. If that drops overlaps, no row crosses the cut.
    #[doc(hidden)]
    pub fn cut_for(&self, excerpt: &str, selection: &Selection<K>) -> Option<Cut> {
        let horizon = |text: &str| match self.engine().zip(selection.least()) {
            Some((scanner, threshold)) => scanner.horizon_at(text, threshold),
            None => {
                self.scanners().iter().try_fold(0, |most, scanner| Some(scanner.horizon(text)?.max(most)))
            }
        };
        let first = self.program().cut(excerpt, 0, &horizon)?;
        if selection.policy().is_none() {
            return Some(first);
        }
        let mut stream =
            selection.least().map_or_else(|| self.stream(), |threshold| self.stream_at_least(threshold));
        stream.restrict(first.at..usize::MAX);
        stream.push(&excerpt[..excerpt.floor_char_boundary(excerpt.len() / 2)]);
        let mut next =
            || {
                Some(stream.next_row().ok()?.map_or(Err(stream.needed_from()), |_| {
                    Ok(Span::extent(stream.spans()).unwrap_or_default())
                }))
            };
        self.program().cut(excerpt, uncrossed(first.until, &mut next)?, &horizon)
    }
}

/// An offset from `end` on that no row crosses. `next` gives the rows in order, and then up to where those were all.
fn uncrossed(mut end: usize, next: &mut dyn FnMut() -> Option<Result<Span, usize>>) -> Option<usize> {
    for _ in 0..ROWS {
        match next()? {
            Ok(extent) if extent.start() < end => end = end.max(extent.end()),
            Ok(_) => return Some(end),
            Err(settled) => return (settled >= end).then_some(end),
        }
    }
    None
}

impl crate::program::Program {
    /// With `from` 0, the first cut; otherwise that at `from`, which must be no earlier.
    fn cut(&self, excerpt: &str, from: usize, horizon: &Horizon) -> Option<Cut> {
        let is_partial = self.plan.automata().any(|automaton| automaton.is_partial());
        let past = |at: usize| Some(at + self.plan.steps().horizon(&excerpt[at..], is_partial, horizon)?);
        // The first letter only shows which idle state follows it.
        let at = if from > 0 { from } else { past(excerpt.ceil_char_boundary(1))? };
        Some(Cut { at, until: past(at)? }).filter(|_| !self.columns.variables().is_empty())
    }
}

/// Finds literals of which a document needs one to have a row. Each finder comes with its next hit, once that is known.
#[derive(Debug)]
pub struct Candidates(Vec<(Finder, Option<usize>)>);

impl Candidates {
    /// Where the first literal from `position` on starts. For one text, it must first be asked at 0, and then never go back.
    #[inline]
    pub fn find(&mut self, text: &str, position: usize) -> Option<usize> {
        let hits = self.0.iter_mut().map(|(finder, hit)| {
            let known = hit.filter(|&hit| position > 0 && hit >= position);
            *hit.insert(known.unwrap_or_else(|| finder.find(text, position).unwrap_or(usize::MAX)))
        });
        hits.min().filter(|&hit| hit != usize::MAX)
    }
}
