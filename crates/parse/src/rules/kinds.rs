//! Works out which variables of the rules are labels, gives them their inner names, and names the heads' columns.

use hashbrown::HashMap;

use super::{Atom, Program, Rule, Table, Test};
use crate::{
    Error, Text,
    fields::{check_label, inner_name, is_label, mixed_kinds, typed_name},
};

/// Whether each column is a label. One that is absent in every rule can stand for either.
type Kinds = Vec<Option<bool>>;

impl Program {
    /// `order` has every head, each after those that it uses.
    pub(super) fn infer_kinds(&mut self, text: &Text, order: &[usize]) -> Result<(), Error> {
        let mut heads = vec![Kinds::new(); self.heads.len()];
        for &number in order {
            let (head, matchers) = (&mut self.heads[number], &self.matchers);
            let kinds_of = |table| match table {
                Table::Head(head) => heads[head].clone(),
                Table::Matcher(matcher) => {
                    matchers[matcher].variables.iter().map(|name| Some(is_label(name))).collect()
                }
            };
            let (mut kinds, mut names) =
                (vec![None; head.rules[0].variables.len()], vec![None; head.rules[0].variables.len()]);
            for rule in &mut head.rules {
                let known = rule.rename(text, &kinds_of)?;
                for (column, name) in
                    rule.variables.iter().enumerate().filter(|(_, name)| typed_name(name) != "_")
                {
                    let first: &String = names[column].get_or_insert_with(|| typed_name(name).to_owned());
                    let Some(&label) = known.get(typed_name(name)) else { continue };
                    if *kinds[column].get_or_insert(label) != label {
                        let message = format!(
                            "the column `{first}` of `{}` is a label in one rule and a span in another",
                            head.name
                        );
                        return Err(text
                            .error(rule.at.clone(), message)
                            .hint("give each its own column, with `_` in the other rule"));
                    }
                }
            }
            for (column, (name, kind)) in names.iter().zip(&kinds).enumerate() {
                let name = inner_name(
                    &name.clone().unwrap_or_else(|| format!("_{}", column + 1)),
                    *kind == Some(true),
                );
                let is_taken = head.columns.iter().any(|known| typed_name(known) == typed_name(&name));
                head.columns.push(if is_taken { format!("{name}#{column}") } else { name });
            }
            heads[number] = kinds;
        }
        Ok(())
    }

    /// An error unless the names of a head's columns can be those of the output.
    pub(super) fn check_output(&self, text: &Text, head: usize) -> Result<(), Error> {
        let (head, at) = (&self.heads[head], &self.heads[head].rules[0].at);
        for name in &head.columns {
            if name.contains('#') {
                let message = format!("two columns of `{}` are named `{}`", head.name, typed_name(name));
                return Err(text
                    .error(at.clone(), message)
                    .hint("a column takes its name from the first rule that names it; rename one"));
            } else if is_label(name) {
                check_label(text, typed_name(name), at)?;
            }
        }
        Ok(())
    }
}

impl Rule {
    /// Returns whether each variable is a label, as far as that is known.
    fn rename(
        &mut self,
        text: &Text,
        kinds_of: &dyn Fn(Table) -> Kinds,
    ) -> Result<HashMap<String, bool>, Error> {
        let mut known = HashMap::new();
        let negated = self
            .filters
            .iter()
            .filter_map(|filter| if let Test::Not(atom) = &filter.test { Some(atom) } else { None });
        for Atom { table, variables, constants, at } in self.atoms.iter().chain(negated) {
            let kinds = kinds_of(*table);
            if constants.iter().any(|&(column, _)| kinds[column] == Some(false)) {
                return Err(text
                    .error(at.clone(), "a string stands for a label, and this column has spans")
                    .hint("to compare a span with a fixed text, bind it and write `x ~ /text/`"));
            }
            for (name, label) in variables.iter().zip(kinds).filter_map(|(name, kind)| Some((name, kind?))) {
                if *known.entry(name.clone()).or_insert(label) != label {
                    return Err(mixed_kinds(text, name, at));
                }
            }
        }
        for filter in &self.filters {
            let wanted = match filter.test {
                Test::Is(_) => true,
                Test::Before | Test::Inside | Test::Within { .. } => false,
                _ => continue,
            };
            if let Some(name) = filter.variables.iter().find(|&name| known.get(name) == Some(&!wanted)) {
                return Err(match wanted {
                    true => mixed_kinds(text, name, &filter.at)
                        .hint(format!("to compare a span with a fixed text, write `{name} ~ /text/`")),
                    false => text
                        .error(filter.at.clone(), format!("`{name}` is a label, which has no position"))
                        .hint("name a span here"),
                });
            }
        }
        let rename = |names: &mut Vec<String>| {
            names.iter_mut().for_each(|name| *name = inner_name(name, known.get(name) == Some(&true)))
        };
        rename(&mut self.variables);
        self.atoms.iter_mut().for_each(|atom| rename(&mut atom.variables));
        for filter in &mut self.filters {
            rename(&mut filter.variables);
            if let Test::Not(atom) = &mut filter.test {
                rename(&mut atom.variables);
            }
        }
        Ok(known)
    }
}
