//! From a program's output to the finished plan: its strands, and the order of its columns.

use std::{marker::PhantomData, rc::Rc, sync::Arc};

use wspan_algebra::{self as algebra, fields};
use wspan_parse::{
    Error, Program, Texts, Weights,
    expression::Expressions,
    fields::{inner_name, is_label, typed_name},
    rules::{Matcher, Table},
};
use wspan_semiring::boxed::{Arithmetic, Boxed};
use wspan_vset::{Extended, Limits, Values};

use super::{Budget, Operand, Planner};
use crate::{
    Columns, Plan, Steps, Strategy,
    columns::{STRAND, STRANDS},
    nfa::{Compiler, mirrored_letters},
};

impl<'a> Planner<'a> {
    fn new(
        (expressions, values, matchers): (&'a mut Expressions, Values, &'a [Matcher]),
        texts: &'a Texts,
        arithmetic: Arithmetic,
        weights: &'a Weights,
        limits: &'a Limits,
        strategy: Strategy,
    ) -> Self {
        let (compiler, budget) =
            (Compiler::new(expressions, texts, weights, limits, strategy), Budget::new(limits));
        let (tables, automata, scans, steps, reasons) = Default::default();
        Self {
            texts,
            weights,
            limits,
            arithmetic,
            strategy,
            compiler,
            values,
            matchers,
            tables,
            budget,
            automata,
            scans,
            steps,
            reasons,
            by_cost: false,
            irregular: false,
            head: None,
        }
    }

    pub(crate) fn plan(
        program: Program,
        texts: &Texts,
        arithmetic: Arithmetic,
        weights: &Weights,
        limits: &Limits,
        strategy: Strategy,
    ) -> Result<Plan<Boxed>, Error> {
        let Program { mut expressions, values, matchers, heads, order, output } = program;
        let (mut planner, mut strands) = (
            Planner::new((&mut expressions, values, &matchers), texts, arithmetic, weights, limits, strategy),
            Vec::new(),
        );
        for &mirrored in &[false, true][..1 + usize::from(texts.both_strands)] {
            (planner.compiler.mirrored, planner.budget) = (mirrored, Budget::new(limits));
            for &head in &order {
                let operand = planner.head(&heads[head])?;
                planner.tables.insert(Table::Head(head), operand);
            }
            strands.push(planner.table(output)?);
            planner.tables.clear();
        }
        planner.finish(strands)
    }

    /// The plan of an automaton on both strands.
    pub(crate) fn plan_strands(
        automaton: Extended<Boxed>,
        texts: &Texts,
        arithmetic: Arithmetic,
        weights: &Weights,
        limits: &Limits,
        strategy: Strategy,
    ) -> Result<Plan<Boxed>, Error> {
        let (mut expressions, mirrored) =
            (Expressions::default(), algebra::reverse(&automaton, &mirrored_letters)?);
        let strands = [automaton, mirrored].map(|it| Operand::new(it, (String::new(), 0..0)));
        Planner::new((&mut expressions, Values::default(), &[]), texts, arithmetic, weights, limits, strategy)
            .finish(strands.into())
    }

    fn finish(mut self, mut strands: Vec<Operand>) -> Result<Plan<Boxed>, Error> {
        let at = strands[0].origin.1.clone();
        for (strand, value) in strands.iter_mut().zip(STRANDS).filter(|_| self.texts.both_strands) {
            if strand.variables.iter().any(|name| typed_name(name) == STRAND) {
                return Err(self
                    .texts
                    .query
                    .error(
                        at,
                        format!("on both strands, `{STRAND}` is the label that says which one matched"),
                    )
                    .hint("rename the variable"));
            }
            let value = self.values.intern(value);
            *strand = self.labelled(strand, &inner_name(STRAND, true), value)?;
        }
        let (texts, mut output) = (self.texts, self.unite(strands)?);
        let (mut order, labels): (Vec<_>, Vec<_>) =
            output.variables.iter().cloned().partition(|name| !is_label(name));
        order.extend(labels.into_iter().filter(|_| self.strategy != Strategy::Plain));
        output = self.project(output, &order)?;
        let mut only = None;
        if let Some(automaton) = output.automaton()? {
            let origin = output.origin.clone();
            drop(output);
            let (settled, determined) = fields::settle(Rc::unwrap_or_clone(automaton), self.limits)
                .map_err(|cause| texts.query.locate(at, cause))?;
            if determined {
                only = Some(settled)
            } else {
                self.step_of(&Operand::new(settled, origin))?;
            }
        }
        // Each step was made for a head that the output needs, so the output's own came last.
        let Self { automata, steps, reasons, by_cost, irregular, compiler, values, scans, .. } = self;
        drop(scans);
        let columns = Columns::of_inner(&order, values, texts.both_strands);
        let (text, by_cost) = (
            only.is_none().then(|| texts.query.clone()),
            !irregular && (by_cost || !compiler.lexicons.is_empty()),
        );
        let list = if only.is_some() { Vec::new() } else { steps };
        let steps = Steps {
            lexicons: compiler.lexicons,
            by_cost,
            list,
            reasons,
            text,
            ..Steps::new(columns, self.arithmetic, self.limits)
        };
        let automata =
            only.map_or_else(|| automata.into_iter().map(Rc::unwrap_or_clone).collect(), |only| vec![only]);
        Ok(Plan { automata, steps: Arc::new(steps), semiring: PhantomData })
    }
}
