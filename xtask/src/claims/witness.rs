//! A second measure of cost, which the measured code has no say in.

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Witness {
    /// Those that this thread has run outside the kernel. Most virtual machines cannot count them.
    Instructions,
    /// The nanoseconds for which this thread has run.
    ProcessorTime,
    /// For a claim about a size: the length of the result as it prints.
    Printed,
}

impl Witness {
    /// The one that [`read`] reads.
    pub(super) fn of_cost() -> Self {
        if instructions().is_some() { Self::Instructions } else { Self::ProcessorTime }
    }

    /// The factor by which it may miss a prediction. A step takes several times as long once its data has left the
    /// caches. One more factor of n misses by 10 to 30.
    pub(crate) fn margin(self) -> f64 {
        match self {
            Self::Instructions | Self::Printed => 2.0,
            Self::ProcessorTime => 5.0,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Instructions => "instructions",
            Self::ProcessorTime => "CPU time",
            Self::Printed => "printed size",
        }
    }
}

/// What this thread has spent so far.
pub(super) fn read() -> u64 {
    instructions().unwrap_or_else(nanoseconds)
}

#[cfg(target_os = "linux")]
fn instructions() -> Option<u64> {
    use std::cell::RefCell;

    use perf_event::{Builder, Counter, events::Hardware};

    fn start() -> Option<Counter> {
        let mut counter = Builder::new().kind(Hardware::INSTRUCTIONS).build().ok()?;
        counter.enable().ok()?;
        // Some hypervisors offer the counter, and never advance it.
        (counter.read().ok()? < counter.read().ok()?).then_some(counter)
    }
    thread_local!(static COUNTER: RefCell<Option<Counter>> = RefCell::new(start()));
    COUNTER.with_borrow_mut(|counter| counter.as_mut()?.read().ok())
}

#[cfg(not(target_os = "linux"))]
fn instructions() -> Option<u64> {
    None
}

fn nanoseconds() -> u64 {
    static START: wspan::vset::once::Lazy<std::time::Instant> =
        wspan::vset::once::Lazy::new(std::time::Instant::now);
    #[cfg(unix)]
    if let Ok(time) = nix::time::ClockId::CLOCK_THREAD_CPUTIME_ID.now() {
        return std::time::Duration::from(time).as_nanos() as u64;
    }
    START.elapsed().as_nanos() as u64
}
