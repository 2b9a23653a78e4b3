//! The grammar of rule files. It does not nest, so the parser does not recurse.

use std::ops::Range;

use wspan_lexicon::Folding;

use super::{
    Argument, Body, Call, Clause, Definition, Entries, Options, Statements, Term, Test, Token, Unit,
    lexer::Lexer,
};
use crate::{Error, dictionary::column_name, text::Text};

/// Atoms and filters of one rule. Ordering its joins takes time quadratic in them.
pub(super) const TERM_LIMIT: usize = 1_000;

const OPTIONS: [&str; 7] = ["anywhere", "ignore_case", "loose", "iupac", "edits", "edit_weight", "columns"];

/// One definition from outside a rule file, in which the `let` and the full stop are optional.
pub(super) fn parse_definition(text: &Text, at: Range<usize>) -> Result<Definition<'_>, Error> {
    const FORM: &str = r#"a definition is `name = /pattern/`, `name = words("…")` or `name = dict("FILE")`"#;
    text.check_query_length()?;
    let mut lexer = Lexer::new(text, at);
    lexer.eat_keyword("let");
    let definition = lexer.definition().map_err(|error| error.or_hint(FORM))?;
    lexer.eat(".");
    if lexer.rest().is_empty() {
        Ok(definition)
    } else {
        Err(lexer.expected("the end of the definition").or_hint(FORM))
    }
}

pub(super) fn parse(text: &Text, at: Range<usize>) -> Result<Statements<'_>, Error> {
    text.check_query_length()?;
    let mut lexer = Lexer::new(text, at);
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
        let kind = self.name("a `/pattern/`, `words(…)`, `dict(…)` or `matrix(…)`")?;
        let kind = self.one_of(kind, "kind of definition", &["words", "dict", "matrix"])?.text;
        self.expect("(")?;
        if kind == "matrix" {
            return Ok(Definition { name, body: self.matrix()? });
        }
        let from_file = kind == "dict";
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
        let both = |a, b| given.contains(&a) && given.contains(&b);
        if both("loose", "iupac") || !from_file && given.contains(&"columns") {
            let fault = if both("loose", "iupac") {
                "`loose` is for prose, and `iupac` for nucleotides"
            } else {
                "only a file has `columns`"
            };
            return Err(self.text.error(name.at, fault).hint("drop the option that does not apply"));
        }
        let entries = match strings.pop_if(|_| from_file) {
            Some((path, at)) => Entries::File(path, at),
            None => Entries::Words(strings),
        };
        Ok(Definition { name, body: Body::Dictionary(entries, options) })
    }

    /// What follows `matrix(`.
    fn matrix(&mut self) -> Result<Body<'a>, Error> {
        let ((path, at), mut pseudocount) = (self.string()?, 1.0);
        if self.eat(",") && !self.rest().starts_with(')') {
            let option = self.name("an option")?;
            self.one_of(option, "option", &["pseudocount"])?;
            self.expect("=")?;
            let value = self.value()?;
            let number = value.text.parse().ok().filter(|number| (0.0..1e300).contains(number));
            pseudocount = number.ok_or_else(|| {
                self.text
                    .error(value.at, "`pseudocount` takes a number that is at least 0")
                    .hint("write `pseudocount = 0.8`")
            })?;
            self.eat(",");
        }
        self.expect(")").map(|()| Body::Matrix(path, at, pseudocount))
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
            "ignore_case" => options.matching.folding = options.matching.folding.max(Folding::Case),
            "loose" => options.matching.folding = Folding::Loose,
            "iupac" => (options.matching.folding, options.matching.anywhere) = (Folding::Iupac, true),
            "columns" => {
                self.expect("=")?;
                let (names, _) = self
                    .string()
                    .map_err(|error| error.or_hint(r#"write `columns = "term, id, weight"`"#))?;
                options.columns = Some(names.split(',').map(column_name).collect());
            }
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
                options.edits = count.text.parse().unwrap_or(usize::MAX);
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
            arguments.push(self.argument()?);
        }
        Ok(Call { name, arguments })
    }

    fn argument(&mut self) -> Result<(Token<'a>, Argument<'a>), Error> {
        if self.rest().starts_with('"') {
            let (value, at) = self.string()?;
            return Ok((Token { text: &self.text.content[at.clone()], at }, Argument::Constant(value)));
        } else if self.rest().starts_with('*') {
            return Ok((self.take(1), Argument::All));
        }
        let name = self.name("a variable")?;
        if !self.eat("=") {
            return Ok((name, Argument::Variable));
        }
        let hint =
            format!(r#"to keep the rows with one value, list `{0}` and add the atom `{0} = "…"`"#, name.text);
        Ok((
            name,
            Argument::Renames(self.name("the name of a column").map_err(|error| error.or_hint(&hint))?),
        ))
    }

    fn term(&mut self) -> Result<Term<'a>, Error> {
        if self.rest().starts_with('/') {
            return Ok(Term::Pattern(self.pattern()?));
        } else if self.eat_keyword("not") {
            let (is_filter, name) = (self.is_near(), self.name("the name of a head or of a `let`")?);
            if is_filter {
                return Err(self.text.error(name.at, "`not` takes a head or a `let`, and no filter")
                    .hint("give the rows to drop a head of their own, as in `Close(x) :- A(x), B(y), near(x, y, 1 word).`, and write `not Close(x)`"));
            }
            return Ok(Term::Not(self.call(name)?));
        } else if self.eat_keyword("before") {
            let (x, y, distance) = self.pair(Some(false))?;
            return Ok(match distance {
                Some(test) => Term::Within(x, y, test),
                None => Term::Before(x, y),
            });
        } else if self.eat_keyword("inside") {
            return self.pair(None).map(|(x, y, _)| Term::Inside(x, y));
        } else if self.is_near() {
            self.eat("near");
            if let (x, y, Some(test)) = self.pair(Some(true))? {
                return Ok(Term::Within(x, y, test));
            }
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
                let hint = if wanted {
                    "to compare with a fixed text, write `x ~ /text/`"
                } else {
                    "to compare with a fixed text, write `x !~ /text/`"
                };
                let other = self.name("a variable").map_err(|error| error.or_hint(hint))?;
                return Ok(Term::SameText(name, other, wanted));
            }
        }
        if self.eat("=") {
            let hint = r#"a label is `kind = "person"`; to compare two texts, write `x == y`"#;
            return Ok(Term::Label(name, self.string().map_err(|error| error.or_hint(hint))?.0));
        }
        Err(self.expected("`(`, `~`, `!~`, `==`, `!=` or `=`").suggest(name.text, ["not"]))
    }

    /// Whether `near(x, y, ` and a number come next. That word is not reserved, but no atom has a number.
    fn is_near(&self) -> bool {
        let mut ahead = self.clone();
        ahead.eat_keyword("near")
            && ["(", ","].into_iter().all(|symbol| ahead.eat(symbol) && ahead.name("").is_ok())
            && ahead.eat(",")
            && ahead.rest().starts_with(|first: char| first.is_ascii_digit())
    }

    /// Two variables in brackets. If the filter takes a distance, `either` says whether that holds in both orders.
    fn pair(&mut self, either: Option<bool>) -> Result<(Token<'a>, Token<'a>, Option<Test>), Error> {
        let mut parse = || {
            let mut variable = |symbol| self.expect(symbol).and_then(|()| self.name("a variable"));
            let (x, y) = (variable("(")?, variable(",")?);
            let distance =
                either.filter(|_| self.eat(",")).map(|either| self.distance(either)).transpose()?;
            self.expect(")").map(|()| (x, y, distance))
        };
        parse().map_err(|error| {
            error.or_hint(
                "write `inside(x, y)`, `before(x, y)`, `before(x, y, 10 words)` or `near(x, y, 10 words)`",
            )
        })
    }

    fn distance(&mut self, either: bool) -> Result<Test, Error> {
        const UNITS: [&str; 3] = ["letters", "words", "lines"];
        let digits = self.rest().bytes().take_while(u8::is_ascii_digit).count();
        if digits == 0 {
            return Err(self.expected("a whole number"));
        }
        // No text has so many units that the difference would show.
        let most = self.take(digits).text.parse().unwrap_or(usize::MAX).min(usize::MAX / 2);
        let name = self.name("`letters`, `words` or `lines`")?;
        let unit = match name.text.strip_suffix('s').unwrap_or(name.text) {
            "letter" => Unit::Letters,
            "word" => Unit::Words,
            "line" => Unit::Lines,
            _ => {
                return Err(self
                    .one_of(name, "unit", &UNITS)
                    .err()
                    .unwrap_or_else(|| self.expected("a unit")));
            }
        };
        Ok(Test::Within { most, unit, either })
    }
}
