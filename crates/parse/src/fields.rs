//! The variables and labels of a pattern, and the lists by which it takes over those of a definition.

use std::ops::Range;

use wspan_vset::{Limit, Limits, VarId};

use crate::{Error, rules::is_name, text::Text};

/// Inside a compiled query, a label's name starts with this. No name that is typed does.
const LABEL: char = '$';
/// The formats have columns of the first three names, and `(?w=…)` is a weight.
const NO_LABELS: [&str; 4] = ["doc", "line", "weight", "w"];

pub fn is_label(name: &str) -> bool {
    name.starts_with(LABEL)
}

/// The name inside a compiled query.
pub fn inner_name(name: &str, label: bool) -> String {
    if label { format!("{LABEL}{name}") } else { name.to_owned() }
}

/// The name as it was typed: without the mark of a label, and without what makes it fresh.
pub fn typed_name(name: &str) -> &str {
    name.trim_start_matches(LABEL).split('#').next().unwrap_or_default()
}

pub(crate) fn check_label(text: &Text, name: &str, at: &Range<usize>) -> Result<(), Error> {
    if !NO_LABELS.contains(&name) {
        return Ok(());
    }
    Err(text
        .error(at.clone(), format!("a label cannot be named `{name}`"))
        .hint(format!("choose another name; to rename a column, list it as in `{name}_id = {name}`")))
}

pub(crate) fn mixed_kinds(text: &Text, name: &str, at: &Range<usize>) -> Error {
    text.error(at.clone(), format!("`{name}` is both a label and a span")).hint("rename one")
}

/// Fields in order of first appearance, under their [inner names](inner_name), each with where that is.
#[derive(Debug, Default)]
pub(crate) struct Fields {
    pub(crate) names: Vec<String>,
    pub(crate) places: Vec<Range<usize>>,
}

impl Fields {
    pub(crate) fn get(
        &mut self,
        text: &Text,
        (name, label): (&str, bool),
        at: &Range<usize>,
        limits: &Limits,
    ) -> Result<VarId, Error> {
        if label {
            check_label(text, name, at)?;
        }
        let index = self
            .names
            .iter()
            .position(|known| known.trim_start_matches(LABEL) == name)
            .unwrap_or(self.names.len());
        if index == self.names.len() {
            limits.check(Limit::Variables, index + 1).map_err(|cause| text.locate(at.clone(), cause))?;
            self.names.push(inner_name(name, label));
            self.places.push(at.clone());
        }
        if is_label(&self.names[index]) == label {
            Ok(VarId::new(index))
        } else {
            Err(mixed_kinds(text, name, at))
        }
    }
}

/// One item after the colon of `(?&name: a, b = c, *)`.
#[derive(Clone, Debug)]
pub(crate) enum Item {
    /// Where the new name stands, and that of the definition's field.
    Named(Range<usize>, Range<usize>),
    All(Range<usize>),
}

/// The use of a definition.
#[derive(Clone, Debug)]
pub(crate) struct Reference {
    pub(crate) name: Range<usize>,
    pub(crate) items: Vec<Item>,
}

impl Reference {
    /// Parses what stands between `(?&` and `)`.
    pub(crate) fn parse(text: &Text, at: Range<usize>) -> Result<Self, Error> {
        let (name, list) = split(text, at, ':');
        let mut rest = list;
        let mut items = Vec::new();
        while let Some(list) = rest {
            let item;
            (item, rest) = split(text, list, ',');
            let (new, old) = split(text, item.clone(), '=');
            let old = old.unwrap_or(new.clone());
            let is_column = |at: &Range<usize>| {
                !at.is_empty() && text.content[at.clone()].chars().all(|it| it.is_alphanumeric() || it == '_')
            };
            let is_new =
                |at: &Range<usize>| is_column(at) && is_name(&format!("{}_", &text.content[at.clone()]));
            items.push(match &text.content[item.clone()] {
                "*" => Item::All(item),
                _ if is_new(&new) && is_column(&old) => Item::Named(new, old),
                _ => {
                    return Err(text.error(item, "expected a name, `new = old` or `*`")
                        .hint("write `_` for a space or a dash in a column's name, as in `(?&d: id, gene = gene_name)`"));
                }
            });
        }
        Ok(Self { name, items })
    }
}

/// What comes before the first `mark` and what comes after it, each without the space around it.
pub(crate) fn split(text: &Text, at: Range<usize>, mark: char) -> (Range<usize>, Option<Range<usize>>) {
    match text.content[at.clone()].find(mark) {
        Some(offset) => {
            (trimmed(text, at.start..at.start + offset), Some(trimmed(text, at.start + offset + 1..at.end)))
        }
        None => (trimmed(text, at), None),
    }
}

pub(crate) fn trimmed(text: &Text, at: Range<usize>) -> Range<usize> {
    let rest = text.content[at.clone()].trim_start();
    at.end - rest.len()..at.end - rest.len() + rest.trim_end().len()
}
