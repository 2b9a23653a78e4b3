//! Keeps what grows with a document within [`Limit::Memory`].
//!
//! Each such structure has a [`Held`], which it tells before it grows. The bytes of all of them are added up in
//! the [`Limits`] that they share, so one limit covers all threads and documents of a query. Every few megabytes the
//! operating system is asked too, since other programs, and the rest of this one, also take memory.

mod system;

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering::Relaxed},
};

use crate::{Error, Limit, Limits, once::Once};

/// The growth after which the system is asked again. Asking takes some tens of microseconds.
const BETWEEN_QUESTIONS: usize = 8 << 20;
/// Of the memory that there is, one part in so many is left for what is not counted: caches, stacks, output.
const SPARE_SHARE: usize = 8;
/// A vector of more bytes than this grows by an eighth at a time. Doubling could waste half of all memory.
const LARGE: usize = 32 << 20;

/// The default of the limit: most of what is free when it is first asked for.
pub(crate) fn default_limit() -> usize {
    static DEFAULT: Once<usize> = Once::new();
    *DEFAULT.get_or_init(|| system::room(false).map_or(usize::MAX, |room| room - room / SPARE_SHARE))
}

/// The bytes that the work under some [`Limits`], and under their clones, has booked.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ledger(Arc<AtomicUsize>);

/// The memory of one structure. Dropping it gives the memory back.
#[derive(Debug, Default)]
pub struct Held {
    bytes: usize,
    /// What is entered in the ledger. It is a little more than `bytes`, so that most growth need not touch that.
    booked: usize,
    ledger: Option<Ledger>,
}

impl Held {
    /// Counts `bytes` that are about to be allocated.
    #[inline]
    pub fn add(&mut self, bytes: usize, limits: &Limits) -> Result<(), Error> {
        self.set(self.bytes.saturating_add(bytes), limits)
    }

    /// Says what the structure is about to take in all.
    #[inline]
    pub fn set(&mut self, bytes: usize, limits: &Limits) -> Result<(), Error> {
        if bytes > self.booked {
            self.book(bytes, limits)?;
        }
        self.bytes = bytes;
        Ok(())
    }

    /// Makes room for `more` items, and counts what that adds.
    #[inline]
    pub fn reserve<T>(&mut self, items: &mut Vec<T>, more: usize, limits: &Limits) -> Result<(), Error> {
        if items.capacity() - items.len() >= more {
            return Ok(());
        }
        let more = self.grow(size_of::<T>(), [items.len(), items.capacity()], more, limits)?;
        items.try_reserve_exact(more).map_err(|_| self.refusal())
    }

    /// The same for bytes of text.
    #[inline]
    pub fn reserve_text(&mut self, text: &mut String, more: usize, limits: &Limits) -> Result<(), Error> {
        if text.capacity() - text.len() >= more {
            return Ok(());
        }
        let more = self.grow(1, [text.len(), text.capacity()], more, limits)?;
        text.try_reserve_exact(more).map_err(|_| self.refusal())
    }

    /// Adds an item, after making room for it.
    #[inline]
    pub fn push<T>(&mut self, items: &mut Vec<T>, item: T, limits: &Limits) -> Result<(), Error> {
        self.reserve(items, 1, limits)?;
        items.push(item);
        Ok(())
    }

    /// Counts a vector's next capacity, and returns how many items that is past its length.
    #[cold]
    fn grow(
        &mut self,
        size: usize,
        [len, capacity]: [usize; 2],
        more: usize,
        limits: &Limits,
    ) -> Result<usize, Error> {
        let large = limits.memory().map_or(LARGE, |limit| LARGE.min(limit / 16));
        let step = if capacity * size > large { capacity / 8 } else { capacity.max(4) };
        let grown = len.saturating_add(more).max(capacity + step);
        self.add((grown - capacity).saturating_mul(size), limits)?;
        Ok(grown - len)
    }

    #[cold]
    fn book(&mut self, bytes: usize, limits: &Limits) -> Result<(), Error> {
        let chosen = limits.memory();
        let ahead = (bytes / 64).max(chosen.map_or(1 << 16, |limit| (limit / 256).min(1 << 16)));
        let more = bytes.saturating_add(ahead).min(isize::MAX as usize) - self.booked;
        let ledger = &self.ledger.get_or_insert_with(|| limits.ledger().clone()).0;
        let before = ledger.fetch_add(more, Relaxed);
        let after = before.saturating_add(more);
        let mut allowed = chosen.unwrap_or(usize::MAX);
        // A limit that the user chose may also use swap space. What is not there stays out of reach.
        if before / BETWEEN_QUESTIONS != after / BETWEEN_QUESTIONS
            && let Some(room) = system::room(chosen.is_some())
        {
            let all = room.saturating_add(before);
            allowed = allowed.min(all - all / SPARE_SHARE);
        }
        if after > allowed {
            ledger.fetch_sub(more, Relaxed);
            return Err(Error::Limit(Limit::Memory, allowed));
        }
        self.booked += more;
        Ok(())
    }

    /// The allocator has refused what the system seemed to have.
    #[cold]
    fn refusal(&self) -> Error {
        Error::Limit(Limit::Memory, self.ledger.as_ref().map_or(0, |ledger| ledger.0.load(Relaxed)))
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        self.ledger.iter().for_each(|ledger| _ = ledger.0.fetch_sub(self.booked, Relaxed));
    }
}

/// An error unless there is room for `bytes` that will be held only for a moment.
pub fn require(bytes: usize, limits: &Limits) -> Result<(), Error> {
    Held::default().add(bytes, limits)
}
