//! Rule files: their statements, and the checked program that those make.

mod checking;
mod dependencies;
mod lexer;
mod parser;
mod program;
mod unfolding;

use std::ops::Range;

pub(crate) use lexer::is_name;
pub(crate) use parser::parse;
pub(crate) use program::{Atom, Filter, Head, Matcher, Program, Rule, Table, Test};

use crate::{dictionary::Matching, pattern::Flags};

/// A piece of the source, and where it stands.
#[derive(Clone)]
pub(crate) struct Token<'a> {
    text: &'a str,
    at: Range<usize>,
}

/// A rule file as written.
#[derive(Default)]
pub(crate) struct Statements<'a> {
    pub(crate) semiring: Option<&'a str>,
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
