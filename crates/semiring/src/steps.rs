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

/// A part of an algorithm that exists only to meet a bound. The benchmarks switch each off in turn, to show that a
/// claim then fails. Without the feature `count-steps` there is no switch.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mechanism {
    Jumps,
    JumpMemory,
    RangeTree,
    Dive,
    CommonDenominator,
}

#[cfg(feature = "count-steps")]
thread_local!(static OFF: std::cell::Cell<u8> = const { std::cell::Cell::new(0) });

impl Mechanism {
    #[doc(hidden)]
    #[inline(always)]
    pub fn is_off(self) -> bool {
        #[cfg(feature = "count-steps")]
        return OFF.get() >> self as u8 & 1 == 1;
        #[cfg(not(feature = "count-steps"))]
        false
    }

    /// Switches it off on this thread, until the result is dropped.
    #[doc(hidden)]
    #[cfg(feature = "count-steps")]
    #[must_use]
    pub fn switch_off(self) -> impl Drop {
        struct Restore(u8);
        impl Drop for Restore {
            fn drop(&mut self) {
                OFF.set(self.0);
            }
        }
        Restore(OFF.replace(OFF.get() | 1 << self as u8))
    }
}
