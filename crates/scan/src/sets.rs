//! Numbers the states of a lazy DFA.

use std::hash::{BuildHasher, Hash};

use hashbrown::{DefaultHashBuilder, HashTable, hash_table::Entry};
use wspan_semiring::steps;
use wspan_vset::Lists;

/// Lists of an automaton's states, each with a tag. Equal lists with equal tags have the same number.
pub(crate) struct Sets<Tag> {
    lists: Lists<u32>,
    tags: Vec<Tag>,
    numbers: HashTable<Known>,
    hasher: DefaultHashBuilder,
}

/// It keeps half of the list's hash, so that growing the table reads no list.
struct Known {
    hash: u32,
    number: u32,
}

impl<Tag: Copy + Eq + Hash> Sets<Tag> {
    pub(crate) fn new() -> Self {
        Self {
            lists: Lists::default(),
            tags: Vec::new(),
            numbers: HashTable::new(),
            hasher: Default::default(),
        }
    }

    /// The list's number. A new list gets the next one.
    pub(crate) fn intern(&mut self, tag: Tag, list: &[u32]) -> u32 {
        // The table takes the bucket from the low bits of a hash, and a fingerprint from the high ones.
        let spread = |half: u32| u64::from(half) << 32 | u64::from(half);
        let hash = self.hasher.hash_one((tag, list)) as u32;
        let same = |known: &Known| {
            known.hash == hash
                && self.lists.get(known.number) == list
                && self.tags[known.number as usize] == tag
        };
        match self.numbers.entry(spread(hash), same, |known| spread(known.hash)) {
            Entry::Occupied(entry) => entry.get().number,
            Entry::Vacant(entry) => {
                let number = self.tags.len() as u32;
                entry.insert(Known { hash, number });
                self.lists.push(list.iter().copied());
                self.tags.push(tag);
                number
            }
        }
    }

    #[inline]
    pub(crate) fn get(&self, number: u32) -> &[u32] {
        self.lists.get(number)
    }

    pub(crate) fn tag(&self, number: u32) -> Tag {
        self.tags[number as usize]
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(self.lists.items()) + 20 * self.tags.len()
    }

    pub(crate) fn clear(&mut self) {
        self.lists.clear();
        self.tags.clear();
        // Clearing a hash table costs its capacity, however few entries it has. Freeing it does not.
        self.numbers = HashTable::new();
        steps::add(1);
    }
}
