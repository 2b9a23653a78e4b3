//! The operators on automata. Each gives `None` if an operand is no automaton, or the result is not worth its size.

use std::rc::Rc;

use wspan_algebra::{self as algebra, fields, positional::accepts};
use wspan_parse::{expression::ExprId, fields::is_label};
use wspan_semiring::{Boolean, Semiring, boxed::Boxed};
use wspan_trellis::tester::has_idle_states;
use wspan_vset::{Error, Extended, Limit, Limits, Span, VarId};

use super::{Check, Comparison, Kind, Operand, Planner, operand::borrowed};
use crate::Strategy;

type Attempt = Result<Option<Operand>, Error>;

/// A product is *small* with up to this many times the transitions of its operands, and so many more.
const SMALL_GROWTH: usize = 4;
const SMALL_EXTRA: usize = 2_000;
/// The work, in transitions, that may go into finding out.
const TRIAL: usize = 50_000;

impl Planner<'_> {
    /// With `if_small`, rows are the better choice for any other product.
    pub(super) fn join_automata(&mut self, left: &Operand, right: &Operand, if_small: bool) -> Attempt {
        if let Some(label) =
            left.variables.iter().find(|name| is_label(name) && right.variables.contains(name))
        {
            self.fall_back(&format!(
                "two atoms share the label `{}`",
                wspan_parse::fields::typed_name(label)
            ));
            return Ok(None);
        }
        self.attempt("a join", &[left, right], if_small.then_some(0), &|both, limits| {
            algebra::join(&both[0], &both[1], limits).map(Some)
        })
    }

    pub(super) fn unite_automata(&mut self, operands: &[Operand]) -> Attempt {
        if operands.len() < 2 {
            return Ok(operands.first().cloned());
        }
        self.attempt("the union", &operands.iter().collect::<Vec<_>>(), None, &|all, limits| {
            algebra::union_all(&all[0], all[1..].iter().map(|it| &**it), limits).map(Some)
        })
    }

    pub(super) fn project_automaton(&mut self, operand: &Operand, onto: &[String]) -> Attempt {
        self.attempt("a projection", &[operand], None, &|only, _| {
            algebra::arrange(&only[0], &borrowed(onto)).map(Some)
        })
    }

    pub(super) fn scale_automaton(&mut self, operand: &Operand, factor: &Boxed) -> Attempt {
        self.attempt("the weight", &[operand], None, &|only, _| algebra::scale(&only[0], factor).map(Some))
    }

    /// `names` are the operand's variables and one more, the label.
    pub(super) fn label_automaton(&mut self, operand: &Operand, names: &[String], value: u32) -> Attempt {
        self.attempt("a label", &[operand], None, &|only, limits| {
            fields::with_label(
                &algebra::arrange(&only[0], &borrowed(names))?,
                VarId::new(names.len() - 1),
                value,
                limits,
            )
            .map(Some)
        })
    }

    fn restrict(&mut self, operand: &Operand, check: &Check, wanted: &dyn Fn(Span) -> bool) -> Attempt {
        let variable = VarId::new(operand.columns(&check.variables)[0]);
        self.attempt(&check.origin.0, &[operand], None, &|only, limits| {
            fields::restrict(&only[0], variable, wanted, limits)
        })
    }

    pub(super) fn filter_automaton(
        &mut self,
        operand: &Operand,
        check: &Check,
    ) -> Result<Option<Operand>, crate::Error> {
        let (names, mut operand, mut if_small) = (borrowed(&check.variables), operand.clone(), false);
        let (spanner, wanted) = match &check.kind {
            Kind::Compare(Comparison::Before) => (algebra::before(names[0], names[1])?, true),
            Kind::Compare(Comparison::Inside) => (algebra::inside(names[0], names[1])?, true),
            Kind::Compare(_) | Kind::Weigh(_) => return Ok(None),
            &Kind::Is(value) => {
                return Ok(self.restrict(&operand, check, &|cell| cell == Span::of_label(value))?);
            }
            &Kind::Matches { language, wanted } if is_label(names[0]) => {
                let (language, values) = (self.language(language, check)?, std::mem::take(&mut self.values));
                let kept = self.restrict(&operand, check, &|cell| {
                    values.label(cell).is_some_and(|text| accepts(&language, text) == wanted)
                });
                self.values = values;
                return Ok(kept?);
            }
            &Kind::Matches { language, wanted } => {
                if !wanted && operand.studied().is_some_and(|it| it.automaton.is_partial()) {
                    let Some(present) = self.restrict(&operand, check, &Span::is_present)? else {
                        return Ok(None);
                    };
                    operand = present;
                }
                if_small = self.weighs_costs() && operand.is_listable();
                (algebra::capture(names[0], &self.language(language, check)?)?, wanted)
            }
            Kind::Not(other) => {
                let Some(automaton) = other.automaton()? else { return Ok(None) };
                if_small =
                    self.weighs_costs() && operand.is_listable() && (other.is_listable() || other.can_test());
                (automaton.convert(&|_| Boolean::one()), false)
            }
        };
        self.budget.spend(spanner.transition_count());
        let product = if wanted { algebra::filter } else { algebra::filter_out };
        Ok(self.attempt(
            &check.origin.0,
            &[&operand],
            if_small.then(|| spanner.transition_count()),
            &|only, limits| product(&only[0], &spanner, limits).map(Some),
        )?)
    }

    /// The texts that the pattern of a `~` matches in full.
    pub(super) fn language(
        &mut self,
        root: ExprId,
        check: &Check,
    ) -> Result<Extended<Boolean>, crate::Error> {
        // A label reads the same on both strands.
        let mirrored = self.compiler.mirrored;
        self.compiler.mirrored &= !is_label(&check.variables[0]);
        let language = self.compiler.whole(root).map(|language| language.convert(&|_| Boolean::one()));
        self.compiler.mirrored = mirrored;
        let language = language
            .and_then(|language| Ok(self.budget.admit(language.transition_count()).map(|()| language)?));
        language.map_err(|cause| self.texts.query.locate(check.origin.1.clone(), cause))
    }

    /// With `if_small`, the result must be small beside the operands and so many more transitions.
    fn attempt(
        &mut self,
        what: &str,
        operands: &[&Operand],
        if_small: Option<usize>,
        build: &Construction,
    ) -> Attempt {
        let size = |operand: &&Operand| Some(operand.studied()?.automaton.transition_count());
        let Some(size) = operands.iter().map(size).sum::<Option<usize>>() else { return Ok(None) };
        let small = if_small.map(|more| SMALL_GROWTH * (size + more) + SMALL_EXTRA);
        let is_refused = small.is_some() && self.strategy != Strategy::Fastest;
        if let Some(limits) = self
            .budget
            .next(small.map(|small| 2 * small + TRIAL))
            .filter(|limits| size <= limits.get(Limit::Transitions) && !is_refused)
        {
            let automata =
                operands.iter().filter_map(|it| it.automaton().transpose()).collect::<Result<Vec<_>, _>>()?;
            match build(&automata, &limits) {
                Ok(Some(automaton)) => {
                    self.budget.spend(size.max(automaton.transition_count()));
                    // Without idle states, a scan can skip nothing, and must carry weights over every letter.
                    let is_quick = || has_idle_states(&automaton) || !has_idle_states(&automata[0]);
                    if small.is_none_or(|small| automaton.transition_count() <= small && is_quick()) {
                        return Ok(Some(Operand::new(automaton, operands[0].origin.clone())));
                    }
                }
                Ok(None) => {
                    self.fall_back(&format!(
                        "{what} needs the value of a label that a large dictionary gives"
                    ));
                    self.by_cost = true;
                    return Ok(None);
                }
                Err(Error::Limit(Limit::States | Limit::Transitions, _)) => {
                    self.budget.spend(limits.get(Limit::Transitions))
                }
                Err(other) => return Err(other),
            }
        }
        match small {
            Some(_) => self.choose_rows(&format!("{what} is quicker on rows than as a product of automata")),
            None => self.fall_back(&format!(
                "{what} grows past its budget, which follows from the limit on transitions"
            )),
        }
        Ok(None)
    }
}

type Construction<'a> =
    dyn Fn(&[Rc<Extended<Boxed>>], &Limits) -> Result<Option<Extended<Boxed>>, Error> + 'a;
