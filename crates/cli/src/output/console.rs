//! Standard output and standard error.

use std::{
    fs::{File, Metadata},
    io::{self, IsTerminal, Write},
    process::ExitCode,
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
    },
};

use super::{escape, progress::Progress};
use crate::{halt::Halt, input::Inputs};

/// A message about one input, after which the others are still read.
pub(crate) enum Notice {
    Warning(String),
    Error(String),
}

pub(crate) struct Console {
    /// Standard output without the standard library's line buffer, where that is to be had.
    raw: Option<File>,
    /// The regular file that it goes to.
    file: Option<Metadata>,
    terminal: bool,
    progress: Mutex<Option<Progress>>,
    bytes_read: AtomicU64,
    failed: AtomicBool,
}

impl Console {
    pub(crate) fn new() -> Self {
        let raw = raw_stdout();
        Self {
            file: raw.as_ref().and_then(|raw| raw.metadata().ok()).filter(Metadata::is_file),
            raw,
            terminal: io::stdout().is_terminal(),
            progress: Mutex::new(None),
            bytes_read: AtomicU64::new(0),
            failed: AtomicBool::new(false),
        }
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.terminal
    }

    pub(crate) fn has_colour(&self) -> bool {
        let variable = |name| std::env::var_os(name).unwrap_or_default();
        self.terminal && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb"
    }

    /// Whether output goes to this file, so that reading it might never end.
    pub(crate) fn writes_to(&self, input: &Metadata) -> bool {
        self.file.as_ref().is_some_and(|output| same_file(output, input))
    }

    pub(crate) fn write(&self, bytes: &[u8]) -> Result<(), Halt> {
        // Holding the lock also keeps the bar off a pager's screen while the pipe is full.
        let _progress = if self.file.is_some() { self.progress() } else { self.hide_progress() };
        let outcome = match self.raw.as_ref() {
            Some(mut raw) => raw.write_all(bytes),
            None => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
        };
        outcome.map_err(Halt::unwritable)
    }

    /// Writes text that quotes the user's, such as a description of the query.
    pub(crate) fn write_lines(&self, text: &str) -> Result<(), Halt> {
        self.write(&escape::lines("", text))
    }

    pub(crate) fn notify(&self, notice: &Notice) {
        let _progress = self.hide_progress();
        self.failed.fetch_or(matches!(notice, Notice::Error(_)), Relaxed);
        let message = match notice {
            Notice::Warning(text) => escape::lines("warning: ", text),
            Notice::Error(text) => escape::lines("error: ", text),
        };
        // There is nowhere left to report a failure of this.
        io::stderr().write_all(&message).ok();
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.failed.load(Relaxed)
    }

    /// Reports the outcome of a step if it is an error.
    pub(crate) fn conclude(&self, outcome: Result<(), Halt>) {
        if let Err(Halt::Failed(message)) = outcome {
            self.notify(&Notice::Error(message));
        }
    }

    pub(crate) fn exit_status(&self, found: bool) -> ExitCode {
        self.hide_progress().take();
        ExitCode::from(if self.has_failed() { 2 } else { u8::from(!found) })
    }

    /// Whether there will be a progress bar. Someone who types the input, or follows a log, wants none.
    pub(crate) fn expect_progress(&self, inputs: &Inputs) -> bool {
        let watched = || inputs.any_live() && (self.terminal || io::stdin().is_terminal());
        let wanted = io::stderr().is_terminal() && !watched();
        *self.progress() = wanted.then(|| Progress::new(inputs.size()));
        wanted
    }

    pub(crate) fn count_read(&self, bytes: usize) {
        self.bytes_read.fetch_add(bytes as u64, Relaxed);
    }

    pub(crate) fn show_progress(&self) {
        if let Some(progress) = self.progress().as_mut() {
            progress.show(self.bytes_read.load(Relaxed));
        }
    }

    fn hide_progress(&self) -> MutexGuard<'_, Option<Progress>> {
        let mut guard = self.progress();
        if let Some(progress) = guard.as_mut() {
            progress.hide();
        }
        guard
    }

    fn progress(&self) -> MutexGuard<'_, Option<Progress>> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(unix)]
fn raw_stdout() -> Option<File> {
    use std::os::fd::AsFd;
    io::stdout().as_fd().try_clone_to_owned().ok().map(File::from)
}

#[cfg(unix)]
fn same_file(a: &Metadata, b: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (a.dev(), a.ino()) == (b.dev(), b.ino())
}

/// A Windows console needs the standard library's conversion to UTF-16.
#[cfg(not(unix))]
fn raw_stdout() -> Option<File> {
    None
}

#[cfg(not(unix))]
fn same_file(_: &Metadata, _: &Metadata) -> bool {
    false
}
