//! Brings a `==` to the join that it should drive.
//!
//! In `Pair(x, y) :- W(x), W(y). Same(x, y) :- Pair(x, y), x == y.` all pairs would be listed and then
//! compared. With `Pair` unfolded into `Same`, the two `W`s meet in a hash join. No weight changes, since ⊗
//! distributes over the ⊕ of a projection.

use hashbrown::HashMap;

use super::{Atom, Filter, Head, Program, Rule, Table, Test, parser::TERM_LIMIT};

/// How many heads are unfolded into one rule at most.
const UNFOLDINGS: usize = 32;

impl Program {
    pub(super) fn unfold(&mut self) {
        for &head in &self.order {
            for index in 0..self.heads[head].rules.len() {
                for round in 0..UNFOLDINGS {
                    let rule = &self.heads[head].rules[index];
                    let Some((place, inner)) = candidate(rule, &self.heads) else { break };
                    let inner = inner.clone();
                    self.heads[head].rules[index].substitute(place, inner, round);
                }
            }
        }
        let mut needed = vec![false; self.heads.len()];
        for (place, &head) in self.order.iter().rev().enumerate() {
            needed[head] |= place == 0;
            if needed[head] {
                self.heads[head].rules.iter().flat_map(Rule::heads).for_each(|used| needed[used] = true);
            }
        }
        self.order.retain(|&head| needed[head]);
    }
}

/// The place of an atom that hides the join of two compared variables, and the rule that it stands for.
fn candidate<'a>(rule: &Rule, heads: &'a [Head]) -> Option<(usize, &'a Rule)> {
    let equalities =
        rule.filters.iter().filter(|filter| matches!(filter.test, Test::SameText { wanted: true }));
    equalities.map(|filter| [&filter.variables[0], &filter.variables[1]]).find_map(|pair| {
        let (place, columns) = rule.holder(pair)?;
        let inner = only_rule(&rule.atoms[place], heads)?;
        let size = |rule: &Rule| rule.atoms.len() + rule.filters.len() + rule.weights.len();
        (size(rule) + size(inner) <= TERM_LIMIT && separates(inner, columns, heads)).then_some((place, inner))
    })
}

/// Whether unfolding leads to a rule in which no one head binds both columns.
fn separates<'a>(mut rule: &'a Rule, mut columns: [usize; 2], heads: &'a [Head]) -> bool {
    for _ in 0..UNFOLDINGS {
        let Some((place, inner_columns)) = rule.holder(columns.map(|column| &rule.variables[column])) else {
            return true;
        };
        // The planner may cut a pattern in two.
        if matches!(rule.atoms[place].table, Table::Matcher(_)) {
            return true;
        }
        let Some(inner) = only_rule(&rule.atoms[place], heads) else { break };
        (rule, columns) = (inner, inner_columns);
    }
    false
}

fn only_rule<'a>(atom: &Atom, heads: &'a [Head]) -> Option<&'a Rule> {
    match atom.table {
        Table::Head(head) if heads[head].rules.len() == 1 => {
            let is_bound = |rule: &Rule, name| rule.atoms.iter().any(|atom| atom.variables.contains(name));
            heads[head].rules.first().filter(|rule| {
                atom.constants.is_empty() && rule.variables.iter().all(|name| is_bound(rule, name))
            })
        }
        _ => None,
    }
}

impl Rule {
    /// The first atom that binds both variables, and their columns in it.
    fn holder(&self, [x, y]: [&String; 2]) -> Option<(usize, [usize; 2])> {
        self.atoms.iter().enumerate().find_map(|(place, atom)| {
            let column = |name| atom.variables.iter().position(|it| it == name);
            Some((place, [column(x)?, column(y)?]))
        })
    }

    fn heads(&self) -> impl Iterator<Item = usize> {
        let negated = self
            .filters
            .iter()
            .filter_map(|it| if let Test::Not(atom) = &it.test { Some(atom) } else { None });
        self.atoms
            .iter()
            .chain(negated)
            .filter_map(|it| if let Table::Head(head) = it.table { Some(head) } else { None })
    }

    /// Replaces an atom with the body of its rule. That rule's own variables are made fresh by `round`.
    fn substitute(&mut self, place: usize, mut inner: Rule, round: usize) {
        let arguments: HashMap<_, _> =
            inner.variables.into_iter().zip(self.atoms.remove(place).variables).collect();
        let rename = |names: &mut Vec<String>| {
            for name in names {
                *name = arguments.get(name).cloned().unwrap_or_else(|| format!("{name}#u{round}"));
            }
        };
        inner.atoms.iter_mut().for_each(|atom| rename(&mut atom.variables));
        for Filter { test, variables, .. } in &mut inner.filters {
            rename(variables);
            if let Test::Not(atom) = test {
                rename(&mut atom.variables);
            }
        }
        self.atoms.append(&mut inner.atoms);
        self.filters.append(&mut inner.filters);
        self.weights.append(&mut inner.weights);
    }
}
