//! The `wspan` binary, run as users run it.

mod formats;
mod hints;
mod inputs;
mod limits;
#[cfg(unix)]
mod manual;
#[cfg(unix)]
mod pipes;
mod report;
mod sequences;
mod tasks;
#[cfg(target_os = "linux")]
mod terminal;
mod threads;

use std::{
    fs,
    io::Write,
    process::{Command, Stdio},
};

use tempfile::TempDir;

const WSPAN: &str = env!("CARGO_BIN_EXE_wspan");

/// A temporary folder in which the binary runs.
struct Folder(TempDir);

#[derive(Debug, PartialEq)]
struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    /// `arguments` are separated by spaces, so patterns spell theirs `\x20`.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(WSPAN);
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str) -> Outcome {
        self.pipe("", arguments)
    }

    fn pipe(&self, input: impl AsRef<[u8]> + Send, arguments: &str) -> Outcome {
        let mut child = self.command(arguments).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // The binary need not read it all.
            scope.spawn(move || stdin.write_all(input.as_ref()).ok());
            child.wait_with_output().unwrap()
        });
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Outcome {
    /// The output of a run that found a row and had nothing to say.
    #[track_caller]
    fn quiet(self) -> String {
        assert_eq!((self.status, self.stderr.as_str()), (0, ""));
        self.stdout
    }

    /// The lines after the header, with spaces for tabs.
    fn rows(&self) -> Vec<String> {
        self.stdout.lines().skip(1).map(|row| row.replace('\t', " ")).collect()
    }

    #[track_caller]
    fn assert_error(&self, words: &[&str]) {
        assert!(self.status == 2 && words.iter().all(|word| self.stderr.contains(word)), "{self:?}");
    }
}

fn pipe(input: impl AsRef<[u8]> + Send, arguments: &str) -> Outcome {
    Folder::new().pipe(input, arguments)
}
