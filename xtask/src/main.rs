//! The project's own commands: `cargo xtask bench` and `cargo xtask test`.

mod bench;
mod claims;
mod micro;
mod peers;
mod report;
mod results;
mod test;
mod workspace;

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Benchmarks and tests wspan")]
enum Task {
    /// Check the paper's complexity claims, race the peers, time each layer, and write a report
    Bench(bench::Options),
    /// Run the Rust and Python tests. With the variable CI set, a skipped test is a failure
    Test,
    #[command(hide = true)]
    Stopwatch(peers::stopwatch::Job),
    #[command(hide = true)]
    Regex(peers::ceiling::Search),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Bench(options) => bench::run(&options),
        Task::Test => test::run(),
        Task::Stopwatch(job) => job.supervise(),
        Task::Regex(search) => search.run(),
    };
    if let Err(error) = &result {
        eprintln!("error: {error:#}");
    }
    ExitCode::from(u8::from(result.is_err()))
}
