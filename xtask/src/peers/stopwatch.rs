//! The time and peak memory of a command.
//!
//! A child's peak memory starts out as its parent's, so a fresh, small xtask process stands between.

use std::{
    env,
    ffi::OsString,
    fs::File,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use clap::Args;
use serde::{Deserialize, Serialize};
use wait_timeout::ChildExt;

use crate::workspace;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Lap {
    pub(crate) seconds: f64,
    pub(crate) peak_bytes: Option<u64>,
    /// If it is false the command was stopped, and both figures are lower bounds.
    pub(crate) finished: bool,
}

/// Runs `command` for at most `patience` seconds. Its standard output goes to `output`, or nowhere.
pub(super) fn time(command: &Command, patience: u64, output: Option<&Path>) -> Result<Lap> {
    let mut stopwatch = Command::new(env::current_exe()?);
    stopwatch.args(["stopwatch", &patience.to_string()]).args(output);
    stopwatch.arg("--").arg(command.get_program()).args(command.get_args());
    Ok(serde_json::from_str(&workspace::output(&mut stopwatch)?)?)
}

#[derive(Args)]
pub(crate) struct Job {
    patience: u64,
    output: Option<PathBuf>,
    #[arg(last = true, required = true)]
    command: Vec<OsString>,
}

impl Job {
    /// The process in between. It prints a [`Lap`].
    pub(crate) fn supervise(&self) -> Result<()> {
        let output = self.output.as_ref().map(File::create).transpose()?.map_or(Stdio::null(), Stdio::from);
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]).stdin(Stdio::null()).stdout(output);
        let start = Instant::now();
        let mut child =
            command.spawn().with_context(|| format!("cannot run {}", self.command[0].display()))?;
        let status = child.wait_timeout(Duration::from_secs(self.patience))?;
        let seconds = start.elapsed().as_secs_f64();
        match status {
            Some(status) => ensure!(status.success(), "{} ended with {status}", self.command[0].display()),
            None => {
                child.kill()?;
                child.wait()?;
            }
        }
        let lap = Lap { seconds, peak_bytes: peak_of_children(), finished: status.is_some() };
        println!("{}", serde_json::to_string(&lap)?);
        Ok(())
    }
}

#[cfg(unix)]
fn peak_of_children() -> Option<u64> {
    use nix::sys::resource::{UsageWho, getrusage};
    let unit = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
    Some(u64::try_from(getrusage(UsageWho::RUSAGE_CHILDREN).ok()?.max_rss()).ok()? * unit)
}

#[cfg(not(unix))]
fn peak_of_children() -> Option<u64> {
    None
}
