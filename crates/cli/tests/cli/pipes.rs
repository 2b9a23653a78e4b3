//! Input that has not ended, and output that cannot be written.

use std::{
    fs::File,
    io::{BufRead, BufReader, Write},
    process::Child,
    sync::mpsc::{self, Receiver},
    time::Duration,
};

use crate::Folder;

/// Only a test that would otherwise hang waits this long.
const FOREVER: Duration = Duration::from_secs(60);

fn lines_of(child: &mut Child) -> Receiver<String> {
    let (sender, lines) = mpsc::channel();
    let stdout = BufReader::new(child.stdout.take().unwrap());
    std::thread::spawn(move || stdout.lines().try_for_each(|line| sender.send(line.unwrap())));
    lines
}

#[test]
fn rows_appear_while_the_input_is_open() {
    for options in
        ["-j1", "-j4", "--lines -j1", "--lines -j4", "--format table", "--threshold 1", "--no-overlap"]
    {
        let folder = Folder::new();
        let mut child = folder.command(&format!(r"extract {options} -e user=(?<x>\w+)$")).spawn().unwrap();
        let (mut stdin, lines) = (child.stdin.take().unwrap(), lines_of(&mut child));
        for user in ["ann", "zoë", "bob"] {
            stdin.write_all(format!("user={user}\n").as_bytes()).unwrap();
            while !lines.recv_timeout(FOREVER).expect(options).ends_with(user) {}
        }
        drop(stdin);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_fading_gap_under_a_threshold_follows_an_open_pipe() {
    // The first is built into the automaton, and the second is too low for that.
    for threshold in [0.5, 0.2] {
        let folder = Folder::new();
        let query = r"(?<who>Carter)(?:\S|\s(?w=0.9))+(?<where>Plains)";
        let mut child = folder
            .command(&format!("extract -s viterbi --threshold {threshold} -e {query}"))
            .spawn()
            .unwrap();
        let (mut stdin, lines) = (child.stdin.take().unwrap(), lines_of(&mut child));
        stdin.write_all(b"Carter left for Plains and stayed there for many more years than he had ever meant to stay\n").unwrap();
        let row = [(); 2].map(|()| lines.recv_timeout(FOREVER).unwrap());
        assert_eq!(row[1], "0.729\t0\t6\tCarter\t16\t22\tPlains");
        drop(stdin);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_rule_that_compares_texts_follows_an_open_pipe() {
    let folder = Folder::new().with("q", r"Twice(a, b) :- /\b(?<a>\w+) (?<b>\w+)\b/, a == b.");
    let mut child = folder.command("extract -f q").spawn().unwrap();
    let (mut stdin, lines) = (child.stdin.take().unwrap(), lines_of(&mut child));
    stdin.write_all(b"over the the hill\n").unwrap();
    assert_eq!([(); 2].map(|()| lines.recv_timeout(FOREVER).unwrap())[1], "true\t5\t8\tthe\t9\t12\tthe");
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_limit_ends_the_program_while_the_input_is_open() {
    for options in ["-j1", "-j4", "--lines -j1", "--lines -j4"] {
        let folder = Folder::new();
        let mut child = folder.command(&format!("extract --limit 1 {options} -e b")).spawn().unwrap();
        let (mut stdin, lines) = (child.stdin.take().unwrap(), lines_of(&mut child));
        stdin.write_all(b"a\nb b\n").unwrap();
        let received = [(); 3].map(|()| lines.recv_timeout(FOREVER).map(drop));
        assert_eq!(received, [Ok(()), Ok(()), Err(mpsc::RecvTimeoutError::Disconnected)]);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::new().with("a", "a".repeat(100_000));
    for options in ["-j1", "-j2", "--ranked"] {
        let mut child = folder.command(&format!("extract --no-text {options} -e a+ a a")).spawn().unwrap();
        assert!(BufReader::new(child.stdout.take().unwrap()).lines().nth(1).is_some());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let folder = Folder::new().with("a", "a");
    let formats = ["extract", "extract --format table", "extract --format html", "extract --top 1 a"];
    let searches = formats.iter().chain(&["count", "weigh"]).map(|command| format!("{command} -e a a"));
    for command in searches.chain(["inspect -e a", "man", "completions bash", "--help"].map(str::to_owned)) {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let output = folder.command(&command).stdout(full).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!((output.status.code(), message.lines().count()), (Some(2), 1), "{command}");
        assert!(message.contains("cannot write the output"));
    }
}

#[test]
fn the_output_is_not_read_as_input() {
    let folder = Folder::new().with("a", "t");
    let out = folder.0.path().join("out");
    for (input, status) in [(".", 0), ("a out", 2)] {
        let mut command = folder.command(&format!("extract -e t {input}"));
        assert_eq!(command.stdout(File::create(&out).unwrap()).output().unwrap().status.code(), Some(status));
        assert_eq!(std::fs::read_to_string(&out).unwrap().lines().count(), 2);
    }
}
