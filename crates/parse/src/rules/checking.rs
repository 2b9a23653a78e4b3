//! Resolves the names of a rule file and checks all its statements, also those that the output does not use.

use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use regex_syntax::ast::AssertionKind;
use wspan_vset::{Limit, Limits, VarId};

use super::{
    Atom, Body, Call, Clause, Definition, Entries, Filter, Head, Matcher, Options, Program, Rule, Slashed,
    Table, Term, Test, Token, dependencies::Dependencies, program::outer_scope,
};
use crate::{
    Error, Texts, Warning,
    assertion::Assertion,
    dictionary::{self, Dictionary, Entry, Origin},
    expression::Action,
    expression::{Expr, ExprId},
    pattern::{Pattern, Scope},
    text::Text,
    weights::{WeightId, Weights},
};

impl Program {
    pub fn of_rules(
        source: &Texts,
        weights: &mut Weights,
        limits: &Limits,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let statements = super::parse(&source.query)?;
        let (mut signatures, mut head_numbers) = (Vec::new(), HashMap::new());
        for clause in &statements.clauses {
            head_numbers.entry(clause.head.name.text).or_insert_with(|| {
                signatures.push(&clause.head);
                signatures.len() - 1
            });
        }
        let mut checker = Checker {
            source,
            text: &source.query,
            scope: outer_scope(source, weights, limits, warnings)?,
            warnings,
            uses: Dependencies::new(signatures.iter().map(|head| head.name.clone())),
            signatures,
            head_numbers,
            matchers: Vec::new(),
            captures: HashMap::new(),
        };
        checker.define(&statements.definitions)?;
        let mut heads: Vec<_> = checker
            .signatures
            .iter()
            .map(|head| Head { name: head.name.text.to_owned(), rules: Vec::new() })
            .collect();
        for clause in &statements.clauses {
            let head = checker.head_numbers[clause.head.name.text];
            heads[head].rules.push(checker.rule(head, clause)?);
        }
        checker.uses.order(checker.text)?;
        let output = checker.output(&statements.clauses)?;
        let (order, output) = (checker.uses.needed_by(output), Table::Head(output));
        let mut program =
            Self { expressions: checker.scope.expressions, matchers: checker.matchers, heads, order, output };
        program.unfold();
        Ok(program)
    }
}

struct Checker<'a, 'b> {
    source: &'a Texts,
    text: &'a Text,
    scope: Scope<'b>,
    warnings: &'a mut Vec<Warning>,
    /// Each head as its first rule has it.
    signatures: Vec<&'a Call<'a>>,
    head_numbers: HashMap<&'a str, usize>,
    uses: Dependencies<'a>,
    matchers: Vec<Matcher>,
    /// The matcher of each definition that stands as an atom, which all its uses share.
    captures: HashMap<&'a str, usize>,
}

impl<'a> Checker<'a, '_> {
    fn define(&mut self, definitions: &[Definition<'a>]) -> Result<(), Error> {
        let mut numbers = HashMap::new();
        for (number, Definition { name, .. }) in definitions.iter().enumerate() {
            if self.scope.definitions.contains_key(name.text) {
                return Err(self
                    .fault(name, "is both defined here and supplied as a dictionary")
                    .hint("rename one"));
            } else if numbers.insert(name.text, number).is_some() {
                return Err(self.fault(name, "is defined twice").hint("rename one, or join them with `|`"));
            }
        }
        let is_defined = |name| numbers.contains_key(name) || self.scope.definitions.contains_key(name);
        if let Some(head) = self.signatures.iter().find(|head| is_defined(head.name.text)) {
            return Err(self.fault(&head.name, "names both a head and a definition").hint("rename one"));
        }
        let mut uses = Dependencies::new(definitions.iter().map(|definition| definition.name.clone()));
        for (user, definition) in definitions.iter().enumerate() {
            let Body::Pattern(slashed) = &definition.body else { continue };
            for at in self.parse(slashed)?.references() {
                let name = &self.text.content[at.clone()];
                match numbers.get(name) {
                    Some(&used) => uses.add(user, used, at),
                    None if self.scope.definitions.contains_key(name) => {}
                    None => {
                        let known =
                            numbers.keys().copied().chain(self.scope.definitions.keys().map(String::as_str));
                        return Err(crate::pattern::unknown_definition(self.text, at, known));
                    }
                }
            }
        }
        for Definition { name, body } in uses.order(self.text)?.into_iter().map(|number| &definitions[number])
        {
            let root = match body {
                Body::Pattern(slashed) => self.without_variables(slashed, "a `let`")?,
                Body::Dictionary(entries, options) => self.dictionary(name, entries, options)?,
            };
            self.scope.definitions.insert(name.text.to_owned(), root);
        }
        Ok(())
    }

    fn dictionary(&mut self, name: &Token, entries: &Entries, options: &Options) -> Result<ExprId, Error> {
        let edit_weight = self.weight(options.edit_weight.as_ref())?;
        let entries = match entries {
            Entries::Words(words) => {
                words.iter().map(|word| Entry { term: word.clone(), weight: WeightId::ONE }).collect()
            }
            Entries::File(path, at) => {
                let missing = || self.text.error(at.clone(), "the stored query lacks this dictionary");
                dictionary::read(
                    self.source.files.get(path).ok_or_else(missing)?,
                    self.scope.weights,
                    self.scope.limits,
                    self.warnings,
                )?
            }
        };
        let origin = Origin::Definition(name.at.clone());
        let dictionary = Dictionary { entries, matching: options.matching, edit_weight, origin };
        Ok(self.scope.expressions.add(Expr::Dictionary(Some(Box::new(dictionary)))))
    }

    fn rule(&mut self, head: usize, clause: &Clause<'a>) -> Result<Rule, Error> {
        let at = clause.head.name.at.clone();
        let weight = self.weight(clause.weight.as_ref())?;
        self.check_arguments(&clause.head, self.signatures[head].arguments.len())?;
        let (mut atoms, mut filters) = (Vec::new(), Vec::new());
        let mut used: Vec<&Token> = clause.head.arguments.iter().collect();
        for (term, at) in &clause.terms {
            let (test, variables) = match term {
                Term::Pattern(slashed) => {
                    let it = self.parse(slashed)?.translate(&mut self.scope)?;
                    let table = Table::Matcher(self.matcher(it.root, it.variables.clone(), at));
                    let variables = it.variables.iter().map(|name| variable(name, at)).collect();
                    atoms.push(Atom { table, variables });
                    continue;
                }
                Term::Call(call) => {
                    atoms.push(self.atom(head, call)?);
                    continue;
                }
                Term::Not(call) => (
                    Test::Not(self.atom(head, call)?),
                    call.arguments.iter().filter(|it| it.text != "_").collect(),
                ),
                Term::Matches(x, slashed, wanted) => {
                    (Test::Matches { language: self.language(slashed)?, wanted: *wanted }, vec![x])
                }
                Term::SameText(x, y, wanted) => (Test::SameText { wanted: *wanted }, vec![x, y]),
                Term::Before(x, y) => (Test::Before, vec![x, y]),
                Term::Inside(x, y) => (Test::Inside, vec![x, y]),
            };
            filters.push(Filter { test, variables: names(variables.iter().copied()), at: at.clone() });
            used.extend(variables);
        }
        let bound: HashSet<&str> =
            atoms.iter().flat_map(|atom| &atom.variables).map(String::as_str).collect();
        if let Some(unbound) = used.into_iter().find(|variable| !bound.contains(variable.text)) {
            return Err((self
                .text
                .error(unbound.at.clone(), format!("the variable `{}` is unbound", unbound.text)))
            .hint("bind it in a pattern or an atom of this rule; a filter and `not` bind nothing")
            .suggest(unbound.text, bound.iter().copied().filter(|name| !name.contains('#'))));
        }
        let within = self.scope.limits.check(Limit::Variables, bound.len());
        within.map_err(|cause| self.text.locate(at.clone(), cause))?;
        drop(bound);
        if atoms.is_empty() {
            // The join of no atoms has one row, which weighs one, and so has `\A`.
            let start = Action::Assert(Assertion::new(&AssertionKind::StartText, true, true, true));
            let root = self.scope.expressions.step(start);
            atoms.push(Atom {
                table: Table::Matcher(self.matcher(root, Vec::new(), &at)),
                variables: Vec::new(),
            });
        }
        Ok(Rule { weights: vec![weight], variables: names(&clause.head.arguments), atoms, filters, at })
    }

    fn atom(&mut self, user: usize, call: &Call<'a>) -> Result<Atom, Error> {
        let name = &call.name;
        let table = if let Some(&head) = self.head_numbers.get(name.text) {
            self.check_arguments(call, self.signatures[head].arguments.len())?;
            self.uses.add(user, head, name.at.clone());
            Table::Head(head)
        } else if let Some(&body) = self.scope.definitions.get(name.text) {
            self.check_arguments(call, 1)?;
            if !self.captures.contains_key(name.text) {
                let root = self.scope.expressions.add(Expr::Bind(VarId::new(0), body));
                let matcher = self.matcher(root, names(&call.arguments), &name.at);
                self.captures.insert(name.text, matcher);
            }
            Table::Matcher(self.captures[name.text])
        } else {
            // The rule's own head would be recursion.
            let heads = self.head_numbers.iter().filter(|entry| *entry.1 != user).map(|entry| *entry.0);
            let known = heads.chain(self.scope.definitions.keys().map(String::as_str));
            return Err((self.text.error(name.at.clone(), format!("unknown name `{}`", name.text)))
                .hint("define it with a rule or a `let`")
                .suggest(name.text, known.chain(["before", "inside"])));
        };
        Ok(Atom { table, variables: call.arguments.iter().map(|it| variable(it.text, &it.at)).collect() })
    }

    fn check_arguments(&self, call: &Call, arity: usize) -> Result<(), Error> {
        let given = call.arguments.len();
        if given != arity {
            let plural = if arity == 1 { "" } else { "s" };
            let hint = match self.head_numbers.get(call.name.text).map(|&head| self.signatures[head]) {
                Some(first) => {
                    format!("its first rule is `{}({})`", first.name.text, names(&first.arguments).join(", "))
                }
                None => format!("a definition binds one span: `{}(x)`", call.name.text),
            };
            return Err(self
                .fault(&call.name, &format!("takes {arity} variable{plural}, not {given}"))
                .hint(hint));
        }
        let mut seen = HashSet::new();
        match call.arguments.iter().find(|it| it.text != "_" && !seen.insert(it.text)) {
            Some(again) => Err((self.fault(again, &format!("stands twice in `{}`", call.name.text)))
                .hint("use two variables; `inside(x, y), inside(y, x)` makes their spans equal")),
            None => Ok(()),
        }
    }

    fn output(&self, clauses: &[Clause]) -> Result<usize, Error> {
        let Some(name) = self.source.rule.as_deref().or(clauses.last().map(|last| last.head.name.text))
        else {
            return Err(Error::new(format!("{} has no rule", self.text.name))
                .hint("add one, as in `Out(x) :- name(x).`"));
        };
        self.head_numbers.get(name).copied().ok_or_else(|| {
            Error::new(format!("{} has no rule `{name}`", self.text.name))
                .hint(format!(
                    "its heads are: {}",
                    names(self.signatures.iter().map(|head| &head.name)).join(", ")
                ))
                .suggest(name, self.head_numbers.keys().copied())
        })
    }

    fn parse(&self, slashed: &Slashed) -> Result<Pattern<'a>, Error> {
        Pattern::parse(self.text, slashed.at.clone(), slashed.flags)
    }

    fn without_variables(&mut self, slashed: &Slashed, what: &str) -> Result<ExprId, Error> {
        let translated = self.parse(slashed)?.translate(&mut self.scope)?;
        match translated.variables.first().zip(translated.places.first()) {
            Some((name, at)) => {
                Err((self.text.error(at.clone(), format!("{what} cannot bind the variable `{name}`")))
                    .hint("group with `(?:…)`, and bind variables in a pattern that is an atom"))
            }
            None => Ok(translated.root),
        }
    }

    fn language(&mut self, slashed: &Slashed) -> Result<ExprId, Error> {
        let root = self.without_variables(slashed, "a filter")?;
        if self.scope.expressions.summary(root).weighted {
            return Err((self.text.error(slashed.at.clone(), "a filter cannot have weights"))
                .hint("to weigh the text too, use the pattern or the definition as an atom"));
        }
        Ok(root)
    }

    fn matcher(&mut self, root: ExprId, variables: Vec<String>, at: &Range<usize>) -> usize {
        self.matchers.push(Matcher { root, variables, at: at.clone() });
        self.matchers.len() - 1
    }

    fn weight(&mut self, weight: Option<&Token>) -> Result<WeightId, Error> {
        let Some(weight) = weight else { return Ok(WeightId::ONE) };
        self.scope.weights.read(weight.text).map_err(|cause| self.text.locate(weight.at.clone(), cause))
    }

    fn fault(&self, name: &Token, fault: &str) -> Error {
        self.text.error(name.at.clone(), format!("`{}` {fault}", name.text))
    }
}

/// Makes `_` fresh: no name has `#` in it, and no two arguments or patterns share a place.
fn variable(name: &str, at: &Range<usize>) -> String {
    if name == "_" { format!("_#{}", at.start) } else { name.to_owned() }
}

fn names<'a>(tokens: impl IntoIterator<Item = &'a Token<'a>>) -> Vec<String> {
    tokens.into_iter().map(|token| token.text.to_owned()).collect()
}
