//! The code of the `wspan` command. It offers nothing to other programs.
//!
//! `input` cuts the paths into jobs, `pipeline` runs a worker from `tasks` on each and keeps their output in
//! order, and `output` spells it. The query, the options and the console live until the program
//! ends, and are leaked so that threads can share them.

mod arguments;
mod halt;
mod hints;
mod input;
mod manual;
mod output;
mod pipeline;
mod tasks;

use std::{
    panic,
    path::PathBuf,
    process::{self, ExitCode},
};

use clap::Parser;
use wspan_decode::Encoding;
use wspan_dynamic::{Policy, Query, Remedy};
use wspan_syntax::Loader;

use crate::{
    arguments::{Arguments, Command, QueryArguments, QuerySource},
    halt::Halt,
    input::Inputs,
    output::{Console, Notice},
};

#[doc(hidden)]
pub fn main() -> ExitCode {
    exit_on_panic();
    let console: &Console = leak(Console::new());
    let found = match Arguments::try_parse() {
        Ok(arguments) => run(arguments.command, console),
        Err(error) if error.use_stderr() => error.exit(),
        Err(help) => help.print().map(|()| true).map_err(Halt::unwritable),
    };
    let found = found.unwrap_or_else(|halt| {
        console.conclude(Err(halt));
        true
    });
    console.exit_status(found)
}

/// A bug on any thread ends the run as an error does, so that no other thread waits for that one.
fn exit_on_panic() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        report(panic);
        process::exit(2);
    }));
}

/// `--no-overlap shortest` names a file, and would run with the default policy.
fn refuse_stray_policy(policy: Option<Policy>, paths: &[PathBuf]) -> Result<(), Halt> {
    let missing = paths.iter().filter(|path| policy.is_some() && !path.exists());
    match missing.filter_map(|path| path.to_str()).find(|name| name.parse::<Policy>().is_ok()) {
        Some(name) => {
            Err(Halt::Failed(format!("there is no file `{name}`; a policy is written `--no-overlap={name}`")))
        }
        None => Ok(()),
    }
}

/// Whether there was a row.
fn run(command: Command, console: &'static Console) -> Result<bool, Halt> {
    let text = match command {
        Command::Extract(options) => {
            refuse_stray_policy(options.task.selection.no_overlap, &options.input.paths)?;
            return tasks::extract(
                compile(&options.query, options.input.encoding, options.task.selection.no_overlap, console)?,
                options,
                console,
            );
        }
        Command::Count { selection, query, input } => {
            refuse_stray_policy(selection.no_overlap, &input.paths)?;
            let query = compile(&query, input.encoding, selection.no_overlap, console)?;
            return tasks::count(query, &selection, Inputs::new(input, query)?, console);
        }
        Command::Weigh { spans, labels, offsets, query, input } => {
            let query = compile(&query, input.encoding, None, console)?;
            return tasks::weigh(
                query,
                tasks::Fixed { spans, labels, offsets },
                leak(Inputs::new(input, query)?),
                console,
            );
        }
        Command::Inspect { dot, encoding, task, query } => {
            let query = compile(&query, encoding, task.selection.no_overlap, console)?;
            if dot { query.dot() } else { tasks::inspect(query, &task)? }
        }
        Command::Completions { shell } => manual::completions(shell),
        Command::Man => manual::page().map_err(Halt::unwritable)?,
    };
    console.write_lines(&text).map(|()| true)
}

fn compile(
    arguments: &QueryArguments,
    encoding: Option<Encoding>,
    policy: Option<Policy>,
    console: &Console,
) -> Result<&'static Query, Halt> {
    let loader = Loader::new().encoding(encoding);
    let mut source = match &arguments.source {
        QuerySource { rules: Some(path), .. } => loader.rules_file(path)?,
        QuerySource { automaton: Some(path), .. } => loader.automaton_file(path)?,
        QuerySource { pattern, .. } => loader.patterns(pattern)?,
    };
    for (name, path) in &arguments.dictionaries {
        source = source.with_dictionary(name, path)?;
    }
    for definition in &arguments.definitions {
        source = source.with_definition(definition)?;
    }
    source = source.with_rules(&arguments.rule);
    if arguments.ignore_case {
        source = source.ignore_case();
    }
    if arguments.both_strands {
        source = source.both_strands();
    }
    let query = Query::compile(&source, arguments.semiring.as_deref(), arguments.exact, &arguments.limits.0)?;
    let is_followed = |remedy| remedy == Some(Remedy::KeepShortest) && policy == Some(Policy::Shortest);
    for warning in query.diagnostics().iter().filter(|warning| !is_followed(warning.remedy())) {
        console.notify(&Notice::Warning(hints::warning(warning, warning.remedy())));
    }
    Ok(leak(query))
}

fn leak<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}
