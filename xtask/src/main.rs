//! The project's own commands: `cargo xtask bench` and `cargo xtask test`.

#[cfg(feature = "bench")]
mod bench;
#[cfg(feature = "bench")]
mod claims;
#[cfg(feature = "bench")]
mod micro;
#[cfg(feature = "bench")]
mod peers;
#[cfg(feature = "bench")]
mod report;
#[cfg(feature = "bench")]
mod results;
mod test;
#[cfg_attr(not(feature = "bench"), expect(dead_code, reason = "the benchmarks use the rest"))]
mod workspace;

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Benchmarks and tests wspan")]
enum Task {
    /// Check the paper's complexity claims, race the peers, time each layer, and write a report
    #[cfg(feature = "bench")]
    Bench(bench::Options),
    /// Check the paper's complexity claims, race the peers, time each layer, and write a report
    #[cfg(not(feature = "bench"))]
    #[command(disable_help_flag = true)]
    Bench {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<std::ffi::OsString>,
    },
    /// Run the Rust and Python tests. With the variable CI set, a skipped test is a failure
    Test,
    #[cfg(feature = "bench")]
    #[command(hide = true)]
    Stopwatch(peers::stopwatch::Job),
    #[cfg(feature = "bench")]
    #[command(hide = true)]
    Regex(peers::ceiling::Search),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        #[cfg(feature = "bench")]
        Task::Bench(options) => bench::run(&options),
        #[cfg(not(feature = "bench"))]
        Task::Bench { arguments } => {
            let optimised = "run --profile xtask --package xtask --features bench -- bench".split(' ');
            workspace::run(workspace::cargo().args(optimised).args(arguments))
        }
        Task::Test => test::run(),
        #[cfg(feature = "bench")]
        Task::Stopwatch(job) => job.supervise(),
        #[cfg(feature = "bench")]
        Task::Regex(search) => search.run(),
    };
    if let Err(error) = &result {
        eprintln!("error: {error:#}");
    }
    ExitCode::from(u8::from(result.is_err()))
}
