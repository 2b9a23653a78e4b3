use std::{
    fmt,
    hash::{Hash, Hasher},
    ops::RangeInclusive,
    sync::Arc,
};

/// A set of letters (Unicode scalar values), which labels one transition. Cloning and hashing take constant time.
#[derive(Clone, Eq)]
pub struct Letters(Ranges);

/// Inclusive ranges: sorted, disjoint and not adjacent.
#[derive(Clone, PartialEq, Eq)]
enum Ranges {
    One([(char, char); 1]),
    Many(Arc<Box<[(char, char)]>>),
}

impl Letters {
    /// Σ: every letter.
    pub fn any() -> Self {
        ('\0'..=char::MAX).into()
    }

    /// The letters in any of these inclusive ranges.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (char, char)>) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().filter(|(low, high)| low <= high).collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, last| {
            let touches = after(last.1).is_none_or(|gap| next.0 <= gap);
            if touches {
                last.1 = last.1.max(next.1);
            }
            touches
        });
        match ranges[..] {
            [range] => Self(Ranges::One([range])),
            _ => Self(Ranges::Many(Arc::new(ranges.into()))),
        }
    }

    /// The set as inclusive ranges: sorted, disjoint and not adjacent.
    #[inline]
    pub fn ranges(&self) -> &[(char, char)] {
        match &self.0 {
            Ranges::One(range) => range,
            Ranges::Many(ranges) => ranges,
        }
    }

    /// Whether there is no letter in the set.
    pub fn is_empty(&self) -> bool {
        self.ranges().is_empty()
    }

    /// Whether `letter` is in the set.
    pub fn contains(&self, letter: char) -> bool {
        self.meets((letter, letter))
    }

    fn meets(&self, (low, high): (char, char)) -> bool {
        let ranges = self.ranges();
        ranges.get(ranges.partition_point(|range| range.1 < low)).is_some_and(|range| range.0 <= high)
    }

    /// Whether some letter is in both sets.
    pub fn intersects(&self, other: &Self) -> bool {
        let (few, many) = by_size(self, other);
        few.ranges().iter().any(|&range| many.meets(range))
    }

    /// The letters in both sets.
    #[must_use]
    pub fn intersection(&self, other: &Self) -> Self {
        if self == other {
            return self.clone();
        }
        let (few, many) = by_size(self, other);
        let ranges = many.ranges();
        let common = Self::from_ranges(few.ranges().iter().flat_map(|&(low, high)| {
            let from = ranges.partition_point(|range| range.1 < low);
            let met = ranges[from..].iter().take_while(move |range| range.0 <= high);
            met.map(move |range| (range.0.max(low), range.1.min(high)))
        }));
        // Sharing an operand's storage keeps a product of automata from holding many copies of `\w`.
        [many, few].into_iter().find(|&operand| *operand == common).cloned().unwrap_or(common)
    }

    /// The letters in either set.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        Self::from_ranges(self.ranges().iter().chain(other.ranges()).copied())
    }

    /// The letters that are not in the set.
    #[must_use]
    pub fn complement(&self) -> Self {
        let lows = [Some('\0')].into_iter().chain(self.ranges().iter().map(|range| after(range.1)));
        let highs = self.ranges().iter().map(|range| before(range.0)).chain([Some(char::MAX)]);
        Self::from_ranges(lows.zip(highs).filter_map(|(low, high)| low.zip(high)))
    }
}

fn by_size<'a>(a: &'a Letters, b: &'a Letters) -> (&'a Letters, &'a Letters) {
    if a.ranges().len() <= b.ranges().len() { (a, b) } else { (b, a) }
}

pub(crate) fn after(letter: char) -> Option<char> {
    (letter..=char::MAX).nth(1)
}

pub(crate) fn before(letter: char) -> Option<char> {
    ('\0'..letter).next_back()
}

impl PartialEq for Letters {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.ranges(), other.ranges()) || self.ranges() == other.ranges()
    }
}

impl Hash for Letters {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let ranges = self.ranges();
        ranges.len().hash(state);
        ranges.iter().step_by(ranges.len() / 8 + 1).for_each(|range| range.hash(state));
    }
}

impl From<char> for Letters {
    fn from(letter: char) -> Self {
        Self(Ranges::One([(letter, letter)]))
    }
}

impl From<RangeInclusive<char>> for Letters {
    fn from(range: RangeInclusive<char>) -> Self {
        Self::from_ranges([range.into_inner()])
    }
}

impl FromIterator<char> for Letters {
    fn from_iter<I: IntoIterator<Item = char>>(letters: I) -> Self {
        Self::from_ranges(letters.into_iter().map(|letter| (letter, letter)))
    }
}

impl fmt::Debug for Letters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.ranges().iter().map(|range| range.0..=range.1)).finish()
    }
}
