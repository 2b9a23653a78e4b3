use std::ops::{Index, Range};

/// A list of items for each of the keys 0, 1, 2…, stored flat: the transitions of each state, for example.
#[derive(Clone, Debug, PartialEq)]
pub struct Lists<T> {
    /// Where each list starts in `items`, and then where the last one ends.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Lists<T> {
    /// `len` lists, in which each item goes under its key. Items with the same key keep their order.
    pub fn grouped(len: usize, mut keys: Vec<u32>, mut items: Vec<T>) -> Self {
        let starts = place(len, &mut keys);
        // Cycles of swaps put the items in their places without a second copy.
        for index in 0..keys.len() {
            while keys[index] as usize != index {
                let place = keys[index] as usize;
                keys.swap(index, place);
                items.swap(index, place);
            }
        }
        Self { starts, items }
    }

    /// Adds the next key's list, and returns it.
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) -> &mut [T] {
        let start = self.items.len();
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
        &mut self.items[start..]
    }

    /// The list of a key.
    #[inline(always)]
    pub fn get(&self, key: u32) -> &[T] {
        &self[key as usize]
    }

    /// The keys that have a list.
    #[inline]
    pub fn keys(&self) -> Range<u32> {
        0..self.starts.len() as u32 - 1
    }

    /// The items of all lists, one list after another.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// Drops all lists.
    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.items.clear();
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn map<U>(&self, f: impl FnMut(&T) -> U) -> Lists<U> {
        Lists { starts: self.starts.clone(), items: self.items.iter().map(f).collect() }
    }
}

impl<T: Copy> Lists<T> {
    /// As [`grouped`](Self::grouped), into a copy. On a large graph, each swap would wait for a cache miss.
    pub fn grouped_copy(len: usize, keys: &[u32], items: &[T]) -> Self {
        let mut places = keys.to_vec();
        let starts = place(len, &mut places);
        let mut grouped = items.to_vec();
        for (place, &item) in places.into_iter().zip(items) {
            grouped[place as usize] = item;
        }
        Self { starts, items: grouped }
    }
}

/// A counting sort: replaces each key by its item's place, and returns where each key's items start.
fn place(len: usize, keys: &mut [u32]) -> Vec<u32> {
    let mut starts = vec![0u32; len + 2];
    for &key in keys.iter() {
        starts[key as usize + 2] += 1;
    }
    for key in 2..starts.len() {
        starts[key] += starts[key - 1];
    }
    for key in keys {
        let next = &mut starts[*key as usize + 1];
        *key = *next;
        *next += 1;
    }
    starts.pop();
    starts
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, key: usize) -> &[T] {
        &self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}
