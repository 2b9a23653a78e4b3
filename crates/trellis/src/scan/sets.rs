use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable, hash_table::Entry};

use crate::graph::Lists;

/// Numbers lists of states: the states of a lazy DFA.
#[derive(Default)]
pub(super) struct Sets {
    lists: Lists<u32>,
    numbers: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

impl Sets {
    /// The list's number, and whether it is new.
    pub(super) fn intern(&mut self, list: &[u32]) -> (u32, bool) {
        // The table keeps half of each hash, so that growing it reads no list.
        let spread = |half: u32| u64::from(half) << 32 | u64::from(half);
        let hash = self.hasher.hash_one(list) as u32;
        let same = |&(known, number): &(u32, u32)| known == hash && self.lists.get(number) == list;
        match self.numbers.entry(spread(hash), same, |entry| spread(entry.0)) {
            Entry::Occupied(entry) => (entry.get().1, false),
            Entry::Vacant(entry) => {
                let number = self.lists.keys().end;
                entry.insert((hash, number));
                self.lists.push(list.iter().copied());
                (number, true)
            }
        }
    }

    #[inline]
    pub(super) fn get(&self, number: u32) -> &[u32] {
        self.lists.get(number)
    }

    pub(super) fn bytes(&self) -> usize {
        4 * self.lists.items.len() + 16 * self.numbers.len()
    }

    pub(super) fn clear(&mut self) {
        self.lists.clear();
        self.numbers.clear();
    }
}
