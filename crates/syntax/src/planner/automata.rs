//! The operators on automata. Each gives `None` if an operand is no automaton, or the result is past its budget.

use std::rc::Rc;

use wspan_algebra as algebra;
use wspan_parse::{
    expression::ExprId,
    rules::{Filter, Test},
};
use wspan_semiring::{Boolean, Semiring, boxed::Boxed};
use wspan_vset::{Error, Extended, Limit, Limits};

use super::{Operand, Planner, Rows};
use crate::nfa::Nfa;

type Attempt = Result<Option<Operand>, Error>;

impl From<Extended<Boxed>> for Operand {
    fn from(automaton: Extended<Boxed>) -> Self {
        Self { variables: automaton.variables().to_vec(), rows: Rows::Automaton(Rc::new(automaton)) }
    }
}

impl Operand {
    /// The automaton, under the operand's names.
    pub(super) fn automaton(&self) -> Result<Option<Rc<Extended<Boxed>>>, Error> {
        Ok(match &self.rows {
            Rows::Step(_) => None,
            Rows::Automaton(it) if it.variables() == self.variables => Some(Rc::clone(it)),
            Rows::Automaton(it) => Some(Rc::new(algebra::rename(it, &borrowed(&self.variables))?)),
        })
    }
}

impl Planner<'_> {
    pub(super) fn join_automata(&mut self, left: &Operand, right: &Operand) -> Attempt {
        self.attempt("a join", &[left, right], &|both, limits| algebra::join(&both[0], &both[1], limits))
    }

    pub(super) fn unite_automata(&mut self, operands: &[Operand]) -> Attempt {
        if operands.len() < 2 {
            return Ok(operands.first().cloned());
        }
        self.attempt("the union", &operands.iter().collect::<Vec<_>>(), &|all, limits| {
            algebra::union_all(&all[0], all[1..].iter().map(|it| &**it), limits)
        })
    }

    pub(super) fn project_automaton(&mut self, operand: &Operand, onto: &[String]) -> Attempt {
        self.attempt("a projection", &[operand], &|only, _| algebra::project(&only[0], &borrowed(onto)))
    }

    pub(super) fn scale_automaton(&mut self, operand: &Operand, factor: &Boxed) -> Attempt {
        self.attempt("the weight", &[operand], &|only, _| algebra::scale(&only[0], factor))
    }

    pub(super) fn filter_automaton(
        &mut self,
        operand: &Operand,
        filter: &Filter,
    ) -> Result<Option<Operand>, crate::Error> {
        let names = borrowed(&filter.variables);
        let (spanner, wanted) = match &filter.test {
            Test::SameText { .. } => return Ok(None),
            Test::Before => (algebra::before(names[0], names[1])?, true),
            Test::Inside => (algebra::inside(names[0], names[1])?, true),
            &Test::Matches { language, wanted } => {
                (algebra::capture(names[0], &self.language(language, filter)?)?, wanted)
            }
            Test::Not(atom) => match self.atom(atom)?.automaton()?.filter(|_| self.positive) {
                Some(it) => (algebra::project(&it, &names)?.convert(&|_| Boolean::one()), false),
                None => return Ok(None),
            },
        };
        self.budget.spend(spanner.transition_count());
        let product = if wanted { algebra::filter } else { algebra::filter_out };
        Ok(self
            .attempt(&self.quote(filter), &[operand], &|only, limits| product(&only[0], &spanner, limits))?)
    }

    /// The texts that the pattern of a `~` matches in full.
    pub(super) fn language(
        &mut self,
        root: ExprId,
        filter: &Filter,
    ) -> Result<Extended<Boolean>, crate::Error> {
        Nfa::whole(root, &mut self.parts, self.limits)
            .and_then(|nfa| nfa.into_extended(&[], &self.parts.expressions, self.weights, self.limits))
            .map(|language| language.convert(&|_| Boolean::one()))
            .and_then(|language| self.budget.admit(language.transition_count()).map(|()| language))
            .map_err(|cause| self.text.locate(filter.at.clone(), cause))
    }

    fn attempt(&mut self, what: &str, operands: &[&Operand], build: &Construction) -> Attempt {
        let size = |operand: &&Operand| match &operand.rows {
            Rows::Automaton(automaton) => Some(automaton.transition_count()),
            Rows::Step(_) => None,
        };
        let Some(size) = operands.iter().map(size).sum::<Option<usize>>() else { return Ok(None) };
        if let Some(limits) = self.budget.next().filter(|limits| size <= limits.get(Limit::Transitions)) {
            let automata: Result<Vec<_>, _> =
                operands.iter().filter_map(|it| it.automaton().transpose()).collect();
            match build(&automata?, &limits) {
                Ok(automaton) => {
                    self.budget.spend(size.max(automaton.transition_count()));
                    return Ok(Some(automaton.into()));
                }
                Err(Error::Limit(Limit::States | Limit::Transitions, _)) => {
                    self.budget.spend(limits.get(Limit::Transitions));
                }
                Err(other) => return Err(other),
            }
        }
        self.fall_back(&format!("{what} grows past its budget, which follows from the limit on transitions"));
        Ok(None)
    }
}

type Construction<'a> = dyn Fn(&[Rc<Extended<Boxed>>], &Limits) -> Result<Extended<Boxed>, Error> + 'a;

fn borrowed(names: &[String]) -> Vec<&str> {
    names.iter().map(String::as_str).collect()
}
