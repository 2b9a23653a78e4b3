//! A hash table from pieces of spellings to those spellings. It is built once, and then asked mostly in vain.

/// A polynomial hash, so that the hash of any stretch of text follows from those of two prefixes.
pub(crate) const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

#[inline(always)]
pub(crate) fn extended(hash: u64, unit: u32) -> u64 {
    hash.wrapping_mul(BASE).wrapping_add(u64::from(unit))
}

/// The key of one piece, with this hash, of a spelling of this length.
#[inline(always)]
pub(crate) fn key(hash: u64, length: usize, piece: usize) -> u64 {
    let product = u128::from(hash ^ ((length << 4 | piece) as u64).rotate_right(24)) * 0xd6e8_feb8_6659_fd93;
    (product >> 64) as u64 ^ product as u64
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Item {
    /// The low half of the key.
    check: u32,
    /// See [`signature`].
    pub(crate) signature: u32,
    pub(crate) spelling: u32,
}

/// A bit for a unit. Their union over a spelling tells at once that most texts are more than a few edits away.
#[inline(always)]
pub(crate) fn signature(unit: u32) -> u32 {
    1 << (unit % 32)
}

#[derive(Debug)]
pub(crate) struct Table {
    /// Two bits for each key, in one word. At two bytes a key it stays in the cache, and lets one in 50 through.
    filter: Vec<u64>,
    /// Where the items of each bucket start, and then where the last end.
    starts: Vec<u32>,
    items: Vec<Item>,
}

impl Table {
    /// About the bytes that one key takes while the table is built.
    pub(crate) const BYTES: usize = 40;

    /// Takes each key with its spelling's signature and number.
    pub(crate) fn new(keys: &[(u64, u32, u32)]) -> Self {
        let (filter, starts) = (vec![0; keys.len() / 4 + 1], vec![0; keys.len() / 2 + 2]);
        let mut table = Self { filter, starts, items: vec![Item::default(); keys.len()] };
        for &(key, ..) in keys {
            let ((word, bits), bucket) = (table.bits(key), table.bucket(key));
            table.filter[word] |= bits;
            table.starts[bucket] += 1;
        }
        for bucket in 1..table.starts.len() {
            table.starts[bucket] += table.starts[bucket - 1];
        }
        // Each bucket fills from its end, which leaves its start behind.
        for &(key, signature, spelling) in keys.iter().rev() {
            let bucket = table.bucket(key);
            table.starts[bucket] -= 1;
            table.items[table.starts[bucket] as usize] = Item { check: key as u32, signature, spelling };
        }
        table
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    #[inline(always)]
    fn bits(&self, key: u64) -> (usize, u64) {
        ((((key >> 32) * self.filter.len() as u64) >> 32) as usize, 1 << (key % 64) | 1 << ((key >> 6) % 64))
    }

    #[inline(always)]
    fn bucket(&self, key: u64) -> usize {
        (((key >> 32) * (self.starts.len() as u64 - 1)) >> 32) as usize
    }

    #[inline(always)]
    pub(crate) fn may_have(&self, key: u64) -> bool {
        let (word, bits) = self.bits(key);
        self.filter[word] & bits == bits
    }

    /// The items of the key, and very rarely others.
    #[inline(always)]
    pub(crate) fn get(&self, key: u64) -> impl Iterator<Item = &Item> {
        let bucket = self.bucket(key);
        self.items[self.starts[bucket] as usize..self.starts[bucket + 1] as usize]
            .iter()
            .filter(move |item| item.check == key as u32)
    }
}
