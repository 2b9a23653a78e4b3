use std::ops::Index;

/// A list of items for each of the keys `0..len`, stored flat.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Adjacency<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Adjacency<T> {
    /// Items with the same key keep their order.
    pub(crate) fn new(len: usize, mut keys: Vec<u32>, mut items: Vec<T>) -> Self {
        let mut starts = vec![0u32; len + 2];
        for &key in &keys {
            starts[key as usize + 2] += 1;
        }
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        // A counting sort: each key becomes its item's place, and cycles of swaps put the items there.
        for key in &mut keys {
            let next = &mut starts[*key as usize + 1];
            *key = *next;
            *next += 1;
        }
        for index in 0..keys.len() {
            while keys[index] as usize != index {
                let place = keys[index] as usize;
                keys.swap(index, place);
                items.swap(index, place);
            }
        }
        starts.pop();
        Self { starts, items }
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    pub(crate) fn map<U>(&self, f: impl FnMut(&T) -> U) -> Adjacency<U> {
        Adjacency { starts: self.starts.clone(), items: self.items.iter().map(f).collect() }
    }
}

impl<T> Index<usize> for Adjacency<T> {
    type Output = [T];

    #[inline]
    fn index(&self, key: usize) -> &[T] {
        &self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}
