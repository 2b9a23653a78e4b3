//! Resolves the names of a rule file and checks all its rules, also those that the output does not use.

use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use wspan_vset::{Limit, Limits};

use super::{
    Argument, Atom, Call, Clause, Filter, Head, Matcher, Program, Rule, Slashed, Table, Term, Test, Token,
    dependencies::Dependencies,
};
use crate::{
    Error, Texts, Warning,
    expression::{Expr, ExprId},
    fields::{Fields, Item, Reference, check_label, inner_name, is_label, typed_name},
    pattern::Pattern,
    scope::Scope,
    text::Text,
    weights::Weights,
};

impl Program {
    pub fn of_rules(
        texts: &Texts,
        weights: &mut Weights,
        limits: &Limits,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let text = &texts.query;
        let super::Statements { definitions, clauses, .. } =
            super::parser::parse(text, texts.main[0].clone())?;
        let (mut signatures, mut head_numbers) = (Vec::new(), HashMap::new());
        for clause in &clauses {
            head_numbers.entry(clause.head.name.text).or_insert_with(|| {
                signatures.push(&clause.head);
                signatures.len() - 1
            });
        }
        let mut scope = Scope::new(texts, weights, limits, warnings);
        scope.define(definitions, references(texts, &clauses)?)?;
        if let Some(head) = signatures.iter().find(|head| scope.definitions.contains_key(head.name.text)) {
            return Err(scope.fault(&head.name, "names both a head and a definition").hint("rename one"));
        }
        let new =
            |head: &&Call| Head { name: head.name.text.to_owned(), columns: Vec::new(), rules: Vec::new() };
        let (mut heads, uses): (Vec<_>, _) = (
            signatures.iter().map(new).collect(),
            Dependencies::new(signatures.iter().map(|head| head.name.clone())),
        );
        let mut checker = Checker {
            text,
            scope,
            uses,
            signatures,
            head_numbers,
            matchers: Vec::new(),
            captures: HashMap::new(),
        };
        for clause in &clauses {
            let head = checker.head_numbers[clause.head.name.text];
            heads[head].rules.push(checker.rule(head, clause)?);
        }
        let (all, outputs) = (checker.uses.order(text)?, checker.outputs(&clauses)?);
        let Checker { scope: Scope { expressions, values, .. }, matchers, uses, .. } = checker;
        let mut program = Self {
            expressions,
            values,
            matchers,
            heads,
            order: uses.needed_by(&outputs),
            output: Table::Head(outputs[0]),
        };
        program.infer_kinds(text, &all)?;
        outputs.iter().try_for_each(|&head| program.check_output(text, head))?;
        if outputs.len() > 1 {
            program.unite_heads(text, &outputs)?;
        }
        program.unfold();
        Ok(program)
    }
}

/// What the rules may insert or list. Some of the names are those of heads.
fn references(texts: &Texts, clauses: &[Clause]) -> Result<Vec<Reference>, Error> {
    let mut references = Vec::new();
    for (term, _) in clauses.iter().flat_map(|clause| &clause.terms) {
        match term {
            Term::Call(call) | Term::Not(call) => references.push(call.reference()),
            Term::Pattern(it) | Term::Matches(_, it, _)
                if texts.query.content[it.at.clone()].contains("?&") =>
            {
                for reference in Pattern::parse(texts, it.at.clone(), it.flags)?.references() {
                    references.push(reference?);
                }
            }
            _ => {}
        }
    }
    Ok(references)
}

impl Call<'_> {
    /// It as the use of a definition, whose first argument is the span.
    fn reference(&self) -> Reference {
        let item = |(token, argument): &(Token, Argument)| match argument {
            Argument::Variable => Some(Item::Named(token.at.clone(), token.at.clone())),
            Argument::Renames(old) => Some(Item::Named(token.at.clone(), old.at.clone())),
            Argument::All => Some(Item::All(token.at.clone())),
            Argument::Constant(_) => None,
        };
        Reference {
            name: self.name.at.clone(),
            items: self.arguments.iter().skip(1).filter_map(item).collect(),
        }
    }

    fn signature(&self) -> String {
        format!("{}({})", self.name.text, names(self.arguments.iter().map(|argument| &argument.0)).join(", "))
    }
}

struct Checker<'a, 'b> {
    text: &'a Text,
    scope: Scope<'b>,
    /// Each head as its first rule has it.
    signatures: Vec<&'a Call<'a>>,
    head_numbers: HashMap<&'a str, usize>,
    uses: Dependencies<'a>,
    matchers: Vec<Matcher>,
    /// The matcher of each definition that stands as an atom, by the fields that it lists. Such uses share it.
    captures: HashMap<(&'a str, Vec<usize>), usize>,
}

impl<'a, 'b> Checker<'a, 'b> {
    fn rule(&mut self, head: usize, clause: &Clause<'a>) -> Result<Rule, Error> {
        let at = clause.head.name.at.clone();
        let weight = self.scope.weight(clause.weight.as_ref())?;
        self.check_arguments(&clause.head, head)?;
        if let Some((token, _)) =
            clause.head.arguments.iter().find(|it| matches!(it.1, Argument::Constant(_)))
        {
            return Err(self
                .text
                .error(token.at.clone(), "a head has variables, and no strings")
                .hint(format!("name the column, as in `kind`, and add the atom `kind = {}`", token.text)));
        }
        let (mut atoms, mut filters) = (Vec::new(), Vec::new());
        let mut used: Vec<&Token> =
            clause.head.arguments.iter().map(|it| &it.0).filter(|it| it.text != "_").collect();
        let mut negated = Vec::new();
        for (term, at) in &clause.terms {
            let (test, variables) = match term {
                Term::Pattern(slashed) => {
                    let it = self.parse(slashed)?.translate(&mut self.scope)?;
                    let variables =
                        it.fields.names.iter().map(|name| variable(typed_name(name), at)).collect();
                    atoms.push(Atom::new(
                        self.matcher(Matcher {
                            value: None,
                            root: it.root,
                            variables: it.fields.names,
                            at: at.clone(),
                        }),
                        variables,
                        at,
                    ));
                    continue;
                }
                Term::Call(call) => {
                    atoms.push(self.atom(head, call, at)?);
                    continue;
                }
                Term::Not(call) => {
                    let atom = self.atom(head, call, at)?;
                    let variables: Vec<_> =
                        atom.variables.iter().filter(|name| !name.contains('#')).cloned().collect();
                    let place = |name: &String| {
                        call.arguments.iter().find(|it| it.0.text == name).map_or(at, |it| &it.0.at).clone()
                    };
                    negated.extend(variables.iter().map(|name| (name.clone(), place(name))));
                    filters.push(Filter { test: Test::Not(atom), variables, at: at.clone() });
                    continue;
                }
                Term::Label(..) => continue,
                Term::Matches(x, slashed, wanted) => {
                    (Test::Matches { language: self.language(slashed)?, wanted: *wanted }, vec![x])
                }
                Term::SameText(x, y, wanted) => (Test::SameText { wanted: *wanted }, vec![x, y]),
                Term::Before(x, y) => (Test::Before, vec![x, y]),
                Term::Inside(x, y) => (Test::Inside, vec![x, y]),
                Term::Within(_, _, Test::Within { either: true, .. })
                    if self.head_numbers.contains_key("near")
                        || self.scope.definitions.contains_key("near") =>
                {
                    return Err(self
                        .text
                        .error(at.clone(), "the head or definition `near` hides the filter of that name")
                        .hint("rename it"));
                }
                Term::Within(x, y, test) => (test.clone(), vec![x, y]),
            };
            filters.push(Filter { test, variables: names(variables.iter().copied()), at: at.clone() });
            used.extend(variables);
        }
        for (term, at) in &clause.terms {
            let Term::Label(name, value) = term else { continue };
            check_label(self.text, name.text, &name.at)?;
            let (value, variables) = (self.scope.values.intern(value), vec![variable(name.text, at)]);
            // The join with a label that another atom binds is a selection.
            if atoms.iter().any(|atom| atom.variables.contains(&variables[0])) {
                filters.push(Filter { test: Test::Is(value), variables, at: at.clone() });
            } else {
                let matcher = Matcher::constant(
                    &mut self.scope.expressions,
                    Some(value),
                    vec![inner_name(name.text, true)],
                    at,
                );
                atoms.push(Atom::new(self.matcher(matcher), variables, at));
            }
        }
        let bound: HashSet<&str> =
            atoms.iter().flat_map(|atom| &atom.variables).map(String::as_str).collect();
        let mut used = used
            .into_iter()
            .map(|it| (it.text, &it.at))
            .chain(negated.iter().map(|(name, at)| (name.as_str(), at)));
        if let Some((name, at)) = used.find(|variable| !bound.contains(variable.0)) {
            return Err((self.text.error(at.clone(), format!("the variable `{name}` is unbound")))
                .hint("bind it in a pattern or an atom of this rule; a filter and `not` bind nothing")
                .suggest(name, bound.iter().copied().filter(|name| !name.contains('#'))));
        }
        self.scope
            .limits
            .check(Limit::Variables, bound.len())
            .map_err(|cause| self.text.locate(at.clone(), cause))?;
        drop(bound);
        if atoms.is_empty() {
            // The join of no atoms has one row, which weighs one.
            let matcher = Matcher::constant(&mut self.scope.expressions, None, Vec::new(), &at);
            atoms.push(Atom::new(self.matcher(matcher), Vec::new(), &at));
        }
        let variables = clause.head.arguments.iter().map(|(it, _)| variable(it.text, &it.at)).collect();
        Ok(Rule { weights: vec![weight], variables, atoms, filters, at })
    }

    fn atom(&mut self, user: usize, call: &Call<'a>, at: &Range<usize>) -> Result<Atom, Error> {
        let name = &call.name;
        if self.scope.definitions.contains_key(name.text) {
            return self.capture(call, at);
        }
        let Some(&head) = self.head_numbers.get(name.text) else {
            // The rule's own head would be recursion.
            let heads = self.head_numbers.iter().filter(|entry| *entry.1 != user).map(|entry| *entry.0);
            let known = heads.chain(self.scope.definitions.keys().map(String::as_str));
            return Err((self.text.error(name.at.clone(), format!("unknown name `{}`", name.text)))
                .hint(if name.text == "near" {
                    "the filter takes a distance, as in `near(x, y, 10 words)`"
                } else {
                    "define it with a rule or a `let`"
                })
                .suggest(name.text, known.chain(["before", "inside"])));
        };
        self.check_arguments(call, head)?;
        self.uses.add(user, head, name.at.clone());
        let mut atom = Atom::new(Table::Head(head), Vec::new(), at);
        for (column, (token, argument)) in call.arguments.iter().enumerate() {
            let constant = if let Argument::Constant(value) = argument { Some(value) } else { None };
            atom.constants.extend(constant.map(|value| (column, self.scope.values.intern(value))));
            atom.variables.push(variable(constant.map_or(token.text, |_| "_"), &token.at));
        }
        Ok(atom)
    }

    /// `name(x, a, b = c)`.
    fn capture(&mut self, call: &Call<'a>, at: &Range<usize>) -> Result<Atom, Error> {
        let (name, mut fields) = (call.name.text, Fields::default());
        let has_fields =
            self.scope.definitions[name].fields.iter().any(|field| field.0 != inner_name("term", true));
        let has_fields = has_fields || self.scope.is_file(name);
        let is_term = |(token, argument): &(Token, Argument)| {
            token.text == "term" || !matches!(argument, Argument::Variable)
        };
        let Some((span, Argument::Variable)) =
            call.arguments.first().filter(|_| has_fields || call.arguments[1..].iter().all(is_term))
        else {
            return Err(self
                .scope
                .fault(&call.name, &format!("takes 1 variable, not {}", call.arguments.len()))
                .hint(format!(
                    "a definition binds one span, and then any of its variables or columns: `{name}(x)`"
                )));
        };
        if let Some((token, _)) = call.arguments.iter().find(|it| matches!(it.1, Argument::Constant(_))) {
            return Err(self.text.error(token.at.clone(), "a definition's columns are listed by name").hint(
                format!("list the column, as in `{name}(x, id)`, and add the atom `id = {}`", token.text),
            ));
        }
        let whole =
            fields.get(self.text, (&variable(span.text, &span.at), false), &span.at, self.scope.limits)?;
        let (body, listed) = self.scope.insert(&call.reference(), &mut fields)?;
        if let Some((_, (_, at))) =
            listed.iter().enumerate().find(|(index, field)| field.0.index() != index + 1)
        {
            return Err(self.twice(&Token { text: &self.text.content[at.clone()], at: at.clone() }, call));
        }
        let Expr::Insert(_, pairs) = self.scope.expressions.get(body) else {
            unreachable!("it was just inserted")
        };
        let key = (name, pairs.iter().map(|pair| pair.0.index()).collect());
        let variables = fields
            .names
            .iter()
            .map(|name| if is_label(name) { variable(typed_name(name), at) } else { name.clone() })
            .collect();
        if !self.captures.contains_key(&key) {
            let root = self.scope.expressions.add(Expr::Bind(whole, body));
            self.matcher(Matcher { value: None, root, variables: fields.names, at: call.name.at.clone() });
            self.captures.insert(key.clone(), self.matchers.len() - 1);
        }
        Ok(Atom::new(Table::Matcher(self.captures[&key]), variables, at))
    }

    fn check_arguments(&self, call: &Call, head: usize) -> Result<(), Error> {
        let (given, arity) = (call.arguments.len(), self.signatures[head].arguments.len());
        if let Some((token, _)) =
            call.arguments.iter().find(|it| matches!(it.1, Argument::All | Argument::Renames(_)))
        {
            return Err(self
                .text
                .error(token.at.clone(), "a head's columns go by position, and only a definition's by name")
                .hint("write a variable or `_` for each column"));
        } else if given != arity {
            let plural = if arity == 1 { "" } else { "s" };
            return Err(self
                .scope
                .fault(&call.name, &format!("takes {arity} variable{plural}, not {given}"))
                .hint(format!("its first rule is `{}`", self.signatures[head].signature())));
        }
        let mut seen = HashSet::new();
        let again = call
            .arguments
            .iter()
            .find(|(it, kind)| matches!(kind, Argument::Variable) && it.text != "_" && !seen.insert(it.text));
        again.map_or(Ok(()), |again| Err(self.twice(&again.0, call)))
    }

    fn twice(&self, again: &Token, call: &Call) -> Error {
        self.scope.fault(again, &format!("stands twice in `{}`", call.name.text))
            .hint("use two variables; `inside(x, y), inside(y, x)` makes their spans equal, and `x == y` their labels")
    }

    /// The heads to output, each once.
    fn outputs(&self, clauses: &[Clause]) -> Result<Vec<usize>, Error> {
        let (chosen, mut outputs) = (&self.scope.texts.rules, Vec::new());
        let last = clauses.last().filter(|_| chosen.is_empty()).map(|last| last.head.name.text);
        for name in chosen.iter().map(String::as_str).chain(last) {
            let head = self.head_numbers.get(name).copied().ok_or_else(|| {
                Error::new(format!("{} has no rule `{name}`", self.text.name))
                    .hint(format!(
                        "its heads are: {}",
                        names(self.signatures.iter().map(|head| &head.name)).join(", ")
                    ))
                    .suggest(name, self.head_numbers.keys().copied())
            })?;
            outputs.extend((!outputs.contains(&head)).then_some(head));
        }
        if outputs.is_empty() {
            return Err(Error::new(format!("{} has no rule", self.text.name))
                .hint("add one, as in `Out(x) :- name(x).`"));
        }
        Ok(outputs)
    }

    fn parse(&self, slashed: &Slashed) -> Result<Pattern<'b>, Error> {
        Pattern::parse(self.scope.texts, slashed.at.clone(), slashed.flags)
    }

    fn language(&mut self, slashed: &Slashed) -> Result<ExprId, Error> {
        let it = self.parse(slashed)?.translate(&mut self.scope)?;
        if let Some((name, at)) = it.fields.names.first().zip(it.fields.places.first()) {
            return Err((self
                .text
                .error(at.clone(), format!("a filter cannot bind the variable `{}`", typed_name(name))))
            .hint("group with `(?:…)`, and bind variables in a pattern that is an atom"));
        } else if self.scope.expressions.summary(it.root).weighted {
            return Err((self.text.error(slashed.at.clone(), "a filter cannot have weights"))
                .hint("to weigh the text too, use the pattern or the definition as an atom"));
        }
        Ok(it.root)
    }

    fn matcher(&mut self, matcher: Matcher) -> Table {
        self.matchers.push(matcher);
        Table::Matcher(self.matchers.len() - 1)
    }
}

/// Makes `_` fresh: no name has `#` in it, and no two arguments or patterns share a place.
fn variable(name: &str, at: &Range<usize>) -> String {
    if name == "_" { format!("_#{}", at.start) } else { name.to_owned() }
}

fn names<'a>(tokens: impl IntoIterator<Item = &'a Token<'a>>) -> Vec<String> {
    tokens.into_iter().map(|token| token.text.to_owned()).collect()
}
