use std::{
    fmt,
    hash::{Hash, Hasher},
};

use bitvec::vec::BitVec;
use wspan_semiring::steps;

use crate::{Error, Limit, Limits, Note};

/// A variable, by its place in a tuple.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VarId(u32);

impl VarId {
    /// The variable at this place.
    #[inline]
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its place in a tuple.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A variable operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Marker {
    /// x⊢: the variable's span starts here.
    Open(VarId),
    /// ⊣x: the variable's span ends here.
    Close(VarId),
}

impl Marker {
    /// The variable that is opened or closed.
    #[inline]
    pub fn variable(self) -> VarId {
        let (Self::Open(variable) | Self::Close(variable)) = self;
        variable
    }

    /// The same operation on another variable.
    #[must_use]
    pub fn on(self, variable: VarId) -> Self {
        match self {
            Self::Open(_) => Self::Open(variable),
            Self::Close(_) => Self::Close(variable),
        }
    }

    fn bit(self) -> usize {
        2 * self.variable().index() + usize::from(matches!(self, Self::Close(_)))
    }

    fn from_bit(bit: usize) -> Self {
        let variable = VarId::new(bit / 2);
        if bit.is_multiple_of(2) { Self::Open(variable) } else { Self::Close(variable) }
    }
}

/// A set of markers: those placed at one position, or all that a run has placed so far.
///
/// Read the second way, it is the paper's variable state: a variable with neither marker is waiting, with
/// the first open, and with both closed.
#[derive(Clone, Default, Eq)]
pub struct MarkerSet {
    /// Two bits a variable. The last bit is set, so that equal sets are equal vectors.
    bits: BitVec,
    /// Sorted. Only an `Enter` can stand twice, since each one weighs.
    notes: Vec<Note>,
}

impl MarkerSet {
    /// Whether there is no marker in the set.
    pub fn is_empty(&self) -> bool {
        self.bits.is_empty() && self.notes.is_empty()
    }

    /// Whether `marker` is in the set.
    pub fn contains(&self, marker: Marker) -> bool {
        self.bits.get(marker.bit()).is_some_and(|bit| *bit)
    }

    /// Adds `marker`.
    pub fn insert(&mut self, marker: Marker) {
        self.bits.resize(self.bits.len().max(marker.bit() + 1), false);
        self.bits.set(marker.bit(), true);
    }

    /// The markers by variable, each variable's opening before its closing.
    pub fn iter(&self) -> impl Iterator<Item = Marker> + '_ {
        self.bits.iter_ones().map(Marker::from_bit)
    }

    #[doc(hidden)]
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    #[doc(hidden)]
    pub fn add_note(&mut self, note: Note) {
        match self.notes.binary_search(&note) {
            Ok(_) if !matches!(note, Note::Enter(..)) => {}
            Ok(place) | Err(place) => self.notes.insert(place, note),
        }
    }

    /// Its markers, with these notes in place of its own.
    #[doc(hidden)]
    #[must_use]
    pub fn with_notes(&self, notes: impl IntoIterator<Item = Note>) -> Self {
        let mut set = Self { bits: self.bits.clone(), notes: Vec::new() };
        notes.into_iter().for_each(|note| set.add_note(note));
        set
    }

    /// Whether it opens or closes a variable.
    #[doc(hidden)]
    pub fn has_markers(&self) -> bool {
        !self.bits.is_empty()
    }

    /// Whether it adds to the row: it has more than guards that set no label.
    #[doc(hidden)]
    pub fn is_visible(&self) -> bool {
        self.has_markers() || self.notes.iter().any(|note| !note.is_guard() || !note.cells().is_empty())
    }

    /// Whether two runs can place these sets at one position, and the markers are the same.
    #[doc(hidden)]
    pub fn has_markers_of(&self, other: &Self) -> bool {
        self.bits.domain().eq(other.bits.domain())
            && !self.notes.iter().any(|a| other.notes.iter().any(|b| a.excludes(b)))
    }

    /// The variable state after `marker`, unless the marker would make the run invalid.
    pub(crate) fn then(&self, marker: Marker) -> Option<Self> {
        let ready = matches!(marker, Marker::Open(_)) || self.contains(Marker::Open(marker.variable()));
        (ready && !self.contains(marker)).then(|| self.with(marker))
    }

    pub(crate) fn with(&self, marker: Marker) -> Self {
        let mut next = self.clone();
        next.insert(marker);
        next
    }
}

// Word by word: a bit vector hashes itself one bit at a time.
impl Hash for MarkerSet {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for word in self.bits.domain() {
            steps::add(1);
            word.hash(state);
        }
        self.notes.hash(state);
    }
}

impl PartialEq for MarkerSet {
    fn eq(&self, other: &Self) -> bool {
        self.bits.domain().inspect(|_| steps::add(1)).eq(other.bits.domain()) && self.notes == other.notes
    }
}

impl FromIterator<Marker> for MarkerSet {
    fn from_iter<I: IntoIterator<Item = Marker>>(markers: I) -> Self {
        let mut set = Self::default();
        markers.into_iter().for_each(|marker| set.insert(marker));
        set
    }
}

impl fmt::Debug for MarkerSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).entries(&self.notes).finish()
    }
}

/// Numbers marker sets. The empty set is number 0.
#[derive(Clone, Debug)]
pub(crate) struct MarkerSets {
    pub(crate) sets: Vec<MarkerSet>,
    numbers: hashbrown::HashMap<MarkerSet, u32>,
    /// Roughly the memory that the sets take.
    bytes: usize,
}

impl Default for MarkerSets {
    fn default() -> Self {
        Self { sets: vec![MarkerSet::default()], numbers: hashbrown::HashMap::new(), bytes: 0 }
    }
}

impl MarkerSets {
    /// With hundreds of variables the sets outweigh the states, so they count as transitions of 64 bytes.
    pub(crate) fn check(&self, limits: &Limits) -> Result<(), Error> {
        limits.check(Limit::Transitions, self.bytes / 64)
    }

    pub(crate) fn intern(&mut self, set: &MarkerSet) -> u32 {
        if set.is_empty() {
            return 0;
        }
        if let Some(&number) = self.numbers.get(set) {
            return number;
        }
        let number = self.sets.len() as u32;
        self.bytes += 128 + set.bits.len() / 4 + 2 * size_of_val(set.notes());
        self.sets.push(set.clone());
        self.numbers.insert(set.clone(), number);
        number
    }
}
