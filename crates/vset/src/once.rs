//! Values that are made when they are first needed.
//!
//! The standard library's cells make a thread wait for the one that is making the value. After a `fork`, that
//! thread is gone, and the child would wait for ever. These wait only for a thread of their own process.

use std::{
    ops::Deref,
    process,
    sync::atomic::{AtomicU32, Ordering},
    thread,
    time::Duration,
};

use once_cell::race::OnceBox;

/// No process has this number.
const NOBODY: u32 = 0;
const BETWEEN_LOOKS: Duration = Duration::from_micros(50);

/// Stands for [`std::sync::OnceLock`].
#[derive(Debug)]
pub struct Once<T> {
    value: OnceBox<T>,
    /// The process in which a thread is making the value.
    maker: AtomicU32,
}

impl<T> Once<T> {
    pub const fn new() -> Self {
        Self { value: OnceBox::new(), maker: AtomicU32::new(NOBODY) }
    }

    #[inline]
    pub fn get(&self) -> Option<&T> {
        self.value.get()
    }

    #[inline]
    pub fn get_or_init(&self, make: impl FnOnce() -> T) -> &T {
        self.get().unwrap_or_else(|| self.init(make))
    }

    #[cold]
    fn init(&self, make: impl FnOnce() -> T) -> &T {
        let _turn = Turn::take(&self.maker);
        self.value.get_or_init(|| Box::new(make()))
    }
}

impl<T> Default for Once<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Clone> Clone for Once<T> {
    fn clone(&self) -> Self {
        Self { value: self.value.clone(), ..Self::new() }
    }
}

/// The right to make a value. It passes on after a panic too.
struct Turn<'a>(&'a AtomicU32);

impl<'a> Turn<'a> {
    fn take(maker: &'a AtomicU32) -> Self {
        let own = process::id();
        while maker.swap(own, Ordering::Acquire) == own {
            thread::sleep(BETWEEN_LOOKS);
        }
        Self(maker)
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.0.store(NOBODY, Ordering::Release);
    }
}

/// Stands for [`std::sync::LazyLock`].
#[derive(Debug)]
pub struct Lazy<T>(Once<T>, fn() -> T);

impl<T> Lazy<T> {
    pub const fn new(make: fn() -> T) -> Self {
        Self(Once::new(), make)
    }
}

impl<T> Deref for Lazy<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.0.get_or_init(self.1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_make_the_value_once() {
        let (once, made) = (Once::new(), AtomicU32::new(0));
        let make = || {
            thread::sleep(20 * BETWEEN_LOOKS);
            made.fetch_add(1, Ordering::Relaxed)
        };
        thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(|| once.get_or_init(make)))));
        assert_eq!((once.get(), made.into_inner()), (Some(&0), 1));
    }

    #[test]
    fn a_maker_in_another_process_is_not_waited_for() {
        let once = Once { value: OnceBox::new(), maker: AtomicU32::new(process::id() + 1) };
        assert_eq!(*once.get_or_init(|| 7), 7);
    }
}
