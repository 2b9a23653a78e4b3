//! Which of the rows that overlap is kept.

use std::{cmp::Ordering, collections::BTreeMap, fmt, str::FromStr};

use wspan_semiring::steps;
use wspan_vset::{LetterIndex, Span};

use crate::sorting;

/// The order in which rows claim their place. A row is dropped if its extent overlaps that of one that was kept.
///
/// Lengths count letters. Of rows that tie in all three respects, the first to be listed wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Policy {
    /// The better weight, then the longer, then the earlier.
    #[default]
    Best,
    /// The longer, then the better weight, then the earlier.
    Longest,
    /// The shorter, then the better weight, then the earlier.
    Shortest,
    /// The earlier, then the longer, then the better weight.
    Leftmost,
}

impl Policy {
    /// Every policy.
    pub const ALL: &[Self] = &[Self::Best, Self::Longest, Self::Shortest, Self::Leftmost];

    /// Its name in lower case, which it also prints and parses as.
    pub fn name(self) -> &'static str {
        match self {
            Self::Best => "best",
            Self::Longest => "longest",
            Self::Shortest => "shortest",
            Self::Leftmost => "leftmost",
        }
    }

    /// [`Ordering::Greater`] if the row at `a` goes first, given how its weight compares.
    #[inline]
    pub(crate) fn compare(self, weights: impl FnOnce() -> Ordering, a: Place, b: Place) -> Ordering {
        let (longer, earlier) = (a.letters.cmp(&b.letters), b.start.cmp(&a.start));
        match self {
            Self::Best => weights().then(longer).then(earlier),
            Self::Longest => longer.then_with(weights).then(earlier),
            Self::Shortest => longer.reverse().then_with(weights).then(earlier),
            Self::Leftmost => earlier.then(longer).then_with(weights),
        }
    }

    /// The numbers of some rows, in the order in which they claim their place.
    pub(crate) fn claims(
        self,
        extents: &[Option<Span>],
        letters: &LetterIndex,
        weights: &dyn Fn(usize, usize) -> Ordering,
    ) -> Vec<usize> {
        let place = |extent: &Option<Span>| {
            extent.map_or(Place { start: usize::MAX, letters: 0 }, |it| {
                Place::new(it.start(), it.end(), letters)
            })
        };
        let places: Vec<_> = extents.iter().map(place).collect();
        sorting::order(places.len(), &|a, b| self.compare(|| weights(b, a), places[b], places[a]))
    }
}

impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A text that names no [`Policy`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParsePolicyError(String);

impl fmt::Display for ParsePolicyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = Policy::ALL.iter().map(|policy| policy.name()).collect();
        write!(f, "there is no policy `{}` for overlaps; the policies are {}", self.0, names.join(", "))
    }
}

impl std::error::Error for ParsePolicyError {}

impl FromStr for Policy {
    type Err = ParsePolicyError;

    fn from_str(name: &str) -> Result<Self, ParsePolicyError> {
        Self::ALL
            .iter()
            .copied()
            .find(|policy| policy.name() == name)
            .ok_or_else(|| ParsePolicyError(name.to_owned()))
    }
}

/// Where a row's extent starts, and how long it is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Place {
    start: usize,
    letters: usize,
}

impl Place {
    #[inline]
    pub(crate) fn new(start: usize, end: usize, letters: &LetterIndex) -> Self {
        Self { start, letters: letters.letters_before(end.max(start)) - letters.letters_before(start) }
    }
}

/// The extents of the rows that are kept, by start. Empty ones overlap nothing, and are left out.
#[derive(Default)]
pub(crate) struct Kept(BTreeMap<usize, usize>);

impl Kept {
    /// How far an extent from `start` can reach without an overlap.
    pub(crate) fn room(&self, start: usize) -> usize {
        steps::add(1);
        if self.0.range(..=start).next_back().is_some_and(|(_, &end)| end > start) {
            return start;
        }
        self.0.range(start..).next().map_or(usize::MAX, |(&next, _)| next)
    }

    /// Keeps a row unless it overlaps one that is kept.
    pub(crate) fn keep(&mut self, extent: Option<Span>) -> bool {
        let Some(extent) = extent.filter(|extent| !extent.is_empty()) else { return true };
        let fits = extent.end() <= self.room(extent.start());
        self.0.extend(fits.then_some((extent.start(), extent.end())));
        fits
    }

    pub(crate) fn bytes(&self) -> usize {
        32 * self.0.len()
    }
}
