//! Finds our own forms in a pattern, and rewrites them to groups that `regex-syntax` accepts.
//!
//! It follows that parser just far enough to know what is an escape, a class or a comment.

use std::ops::Range;

/// A form that was rewritten. The ranges are bytes of the original pattern.
pub(super) struct Extra {
    pub(super) kind: ExtraKind,
    /// The name, the weight, the label with its value, or what stands in the braces.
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
    /// `(?kind="…")`, which becomes `()`.
    Label,
    /// `(?=`, `(?!`, `(?<=` or `(?<!`, which becomes `(`.
    Look,
    /// `{e<=1}`, which becomes `{1}`.
    Fuzzy,
}

pub(super) struct Rewritten {
    pub(super) pattern: String,
    pub(super) extras: Vec<Extra>,
}

impl Rewritten {
    /// Fails with the place of one of our forms that is never closed.
    pub(super) fn new(pattern: &str, verbose: bool) -> Result<Self, Range<usize>> {
        let mut scanner = Scanner { pattern, at: 0, verbose };
        let mut result = Self { pattern: String::with_capacity(pattern.len()), extras: Vec::new() };
        let (mut copied, mut enclosing) = (0, Vec::new());
        loop {
            scanner.skip_space();
            let start = scanner.at;
            let extra = match scanner.next() {
                None => break,
                Some('(') => scanner.group(start, &mut enclosing)?,
                Some('{') => scanner.braces().map(|inside| (ExtraKind::Fuzzy, inside)),
                Some(other) => {
                    match other {
                        '\\' => scanner.skip_escape(),
                        '[' => scanner.skip_class(),
                        ')' => scanner.verbose = enclosing.pop().unwrap_or(scanner.verbose),
                        _ => {}
                    }
                    None
                }
            };
            let Some((kind, argument)) = extra else { continue };
            result.pattern += &pattern[copied..start];
            let from = result.pattern.len();
            result.pattern += match kind {
                ExtraKind::Variable | ExtraKind::Look => "(",
                ExtraKind::Fuzzy => "{1}",
                _ => "()",
            };
            copied = scanner.at;
            let rewritten = from..result.pattern.len();
            result.extras.push(Extra { kind, argument, original: start..copied, rewritten });
        }
        result.pattern += &pattern[copied..];
        Ok(result)
    }

    /// The form that became the group or the count which opens at this offset.
    pub(super) fn extra_at(&self, offset: usize) -> Option<&Extra> {
        self.extras
            .binary_search_by_key(&offset, |extra| extra.rewritten.start)
            .ok()
            .map(|at| &self.extras[at])
    }

    /// The offset in the original pattern.
    pub(super) fn original(&self, offset: usize) -> usize {
        match self.extras[..self.extras.partition_point(|extra| extra.rewritten.start < offset)].last() {
            Some(extra) => (extra.original.end + offset).saturating_sub(extra.rewritten.end),
            None => offset,
        }
    }
}

/// The length of the pattern that `rest` begins with: up to the first `/` that is not escaped, inside a
/// class, a weight, a label's string or fuzzy braces.
pub(crate) fn delimited_length(rest: &str) -> Option<usize> {
    let mut scanner = Scanner { pattern: rest, at: 0, verbose: false };
    loop {
        match scanner.next()? {
            '/' => return Some(scanner.at - 1),
            '\\' => scanner.skip_escape(),
            '[' => scanner.skip_class(),
            '{' => _ = scanner.braces(),
            '(' if scanner.eat("?w=") => scanner.at += scanner.rest().find(')').unwrap_or(0),
            '(' => _ = scanner.label(),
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
        if let Some(label) = self.label() {
            return if self.eat(")") { Ok(Some((ExtraKind::Label, label))) } else { Err(start..label.end) };
        }
        enclosing.push(self.verbose);
        let opening = self.at;
        if ["?=", "?!", "?<=", "?<!"].into_iter().any(|form| self.eat(form)) {
            return Ok(Some((ExtraKind::Look, opening..self.at)));
        }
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

    /// Reads `?name="value"` if that comes next, and returns where it stands without the `?`.
    fn label(&mut self) -> Option<Range<usize>> {
        let rest = self
            .rest()
            .strip_prefix('?')
            .filter(|rest| rest.starts_with(|it: char| it == '_' || it.is_alphabetic()))?;
        let value = rest
            .trim_start_matches(|it: char| it == '_' || it.is_alphanumeric())
            .trim_start()
            .strip_prefix('=')?;
        let value = value.trim_start().strip_prefix('"')?;
        let mut escaped = false;
        let length = value.find(|letter| {
            let ends = letter == '"' && !escaped;
            escaped = letter == '\\' && !escaped;
            ends
        });
        let (start, after) = (self.at + 1, length.map_or("", |length| value[length + 1..].trim_start()));
        self.at = self.pattern.len() - after.len();
        Some(start..self.at)
    }

    /// After a `{`, reads fuzzy braces to their end if they are such, and returns their inside.
    fn braces(&mut self) -> Option<Range<usize>> {
        let length = super::braces::is_fuzzy(self.rest()).then(|| self.rest().find('}'))??;
        self.at += length + 1;
        Some(self.at - 1 - length..self.at - 1)
    }

    /// Skips from after a backslash. The braces of `\p{…}` or `\x{d}` are not fuzzy.
    fn skip_escape(&mut self) {
        if self.next().is_some_and(|letter| "pPxuU".contains(letter)) {
            self.skip_space();
            self.eat("{");
        }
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
        self.skip_space();
    }

    fn skip_class_item(&mut self) {
        if self.next() == Some('\\') {
            self.next();
        }
        self.skip_space();
    }
}
