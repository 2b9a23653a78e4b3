//! Work that runs without the GIL, and that Ctrl-C can leave.
//!
//! Python handles a signal only when it is asked to, and the engine's longer steps have no place to ask. So
//! they run on a thread of their own while the caller waits and asks. No thread outlives its job, which keeps
//! `fork` safe.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
        mpsc::{self, Receiver, RecvTimeoutError},
    },
    thread,
    time::Duration,
};

use pyo3::{exceptions::PyRuntimeError, prelude::*};

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(20);

/// Tells work that nobody waits for it any more. What it returns then is never seen.
#[derive(Clone, Default)]
pub(crate) struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    pub(crate) fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Work on its own thread. Dropping the job cancels it.
pub(crate) struct Job<T> {
    result: Receiver<T>,
    cancellation: Cancellation,
}

impl<T: Send + 'static> Job<T> {
    pub(crate) fn start(work: impl FnOnce(&Cancellation) -> T + Send + 'static) -> PyResult<Self> {
        let ((sender, result), cancellation) = (mpsc::sync_channel(1), Cancellation::default());
        let shared = cancellation.clone();
        thread::Builder::new().name("wspan".to_owned()).spawn(move || drop(sender.send(work(&shared))))?;
        Ok(Self { result, cancellation })
    }

    /// The result, or the exception of a signal handler, after which one may wait again.
    pub(crate) fn wait(&mut self, py: Python<'_>) -> PyResult<T> {
        loop {
            let result = &mut self.result;
            match py.detach(move || result.recv_timeout(BETWEEN_SIGNAL_CHECKS)) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Timeout) => py.check_signals()?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("wspan's worker panicked, which is a bug"));
                }
            }
        }
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.cancellation.0.store(true, Ordering::Relaxed);
    }
}

/// Whether work is worth a thread, which costs as much as scanning some thousands of letters.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Length {
    Brief,
    Unknown,
}

pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    length: Length,
    work: impl FnOnce(&Cancellation) -> T + Send + 'static,
) -> PyResult<T> {
    match length {
        Length::Brief => Ok(py.detach(|| work(&Cancellation::default()))),
        Length::Unknown => Job::start(work)?.wait(py),
    }
}
