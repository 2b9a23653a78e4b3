//! From a pattern's syntax tree to an expression, checking that no way binds a variable twice.

use std::{collections::BTreeMap, ops::Range};

use regex_syntax::{
    ast::{self, Ast, RepetitionKind, RepetitionRange},
    hir::{Class, HirKind, translate::TranslatorBuilder},
};
use wspan_vset::{Letters, Remedy, VarId};

use super::{Flags, Pattern, braces, hints, scanner::ExtraKind};
use crate::{
    Error,
    assertion::Assertion,
    expression::{Action, ClassId, Expr, ExprId},
    fields::{Fields, Reference, is_label, split, typed_name},
    rules::json_string,
    scope::Scope,
};

/// Compiling recurses into look-around.
const LOOK_LIMIT: usize = 32;

pub(crate) struct Translated {
    pub(crate) root: ExprId,
    pub(crate) fields: Fields,
    /// Whether it tells upper case from lower.
    pub(crate) cased: bool,
}

/// The fields that some way through an expression binds, and one place where it does.
type Bound = BTreeMap<VarId, Range<usize>>;

impl Pattern<'_> {
    pub(crate) fn translate(&self, scope: &mut Scope) -> Result<Translated, Error> {
        let mut translation =
            Translation { pattern: self, scope, flags: self.flags, fields: Fields::default(), cased: false };
        let (root, _) = translation.node(&self.ast)?;
        Ok(Translated { root, fields: translation.fields, cased: translation.cased })
    }
}

struct Translation<'a, 'b> {
    pattern: &'a Pattern<'a>,
    scope: &'a mut Scope<'b>,
    flags: Flags,
    fields: Fields,
    cased: bool,
}

impl Translation<'_, '_> {
    fn node(&mut self, ast: &Ast) -> Result<(ExprId, Bound), Error> {
        match ast {
            Ast::Concat(concat) => self.concat(&concat.asts),
            Ast::Alternation(alternation) => self.union(&alternation.asts),
            Ast::Repetition(repetition) => self.repetition(repetition),
            Ast::Group(group) => self.group(group),
            _ => Ok((self.leaf(ast)?, Bound::new())),
        }
    }

    fn concat(&mut self, asts: &[Ast]) -> Result<(ExprId, Bound), Error> {
        let (mut parts, mut bound) = (Vec::with_capacity(asts.len()), Bound::new());
        for ast in asts {
            let (part, more) = self.node(ast)?;
            parts.push(part);
            self.bind(&mut bound, more)?;
        }
        Ok((self.scope.expressions.add(Expr::Concat(parts)), bound))
    }

    fn union(&mut self, asts: &[Ast]) -> Result<(ExprId, Bound), Error> {
        let (mut branches, mut bound) = (Vec::with_capacity(asts.len()), Bound::new());
        for ast in asts {
            let (branch, more) = self.node(ast)?;
            branches.push(branch);
            bound.extend(more);
        }
        Ok((self.scope.expressions.add(Expr::Union(branches)), bound))
    }

    fn repetition(&mut self, repetition: &ast::Repetition) -> Result<(ExprId, Bound), Error> {
        let (body, bound) = self.node(&repetition.ast)?;
        if let Some(extra) = self.pattern.rewritten.extra_at(repetition.op.span.start.offset) {
            return Ok((self.fuzzy(body, &bound, self.pattern.argument(extra))?, bound));
        }
        let (min, max) = match repetition.op.kind {
            RepetitionKind::ZeroOrOne => (0, Some(1)),
            RepetitionKind::ZeroOrMore => (0, None),
            RepetitionKind::OneOrMore => (1, None),
            RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
            RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, None),
            RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, Some(max)),
        };
        if max == Some(0) {
            return Ok((self.scope.expressions.step(Action::EPSILON), Bound::new()));
        } else if !repetition.greedy && Some(min) != max {
            let message = "a lazy repetition matches what a greedy one does, since all matches are found";
            self.scope.warn(self.pattern.place(&repetition.op.span).start, message, Remedy::KeepShortest);
        }
        Ok((self.scope.expressions.add(Expr::Repeat { body, min, max }), bound))
    }

    #[inline(never)]
    fn fuzzy(&mut self, body: ExprId, bound: &Bound, at: Range<usize>) -> Result<ExprId, Error> {
        let (text, expressions) = (self.pattern.text, &mut self.scope.expressions);
        let fuzz = braces::parse(text, at.clone(), self.scope.weights)?;
        if let Some((field, at)) =
            bound.iter().find(|(field, _)| !is_label(&self.fields.names[field.index()]))
        {
            return Err(text
                .error(
                    at.clone(),
                    format!("fuzzy braces cannot hold the variable `{}`", self.fields.names[field.index()]),
                )
                .hint("put the braces inside the variable, as in `(?<x>(?:…){e<=1})`"));
        } else if expressions.summary(body).fuzzy {
            return Err(text
                .error(at, "what these braces follow is fuzzy already")
                .hint("keep one pair of braces, or the option `edits`"));
        }
        if let Expr::Insert(definition, listed) = expressions.get(body)
            && let Expr::Dictionary(index, _) = *expressions.get(*definition)
        {
            let listed = listed.clone();
            let definition = expressions.add(Expr::Dictionary(index, Some(fuzz)));
            return Ok(expressions.add(Expr::Insert(definition, listed)));
        } else if expressions.summary(body).asserts {
            return Err(text.error(at, "fuzzy braces cannot hold an assertion, look-around, or a dictionary with its word boundaries")
    .hint(r"put the assertion outside, as in `\b(?:…){e<=1}\b`, and the braces right after a dictionary's `(?&name)`"));
        }
        Ok(expressions.add(Expr::Fuzzy(body, fuzz)))
    }

    fn group(&mut self, group: &ast::Group) -> Result<(ExprId, Bound), Error> {
        let extra = self.pattern.rewritten.extra_at(group.span.start.offset);
        let name = match (extra.map(|extra| (extra.kind, self.pattern.argument(extra))), &group.kind) {
            (Some((ExtraKind::Weight, at)), _) => return Ok((self.weight(at)?, Bound::new())),
            (Some((ExtraKind::Reference, at)), _) => return self.reference(at),
            (Some((ExtraKind::Label, at)), _) => return self.label(at),
            (Some((ExtraKind::Look, at)), _) => return Ok((self.look(at, &group.ast)?, Bound::new())),
            (Some((_, at)), _) => Some(at),
            // Should the scanner ever take a variable for part of a class, it is not lost.
            (None, ast::GroupKind::CaptureName { name, .. }) => Some(self.pattern.place(&name.span)),
            (None, _) => None,
        };
        let variable = name.map(|at| self.field(&at, false).map(|variable| (variable, at))).transpose()?;
        let outer = self.flags;
        group.flags().inspect(|change| self.flags.apply(change));
        let (body, inner) = self.node(&group.ast)?;
        self.flags = outer;
        let Some((variable, at)) = variable else { return Ok((body, inner)) };
        let mut bound = Bound::from([(variable, at)]);
        self.bind(&mut bound, inner)?;
        Ok((self.scope.expressions.add(Expr::Bind(variable, body)), bound))
    }

    /// `at` is where `?=` or its like stands.
    #[inline(never)]
    fn look(&mut self, at: Range<usize>, ast: &Ast) -> Result<ExprId, Error> {
        let (text, outer) = (self.pattern.text, self.flags);
        let (body, bound) = self.node(ast)?;
        self.flags = outer;
        let summary = self.scope.expressions.summary(body);
        if let Some((field, at)) = bound.first_key_value() {
            let message =
                format!("look-around cannot bind `{}`", typed_name(&self.fields.names[field.index()]));
            return Err(text.error(at.clone(), message).hint(
                "to bind the context, match it: `a(?<x>b)` in place of `a(?=(?<x>b))`. Matches may overlap",
            ));
        } else if summary.weighted {
            return Err(text
                .error(at, "look-around cannot have weights")
                .hint("to weigh the context, match it, and put a variable around the part that you want"));
        } else if summary.looks >= LOOK_LIMIT {
            return Err(
                text.error(at, format!("look-around nests deeper than the limit of {LOOK_LIMIT} levels"))
            );
        }
        let form = &text.content[at];
        Ok(self.scope.expressions.add(Expr::Look {
            body,
            behind: form.contains('<'),
            negated: form.contains('!'),
        }))
    }

    fn field(&mut self, at: &Range<usize>, label: bool) -> Result<VarId, Error> {
        self.fields.get(
            self.pattern.text,
            (&self.pattern.text.content[at.clone()], label),
            at,
            self.scope.limits,
        )
    }

    #[inline(never)]
    fn label(&mut self, at: Range<usize>) -> Result<(ExprId, Bound), Error> {
        let (name, value) = split(self.pattern.text, at.clone(), '=');
        let (label, value) = (self.field(&name, true)?, json_string(self.pattern.text, value.unwrap_or(at))?);
        Ok((
            self.scope.expressions.add(Expr::Label(label, self.scope.values.intern(&value))),
            Bound::from([(label, name)]),
        ))
    }

    fn weight(&mut self, at: Range<usize>) -> Result<ExprId, Error> {
        let text = self.pattern.text;
        if text.content[at.clone()].starts_with('"') {
            crate::fields::check_label(text, "w", &at)?;
        }
        let weight =
            self.scope.weights.read(&text.content[at.clone()]).map_err(|cause| text.locate(at, cause))?;
        Ok(self.scope.expressions.step(Action::Weigh(weight)))
    }

    #[inline(never)]
    fn reference(&mut self, at: Range<usize>) -> Result<(ExprId, Bound), Error> {
        let reference = Reference::parse(self.pattern.text, at)?;
        let ((root, fields), mut bound) = (self.scope.insert(&reference, &mut self.fields)?, Bound::new());
        let name = &self.pattern.text.content[reference.name.clone()];
        if self.scope.definitions[name].cased {
            self.cased = true;
            if self.flags.ignore_case {
                let message = format!(
                    "ignoring case here has no effect on `{name}`, which keeps its own flags and options"
                );
                self.scope.warn(reference.name.start, &message, Remedy::IgnoreCase);
            }
        }
        self.bind(&mut bound, fields).map(|()| (root, bound))
    }

    // Not inlined, so that the frames of the recursion stay small.
    #[inline(never)]
    fn leaf(&mut self, ast: &Ast) -> Result<ExprId, Error> {
        let Flags { ignore_case, multi_line, crlf, unicode, .. } = self.flags;
        let action = match ast {
            Ast::Empty(_) => Action::EPSILON,
            Ast::Flags(change) => {
                self.flags.apply(&change.flags);
                Action::EPSILON
            }
            Ast::Assertion(it) => Action::Assert(Assertion::new(&it.kind, multi_line, crlf, unicode)),
            Ast::Literal(it) if unicode && !ignore_case => {
                Action::Read(self.scope.expressions.classes.id(it.c.into()))
            }
            _ => Action::Read(self.class(ast)?),
        };
        if let (Action::Read(class), false) = (action, self.cased) {
            let letters = self.scope.expressions.classes.letters(class);
            let own = if let Ast::Literal(it) = ast { Some(it.c) } else { None };
            let has_one_case = |letter: char| {
                letter
                    .to_uppercase()
                    .chain(letter.to_lowercase())
                    .any(|other| letters.contains(other) != letters.contains(letter))
            };
            self.cased = !ignore_case && own.map_or_else(|| ('a'..='z').any(has_one_case), has_one_case);
        }
        Ok(self.scope.expressions.step(action))
    }

    fn class(&mut self, ast: &Ast) -> Result<ClassId, Error> {
        let spelling = &self.pattern.rewritten.pattern[ast.span().start.offset..ast.span().end.offset];
        let key = (spelling.to_owned(), self.flags);
        if let Some(&class) = self.scope.classes.get(&key) {
            return Ok(class);
        }
        let hir = TranslatorBuilder::new()
            .case_insensitive(self.flags.ignore_case)
            .dot_matches_new_line(self.flags.dot_all)
            .crlf(self.flags.crlf)
            .unicode(self.flags.unicode)
            .build()
            .translate(&self.pattern.rewritten.pattern, ast)
            .map_err(|it| {
                self.pattern.error(it.span(), it.kind().to_string()).hint(hints::for_class(it.kind()))
            })?;
        let letters = match hir.kind() {
            HirKind::Literal(letter) => String::from_utf8_lossy(&letter.0).chars().collect(),
            HirKind::Class(Class::Unicode(it)) => {
                Letters::from_ranges(it.iter().map(|it| (it.start(), it.end())))
            }
            HirKind::Class(Class::Bytes(ascii)) => {
                Letters::from_ranges(ascii.iter().map(|it| (it.start().into(), it.end().into())))
            }
            _ => unreachable!("a letter or a class translates to a letter or a class"),
        };
        let class = self.scope.expressions.classes.id(letters);
        self.scope.classes.insert(key, class);
        Ok(class)
    }

    /// Adds fields that the same way binds, which must be others.
    fn bind(
        &self,
        bound: &mut Bound,
        more: impl IntoIterator<Item = (VarId, Range<usize>)>,
    ) -> Result<(), Error> {
        for (field, at) in more {
            if bound.insert(field, at.clone()).is_some() {
                let name = &self.fields.names[field.index()];
                let what = if is_label(name) { "label" } else { "variable" };
                return Err(self
                    .pattern
                    .text
                    .error(at, format!("the {what} `{}` is bound twice", typed_name(name)))
                    .hint("rename one; to compare two texts, use `x == y` in a rule file"));
            }
        }
        Ok(())
    }
}
