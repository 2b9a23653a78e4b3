//! Plans one rule. Each filter and each projection is applied as soon as it can be, so operands stay small.

use hashbrown::HashSet;
use wspan_parse::{
    Error,
    rules::{Filter, Rule, Test},
};
use wspan_semiring::{Semiring, boxed::Boxed};

use super::{
    Operand, Planner, Rows,
    ordering::{self, Link},
    relations::comparison,
};

/// What is left of a rule.
struct Body<'a> {
    head: &'a [String],
    operands: Vec<Operand>,
    /// Filters that are yet to be tried on an automaton.
    regular: Vec<&'a Filter>,
    /// Filters that must wait for rows.
    deferred: Vec<&'a Filter>,
}

impl<'a> Body<'a> {
    fn filters(&self) -> impl Iterator<Item = &'a Filter> {
        self.regular.iter().chain(&self.deferred).copied()
    }

    /// Those of `variables` that the head, a filter or one of the operands has, each once.
    fn needed<'b>(&self, variables: impl IntoIterator<Item = &'b String>) -> Vec<String> {
        let operands = self.operands.iter().flat_map(|operand| &operand.variables);
        let filters = self.filters().flat_map(|filter| &filter.variables);
        let mut needed: HashSet<&String> = self.head.iter().chain(operands).chain(filters).collect();
        variables.into_iter().filter(|name| needed.remove(*name)).cloned().collect()
    }

    fn tightest(&self, eligible: fn(&Operand) -> bool, filters: &[&Filter]) -> Option<(usize, usize, Link)> {
        let operands = self.operands.iter().enumerate().filter(|(_, operand)| eligible(operand));
        let candidates: Vec<_> = operands.map(|(place, operand)| (place, &operand.variables[..])).collect();
        ordering::tightest(&candidates, &mut filters.iter().copied())
    }
}

impl Planner<'_> {
    pub(super) fn rule(&mut self, rule: &Rule) -> Result<Operand, Error> {
        let operands = rule.atoms.iter().map(|atom| self.atom(atom)).collect::<Result<_, _>>()?;
        let mut body = Body { head: &rule.variables, operands, regular: Vec::new(), deferred: Vec::new() };
        for filter in &rule.filters {
            if self.is_regular(filter)? { &mut body.regular } else { &mut body.deferred }.push(filter);
        }
        self.combine_automata(&mut body)?;
        self.combine_rows(&mut body)?;
        let operand = self.project(body.operands.remove(0), &rule.variables)?;
        let weight =
            &rule.weights.iter().fold(Boxed::one(), |product, &id| product.times(self.weights.get(id)));
        if weight.is_one() {
            return Ok(operand);
        }
        Ok(self.scale_automaton(&operand, weight)?.unwrap_or_else(|| self.scale_rows(&operand, weight)))
    }

    fn is_regular(&mut self, filter: &Filter) -> Result<bool, Error> {
        let obstacle = match &filter.test {
            Test::SameText { .. } => "compares texts, which no automaton can",
            Test::Not(_) if !self.positive => "needs whole rows, since weights can cancel in this semiring",
            Test::Not(atom) => return Ok(self.table(atom.table)?.is_automaton()),
            _ => return Ok(true),
        };
        self.fall_back(&format!("{} {obstacle}", self.quote(filter)));
        Ok(false)
    }

    fn combine_automata(&mut self, body: &mut Body) -> Result<(), Error> {
        for place in 0..body.operands.len() {
            self.narrow_automaton(body, place)?;
        }
        while let Some((a, b, link)) = body.tightest(Operand::is_automaton, &body.regular) {
            // If the product's rows must be listed, a loose link would make quadratically many of them.
            let listed = !body.deferred.is_empty() || !body.operands.iter().all(Operand::is_automaton);
            if listed && link < Link::Inside {
                break;
            }
            if let Some(product) = self.join_automata(&body.operands[a], &body.operands[b])? {
                body.operands[a] = product;
                body.operands.remove(b);
                self.narrow_automaton(body, a)?;
            } else {
                for place in [a, b] {
                    body.operands[place].rows = Rows::Step(self.step_of(&body.operands[place]));
                }
            }
        }
        Ok(())
    }

    fn narrow_automaton(&mut self, body: &mut Body, place: usize) -> Result<(), Error> {
        if !body.operands[place].is_automaton() {
            return Ok(());
        }
        let mut operand = body.operands.remove(place);
        for filter in
            body.regular.extract_if(.., |filter| operand.covers(&filter.variables)).collect::<Vec<_>>()
        {
            match self.filter_automaton(&operand, filter)? {
                Some(filtered) => operand = filtered,
                None => body.deferred.push(filter),
            }
        }
        let needed = body.needed(&operand.variables);
        body.operands.insert(place, self.project(operand, &needed)?);
        Ok(())
    }

    fn combine_rows(&mut self, body: &mut Body) -> Result<(), Error> {
        body.deferred.append(&mut body.regular);
        for place in 0..body.operands.len() {
            self.narrow_rows(body, place)?;
        }
        while let Some((a, b, _)) = body.tightest(|_| true, &body.deferred) {
            let (right, left) = (body.operands.remove(b), body.operands.remove(a));
            let has = |name: &String| left.variables.contains(name) || right.variables.contains(name);
            let links =
                |filter: &mut &Filter| comparison(&filter.test).is_some() && filter.variables.iter().all(has);
            let filters: Vec<_> = body.deferred.extract_if(.., links).collect();
            let kept = body.needed(left.variables.iter().chain(&right.variables));
            body.operands.insert(a, self.join_rows([&left, &right], &filters, &kept));
            self.narrow_rows(body, a)?;
        }
        Ok(())
    }

    fn narrow_rows(&mut self, body: &mut Body, place: usize) -> Result<(), Error> {
        let mut operand = body.operands.remove(place);
        for filter in
            body.deferred.extract_if(.., |filter| operand.covers(&filter.variables)).collect::<Vec<_>>()
        {
            operand = self.filter_rows(&operand, filter)?;
        }
        let needed = body.needed(&operand.variables);
        body.operands.insert(place, self.project(operand, &needed)?);
        Ok(())
    }

    fn project(&mut self, operand: Operand, onto: &[String]) -> Result<Operand, Error> {
        if operand.variables == onto {
            return Ok(operand);
        }
        Ok(self.project_automaton(&operand, onto)?.unwrap_or_else(|| self.project_rows(&operand, onto)))
    }
}
