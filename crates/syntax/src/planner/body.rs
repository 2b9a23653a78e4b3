//! Plans one rule. Each filter and each projection is applied as soon as it can be, so operands stay small.

use hashbrown::HashSet;
use wspan_algebra::positional::Column;
use wspan_parse::{
    Error,
    fields::is_label,
    rules::{Rule, Table},
};
use wspan_semiring::{Semiring, boxed::Boxed};
use wspan_vset::{Span, VarId};

use super::{
    Check, Comparison, Kind, Operand, Planner, Rows, implied,
    ordering::{self, Link},
};
use crate::Strategy;

/// From this many units on, a product would count through a gap with many runs at once.
const FAR: usize = 32;
/// With so few rows for each letter, pairs within any distance are quicker to test than a product is to scan.
const SPARSE: f64 = 0.02;
/// An atom with this many times the rows of those that bind its variables is quicker as a test.
const MANY_TIMES: f64 = 50.0;
/// The variables of a test among which distances are looked for.
const COMPARED: usize = 6;

/// What is left of a rule.
struct Body<'a> {
    head: &'a [String],
    operands: Vec<Operand>,
    /// Checks that are yet to be tried on an automaton.
    regular: Vec<Check>,
    /// Checks that must wait for rows.
    deferred: Vec<Check>,
}

impl Body<'_> {
    /// Those of `variables` that the head, a check or one of the operands has, each once.
    fn needed<'b>(&self, variables: impl IntoIterator<Item = &'b String>) -> Vec<String> {
        let operands = self.operands.iter().flat_map(|operand| &operand.variables);
        let checks = self.regular.iter().chain(&self.deferred).flat_map(|check| &check.variables);
        let mut needed: HashSet<&String> = self.head.iter().chain(operands).chain(checks).collect();
        variables.into_iter().filter(|name| needed.remove(*name)).cloned().collect()
    }

    fn tightest(&self, eligible: fn(&Operand) -> bool, checks: &[Check]) -> Option<(usize, usize, Link)> {
        let operands = self.operands.iter().enumerate().filter(|(_, operand)| eligible(operand));
        ordering::tightest(
            &operands.map(|(place, operand)| (place, &operand.variables[..])).collect::<Vec<_>>(),
            checks,
        )
    }

    /// Whether some rows will be listed in any case.
    fn lists(&self) -> bool {
        !self.deferred.is_empty() || !self.operands.iter().all(Operand::is_automaton)
    }

    /// The greatest density that it takes to bind an operand's variables by the others, if they bind all.
    fn without(&self, place: usize) -> Option<f64> {
        let sparsest = |name: &String| {
            let others = self
                .operands
                .iter()
                .enumerate()
                .filter(|(other, operand)| *other != place && operand.variables.contains(name));
            others.map(|(_, operand)| operand.density()).reduce(f64::min)
        };
        self.operands[place]
            .variables
            .iter()
            .try_fold(None, |most: Option<f64>, name| Some(Some(sparsest(name)?.max(most.unwrap_or(0.0)))))?
    }
}

impl Planner<'_> {
    pub(super) fn rule(&mut self, rule: &Rule) -> Result<Operand, Error> {
        let checks = rule.filters.iter().map(|filter| self.check(filter)).collect::<Result<Vec<_>, _>>()?;
        let (mut operands, mut labels) = (Vec::new(), Vec::new());
        for (place, atom) in rule.atoms.iter().enumerate() {
            // A constant label that no other atom has needs no join.
            let is_own = || {
                rule.atoms
                    .iter()
                    .enumerate()
                    .all(|(other, it)| other == place || !it.variables.contains(&atom.variables[0]))
            };
            match if let Table::Matcher(index) = atom.table { self.matchers[index].value } else { None } {
                Some(value) if !operands.is_empty() && is_own() => labels.push((&atom.variables[0], value)),
                _ => operands.push(self.atom(atom, &checks)?),
            }
        }
        let mut body = Body { head: &rule.variables, operands, regular: Vec::new(), deferred: Vec::new() };
        for (name, value) in labels
            .extract_if(.., |label| checks.iter().any(|check| check.variables.contains(label.0)))
            .collect::<Vec<_>>()
        {
            body.operands[0] = self.labelled(&body.operands[0], name, value)?;
        }
        for check in checks {
            if self.is_regular(&check) { &mut body.regular } else { &mut body.deferred }.push(check);
        }
        self.combine_automata(&mut body)?;
        let mut operand = self.combine_rows(body)?;
        for (name, value) in labels {
            operand = self.labelled(&operand, name, value)?;
        }
        let operand = self.project(operand, &rule.variables)?;
        let weight =
            &rule.weights.iter().fold(Boxed::one(), |product, &id| product.times(self.weights.get(id)));
        if weight.is_one() {
            return Ok(operand);
        }
        self.scale_automaton(&operand, weight)?.map_or_else(|| self.scale_rows(&operand, weight), Ok)
    }

    fn is_regular(&mut self, check: &Check) -> bool {
        let obstacle = match &check.kind {
            Kind::Compare(Comparison::SameText | Comparison::OtherText) => {
                "compares texts, which no automaton can"
            }
            Kind::Compare(Comparison::Within(_) | Comparison::Near(_)) => {
                "is a distance, which costs the same on rows at any length"
            }
            Kind::Not(_) if !self.arithmetic.is_positive() => {
                "needs whole rows, since weights can cancel in this semiring"
            }
            Kind::Not(_) if check.variables.iter().any(|name| is_label(name)) => "compares labels",
            Kind::Not(other) if other.studied().is_some_and(|it| it.has_guards()) => {
                self.choose_rows(&format!("{} looks up a large dictionary", check.origin.0));
                return false;
            }
            Kind::Not(other) => return other.is_automaton(),
            _ => return true,
        };
        self.irregular = true;
        self.fall_back(&format!("{} {obstacle}", check.origin.0));
        false
    }

    fn combine_automata(&mut self, body: &mut Body) -> Result<(), Error> {
        for place in 0..body.operands.len() {
            self.narrow_automaton(body, place)?;
        }
        if self.weighs_costs() {
            self.choose_tests(body, false);
            self.multiply(body, true)?;
            self.choose_tests(body, true);
        }
        self.multiply(body, false)
    }

    /// Joins automata. With `if_small`, it stops at the first product that is not. Without, it goes on where rows are no
    /// way out, and turns the operands of a product that is past its budget into rows.
    fn multiply(&mut self, body: &mut Body, if_small: bool) -> Result<(), Error> {
        while let Some((a, b, link)) = body.tightest(Operand::is_automaton, &body.regular) {
            // If the product's rows must be listed, a loose link would make quadratically many of them.
            if body.lists() && link < Link::Inside {
                break;
            }
            if !if_small
                && self.weighs_costs()
                && (link >= Link::Inside || self.strategy != Strategy::Fastest)
                && body.operands.iter().all(Operand::is_listable)
            {
                self.choose_rows("a join is quicker on rows than as a product of automata");
                break;
            }
            if let Some(product) = self.join_automata(&body.operands[a], &body.operands[b], if_small)? {
                body.operands[a] = product;
                body.operands.remove(b);
                self.narrow_automaton(body, a)?;
            } else if if_small {
                break;
            } else {
                for place in [a, b] {
                    body.operands[place].rows = Rows::Step(self.step_of(&body.operands[place])?);
                }
            }
        }
        Ok(())
    }

    /// Turns atoms with many rows into tests. Unless it is the `last` chance, a product may yet be better.
    fn choose_tests(&mut self, body: &mut Body, last: bool) {
        for place in (0..body.operands.len()).rev() {
            let (operand, forced) = (&body.operands[place], self.strategy == Strategy::Tests);
            let is_many = |others: f64| {
                others <= super::operand::LISTABLE
                    && (!operand.is_listable() || last && operand.density() > MANY_TIMES * others.max(1e-3))
            };
            if body.operands.len() < 2
                || !operand.is_automaton()
                || !body.without(place).is_some_and(|others| forced || is_many(others))
                || !operand.can_test()
            {
                continue;
            }
            let (checks, name) = (self.as_test(operand.clone()), operand.origin.0.clone());
            let is_quick = checks.iter().any(|check| matches!(check.comparison(), Some(Comparison::Within(distance)) if distance.most() >= FAR || body.without(place).is_some_and(|others| others <= SPARSE)));
            if self.strategy != Strategy::Relations && (last || forced || is_quick || body.lists()) {
                self.choose_rows(&format!(
                    "{name} has too many rows to list, and tests those of the other atoms"
                ));
                body.operands.remove(place);
                body.deferred.extend(checks);
            }
        }
    }

    /// The checks that stand for an atom: what it implies about the places of its spans, and then the atom itself.
    pub(super) fn as_test(&self, operand: Operand) -> Vec<Check> {
        let (mut checks, count) = (Vec::new(), operand.variables.len().min(COMPARED));
        for pair in (0..count).flat_map(|x| (0..count).map(move |y| [x, y])).filter(|pair| pair[0] != pair[1])
        {
            let comparison =
                operand.studied().and_then(|it| implied::comparison(&it.automaton, pair.map(VarId::new)));
            let origin = (format!("the distance that {} allows", operand.origin.0), operand.origin.1.clone());
            checks.extend(comparison.map(|it| Check {
                kind: Kind::Compare(it),
                variables: pair.map(|at| operand.variables[at].clone()).into(),
                origin,
            }));
        }
        checks.push(Check {
            variables: operand.variables.clone(),
            origin: operand.origin.clone(),
            kind: Kind::Weigh(operand),
        });
        checks
    }

    fn narrow_automaton(&mut self, body: &mut Body, place: usize) -> Result<(), Error> {
        if !body.operands[place].is_automaton() {
            return Ok(());
        }
        let mut operand = body.operands.remove(place);
        for check in body.regular.extract_if(.., |check| operand.covers(&check.variables)).collect::<Vec<_>>()
        {
            match self.filter_automaton(&operand, &check)? {
                Some(filtered) => operand = filtered,
                None => body.deferred.push(check),
            }
        }
        let needed = body.needed(&operand.variables);
        body.operands.insert(place, self.project(operand, &needed)?);
        Ok(())
    }

    /// The rows of all operands that pass the checks, with the variables `head`.
    pub(super) fn join_all(
        &mut self,
        operands: Vec<Operand>,
        deferred: Vec<Check>,
        head: &[String],
    ) -> Result<Operand, Error> {
        let joined = self.combine_rows(Body { head, operands, regular: Vec::new(), deferred })?;
        self.project(joined, head)
    }

    fn combine_rows(&mut self, mut body: Body) -> Result<Operand, Error> {
        body.deferred.append(&mut body.regular);
        // A test costs more than any filter.
        body.deferred.sort_by_key(|check| matches!(check.kind, Kind::Weigh(_)));
        for place in 0..body.operands.len() {
            self.narrow_rows(&mut body, place)?;
        }
        while let Some((a, b, _)) = body.tightest(|_| true, &body.deferred) {
            let (right, left) = (body.operands.remove(b), body.operands.remove(a));
            let has = |name: &String| left.variables.contains(name) || right.variables.contains(name);
            let links: Vec<_> = body
                .deferred
                .extract_if(.., |check| check.comparison().is_some() && check.variables.iter().all(has))
                .collect();
            let kept = body.needed(left.variables.iter().chain(&right.variables));
            body.operands.insert(a, self.join_rows([&left, &right], &links, &kept)?);
            self.narrow_rows(&mut body, a)?;
        }
        Ok(body.operands.remove(0))
    }

    fn narrow_rows(&mut self, body: &mut Body, place: usize) -> Result<(), Error> {
        let mut operand = body.operands.remove(place);
        for check in
            body.deferred.extract_if(.., |check| operand.covers(&check.variables)).collect::<Vec<_>>()
        {
            operand = self.filter_rows(&operand, &check)?;
        }
        let needed = body.needed(&operand.variables);
        body.operands.insert(place, self.project(operand, &needed)?);
        Ok(())
    }

    /// A variable that the operand lacks is absent.
    pub(super) fn project(&mut self, operand: Operand, onto: &[String]) -> Result<Operand, Error> {
        if operand.variables == onto {
            return Ok(operand);
        }
        let column =
            |name: &String| operand.column(name).map_or(Column::Constant(Span::ABSENT), Column::Kept);
        self.project_automaton(&operand, onto)?
            .map_or_else(|| self.arrange_rows(&operand, onto.iter().map(column).collect(), onto), Ok)
    }

    /// The operand with one more label, which has this value in every row.
    pub(super) fn labelled(&mut self, operand: &Operand, label: &str, value: u32) -> Result<Operand, Error> {
        let names = [&operand.variables[..], &[label.to_owned()]].concat();
        let columns =
            (0..operand.variables.len()).map(Column::Kept).chain([Column::Constant(Span::of_label(value))]);
        self.label_automaton(operand, &names, value)?
            .map_or_else(|| self.arrange_rows(operand, columns.collect(), &names), Ok)
    }
}
