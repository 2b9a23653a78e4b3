//! The `regex` crate as a process of its own. It does less work: it finds only matches that do not overlap,
//! and no variables.

use std::{path::PathBuf, time::Instant};

use anyhow::Result;
use clap::Args;
use regex::Regex;

use crate::workspace;

#[derive(Args)]
pub(crate) struct Search {
    pattern: String,
    file: PathBuf,
}

impl Search {
    /// Prints the number of matches, and the seconds to compile and iterate.
    pub(crate) fn run(&self) -> Result<()> {
        let document = workspace::read(&self.file)?;
        let start = Instant::now();
        let matches = Regex::new(&self.pattern)?.find_iter(&document).count();
        println!("{matches} {}", start.elapsed().as_secs_f64());
        Ok(())
    }
}
