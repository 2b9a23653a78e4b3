//! Runs the `console` blocks of the README and the manual.

use std::{
    env, fs,
    io::Read,
    path::Path,
    process::{Command, Stdio},
};

use crate::WSPAN;

/// Each command with the output that follows it. A command goes on after a line that ends in `\` or `|`.
fn exchanges(page: &str) -> Vec<(String, String)> {
    let mut exchanges: Vec<(String, String)> = Vec::new();
    let (mut in_block, mut continued) = (false, false);
    for line in page.lines() {
        if line.starts_with("```") {
            in_block = line == "```console";
        } else if in_block {
            let command = line.strip_prefix("$ ").filter(|_| !continued);
            exchanges.extend(command.map(|_| Default::default()));
            let exchange = exchanges.last_mut().expect("a block starts with a command");
            let in_command = continued || command.is_some();
            let text = if in_command { &mut exchange.0 } else { &mut exchange.1 };
            text.extend([command.unwrap_or(line), "\n"]);
            continued = in_command && line.ends_with(['\\', '|']);
        }
    }
    exchanges
}

/// Standard output and standard error, interleaved as on a screen.
fn run(command: &str, root: &Path) -> String {
    let command =
        command.strip_prefix("cargo run --release --").map_or(command.into(), |rest| format!("wspan{rest}"));
    let path = format!("{}:{}", Path::new(WSPAN).parent().unwrap().display(), env::var("PATH").unwrap());
    let (mut screen, writer) = std::io::pipe().unwrap();
    let mut child = Command::new("bash")
        .args(["-c", &command])
        .current_dir(root)
        .env("PATH", path)
        .stdin(Stdio::null())
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .spawn()
        .unwrap();
    let mut output = String::new();
    screen.read_to_string(&mut output).unwrap();
    child.wait().unwrap();
    output
}

#[test]
fn console_blocks_print_what_they_show() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let pages =
        [root.clone(), root.join("docs")].into_iter().flat_map(|folder| fs::read_dir(folder).unwrap());
    let pages =
        pages.map(|entry| entry.unwrap().path()).filter(|path| path.extension() == Some("md".as_ref()));
    // Editors strip the ends of lines, and Markdown shows no blank line at a block's end.
    let trimmed = |text: &str| text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>().join("\n");
    let (mut commands, mut faults) = (0, String::new());
    for page in pages {
        for (command, shown) in exchanges(&fs::read_to_string(&page).unwrap()) {
            let printed = run(&command, &root);
            if trimmed(&printed) != trimmed(&shown) {
                faults += &format!("\n{}:\n$ {command}shows:\n{shown}but prints:\n{printed}", page.display());
            }
            commands += 1;
        }
    }
    assert!(commands > 0 && faults.is_empty(), "{faults}");
}
