//! The syntax of patterns: that of the `regex` crate, with weights, references and names that recur.

mod hints;
mod scanner;
mod translation;

use std::ops::Range;

use regex_syntax::ast::{self, Ast};
pub(crate) use scanner::delimited_length;
use scanner::{ExtraKind, Rewritten};
pub(crate) use translation::Scope;

use crate::{Error, text::Text};

/// How deeply a pattern's syntax tree may nest. Translation recurses this far.
const NESTING_LIMIT: u32 = 1_000;

/// The flags that change what a pattern matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Flags {
    pub(crate) ignore_case: bool,
    pub(crate) dot_all: bool,
    pub(crate) verbose: bool,
    multi_line: bool,
    crlf: bool,
    unicode: bool,
}

impl Default for Flags {
    fn default() -> Self {
        Self {
            ignore_case: false,
            dot_all: false,
            verbose: false,
            multi_line: true,
            crlf: true,
            unicode: true,
        }
    }
}

impl Flags {
    fn apply(&mut self, change: &ast::Flags) {
        for (flag, value) in [
            (ast::Flag::CaseInsensitive, &mut self.ignore_case),
            (ast::Flag::DotMatchesNewLine, &mut self.dot_all),
            (ast::Flag::IgnoreWhitespace, &mut self.verbose),
            (ast::Flag::MultiLine, &mut self.multi_line),
            (ast::Flag::CRLF, &mut self.crlf),
            (ast::Flag::Unicode, &mut self.unicode),
        ] {
            *value = change.flag_state(flag).unwrap_or(*value);
        }
    }
}

/// A pattern that parses.
///
/// It keeps `regex-syntax`'s AST, because the HIR merges branches and so loses derivations.
pub(crate) struct Pattern<'a> {
    text: &'a Text,
    pub(crate) at: Range<usize>,
    flags: Flags,
    rewritten: Rewritten,
    ast: Ast,
}

impl<'a> Pattern<'a> {
    /// Parses these bytes of `text`.
    pub(crate) fn parse(text: &'a Text, at: Range<usize>, flags: Flags) -> Result<Self, Error> {
        let rewritten = Rewritten::new(&text.content[at.clone()], flags.verbose).map_err(|open| {
            text.error(at.start + open.start..at.start + open.end, "unclosed group").hint("close it with `)`")
        })?;
        let mut parser = ast::parse::ParserBuilder::new();
        let parsed = parser
            .nest_limit(NESTING_LIMIT)
            .ignore_whitespace(flags.verbose)
            .build()
            .parse(&rewritten.pattern);
        let mut pattern = Self {
            text,
            at,
            flags,
            rewritten,
            ast: Ast::empty(ast::Span::splat(ast::Position::new(0, 1, 1))),
        };
        pattern.ast = parsed.map_err(|cause| match cause.kind() {
            ast::ErrorKind::NestLimitExceeded(limit) => pattern
                .error(cause.span(), format!("the pattern nests deeper than the limit of {limit} levels"))
                .hint("drop groups that are not needed, or move a part into a `let`"),
            kind => pattern.error(cause.span(), kind.to_string()).hint(hints::for_syntax(kind)),
        })?;
        Ok(pattern)
    }

    /// Where the name of each `(?&name)` stands in the text.
    pub(crate) fn references(&self) -> impl Iterator<Item = Range<usize>> {
        let references = self.rewritten.extras.iter().filter(|extra| extra.kind == ExtraKind::Reference);
        references.map(|extra| self.argument(extra))
    }

    /// Where a form's name or weight stands in the text, without the space around it.
    fn argument(&self, extra: &scanner::Extra) -> Range<usize> {
        let end = self.at.start + extra.argument.end;
        let rest = self.text.content[self.at.start + extra.argument.start..end].trim_start();
        end - rest.len()..end - rest.len() + rest.trim_end().len()
    }

    fn error(&self, span: &ast::Span, message: impl Into<String>) -> Error {
        let place = |position: ast::Position| self.at.start + self.rewritten.original(position.offset);
        self.text.error(place(span.start)..place(span.end), message)
    }
}

/// The error for a `(?&name)`, given the place of its name.
pub(crate) fn unknown_definition<'a>(
    text: &Text,
    at: Range<usize>,
    known: impl Iterator<Item = &'a str>,
) -> Error {
    let name = &text.content[at.clone()];
    text.error(at, format!("unknown definition `{name}`"))
        .hint(format!("define it with `let {name} = …` in a rule file"))
        .with_remedy(wspan_vset::Remedy::SupplyDictionary(name.to_owned()))
        .suggest(name, known)
}
