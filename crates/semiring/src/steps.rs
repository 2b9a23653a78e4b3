//! Counts elementary operations, so that tests and benchmarks can check a complexity bound without a clock.
//!
//! The algorithms of every wspan crate report here. Without the feature `count-steps`, [`add`] compiles
//! to nothing and `taken` does not exist.

#[cfg(feature = "count-steps")]
thread_local!(static STEPS: std::cell::Cell<u64> = const { std::cell::Cell::new(0) });

/// Records `count` steps on this thread.
#[inline(always)]
pub fn add(count: usize) {
    #[cfg(feature = "count-steps")]
    STEPS.set(STEPS.get() + count as u64);
    #[cfg(not(feature = "count-steps"))]
    let _ = count;
}

/// The steps that this thread has taken so far.
#[cfg(feature = "count-steps")]
pub fn taken() -> u64 {
    STEPS.get()
}
