//! Plans a pattern: as one automaton, or as a join of the pieces around its [gaps](crate::nfa::Split).

use wspan_algebra::positional::Column;
use wspan_parse::{
    Error,
    rules::{Atom, Matcher, Table},
};
use wspan_vset::VarId;

use super::{
    Check, Comparison, Operand, Planner, implied,
    operand::{LISTABLE, borrowed},
};
use crate::{
    Strategy,
    nfa::{Nfa, Split},
};

/// In rows for each letter: a piece that is rare, and one that is still worth listing if no other is much rarer. A single
/// automaton would read only the text around the rarest.
const RARE: f64 = 1e-4;
const SPARSE: f64 = 0.02;
/// The fewest letters that it would read around each. Reading a letter there costs about what listing a row does.
const AROUND: f64 = 100.0;
/// With more ends than this for each start, a gap makes enough pairs for `==` to be worth a hash join.
const LOOSE: f64 = 10.0;

impl Planner<'_> {
    pub(super) fn matcher(&mut self, matcher: &Matcher) -> Result<Operand, Error> {
        let mut plan = || {
            let nfa = self.compiler.pattern(matcher.root, matcher.variables.len())?;
            match self.pieces(matcher, &nfa, &[])? {
                Some(joined) => Ok(joined),
                None => self.admit(&nfa, &matcher.variables, matcher),
            }
        };
        plan().map_err(|cause: Error| self.texts.query.locate(matcher.at.clone(), cause))
    }

    fn admit(&mut self, nfa: &Nfa, variables: &[String], matcher: &Matcher) -> Result<Operand, Error> {
        let automaton = self.compiler.anywhere(nfa, variables)?;
        self.budget.admit(automaton.transition_count())?;
        Ok(Operand::new(automaton, self.origin(&matcher.at)))
    }

    /// The rows of a pattern in which some `==` of `checks` holds between two pieces, if it has such.
    pub(super) fn pieces_for(&mut self, atom: &Atom, checks: &[Check]) -> Result<Option<Operand>, Error> {
        let Table::Matcher(index) = atom.table else { return Ok(None) };
        let matcher = &self.matchers[index];
        let own =
            |name: &String| Some(matcher.variables[atom.variables.iter().position(|it| it == name)?].clone());
        let equalities =
            checks.iter().filter(|check| matches!(check.comparison(), Some(Comparison::SameText)));
        let equalities: Vec<_> = equalities
            .filter_map(|check| {
                Some(Check {
                    variables: check.variables.iter().map(own).collect::<Option<_>>()?,
                    ..check.clone()
                })
            })
            .collect();
        if equalities.is_empty() {
            return Ok(None);
        }
        let mut plan = || {
            let nfa = self.compiler.pattern(matcher.root, matcher.variables.len())?;
            self.pieces(matcher, &nfa, &equalities)
        };
        plan().map_err(|cause| self.texts.query.locate(matcher.at.clone(), cause))
    }

    fn pieces(
        &mut self,
        matcher: &Matcher,
        nfa: &Nfa,
        equalities: &[Check],
    ) -> Result<Option<Operand>, Error> {
        let (own, forced) = (&matcher.variables, self.strategy == Strategy::Tests);
        let split = self
            .weighs_costs()
            .then(|| self.compiler.split(nfa, own.len(), forced || !equalities.is_empty()))
            .flatten();
        let Some(Split { parts, variables, crossing, long }) = split.filter(|_| !own.is_empty()) else {
            return Ok(None);
        };
        // The new variables have a number after their name, like all that are not typed.
        let names: Vec<_> = own
            .iter()
            .cloned()
            .chain((own.len()..variables).map(|index| format!("cut{}#", 1 + index - own.len())))
            .collect();
        let mut operands = [Vec::new(), Vec::new()];
        for is_gap in [false, true] {
            for part in parts.iter().skip(usize::from(is_gap)).step_by(2) {
                let used: Vec<_> = part
                    .variables(&self.compiler)
                    .into_iter()
                    .map(|variable| names[variable.index()].clone())
                    .collect();
                let automaton =
                    wspan_algebra::project(&self.compiler.anywhere(part, &names)?, &borrowed(&used))?;
                let operand = Operand::new(automaton, self.origin(&matcher.at));
                if if is_gap { !operand.can_test() } else { !forced && operand.density() > LISTABLE } {
                    return Ok(None);
                }
                operands[usize::from(is_gap)].push(operand);
            }
        }
        // A variable that no way binds, as in `(?<x>a){0}`, is in no piece.
        if !own.iter().all(|name| operands[0].iter().any(|piece| piece.column(name).is_some())) {
            return Ok(None);
        }
        let ([pieces, gaps], crosses) =
            (operands, |name: &String| crossing.iter().any(|it| own[it.0.index()] == *name));
        let is_between = |check: &&Check| {
            !check.variables.iter().any(crosses) && !pieces.iter().any(|piece| piece.covers(&check.variables))
        };
        let mut checks: Vec<_> = equalities.iter().filter(is_between).cloned().collect();
        let (least, most) = pieces
            .iter()
            .map(Operand::density)
            .fold((f64::MAX, 0f64), |(least, most), it| (least.min(it), most.max(it)));
        let pairs: f64 = pieces.iter().chain(&gaps).map(Operand::density).product();
        let read = least * gaps.iter().map(Operand::density).fold(AROUND, f64::max);
        let is_sparse =
            most <= RARE || most <= SPARSE && least >= RARE / 10.0 && read >= most && pairs <= 1.0;
        if !(forced
            || long && is_sparse && equalities.is_empty()
            || !checks.is_empty() && (long || gaps.iter().any(|gap| gap.density() >= LOOSE)))
        {
            return Ok(None);
        }
        self.choose_rows(&format!(
            "{} is cut at its gaps, which costs the same at any length",
            pieces[0].origin.0
        ));
        for (gap, part) in gaps.into_iter().zip(parts.iter().skip(1).step_by(2)) {
            let mut test = self.as_test(gap.clone());
            if !part.has_context() && implied::is_only(&gap, &test[0]) {
                test.truncate(1);
            }
            checks.extend(test);
        }
        let end =
            |variable: VarId| crossing.iter().find(|it| it.0 == variable).map(|it| &names[it.1.index()]);
        let ends = (0..own.len()).filter_map(|index| end(VarId::new(index)));
        let joined = self.join_all(pieces, checks, &own.iter().chain(ends).cloned().collect::<Vec<_>>())?;
        let column = |index| {
            end(VarId::new(index))
                .and_then(|end| joined.column(end))
                .map_or(Column::Kept(index), |end| Column::Across(index, end))
        };
        if crossing.is_empty() {
            Ok(Some(joined))
        } else {
            self.arrange_rows(&joined, (0..own.len()).map(column).collect(), own).map(Some)
        }
    }
}
