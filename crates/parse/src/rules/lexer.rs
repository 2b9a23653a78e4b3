//! The tokens of a rule file. What a token is depends on where it stands, so the parser asks for each.

use std::ops::Range;

use super::{Slashed, Token};
use crate::{
    Error,
    pattern::{self, Flags},
    text::Text,
};

const RESERVED: [&str; 5] = ["let", "semiring", "not", "before", "inside"];

fn is_name_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Whether the text can name a definition, a head or a variable.
pub fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| !first.is_numeric())
        && text.chars().all(is_name_letter)
        && !RESERVED.contains(&text)
}

/// The value of the string, with its quotes, in these bytes.
pub(crate) fn json_string(text: &Text, at: Range<usize>) -> Result<String, Error> {
    serde_json::from_str(&text.content[at.clone()]).map_err(|_| {
        text.error(at, "the string has an invalid escape or a control character")
            .hint(r"strings have JSON's escapes: write `\\` for a backslash and `\t` for a tab")
    })
}

/// Stands at the start of a token.
#[derive(Clone)]
pub(super) struct Lexer<'a> {
    pub(super) text: &'a Text,
    pub(super) at: usize,
    /// Where the last token ended.
    pub(super) end: usize,
    /// The text up to where this part of it ends.
    content: &'a str,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a Text, at: Range<usize>) -> Self {
        let mut lexer = Self { text, at: at.start, end: at.start, content: &text.content[..at.end] };
        lexer.take(0);
        lexer
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.content[self.at..]
    }

    /// Takes so many bytes, and skips the space and the comments after them.
    pub(super) fn take(&mut self, length: usize) -> Token<'a> {
        let token = Token { text: &self.rest()[..length], at: self.at..self.at + length };
        (self.at, self.end) = (token.at.end, token.at.end);
        loop {
            let rest = self.rest().trim_start_matches(|it: char| it.is_whitespace() || it == '\u{feff}');
            self.at = self.content.len() - rest.len();
            if !rest.starts_with('#') {
                return token;
            }
            self.at += rest.find('\n').unwrap_or(rest.len());
        }
    }

    fn run(&self, test: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        &rest[..rest.find(|letter| !test(letter)).unwrap_or(rest.len())]
    }

    pub(super) fn eat(&mut self, symbol: &str) -> bool {
        self.rest().starts_with(symbol).then(|| self.take(symbol.len())).is_some()
    }

    pub(super) fn eat_keyword(&mut self, keyword: &str) -> bool {
        self.run(is_name_letter) == keyword && self.eat(keyword)
    }

    pub(super) fn expect(&mut self, symbol: &str) -> Result<(), Error> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        let Some(first) = self.rest().chars().next() else {
            return self.text.error(self.end..self.end, format!("expected {what}, but the file ends"));
        };
        let found = &self.rest()[..self.run(is_name_letter).len().max(first.len_utf8())];
        let error =
            self.text.error(self.at..self.at + found.len(), format!("expected {what}, but found `{found}`"));
        match first {
            '\'' | '“' | '”' | '„' | '‘' | '’' => {
                error.hint("a string stands in straight double quotes: \"…\"")
            }
            '%' => error.hint("a comment starts with `#`"),
            _ if self.rest().starts_with("//") || self.rest().starts_with("/*") => {
                error.hint("a comment starts with `#`")
            }
            _ => error,
        }
    }

    pub(super) fn name(&mut self, what: &str) -> Result<Token<'a>, Error> {
        let word = self.run(is_name_letter);
        if RESERVED.contains(&word) {
            let at = self.at..self.at + word.len();
            return Err(self.text.error(at, format!("`{word}` is reserved")).hint("choose another name"));
        }
        if is_name(word) { Ok(self.take(word.len())) } else { Err(self.expected(what)) }
    }

    /// The name of a semiring. It may be a user's own, so only whoever compiles the query can tell if it exists.
    pub(super) fn semiring(&mut self) -> Result<Token<'a>, Error> {
        match self.run(|letter| is_name_letter(letter) || letter == '-') {
            "" => Err(self.expected("the name of a semiring")),
            name => Ok(self.take(name.len())),
        }
    }

    /// Takes `WEIGHT ::`, if that comes next. Only a polynomial has spaces in it.
    pub(super) fn rule_weight(&mut self) -> Option<Token<'a>> {
        let token = self.run(|letter| !letter.is_whitespace() && !":#".contains(letter));
        let polynomial = self.run(|letter| is_name_letter(letter) || " +*^".contains(letter)).trim_end();
        [token, polynomial].into_iter().filter(|weight| !weight.is_empty()).find_map(|weight| {
            let mut ahead = self.clone();
            let weight = ahead.take(weight.len());
            ahead.eat("::").then(|| *self = ahead).map(|()| weight)
        })
    }

    /// The value of an option.
    pub(super) fn value(&mut self) -> Result<Token<'a>, Error> {
        match self.run(|letter| !",)#\n".contains(letter)).trim_end() {
            "" => Err(self.expected("a value")),
            value => Ok(self.take(value.len())),
        }
    }

    pub(super) fn string(&mut self) -> Result<(String, Range<usize>), Error> {
        if !self.rest().starts_with('"') {
            return Err(self.expected("a string"));
        }
        let mut escaped = false;
        let stop = self.rest()[1..].find(|letter| {
            let stops = letter == '\n' || (letter == '"' && !escaped);
            escaped = letter == '\\' && !escaped;
            stops
        });
        let Some(stop) = stop.filter(|stop| self.rest()[1 + stop..].starts_with('"')) else {
            return Err(self
                .text
                .error(self.at..self.at + 1, "unclosed string")
                .hint("end it with `\"` on its line"));
        };
        let token = self.take(stop + 2);
        Ok((json_string(self.text, token.at.clone())?, token.at))
    }

    pub(super) fn pattern(&mut self) -> Result<Slashed, Error> {
        let Some(rest) = self.rest().strip_prefix('/') else { return Err(self.expected("a `/pattern/`")) };
        let Some(length) = pattern::delimited_length(rest) else {
            return Err((self.text.error(self.at..self.at + 1, "unclosed pattern")).hint(
                r"end it with `/`; one inside `[…]` does not count, so close each class or write `\[`",
            ));
        };
        let at = self.at + 1..self.at + 1 + length;
        self.at = at.end + 1;
        let letters = self.take(self.run(is_name_letter).len());
        let mut flags = Flags::default();
        for (offset, letter) in letters.text.char_indices() {
            match letter {
                'i' => flags.ignore_case = true,
                's' => flags.dot_all = true,
                'x' => flags.verbose = true,
                _ => {
                    let at = letters.at.start + offset;
                    return Err((self
                        .text
                        .error(at..at + letter.len_utf8(), format!("unknown flag `{letter}`")))
                    .hint(r"the flags are `i`, `s` and `x`; write `\/` for a slash inside a pattern"));
                }
            }
        }
        Ok(Slashed { at, flags })
    }
}
