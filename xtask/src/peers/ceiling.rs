//! The `regex` crate as a process of its own. It does less work: it finds only matches that do not overlap,
//! and no variables.

use std::path::PathBuf;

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
    /// Prints the number of matches.
    pub(crate) fn run(&self) -> Result<()> {
        println!("{}", Regex::new(&self.pattern)?.find_iter(&workspace::read(&self.file)?).count());
        Ok(())
    }
}
