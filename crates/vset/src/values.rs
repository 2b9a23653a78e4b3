//! The strings that a query's labels can have.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable, hash_table::Entry};

use crate::Span;

/// Strings by number, in one allocation.
#[derive(Clone, Default)]
pub struct Strings {
    text: String,
    ends: Vec<usize>,
}

impl Strings {
    /// Adds a string, and returns its number.
    pub fn push(&mut self, string: &str) -> u32 {
        self.text.push_str(string);
        self.ends.push(self.text.len());
        self.ends.len() as u32 - 1
    }

    #[inline]
    pub fn get(&self, number: u32) -> &str {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[number as usize]]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.ends.len() as u32).map(|number| self.get(number))
    }

    /// Their total length.
    pub fn bytes(&self) -> usize {
        self.text.len()
    }
}

impl std::fmt::Debug for Strings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Strings").field("len", &self.ends.len()).finish()
    }
}

/// Distinct strings by number, so that two labels are equal just if their numbers are.
#[derive(Clone, Debug, Default)]
pub struct Values {
    strings: Strings,
    /// Each number with half of its string's hash, so that growing the table reads no string.
    numbers: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

fn spread(half: u32) -> u64 {
    u64::from(half) << 32 | u64::from(half)
}

impl Values {
    /// The string's number. A new one gets the next.
    pub fn intern(&mut self, string: &str) -> u32 {
        let hash = self.hasher.hash_one(string) as u32;
        let same = |known: &(u32, u32)| known.1 == hash && self.strings.get(known.0) == string;
        match self.numbers.entry(spread(hash), same, |known| spread(known.1)) {
            Entry::Occupied(entry) => entry.get().0,
            Entry::Vacant(entry) => entry.insert((self.strings.push(string), hash)).get().0,
        }
    }

    pub fn find(&self, string: &str) -> Option<u32> {
        let hash = spread(self.hasher.hash_one(string) as u32);
        self.numbers.find(hash, |known| self.strings.get(known.0) == string).map(|known| known.0)
    }

    /// The string in a cell of a row, unless the label is absent.
    #[inline]
    pub fn label(&self, cell: Span) -> Option<&str> {
        cell.as_label()
            .filter(|&number| (number as usize) < self.strings.ends.len())
            .map(|number| self.strings.get(number))
    }

    /// The text of a span or the string of a label, unless it is absent. `text` is the document from `offset` on.
    #[inline]
    pub fn text<'a>(&'a self, cell: Span, text: &'a str, offset: usize) -> Option<&'a str> {
        if cell.is_present() {
            Some(&text[cell.start() - offset..cell.end() - offset])
        } else {
            self.label(cell)
        }
    }
}
