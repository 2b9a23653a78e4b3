//! Thompson's construction, top down and with one path for each derivation.
//!
//! A repetition whose body binds something is `N* | E* B E*`: N is the body's ways that bind nothing, B its other ways,
//! and E the body without its fields. The second branch runs on two *rails*, and B leads from the first to the second.

use wspan_parse::{
    Error,
    expression::{Action, Expr, ExprId},
};
use wspan_vset::{Limit, Marker, Note, VarId};

use super::{Compiler, Nfa};

/// Which ways through an expression are wanted.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ways {
    All,
    Binding,
    NotBinding,
}

/// For each field of the pattern that an expression stands in, the automaton's variable, if it has one.
pub(super) type Scope = Vec<Option<VarId>>;

/// In place of the number of a scope: no field has a variable.
const ERASED: usize = 0;

/// An expression that is still to be built between two states. It may add no transition into the first or out of the
/// second, which lets the branches of a union share both.
#[derive(Clone, Copy)]
struct Task {
    from: u32,
    expr: ExprId,
    to: u32,
    scope: usize,
    ways: Ways,
}

struct Expansion<'a, 'b> {
    compiler: &'a mut Compiler<'b>,
    nfa: Nfa,
    tasks: Vec<Task>,
    scopes: Vec<Scope>,
    lexicons: bool,
}

impl Compiler<'_> {
    /// With `lexicons`, a dictionary may be consulted in place of having states.
    pub(super) fn expand(
        &mut self,
        expr: ExprId,
        scope: Scope,
        ways: Ways,
        lexicons: bool,
    ) -> Result<Nfa, Error> {
        let (limits, tasks) =
            (self.limits, vec![Task { from: Nfa::START, expr, to: Nfa::END, scope: 1, ways }]);
        let mut expansion =
            Expansion { compiler: self, nfa: Nfa::new(), tasks, scopes: vec![Vec::new(), scope], lexicons };
        // A task need not add a transition, so they count too.
        let mut done = 0;
        while let Some(task) = expansion.tasks.pop() {
            expansion.build(task)?;
            done += 1;
            expansion.nfa.check(limits)?;
            limits.check(Limit::Transitions, done / 4 + expansion.tasks.len())?;
        }
        Ok(expansion.nfa)
    }
}

impl Expansion<'_, '_> {
    fn variable(&self, scope: usize, field: VarId) -> Option<VarId> {
        self.scopes[scope].get(field.index()).copied().flatten()
    }

    fn binds(&self, expr: ExprId, scope: usize) -> bool {
        self.compiler
            .expressions
            .summary(expr)
            .fields
            .iter()
            .any(|&field| self.variable(scope, field).is_some())
    }

    fn build(&mut self, task: Task) -> Result<(), Error> {
        let task = match self.binds(task.expr, task.scope) {
            true => task,
            false if task.ways == Ways::Binding => return Ok(()),
            false => Task { scope: ERASED, ways: Ways::All, ..task },
        };
        let (Task { from, expr, to, scope, ways }, expressions) = (task, self.compiler.expressions);
        match *expressions.get(expr) {
            Expr::Step(action) => self.nfa.add(from, action, to),
            Expr::Look { .. } => self.nfa.add(from, Action::Look(expr), to),
            Expr::Union(ref branches) => {
                self.tasks.extend(branches.iter().rev().map(|&expr| Task { expr, ..task }))
            }
            Expr::Concat(ref parts) => self.concat(task, parts),
            Expr::Bind(field, body) => match self.variable(scope, field) {
                None => self.tasks.push(Task { expr: body, ..task }),
                Some(_) if ways == Ways::NotBinding => {}
                Some(variable) => {
                    let (opened, read) = (self.nfa.add_state(), self.nfa.add_state());
                    self.nfa.add(from, Action::Mark(Marker::Open(variable)), opened);
                    self.tasks.push(Task { from: opened, expr: body, to: read, scope, ways: Ways::All });
                    self.nfa.add(read, Action::Mark(Marker::Close(variable)), to);
                }
            },
            Expr::Label(field, value) => match self.variable(scope, field) {
                None => self.nfa.add(from, Action::EPSILON, to),
                Some(_) if ways == Ways::NotBinding => {}
                Some(label) => self.nfa.add(from, self.compiler.note(Note::Label(label, value)), to),
            },
            Expr::Insert(body, _) if scope == ERASED => self.tasks.push(Task { expr: body, ..task }),
            Expr::Insert(body, ref listed) => {
                let mut inner = vec![None; listed.iter().map(|pair| pair.0.index() + 1).max().unwrap_or(0)];
                listed.iter().for_each(|&(own, outer)| inner[own.index()] = self.variable(scope, outer));
                self.scopes.push(inner);
                self.tasks.push(Task { expr: body, scope: self.scopes.len() - 1, ..task });
            }
            Expr::Repeat { body, min, max } if scope == ERASED || max.is_some_and(|max| max <= 1) => {
                self.repeat(Task { expr: body, ..task }, min, max, false)?;
            }
            Expr::Repeat { body, min, max } => {
                if ways != Ways::Binding {
                    self.repeat(Task { expr: body, ways: Ways::NotBinding, ..task }, min, max, false)?;
                }
                if ways != Ways::NotBinding {
                    self.repeat(Task { expr: body, ways: Ways::Binding, ..task }, min, max, true)?;
                }
            }
            Expr::Fuzzy(body, fuzz) => {
                let exact = self.compiler.expand(body, self.scopes[scope].clone(), ways, false)?;
                let exact = self.compiler.resolve(exact, None)?;
                self.nfa.embed(from, &self.compiler.fuzzy(&exact, fuzz)?, to);
            }
            Expr::Dictionary(index, fuzz) => {
                let cells: Vec<_> = (0..)
                    .zip(&self.scopes[scope])
                    .filter_map(|(column, label)| Some(((*label)?, column)))
                    .collect();
                self.nfa.embed(
                    from,
                    &self.compiler.dictionary(index, fuzz, &cells, ways, self.lexicons)?,
                    to,
                );
            }
        }
        Ok(())
    }

    fn concat(&mut self, task: Task, parts: &[ExprId]) {
        // For ways that bind, `waiting` is where those stand that have not done so yet.
        let (mut waiting, mut at) =
            if task.ways == Ways::Binding { (Some(task.from), None) } else { (None, Some(task.from)) };
        for (index, &expr) in parts.iter().enumerate() {
            let to = if index + 1 == parts.len() { task.to } else { self.nfa.add_state() };
            let ways = if task.ways == Ways::Binding { Ways::All } else { task.ways };
            self.tasks.extend(at.map(|from| Task { from, expr, to, ways, ..task }));
            at = (at.is_some() || self.binds(expr, task.scope)).then_some(to);
            if let Some(from) = waiting {
                self.tasks.push(Task { from, expr, to, ..task });
                waiting = (to != task.to).then(|| self.nfa.add_state());
                self.tasks.extend(waiting.map(|to| Task { from, expr, to, ways: Ways::NotBinding, ..task }));
            }
        }
    }

    /// Repeats the task's expression, on two rails or on one.
    fn repeat(&mut self, task: Task, min: u32, max: Option<u32>, two: bool) -> Result<(), Error> {
        let (limits, nullable) =
            (self.compiler.limits, self.compiler.expressions.summary(task.expr).nullable);
        limits.check(Limit::States, max.unwrap_or(min) as usize)?;
        let mut at = [task.from, if two { self.nfa.add_state() } else { task.from }];
        let must = if max.is_none() && !nullable { min.saturating_sub(1) } else { min };
        (0..must).for_each(|_| at = self.iteration(task, at));
        if let Some(max) = max {
            // Leaving the chain early is the nested (e(e(e)?)?)?, which derives each power once.
            for count in min..=max {
                if count > 0 || task.ways != Ways::Binding {
                    self.nfa.add(at[1], Action::EPSILON, task.to);
                }
                if count < max {
                    at = self.iteration(task, at);
                }
            }
            return Ok(());
        }
        let first = self.rails(two);
        let last = self.iteration(task, first);
        let hub = if nullable { self.rails(two) } else { first };
        for rail in usize::from(!two)..2 {
            self.nfa.add(at[rail], Action::EPSILON, hub[rail]);
            if nullable {
                self.nfa.add(hub[rail], Action::Enter, first[rail]);
            }
            self.nfa.add(last[rail], if nullable { Action::Leave } else { Action::EPSILON }, hub[rail]);
        }
        self.nfa.add(if nullable || min == 0 { hub[1] } else { last[1] }, Action::EPSILON, task.to);
        Ok(())
    }

    /// A new state on each rail. With one rail, both are the same.
    fn rails(&mut self, two: bool) -> [u32; 2] {
        let first = self.nfa.add_state();
        [first, if two { self.nfa.add_state() } else { first }]
    }

    /// The states after one more iteration.
    fn iteration(&mut self, task: Task, from: [u32; 2]) -> [u32; 2] {
        let to = self.rails(from[0] != from[1]);
        self.tasks.push(Task { from: from[0], to: to[1], ..task });
        if from[0] != from[1] {
            self.tasks.extend([0, 1].map(|rail| Task {
                from: from[rail],
                to: to[rail],
                scope: ERASED,
                ways: Ways::All,
                ..task
            }));
        }
        to
    }
}
