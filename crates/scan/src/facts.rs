//! What lexicons have found in the text, as far as the scan needs to know: at which positions which guards hold.
//!
//! A *fact* is a number that stands for "a hit starts here on this track", or "ends". Most positions have none, and
//! the DFAs' hot loops run between those that do.

use crate::sets::Sets;

/// A letter's class, with the facts at the position before it.
#[derive(Clone, Copy, Debug)]
pub struct Letter<'a> {
    /// The class.
    pub class: u32,
    /// The facts, ascending.
    pub facts: &'a [u32],
}

impl Letter<'static> {
    /// A letter without facts.
    #[inline(always)]
    pub fn plain(class: u32) -> Self {
        Self { class, facts: &[] }
    }
}

/// What a mark asks of the facts at its position.
#[derive(Clone, Debug, Default)]
pub struct Guard {
    /// Each fact, and whether it must hold or must not.
    pub conditions: Vec<(u32, bool)>,
    /// The move takes on the weight of a hit, which only the position can tell.
    pub weighs: bool,
}

impl Guard {
    pub(crate) fn holds(&self, facts: &[u32]) -> bool {
        self.conditions.iter().all(|&(fact, wanted)| facts.contains(&fact) == wanted)
    }
}

/// The facts in the text that a scan is given.
pub struct Facts {
    /// The offset in the document of the scan's position 0.
    origin: usize,
    /// Each offset that has facts, ascending, with the number of their list.
    places: Vec<(usize, u32)>,
    lists: Sets<()>,
}

impl Facts {
    pub(crate) fn new() -> Self {
        Self { origin: 0, places: Vec::new(), lists: Sets::new() }
    }

    /// Adds the facts, ascending, at an offset in the document that is past all others.
    pub fn push(&mut self, offset: usize, facts: &[u32]) {
        self.places.push((offset, self.lists.intern((), facts)));
    }

    /// The scan's text starts at this offset from now on. With 0, it is that of another document.
    pub fn start_at(&mut self, offset: usize) {
        let gone = if offset == 0 {
            self.places.len()
        } else {
            self.places.partition_point(|place| place.0 < offset)
        };
        self.places.drain(..gone);
        self.origin = offset;
    }

    /// The index of the first place at or after `position`.
    #[inline]
    pub(crate) fn index_from(&self, position: usize) -> usize {
        self.places.partition_point(|place| place.0 < self.origin + position)
    }

    /// A place's position, and the number of its list.
    #[inline]
    pub(crate) fn place(&self, index: usize) -> Option<(usize, u32)> {
        self.places.get(index).map(|&(offset, list)| (offset - self.origin, list))
    }

    #[inline]
    pub(crate) fn letter_with(&self, class: u32, list: u32) -> Letter<'_> {
        Letter { class, facts: self.lists.get(list) }
    }

    /// The letter of this class at `position`.
    #[inline]
    pub fn letter(&self, class: u32, position: usize) -> Letter<'_> {
        let here = self.place(self.index_from(position)).filter(|place| place.0 == position);
        here.map_or(Letter::plain(class), |(_, list)| self.letter_with(class, list))
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.places.is_empty()
    }
}

impl std::fmt::Debug for Facts {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Facts").field("places", &self.places.len()).finish_non_exhaustive()
    }
}
