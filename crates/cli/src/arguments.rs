//! The command line's grammar and help.

use std::{fmt, num::NonZeroUsize, path::PathBuf};

use clap::{
    Arg, ArgMatches, Args, Parser, Subcommand, ValueEnum, ValueHint,
    builder::{PossibleValuesParser, TypedValueParser},
    value_parser,
};
use wspan_decode::Encoding;
use wspan_dynamic::{Limit, Limits, Policy, SEMIRINGS, Span};

const EXAMPLES: &str = r#"Examples:
  Every pair of adjacent words, overlapping ones too:
    wspan extract -e '\b(?<a>\w+) (?<b>\w+)\b' book.txt
  The ten closest pairs of a person and a place, each word between them costing a factor of 0.9:
    wspan extract -s viterbi --top 10 -e '(?<who>Carter) (?:\S+ (?w=0.9))*(?<where>Plains)' books/
  A rule file on a compressed corpus of JSON lines, as a page to browse:
    wspan extract -f hometown.wspan --field text --format html corpus.jsonl.gz > report.html
  Each term of a dictionary with its identifier, however it is capitalised, and the longest where they overlap:
    wspan extract --let 'd = dict("terms.csv", loose)' -e '(?&d: id)' --no-overlap=longest papers/

  A primer with up to two mismatches, on both strands of a genome:
    wspan extract --sequences --both-strands -s tropical -e '(?:GATTACAGATTACA){s<=2,w=1}' --format bed genome.fa

  A log, as it grows:
    tail -f server.log | wspan extract -e 'user=(?<user>\w+) .*denied'

Exit status: 0 with a row, 1 with none, 2 on an error."#;

const COUNT_EXAMPLES: &str = r"Examples:
  The number of ways to pick two capitalised words, without listing them:
    wspan count -e '(?s)\b(?<a>[A-Z]\w*)\b.+\b(?<b>[A-Z]\w*)\b' book.txt";

const WEIGH_EXAMPLES: &str = r"Examples:
  The best weight of any row in which `who` is the first six bytes:
    wspan weigh -f hometown.wspan --span who=0..6 book.txt";

const INSPECT_EXAMPLES: &str = r"Examples:
  Draw a pattern's automaton:
    wspan inspect --dot -e '(?<x>a+)b' | dot -Tsvg > automaton.svg

  See what a threshold saves:
    wspan inspect -s tropical --threshold 1 -e '(?:A|[^A](?w=1))(?:C|[^C](?w=1))GT'";

/// Extract all matches from text, each with a weight, in document order or best first
#[derive(Parser)]
#[command(name = "wspan", version, after_help = EXAMPLES, max_term_width = 110)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Print the rows, in order of where their earliest span starts
    #[command(after_help = EXAMPLES)]
    Extract(Extract),
    /// Print the number of rows of each input, exact at any size
    #[command(after_help = COUNT_EXAMPLES)]
    Count {
        #[command(flatten)]
        selection: SelectionArguments,
        #[command(flatten)]
        query: QueryArguments,
        #[command(flatten)]
        input: InputArguments,
    },
    /// Print the semiring sum of each document's rows that have the given spans
    #[command(after_help = WEIGH_EXAMPLES)]
    Weigh {
        /// Only rows with this span. All spans test one answer, some give a marginal, none the total
        #[arg(long = "span", value_name = "NAME=START..END", value_parser = named_span)]
        spans: Vec<(String, Span)>,
        /// Only rows with this value of a label
        #[arg(long = "label", value_name = "NAME=VALUE", value_parser = named_value)]
        labels: Vec<(String, String)>,
        /// What the offsets of --span count
        #[arg(long, value_name = "UNIT", default_value = "bytes")]
        offsets: Offsets,
        #[command(flatten)]
        query: QueryArguments,
        #[command(flatten)]
        input: InputArguments,
    },
    /// Describe a query: its variables, size and plan, which guarantees hold, and how a task prunes
    #[command(after_help = INSPECT_EXAMPLES)]
    Inspect {
        /// Print the automaton for Graphviz
        #[arg(long)]
        dot: bool,
        /// The encoding of the query's files that are not UTF-8 [default: detected]
        #[arg(long, value_name = "NAME")]
        encoding: Option<Encoding>,
        #[command(flatten)]
        task: TaskArguments,
        #[command(flatten)]
        query: QueryArguments,
    },
    /// Print a script that completes wspan's arguments in a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, in roff
    Man,
}

#[derive(Args)]
pub(crate) struct Extract {
    #[command(flatten)]
    pub(crate) task: TaskArguments,
    /// How to print the rows [default: table on a terminal, else tsv]
    #[arg(long)]
    pub(crate) format: Option<Format>,
    /// Print offsets only
    #[arg(long)]
    pub(crate) no_text: bool,
    /// What offsets count
    #[arg(long, value_name = "UNIT", default_value = "bytes")]
    pub(crate) offsets: Offsets,
    /// Print the number of the line on which each row starts
    #[arg(long, short = 'n', conflicts_with = "sequences")]
    pub(crate) line_number: bool,
    #[command(flatten)]
    pub(crate) query: QueryArguments,
    #[command(flatten)]
    pub(crate) input: InputArguments,
}

/// Which rows are wanted, and in what order.
#[derive(Args)]
pub(crate) struct TaskArguments {
    /// Best first, across all documents
    #[arg(long)]
    ranked: bool,
    /// The K best rows: --ranked --limit K
    #[arg(long, value_name = "K")]
    top: Option<u64>,

    /// Stop after N rows
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    #[command(flatten)]
    pub(crate) selection: SelectionArguments,
}

#[derive(Args)]
pub(crate) struct SelectionArguments {
    /// Only rows at least as good as this weight
    #[arg(long, value_name = "WEIGHT", allow_hyphen_values = true)]
    pub(crate) threshold: Option<String>,
    /// Drop each row that overlaps a kept one. Rows are taken in the policy's order, by default the best first
    #[arg(long, value_name = "POLICY", num_args = 0..=1, require_equals = true, default_missing_value = "best")]
    #[arg(value_parser = PossibleValuesParser::new(Policy::ALL.iter().map(|policy| policy.name())).try_map(|name| name.parse::<Policy>()))]
    pub(crate) no_overlap: Option<Policy>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Offsets {
    Bytes,
    Letters,
}

impl TaskArguments {
    pub(crate) fn is_ranked(&self) -> bool {
        self.ranked || self.top.is_some()
    }

    pub(crate) fn limit(&self) -> Option<u64> {
        self.top.into_iter().chain(self.limit).min()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Table,
    Tsv,
    Csv,
    Jsonl,
    Html,
    Bed,
}

#[derive(Args)]
#[command(next_help_heading = "Query")]
pub(crate) struct QueryArguments {
    #[command(flatten)]
    pub(crate) source: QuerySource,
    /// The head to output. Several are one query, with the label `rule` [default: that of the last rule]
    #[arg(long, value_name = "NAME", conflicts_with_all = ["pattern", "automaton"])]
    pub(crate) rule: Vec<String>,
    #[arg(long, short, value_name = "NAME", help = format!("One of {} [default: {}]", SEMIRINGS.join(", "), SEMIRINGS[0]))]
    pub(crate) semiring: Option<String>,
    /// Compute with exact fractions in place of floats
    #[arg(long)]
    pub(crate) exact: bool,
    /// A dictionary (.txt, .tsv or .csv) that (?&NAME) matches
    #[arg(long = "dict", value_name = "NAME=FILE", value_parser = named_file, conflicts_with = "automaton")]
    pub(crate) dictionaries: Vec<(String, PathBuf)>,
    /// A definition as after `let` in a rule file, such as 'd = dict("terms.csv", loose)'
    #[arg(long = "let", value_name = "NAME = …", conflicts_with = "automaton")]
    pub(crate) definitions: Vec<String>,
    /// Make every pattern and dictionary ignore case
    #[arg(long, short, conflicts_with = "automaton")]
    pub(crate) ignore_case: bool,
    /// Also run the query on the reverse complement, and add the label `strand`
    #[arg(long)]
    pub(crate) both_strands: bool,
    #[command(flatten)]
    pub(crate) limits: LimitArguments,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub(crate) struct QuerySource {
    /// A regular expression, in which (?<x>…) binds a variable and (?w=0.9) weighs. Several are one query, with the label `pattern`
    #[arg(long, short = 'e', allow_hyphen_values = true)]
    pub(crate) pattern: Vec<String>,
    /// A rule file
    #[arg(long = "file", short = 'f', value_name = "RULES", value_hint = ValueHint::FilePath)]
    pub(crate) rules: Option<PathBuf>,
    /// An automaton file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) automaton: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct InputArguments {
    /// Files, which may be gzipped, or folders. None, or -, is standard input
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    pub(crate) paths: Vec<PathBuf>,
    /// Each line is a document
    #[arg(long)]
    pub(crate) lines: bool,
    /// Each record of a FASTA or FASTQ file is a document
    #[arg(long, conflicts_with_all = ["lines", "field"])]
    pub(crate) sequences: bool,
    /// Each line is a JSON object, and this field of it is a document. A nested one is `outer.inner`
    #[arg(long, value_name = "NAME")]
    pub(crate) field: Option<String>,
    /// The encoding, such as utf-16le or latin1, of inputs without a byte-order mark and of the query's files
    /// that are not UTF-8 [default: detected]
    #[arg(long, value_name = "NAME")]
    pub(crate) encoding: Option<Encoding>,
    /// How many threads to use; 0 is one for each processor. The output does not depend on it
    #[arg(long, short = 'j', value_name = "N", default_value_t = 0)]
    pub(crate) threads: usize,
    /// The unit of all buffers, which tests shrink to hit every boundary
    #[arg(long, hide = true, default_value = "131072")]
    pub(crate) piece_bytes: NonZeroUsize,
}

/// A flag `--max-NAME` for each limit.
pub(crate) struct LimitArguments(pub(crate) Limits);

impl Args for LimitArguments {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(Limit::ALL.iter().map(|&limit| {
            let what = match limit {
                Limit::States => "States of an automaton",
                Limit::Transitions => "Transitions of an automaton",
                Limit::Variables => "Variables of an automaton",
                Limit::WeightBits => "Bits of one exact weight",
                Limit::Rows => "Rows held in memory at once",
                Limit::Search => "Steps of a search for one row, where ranking is NP-hard",
                Limit::Memory => "Bytes of memory, as in 500M or 4G [default: most of what is available]",
                _ => "The limit of this name",
            };
            let argument = Arg::new(flag(limit)).long(flag(limit));
            match limit {
                Limit::Memory => argument.value_name("BYTES").value_parser(bytes).help(what),
                _ => (argument.value_name("N").value_parser(value_parser!(usize)))
                    .help(format!("{what} [default: {}]", Limits::default().get(limit))),
            }
            .help_heading("Limits")
        }))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for LimitArguments {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut limits = Self(Limits::default());
        limits.update_from_arg_matches(matches)?;
        Ok(limits)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for &limit in Limit::ALL {
            if let Some(&value) = matches.get_one(&flag(limit)) {
                self.0 = self.0.clone().with(limit, value);
            }
        }
        Ok(())
    }
}

fn flag(limit: Limit) -> String {
    format!("max-{}", limit.name())
}

/// A number of bytes, perhaps with a unit: `2G` and `2GB` are 2 · 10⁹, and `2GiB` is 2 · 2³⁰.
fn bytes(text: &str) -> Result<usize, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let unit = unit.strip_suffix('B').unwrap_or(&unit);
    let (unit, base) = unit.strip_suffix('I').map_or((unit, 1000f64), |unit| (unit, 1024.0));
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == unit);
    let value = number.trim().parse::<f64>().ok().filter(|value| *value >= 0.0).zip(power);
    value
        .map(|(value, power)| (value * base.powi(power as i32)) as usize)
        .ok_or("expected bytes, as in 500M or 4G")
}

fn named_file(text: &str) -> Result<(String, PathBuf), &'static str> {
    match text.split_once('=') {
        Some((name, file)) if !name.is_empty() && !file.is_empty() => Ok((name.to_owned(), file.into())),
        _ => Err("expected a name and a file, as in place=places.tsv"),
    }
}

fn named_value(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(name, value)| (name.to_owned(), value.to_owned()))
        .ok_or("expected a label and its value, as in kind=person")
}

fn named_span(text: &str) -> Result<(String, Span), &'static str> {
    let parts = || {
        let (name, range) = text.rsplit_once('=')?;
        let (start, end) = range.split_once("..")?;
        Some((name, start.parse().ok()?, end.parse().ok()?))
    };
    match parts() {
        Some((name, start, end)) if start <= end => Ok((name.to_owned(), Span::new(start, end))),
        Some(_) => Err("the span ends before it starts"),
        None => Err("expected a variable and two offsets, as in who=0..6"),
    }
}

impl fmt::Display for QuerySource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.rules.as_ref().or(self.automaton.as_ref()) {
            Some(file) => file.display().fmt(f),
            None => f.write_str(&self.pattern.join("   ")),
        }
    }
}
