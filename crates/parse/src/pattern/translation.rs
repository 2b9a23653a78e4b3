//! From a pattern's syntax tree to an expression, checking that each way binds each variable once.

use std::{collections::BTreeMap, ops::Range};

use hashbrown::HashMap;
use regex_syntax::{
    ast::{self, Ast, RepetitionKind, RepetitionRange},
    hir::{Class, HirKind, translate::TranslatorBuilder},
};
use wspan_vset::{Letters, Limit, Limits, VarId};

use super::{Flags, Pattern, hints, scanner::ExtraKind};
use crate::{
    Error,
    assertion::Assertion,
    expression::Action,
    expression::{ClassId, Expr, ExprId, Expressions},
    weights::Weights,
};

/// What the patterns of one query share.
pub(crate) struct Scope<'a> {
    pub(crate) expressions: Expressions,
    pub(crate) weights: &'a mut Weights,
    pub(crate) limits: &'a Limits,
    /// What each `(?&name)` inserts.
    pub(crate) definitions: HashMap<String, ExprId>,
    /// Classes by their spelling, since a Unicode class is slow to translate.
    classes: HashMap<(String, Flags), ClassId>,
}

impl<'a> Scope<'a> {
    pub(crate) fn new(weights: &'a mut Weights, limits: &'a Limits) -> Self {
        let (definitions, classes) = (HashMap::new(), HashMap::new());
        Self { expressions: Expressions::default(), weights, limits, definitions, classes }
    }
}

pub(crate) struct Translated {
    pub(crate) root: ExprId,
    /// In order of first appearance.
    pub(crate) variables: Vec<String>,
    /// Where each variable first appears.
    pub(crate) places: Vec<Range<usize>>,
}

/// The variables that each way through an expression binds, and one place where it does.
type Bound = BTreeMap<VarId, Range<usize>>;

impl Pattern<'_> {
    pub(crate) fn translate(&self, scope: &mut Scope) -> Result<Translated, Error> {
        let mut translation = Translation {
            pattern: self,
            scope,
            flags: self.flags,
            variables: Vec::new(),
            places: Vec::new(),
        };
        let (root, bound) = translation.node(&self.ast)?;
        if let Some(index) =
            (0..translation.places.len()).find(|&index| !bound.contains_key(&VarId::new(index)))
        {
            return Err(translation.misbound(&translation.places[index], "is never bound", "drop the `{0}`"));
        }
        Ok(Translated { root, variables: translation.variables, places: translation.places })
    }
}

struct Translation<'a, 'b> {
    pattern: &'a Pattern<'a>,
    scope: &'a mut Scope<'b>,
    flags: Flags,
    variables: Vec<String>,
    places: Vec<Range<usize>>,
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
            for (variable, at) in more {
                if bound.insert(variable, at.clone()).is_some() {
                    return Err(self.bound_twice(&at));
                }
            }
        }
        Ok((self.scope.expressions.add(Expr::Concat(parts)), bound))
    }

    fn union(&mut self, asts: &[Ast]) -> Result<(ExprId, Bound), Error> {
        let (mut branches, mut first) = (Vec::with_capacity(asts.len()), None::<Bound>);
        for ast in asts {
            let (branch, bound) = self.node(ast)?;
            branches.push(branch);
            let first = first.get_or_insert_with(|| bound.clone());
            let lone =
                |(variable, _): &(&VarId, _)| first.contains_key(variable) != bound.contains_key(variable);
            if let Some((_, at)) = first.iter().chain(&bound).find(lone) {
                let hint =
                    "bind it in each branch, if need be to the empty text, or put the `|` inside a group";
                return Err(self.misbound(at, "is not bound in every branch of the `|`", hint));
            }
        }
        Ok((self.scope.expressions.add(Expr::Union(branches)), first.unwrap_or_default()))
    }

    fn repetition(&mut self, repetition: &ast::Repetition) -> Result<(ExprId, Bound), Error> {
        let (body, mut bound) = self.node(&repetition.ast)?;
        let (min, max) = match repetition.op.kind {
            RepetitionKind::ZeroOrOne => (0, Some(1)),
            RepetitionKind::ZeroOrMore => (0, None),
            RepetitionKind::OneOrMore => (1, None),
            RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
            RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, None),
            RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, Some(max)),
        };
        match (bound.values().next(), min, max) {
            (None, ..) | (_, 1, Some(1)) => {}
            (_, _, Some(0)) => bound.clear(),
            (Some(at), _, Some(1)) => {
                let hint =
                    "move the `?` inside the variable, as in `(?<x>(?:…)?)`, so that it binds the empty text";
                return Err(self.misbound(at, "is optional, so a match may leave it unbound", hint));
            }
            (Some(at), ..) => {
                let hint = "move the repetition inside the variable, as in `(?<x>(?:…)+)`, or drop it: all matches are found";
                return Err(self.misbound(at, "is repeated, so a match may not bind it exactly once", hint));
            }
        }
        Ok((self.scope.expressions.add(Expr::Repeat { body, min, max }), bound))
    }

    fn group(&mut self, group: &ast::Group) -> Result<(ExprId, Bound), Error> {
        let extra = self.pattern.rewritten.extra_at(group.span.start.offset);
        let variable = match extra.map(|extra| (extra.kind, self.pattern.argument(extra))) {
            Some((ExtraKind::Weight, at)) => return Ok((self.weight(at)?, Bound::new())),
            Some((ExtraKind::Reference, at)) => return Ok((self.reference(at)?, Bound::new())),
            Some((ExtraKind::Variable, at)) => Some((self.variable(&at)?, at)),
            None => None,
        };
        let outer = self.flags;
        group.flags().inspect(|change| self.flags.apply(change));
        let (body, mut bound) = self.node(&group.ast)?;
        self.flags = outer;
        let Some((variable, at)) = variable else { return Ok((body, bound)) };
        match bound.insert(variable, at) {
            Some(inner) => Err(self.bound_twice(&inner)),
            None => Ok((self.scope.expressions.add(Expr::Bind(variable, body)), bound)),
        }
    }

    fn variable(&mut self, at: &Range<usize>) -> Result<VarId, Error> {
        let name = &self.pattern.text.content[at.clone()];
        let index = self.variables.iter().position(|known| known == name).unwrap_or(self.variables.len());
        if index == self.variables.len() {
            let within = self.scope.limits.check(Limit::Variables, index + 1);
            within.map_err(|cause| self.pattern.text.locate(at.clone(), cause))?;
            self.variables.push(name.to_owned());
            self.places.push(at.clone());
        }
        Ok(VarId::new(index))
    }

    fn weight(&mut self, at: Range<usize>) -> Result<ExprId, Error> {
        let text = self.pattern.text;
        let weight =
            self.scope.weights.read(&text.content[at.clone()]).map_err(|cause| text.locate(at, cause))?;
        Ok(self.scope.expressions.step(Action::Weigh(weight)))
    }

    fn reference(&self, at: Range<usize>) -> Result<ExprId, Error> {
        let name = &self.pattern.text.content[at.clone()];
        let known = self.scope.definitions.keys().map(String::as_str);
        let found = self.scope.definitions.get(name).copied();
        found.ok_or_else(|| super::unknown_definition(self.pattern.text, at, known))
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
                Action::Read(self.scope.expressions.class(it.c.into()))
            }
            _ => Action::Read(self.class(ast)?),
        };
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
        let class = self.scope.expressions.class(letters);
        self.scope.classes.insert(key, class);
        Ok(class)
    }

    fn bound_twice(&self, at: &Range<usize>) -> Error {
        self.misbound(at, "is bound twice", "rename one; to compare two texts, use `x == y` in a rule file")
    }

    #[cold]
    fn misbound(&self, at: &Range<usize>, fault: &str, hint: &str) -> Error {
        let text = self.pattern.text;
        text.error(at.clone(), format!("the variable `{}` {fault}", &text.content[at.clone()])).hint(hint)
    }
}
