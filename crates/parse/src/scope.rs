//! What the patterns of one query share, and how one of them inserts a definition.

use std::ops::Range;

use hashbrown::HashMap;
use wspan_vset::{Limits, Remedy, Values, VarId};

use crate::{
    Error, Texts, Warning,
    dictionary::column_name,
    expression::{ClassId, Expr, ExprId, Expressions},
    fields::{Fields, Item, Reference, is_label, typed_name},
    pattern::Flags,
    text::Text,
    weights::Weights,
};

/// What a name stands for.
pub(crate) struct Defined {
    pub(crate) root: ExprId,
    /// The inner names of its fields, and which of them `*` lists.
    pub(crate) fields: Vec<(String, bool)>,
    /// Whether it tells upper case from lower.
    pub(crate) cased: bool,
    pub(crate) file: bool,
}

pub(crate) struct Scope<'a> {
    pub(crate) texts: &'a Texts,
    pub(crate) expressions: Expressions,
    pub(crate) values: Values,
    pub(crate) weights: &'a mut Weights,
    pub(crate) limits: &'a Limits,
    pub(crate) warnings: &'a mut Vec<Warning>,
    pub(crate) definitions: HashMap<String, Defined>,
    /// Classes by their spelling, since a Unicode class is slow to translate.
    pub(crate) classes: HashMap<(String, Flags), ClassId>,
}

/// An insert, and each field that it binds with the place that lists it.
type Inserted = (ExprId, Vec<(VarId, Range<usize>)>);

impl<'a> Scope<'a> {
    pub(crate) fn new(
        texts: &'a Texts,
        weights: &'a mut Weights,
        limits: &'a Limits,
        warnings: &'a mut Vec<Warning>,
    ) -> Self {
        let (expressions, values, definitions, classes) = Default::default();
        Self { texts, expressions, values, weights, limits, warnings, definitions, classes }
    }

    pub(crate) fn text(&self) -> &'a Text {
        &self.texts.query
    }

    /// Whether a definition is a dictionary that was read from a file.
    pub(crate) fn is_file(&self, name: &str) -> bool {
        self.definitions[name].file
    }

    /// Adds a warning about the query, unless one of its kind is there.
    pub(crate) fn warn(&mut self, at: usize, message: &str, remedy: Remedy) {
        if self.warnings.iter().all(|known| known.remedy().as_ref() != Some(&remedy)) {
            self.warnings.push(Warning::new(self.texts.query.remark(at, message), Some(remedy)));
        }
    }

    /// Inserts a definition into a pattern that has these `fields` so far.
    pub(crate) fn insert(&mut self, reference: &Reference, fields: &mut Fields) -> Result<Inserted, Error> {
        let (text, name) = (self.text(), &self.text().content[reference.name.clone()]);
        let known = self.definitions.keys().map(String::as_str);
        let defined = self
            .definitions
            .get(name)
            .ok_or_else(|| unknown_definition(text, reference.name.clone(), known))?;
        let is_table = matches!(self.expressions.get(defined.root), Expr::Dictionary(..));
        let mut listed: Vec<(usize, &str, &Range<usize>)> = Vec::new();
        for item in &reference.items {
            let Item::Named(new, old) = item else { continue };
            let wanted = &text.content[old.clone()];
            let key = if is_table { column_name(wanted) } else { wanted.to_owned() };
            let Some(index) = defined.fields.iter().position(|field| typed_name(&field.0) == key) else {
                return Err(unknown_field(text, name, old, defined, is_table));
            };
            if listed.iter().any(|known| known.0 == index) {
                return Err(text
                    .error(old.clone(), format!("`{wanted}` is listed twice"))
                    .hint("list it once"));
            }
            listed.push((index, &text.content[new.clone()], new));
        }
        if let Some(Item::All(at)) = reference.items.iter().find(|item| matches!(item, Item::All(_))) {
            let others = defined
                .fields
                .iter()
                .enumerate()
                .filter(|(index, field)| field.1 && listed.iter().all(|known| known.0 != *index));
            listed.extend(others.map(|(index, field)| (index, typed_name(&field.0), at)).collect::<Vec<_>>());
        }
        let (mut pairs, mut bound) = (Vec::new(), Vec::new());
        for (index, new, at) in listed {
            let field = fields.get(text, (new, is_label(&defined.fields[index].0)), at, self.limits)?;
            pairs.push((VarId::new(index), field));
            bound.push((field, at.clone()));
        }
        Ok((self.expressions.add(Expr::Insert(defined.root, pairs)), bound))
    }
}

/// The error for a `(?&name)`, given the place of its name.
pub(crate) fn unknown_definition<'a>(
    text: &Text,
    at: Range<usize>,
    known: impl Iterator<Item = &'a str>,
) -> Error {
    let name = &text.content[at.clone()];
    text.error(at, format!("unknown definition `{name}`"))
        .hint(format!("define it with `let {name} = …` in a rule file"))
        .with_remedy(Remedy::SupplyDictionary(name.to_owned()))
        .suggest(name, known)
}

fn unknown_field(text: &Text, name: &str, at: &Range<usize>, defined: &Defined, is_table: bool) -> Error {
    let names: Vec<_> =
        defined.fields.iter().map(|field| typed_name(&field.0)).filter(|name| !name.is_empty()).collect();
    let (wanted, what) = (&text.content[at.clone()], if is_table { "column" } else { "variable" });
    let error = text.error(
        at.clone(),
        format!("`{name}` has no {what} `{wanted}`; its {what}s are ({})", names.join(", ")),
    );
    let other = if is_table {
        format!(
            r#"name the columns of a file without a header, as in `dict("FILE", columns = "term, {wanted}")`"#
        )
    } else {
        format!("bind it in the definition's pattern, as in `(?<{wanted}>…)`")
    };
    // A dictionary always has `term`, and a matrix has nothing else.
    let hint = match names.get(usize::from(is_table)) {
        _ if wanted == "_" => "list only what the rule needs".to_owned(),
        Some(field) => format!("write `{wanted} = {field}` to bind `{field}` under that name, or {other}"),
        None => other,
    };
    error.hint(hint).suggest(wanted, names)
}
