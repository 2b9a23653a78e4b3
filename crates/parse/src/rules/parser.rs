//! The grammar of rule files. It does not nest, so the parser does not recurse.

use super::{Body, Call, Clause, Definition, Entries, Options, Statements, Term, Token, lexer::Lexer};
use crate::{Error, text::Text};

/// Atoms and filters of one rule. Ordering its joins takes time quadratic in them.
pub(super) const TERM_LIMIT: usize = 1_000;

const OPTIONS: [&str; 4] = ["anywhere", "ignore_case", "edits", "edit_weight"];

pub(crate) fn parse(text: &Text) -> Result<Statements<'_>, Error> {
    text.check_query_length()?;
    let mut lexer = Lexer::new(text);
    let mut statements = Statements::default();
    while !lexer.rest().is_empty() {
        if lexer.eat_keyword("semiring") {
            let name = lexer.semiring()?;
            if statements.semiring.replace(name.at.clone()).is_some() {
                return Err(text
                    .error(name.at, "the semiring is declared twice")
                    .hint("keep one declaration"));
            }
        } else if lexer.eat_keyword("let") {
            statements.definitions.push(lexer.definition()?);
        } else {
            statements.clauses.push(lexer.clause()?);
        }
        if !lexer.eat(".") {
            return Err((text.error(lexer.end..lexer.end, "expected `.` at the end of the statement"))
                .hint("a statement ends with `.`, and `,` separates the atoms of a rule"));
        }
    }
    Ok(statements)
}

impl<'a> Lexer<'a> {
    fn one_of(&self, name: Token<'a>, what: &str, known: &[&str]) -> Result<Token<'a>, Error> {
        self.text.one_of(name.at.clone(), what, known).map(|()| name)
    }

    fn definition(&mut self) -> Result<Definition<'a>, Error> {
        let name = self.name("a name")?;
        self.expect("=")?;
        if self.rest().starts_with('/') {
            return Ok(Definition { name, body: Body::Pattern(self.pattern()?) });
        }
        let kind = self.name("a `/pattern/`, `words(…)` or `dict(…)`")?;
        let from_file = self.one_of(kind, "kind of definition", &["words", "dict"])?.text == "dict";
        self.expect("(")?;
        let mut strings = Vec::new();
        let (mut options, mut given) = (Options::default(), Vec::new());
        loop {
            if strings.is_empty() || (!from_file && self.rest().starts_with('"')) {
                strings.push(self.string()?);
            } else {
                self.option(&mut options, &mut given)?;
            }
            let comma = self.eat(",");
            if self.eat(")") {
                break;
            } else if !comma {
                return Err(self.expected("`,` or `)`"));
            }
        }
        if let Some(weight) = options.edit_weight.as_ref().filter(|_| !given.contains(&"edits")) {
            return Err(self
                .text
                .error(weight.at.clone(), "`edit_weight` needs `edits`")
                .hint("add `edits = 1`"));
        }
        let entries = match strings.pop_if(|_| from_file) {
            Some((path, at)) => Entries::File(path, at),
            None => Entries::Words(strings.into_iter().map(|string| string.0).collect()),
        };
        Ok(Definition { name, body: Body::Dictionary(entries, options) })
    }

    fn option(&mut self, options: &mut Options<'a>, given: &mut Vec<&'a str>) -> Result<(), Error> {
        let name = self.name("an option")?;
        let name = self.one_of(name, "option", &OPTIONS)?;
        if given.contains(&name.text) {
            return Err(self.text.error(name.at, format!("`{}` is given twice", name.text)).hint("keep one"));
        }
        given.push(name.text);
        match name.text {
            "anywhere" => options.matching.anywhere = true,
            "ignore_case" => options.matching.ignore_case = true,
            "edits" => {
                self.expect("=")?;
                let count = self.value()?;
                if !count.text.bytes().all(|digit| digit.is_ascii_digit()) {
                    return Err(self
                        .text
                        .error(count.at, "`edits` takes a whole number")
                        .hint("write `edits = 1`"));
                }
                // A number that overflows is past the limit on states, like any that is merely huge.
                options.matching.edits = count.text.parse().unwrap_or(usize::MAX);
            }
            _ => {
                self.expect("=")?;
                options.edit_weight = Some(self.value()?);
            }
        }
        Ok(())
    }

    fn clause(&mut self) -> Result<Clause<'a>, Error> {
        const FORM: &str = "a rule is `Head(x, …) :- atom, … .`, with `WEIGHT ::` before it if it has one";
        let weight = self.rule_weight();
        let name = self.name("a rule, `let` or `semiring`").map_err(|error| error.or_hint(FORM))?;
        if !self.rest().starts_with('(') {
            return Err(self.expected("`(`").hint(FORM).suggest(name.text, ["let", "semiring"]));
        }
        let head = self.call(name)?;
        self.expect(":-").map_err(|error| error.hint(FORM))?;
        let mut terms = Vec::new();
        while terms.is_empty() || self.eat(",") {
            let start = self.at;
            terms.push((self.term()?, start..self.end));
            if terms.len() > TERM_LIMIT {
                let message = format!("the rule is past the limit of {TERM_LIMIT} atoms and filters");
                return Err(self
                    .text
                    .error(start..self.end, message)
                    .hint("move some into a rule of their own"));
            }
        }
        Ok(Clause { weight, head, terms })
    }

    fn call(&mut self, name: Token<'a>) -> Result<Call<'a>, Error> {
        self.expect("(")?;
        let mut arguments = Vec::new();
        while !self.eat(")") {
            if !arguments.is_empty() && !self.eat(",") {
                return Err(self.expected("`,` or `)`"));
            }
            arguments.push(self.name("a variable")?);
        }
        Ok(Call { name, arguments })
    }

    fn term(&mut self) -> Result<Term<'a>, Error> {
        if self.rest().starts_with('/') {
            return Ok(Term::Pattern(self.pattern()?));
        } else if self.eat_keyword("not") {
            let name = self.name("the name of a head or of a `let`")?;
            return Ok(Term::Not(self.call(name)?));
        } else if self.eat_keyword("before") {
            return self.pair().map(|(x, y)| Term::Before(x, y));
        } else if self.eat_keyword("inside") {
            return self.pair().map(|(x, y)| Term::Inside(x, y));
        }
        let name = self.name("an atom or a filter")?;
        if self.rest().starts_with('(') {
            return Ok(Term::Call(self.call(name)?));
        }
        for (symbol, wanted) in [("~", true), ("!~", false)] {
            if self.eat(symbol) {
                return Ok(Term::Matches(name, self.pattern()?, wanted));
            }
        }
        for (symbol, wanted) in [("==", true), ("!=", false)] {
            if self.eat(symbol) {
                let hint = "to compare with a fixed text, write `x ~ /text/`";
                let other = self.name("a variable").map_err(|error| error.or_hint(hint))?;
                return Ok(Term::SameText(name, other, wanted));
            }
        }
        Err(self.expected("`(`, `~`, `!~`, `==` or `!=`").suggest(name.text, ["not"]))
    }

    fn pair(&mut self) -> Result<(Token<'a>, Token<'a>), Error> {
        let mut variable = |symbol| self.expect(symbol).and_then(|()| self.name("a variable"));
        let pair = variable("(").and_then(|x| Ok((x, variable(",")?)));
        (pair.and_then(|pair| self.expect(")").map(|()| pair)))
            .map_err(|error| error.or_hint("`before` and `inside` take two variables"))
    }
}
