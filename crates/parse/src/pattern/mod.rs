//! The syntax of patterns: that of the `regex` crate, with weights, references and names that recur.

mod braces;
mod hints;
mod scanner;
mod translation;

use std::ops::Range;

use regex_syntax::ast::{self, Ast};
pub(crate) use scanner::delimited_length;
use scanner::{ExtraKind, Rewritten};

use crate::{Error, Texts, fields::Reference, text::Text};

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
    /// Parses these bytes of the query.
    pub(crate) fn parse(texts: &'a Texts, at: Range<usize>, flags: Flags) -> Result<Self, Error> {
        let text = &texts.query;
        let flags = Flags { ignore_case: flags.ignore_case || texts.ignore_case, ..flags };
        let rewritten = Rewritten::new(&text.content[at.clone()], flags.verbose).map_err(|open| {
            text.error(at.start + open.start..at.start + open.end, "unclosed group")
                .hint(r#"close it with `)`; a label is `(?name="value")`"#)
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

    /// Each `(?&name)`.
    pub(crate) fn references(&self) -> impl Iterator<Item = Result<Reference, Error>> {
        let references = self.rewritten.extras.iter().filter(|extra| extra.kind == ExtraKind::Reference);
        references.map(|extra| Reference::parse(self.text, self.argument(extra)))
    }

    /// Where what a form holds stands in the text, without the space around it.
    fn argument(&self, extra: &scanner::Extra) -> Range<usize> {
        crate::fields::trimmed(
            self.text,
            self.at.start + extra.argument.start..self.at.start + extra.argument.end,
        )
    }

    fn place(&self, span: &ast::Span) -> Range<usize> {
        let place = |position: ast::Position| self.at.start + self.rewritten.original(position.offset);
        place(span.start)..place(span.end)
    }

    fn error(&self, span: &ast::Span, message: impl Into<String>) -> Error {
        self.text.error(self.place(span), message)
    }
}
