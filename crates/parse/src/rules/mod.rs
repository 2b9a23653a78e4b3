//! Rule files and definitions: their statements, and the checked program that those make.

mod checking;
mod definitions;
mod dependencies;
mod kinds;
mod lexer;
mod matrices;
mod outputs;
mod parser;
mod program;
mod unfolding;

use std::ops::Range;

pub use lexer::is_name;
pub(crate) use lexer::json_string;
pub use program::{Atom, Filter, Head, Matcher, Program, Rule, Table, Test, Unit};
use wspan_lexicon::Matching;

use crate::{Error, Text, pattern::Flags};

/// What must be known of a rule file or a definition before it can be checked.
#[derive(Debug)]
pub struct Outline {
    /// Where the name of the semiring stands, if the file declares one.
    pub semiring: Option<Range<usize>>,
    /// The path in each `dict(…)` and `matrix(…)`, and where it stands.
    pub files: Vec<(String, Range<usize>)>,
}

impl Outline {
    /// That of the rule file in these bytes.
    pub fn of_rules(text: &Text, at: Range<usize>) -> Result<Self, Error> {
        let Statements { semiring, definitions, .. } = parser::parse(text, at)?;
        Ok(Self { semiring, files: definitions.into_iter().filter_map(Definition::into_file).collect() })
    }

    /// That of the definition in these bytes.
    pub fn of_definition(text: &Text, at: Range<usize>) -> Result<Self, Error> {
        Ok(Self {
            semiring: None,
            files: parser::parse_definition(text, at)?.into_file().into_iter().collect(),
        })
    }
}

/// A piece of the source, and where it stands.
#[derive(Clone)]
struct Token<'a> {
    text: &'a str,
    at: Range<usize>,
}

/// A rule file as written.
#[derive(Default)]
struct Statements<'a> {
    semiring: Option<Range<usize>>,
    definitions: Vec<Definition<'a>>,
    clauses: Vec<Clause<'a>>,
}

/// `let name = body.`
struct Definition<'a> {
    name: Token<'a>,
    body: Body<'a>,
}

impl Definition<'_> {
    fn into_file(self) -> Option<(String, Range<usize>)> {
        if let Body::Dictionary(Entries::File(path, at), _) | Body::Matrix(path, at, _) = self.body {
            Some((path, at))
        } else {
            None
        }
    }
}

enum Body<'a> {
    Pattern(Slashed),
    Dictionary(Entries, Options<'a>),
    /// A file's path, where that stands, and the pseudocount.
    Matrix(String, Range<usize>, f64),
}

enum Entries {
    Words(Vec<(String, Range<usize>)>),
    File(String, Range<usize>),
}

#[derive(Default)]
struct Options<'a> {
    matching: Matching,
    edits: usize,
    edit_weight: Option<Token<'a>>,
    columns: Option<Vec<String>>,
}

/// `/pattern/flags`.
struct Slashed {
    at: Range<usize>,
    flags: Flags,
}

/// `weight :: head :- terms.`
struct Clause<'a> {
    weight: Option<Token<'a>>,
    head: Call<'a>,
    terms: Vec<(Term<'a>, Range<usize>)>,
}

/// `name(arguments)`.
struct Call<'a> {
    name: Token<'a>,
    arguments: Vec<(Token<'a>, Argument<'a>)>,
}

/// What an argument's first token is, and what follows it.
enum Argument<'a> {
    Variable,
    /// `new = old`.
    Renames(Token<'a>),
    /// A string, with its value.
    Constant(String),
    /// `*`.
    All,
}

enum Term<'a> {
    Pattern(Slashed),
    Call(Call<'a>),
    Not(Call<'a>),
    /// `name = "value"`.
    Label(Token<'a>, String),
    /// The flag is false for `!~`.
    Matches(Token<'a>, Slashed, bool),
    /// The flag is false for `!=`.
    SameText(Token<'a>, Token<'a>, bool),
    Before(Token<'a>, Token<'a>),
    Inside(Token<'a>, Token<'a>),
    /// The test is a [`Test::Within`].
    Within(Token<'a>, Token<'a>, Test),
}
