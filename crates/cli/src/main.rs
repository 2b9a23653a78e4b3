//! The `wspan` command. Its code is in a library, which Cargo compiles alongside its dependencies and not after them.

fn main() -> std::process::ExitCode {
    wspan_cli::main()
}
