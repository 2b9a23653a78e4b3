//! The handle by which the trace, and the forward DFA's table, refer to a set of alive states.

use std::ops::BitOr;

/// What the scan must know of a set of states at every letter, and so cannot afford to look up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Flags(u32);

impl Flags {
    pub(crate) const NONE: Self = Self(0);
    /// A run entered the sink on the letter before.
    pub(crate) const ACCEPTED: Self = Self(1);
    /// Every alive run needs one of the literals that the scan can skip to.
    pub(crate) const QUIET: Self = Self(2);

    pub(crate) fn when(self, condition: bool) -> Self {
        Self(self.0 * u32::from(condition))
    }
}

impl BitOr for Flags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// A set of alive states, with its [`Flags`].
///
/// ```text
/// bit 31     30 … 2    1       0
/// unknown    place     quiet   accepted
/// ```
///
/// In a sparse block the *place* is the set's number. In the DFA the whole id, flags included, is the offset of
/// the set's row in the table: a row starts up to three cells after a multiple of four. So a step is
/// `table[id + class]`, with no multiplication and no mask on the path from one letter to the next.
///
/// [`UNKNOWN`](Self::UNKNOWN) lies past any table, so a loop that steps on without looking for it is stopped by the
/// check of bounds that it makes anyway.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct SetId(u32);

impl SetId {
    /// In the table: this transition has not been worked out yet.
    pub(crate) const UNKNOWN: Self = Self(1 << 31);
    /// The cells that one place stands for.
    pub(crate) const PLACE: usize = 4;

    #[inline(always)]
    pub(crate) fn new(place: usize, flags: Flags) -> Self {
        Self((place * Self::PLACE) as u32 | flags.0)
    }

    #[inline(always)]
    pub(crate) fn place(self) -> usize {
        self.0 as usize / Self::PLACE
    }

    /// Where the DFA's table has the step from this set on `class`.
    #[inline(always)]
    pub(crate) fn cell(self, class: u32) -> usize {
        self.0 as usize + class as usize
    }

    #[inline(always)]
    pub(crate) fn has(self, flags: Flags) -> bool {
        self.0 & flags.0 != 0
    }

    #[inline(always)]
    pub(crate) fn is_unknown(self) -> bool {
        self.0 & Self::UNKNOWN.0 != 0
    }

    /// An id that names no set, but has a flag, or is unknown, if either of the two is.
    #[inline(always)]
    pub(crate) fn merge(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// The [`merge`](Self::merge) of all. It has no branch, so the compiler vectorises it.
    #[inline(always)]
    pub(crate) fn merged(ids: &[Self]) -> Self {
        ids.iter().copied().fold(Self(0), Self::merge)
    }
}
