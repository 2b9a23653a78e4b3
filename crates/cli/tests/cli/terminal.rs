//! The binary on a pseudo-terminal, which util-linux's `script` provides.

use std::{
    io::Read,
    process::{Command, Stdio},
};

use crate::{Folder, WSPAN};

fn on_terminal(folder: &Folder, line: &str) -> Command {
    let mut command = Command::new("script");
    command
        .args(["-qec", line, "/dev/null"])
        .current_dir(&folder.0)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    command.env("WSPAN", WSPAN).env("SHELL", "/bin/sh").env("TERM", "xterm").env_remove("NO_COLOR");
    command
}

#[test]
fn a_terminal_gets_a_table_in_colour_unless_told_otherwise() {
    let folder = Folder::new().with("a", "a\x1B[2J");
    let screen = |line: &str| {
        let output = on_terminal(&folder, &format!("{line} -e '^.*$' a 2>/dev/null")).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    assert!(screen(r#""$WSPAN" extract"#).contains("\x1B[1mweight"));
    assert_eq!(
        screen(r#"NO_COLOR=1 "$WSPAN" extract"#),
        "weight  match.span  match\r\ntrue    0..5        a\\u001b[2J\r\n"
    );
    for format in ["tsv", "csv", "jsonl", "html"] {
        let screen = screen(&format!(r#""$WSPAN" extract --format {format}"#));
        assert!(screen.contains(r"a\u001b[2J") && !screen.contains('\x1B'), "{format}");
    }
}

#[test]
fn long_work_shows_its_progress() {
    let folder = Folder::new();
    let stalled = "echo aaa; n=0; until [ -e go ] || [ $n = 600 ]; do sleep 0.1; n=$((n+1)); done";
    let mut child =
        on_terminal(&folder, &format!(r#"({stalled}) | "$WSPAN" count -e a > out"#)).spawn().unwrap();
    let (mut screen, mut seen) = (child.stdout.take().unwrap(), Vec::new());
    while !seen.ends_with(b"4 B read") {
        let mut byte = [0];
        screen.read_exact(&mut byte).expect("no progress was shown");
        seen.extend(byte);
    }
    let folder = folder.with("go", "");
    assert!(child.wait().unwrap().success());
    assert_eq!(std::fs::read_to_string(folder.0.path().join("out")).unwrap(), "3\n");
}
