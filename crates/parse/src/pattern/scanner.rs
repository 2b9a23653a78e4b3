//! Finds our own forms in a pattern, and rewrites them to groups that `regex-syntax` accepts.
//!
//! It follows that parser just far enough to know what is an escape, a class or a comment.

use std::ops::Range;

/// A form that was rewritten. The ranges are bytes of the original pattern.
pub(super) struct Extra {
    pub(super) kind: ExtraKind,
    /// The name or the weight.
    pub(super) argument: Range<usize>,
    original: Range<usize>,
    rewritten: Range<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ExtraKind {
    /// `(?<x>`, which becomes `(`, since the parser refuses a name that recurs.
    Variable,
    /// `(?w=…)`, which becomes `()`.
    Weight,
    /// `(?&name)`, which becomes `()`.
    Reference,
}

pub(super) struct Rewritten {
    pub(super) pattern: String,
    pub(super) extras: Vec<Extra>,
}

impl Rewritten {
    /// Fails with the place of a `(?w=` or a `(?&` that is never closed.
    pub(super) fn new(pattern: &str, verbose: bool) -> Result<Self, Range<usize>> {
        let mut scanner = Scanner { pattern, at: 0, verbose };
        let mut result = Self { pattern: String::with_capacity(pattern.len()), extras: Vec::new() };
        let (mut copied, mut enclosing) = (0, Vec::new());
        loop {
            scanner.skip_space();
            let start = scanner.at;
            match scanner.next() {
                None => break,
                Some('\\') => drop(scanner.next()),
                Some('[') => scanner.skip_class(),
                Some(')') => scanner.verbose = enclosing.pop().unwrap_or(scanner.verbose),
                Some('(') => {
                    let Some((kind, argument)) = scanner.group(start, &mut enclosing)? else { continue };
                    result.pattern += &pattern[copied..start];
                    let from = result.pattern.len();
                    result.pattern += if kind == ExtraKind::Variable { "(" } else { "()" };
                    copied = scanner.at;
                    let rewritten = from..result.pattern.len();
                    result.extras.push(Extra { kind, argument, original: start..copied, rewritten });
                }
                Some(_) => {}
            }
        }
        result.pattern += &pattern[copied..];
        Ok(result)
    }

    /// The form that became the group which opens at this offset.
    pub(super) fn extra_at(&self, offset: usize) -> Option<&Extra> {
        self.extras
            .binary_search_by_key(&offset, |extra| extra.rewritten.start)
            .ok()
            .map(|at| &self.extras[at])
    }

    /// The offset in the original pattern.
    pub(super) fn original(&self, offset: usize) -> usize {
        match self.extras[..self.extras.partition_point(|extra| extra.rewritten.start < offset)].last() {
            Some(extra) => extra.original.end + offset - extra.rewritten.end,
            None => offset,
        }
    }
}

/// The length of the pattern that `rest` begins with: up to the first `/` that is not escaped, inside a
/// class or inside `(?w=…)`.
pub(crate) fn delimited_length(rest: &str) -> Option<usize> {
    let mut scanner = Scanner { pattern: rest, at: 0, verbose: false };
    loop {
        match scanner.next()? {
            '/' => return Some(scanner.at - 1),
            '\\' => drop(scanner.next()),
            '[' => scanner.skip_class(),
            '(' if scanner.eat("?w=") => scanner.at += scanner.rest().find(')').unwrap_or(0),
            _ => {}
        }
    }
}

struct Scanner<'a> {
    pattern: &'a str,
    at: usize,
    /// The flag `x`.
    verbose: bool,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.pattern[self.at..]
    }

    fn next(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|letter| self.at += letter.len_utf8())
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> Range<usize> {
        let start = self.at;
        self.at += self.rest().find(|letter| !test(letter)).unwrap_or(self.rest().len());
        start..self.at
    }

    fn skip_space(&mut self) {
        while self.verbose && self.rest().starts_with(|letter: char| letter == '#' || letter.is_whitespace())
        {
            if self.next() == Some('#') {
                self.take_while(|letter| letter != '\n');
            }
        }
    }

    /// Reads what follows a `(`. `enclosing` holds the flag `x` outside each open group.
    fn group(
        &mut self,
        start: usize,
        enclosing: &mut Vec<bool>,
    ) -> Result<Option<(ExtraKind, Range<usize>)>, Range<usize>> {
        self.skip_space();
        for (opening, kind) in [("?w=", ExtraKind::Weight), ("?&", ExtraKind::Reference)] {
            if self.eat(opening) {
                let argument = self.take_while(|letter| letter != ')');
                return if self.eat(")") { Ok(Some((kind, argument))) } else { Err(start..argument.start) };
            }
        }
        enclosing.push(self.verbose);
        if self.eat("?<") || self.eat("?P<") {
            let named = self.rest().starts_with(|letter: char| letter == '_' || letter.is_alphabetic());
            let name =
                self.take_while(|letter| named && (letter.is_alphanumeric() || "_.[]".contains(letter)));
            // The parser explains whatever is wrong with any other name.
            return Ok((named && self.eat(">")).then_some((ExtraKind::Variable, name)));
        }
        if self.eat("?") {
            let flags =
                &self.pattern[self.take_while(|letter| letter == '-' || letter.is_ascii_alphabetic())];
            if let Some(at) = flags.find('x') {
                self.verbose = !flags[..at].contains('-');
            }
            if self.eat(")") {
                enclosing.pop();
            }
        }
        Ok(None)
    }

    /// Skips from after a `[` to after its `]`.
    fn skip_class(&mut self) {
        let mut depth = 1_usize;
        self.skip_class_opening();
        while depth > 0 && !self.rest().is_empty() {
            if self.eat("[") {
                depth += 1;
                self.skip_class_opening();
            } else if self.eat("]") {
                depth -= 1;
            } else if !(self.eat("--") || self.eat("&&") || self.eat("~~")) {
                self.skip_class_item();
                // The end of a range is a letter, even if it is `[`.
                let dash = self.at;
                if self.eat("-") {
                    self.skip_space();
                    if self.rest().starts_with([']', '-']) { self.at = dash } else { self.skip_class_item() }
                }
            }
            self.skip_space();
        }
    }

    /// At the start of a class, dashes are letters, or else one `]` is.
    fn skip_class_opening(&mut self) {
        self.skip_space();
        self.eat("^");
        self.skip_space();
        if !self.eat("]") {
            while self.eat("-") {
                self.skip_space();
            }
        }
    }

    fn skip_class_item(&mut self) {
        if self.next() == Some('\\') {
            self.next();
        }
        self.skip_space();
    }
}
