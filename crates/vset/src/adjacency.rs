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

impl Adjacency<u32> {
    /// As [`new`](Self::new), into a copy. On a large graph, each swap would wait for a cache miss.
    pub(crate) fn graph(len: usize, sources: &[u32], targets: &[u32]) -> Self {
        let mut places = sources.to_vec();
        let starts = place(len, &mut places);
        let mut items = vec![0; targets.len()];
        for (place, &target) in places.into_iter().zip(targets) {
            items[place as usize] = target;
        }
        Self { starts, items }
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

impl<T> Index<usize> for Adjacency<T> {
    type Output = [T];

    #[inline]
    fn index(&self, key: usize) -> &[T] {
        &self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}
