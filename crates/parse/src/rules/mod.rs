//! Rule files: their statements, and the checked program that those make.

mod checking;
mod dependencies;
mod lexer;
mod parser;
mod program;
mod unfolding;

use std::ops::Range;

pub use lexer::is_name;
use parser::parse;
pub use program::{Atom, Filter, Head, Matcher, Program, Rule, Table, Test};

use crate::{Error, Text, dictionary::Matching, pattern::Flags};

/// What must be known of a rule file before it can be checked.
#[derive(Debug)]
pub struct Outline {
    /// Where the name of the semiring stands, if the file declares one.
    pub semiring: Option<Range<usize>>,
    /// The path in each `dict(…)`, and where it stands.
    pub files: Vec<(String, Range<usize>)>,
}

impl Outline {
    pub fn of(text: &Text) -> Result<Self, Error> {
        let Statements { semiring, definitions, .. } = parse(text)?;
        let file = |definition: Definition| match definition.body {
            Body::Dictionary(Entries::File(path, at), _) => Some((path, at)),
            _ => None,
        };
        Ok(Self { semiring, files: definitions.into_iter().filter_map(file).collect() })
    }
}

/// A piece of the source, and where it stands.
#[derive(Clone)]
pub(crate) struct Token<'a> {
    text: &'a str,
    at: Range<usize>,
}

/// A rule file as written.
#[derive(Default)]
pub(crate) struct Statements<'a> {
    semiring: Option<Range<usize>>,
    pub(crate) definitions: Vec<Definition<'a>>,
    clauses: Vec<Clause<'a>>,
}

/// `let name = body.`
pub(crate) struct Definition<'a> {
    name: Token<'a>,
    pub(crate) body: Body<'a>,
}

pub(crate) enum Body<'a> {
    Pattern(Slashed),
    Dictionary(Entries, Options<'a>),
}

pub(crate) enum Entries {
    Words(Vec<String>),
    File(String, Range<usize>),
}

#[derive(Default)]
pub(crate) struct Options<'a> {
    matching: Matching,
    edit_weight: Option<Token<'a>>,
}

/// `/pattern/flags`.
pub(crate) struct Slashed {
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
    arguments: Vec<Token<'a>>,
}

enum Term<'a> {
    Pattern(Slashed),
    Call(Call<'a>),
    Not(Call<'a>),
    /// The flag is false for `!~`.
    Matches(Token<'a>, Slashed, bool),
    /// The flag is false for `!=`.
    SameText(Token<'a>, Token<'a>, bool),
    Before(Token<'a>, Token<'a>),
    Inside(Token<'a>, Token<'a>),
}
