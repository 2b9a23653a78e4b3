//! `cargo xtask test`: the Rust tests, then the Python tests, and then what was skipped.

use std::{
    env,
    io::{self, BufRead, BufReader, Write},
    panic,
    path::Path,
    process::Command,
    thread,
};

use anyhow::{Context, Result, ensure};

use crate::workspace;

pub(crate) fn run() -> Result<()> {
    let mut skipped = Vec::new();
    // The extension links only into a Python process, so pytest is what tests it.
    let rust =
        ["test", "--workspace", "--exclude", "wspan-python", "--features", "xtask/bench", "--no-fail-fast"];
    let interpreter = workspace::virtual_environment(&workspace::root().join(".venv"));
    let installing = interpreter.map(|python| thread::spawn(move || install(&python).map(|()| python)));
    let rust = watch(workspace::cargo().args(rust), &mut skipped);
    let python = match installing {
        Ok(installing) => {
            eprintln!("Waiting for the Python package and its test dependencies to be installed into .venv");
            let installed = installing.join().unwrap_or_else(|panic| panic::resume_unwind(panic));
            let pytest = ["-m", "pytest", "-rfEs"];
            installed.and_then(|python| watch(workspace::command(&python).args(pytest), &mut skipped))
        }
        Err(error) => {
            skipped.push(format!("all Python tests: {error:#}"));
            Ok(())
        }
    };

    println!();
    skipped.iter().for_each(|skip| println!("Skipped {skip}"));
    rust.context("the Rust tests")?;
    python.context("the Python tests")?;
    if skipped.is_empty() {
        println!("All tests passed, and none was skipped.");
    } else {
        ensure!(env::var_os("CI").is_none(), "CI is set, so a skip is a failure");
        println!("All other tests passed.");
    }
    Ok(())
}

/// Builds the package into `.venv`, with what its tests need. That is mostly downloading and unpacking, and so runs
/// beside the Rust tests. Its output is shown only if it fails.
fn install(interpreter: &Path) -> Result<()> {
    let pip =
        ["-m", "pip", "install", "--disable-pip-version-check", "--no-compile", "--editable", ".[test]"];
    let output = workspace::command(interpreter).args(pip).output().context("cannot run pip")?;
    let said = [output.stdout, output.stderr].concat();
    ensure!(output.status.success(), "pip failed ({}):\n{}", output.status, String::from_utf8_lossy(&said));
    Ok(())
}

/// Runs tests and passes their output on, noting each skip that they announce.
fn watch(command: &mut Command, skipped: &mut Vec<String>) -> Result<()> {
    let (reader, writer) = io::pipe()?;
    let mut child =
        command.stdout(writer.try_clone()?).stderr(writer).spawn().context("cannot start them")?;
    // The command holds the pipe open too, and reading would never end.
    command.stdout(io::stdout()).stderr(io::stderr());
    for line in BufReader::new(reader).split(b'\n') {
        let line = line?;
        let line = String::from_utf8_lossy(&line);
        writeln!(io::stdout(), "{line}")?;
        skipped.extend(skip_in(&line));
    }
    let status = child.wait()?;
    ensure!(status.success(), "failed ({status})");
    Ok(())
}

/// Rust has no skipped tests, so ours print `skipped the … test: …`, perhaps within a line of the test harness.
fn skip_in(line: &str) -> Option<String> {
    let line = line.trim_end();
    let python = line.strip_prefix("SKIPPED ").map(|skip| format!("in Python: {skip}"));
    let rust = line.split_once("skipped the ").filter(|(_, skip)| skip.contains(" test: "));
    python.or(rust.map(|(_, skip)| format!("the {skip}")))
}

#[cfg(test)]
mod tests {
    use super::skip_in;

    #[test]
    fn skips_are_told_from_other_output() {
        let browser = skip_in("test report ... skipped the browser test: no Chromium");
        assert_eq!(browser.unwrap(), "the browser test: no Chromium");
        assert_eq!(
            skip_in("SKIPPED [2] spark.py:9: no Java\r").unwrap(),
            "in Python: [2] spark.py:9: no Java"
        );
        assert_eq!(skip_in("warning: skipped the first row"), None);
    }
}
