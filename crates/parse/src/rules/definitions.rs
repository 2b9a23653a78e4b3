//! Gives each name that a pattern can insert its meaning: those of `let`s, and of dictionaries from outside.

use std::ops::Range;

use hashbrown::HashMap;
use wspan_lexicon::{Edits, Folding, Matching};

use super::{Body, Definition, Entries, Options, Token, dependencies::Dependencies, parser};
use crate::{
    Error, Text, WeightId,
    dictionary::{self, Dictionary, Filling, Origin, Usage, column_name},
    expression::{Expr, Fuzz},
    fields::{Item, Reference, inner_name},
    pattern::Pattern,
    scope::{Defined, Scope, unknown_definition},
};

impl<'a> Scope<'a> {
    /// Defines all names, given a rule file's own definitions and every use outside of a definition. A dictionary's
    /// file is read only once it is known which columns are listed.
    pub(super) fn define(
        &mut self,
        mut definitions: Vec<Definition<'a>>,
        mut references: Vec<Reference>,
    ) -> Result<(), Error> {
        let (texts, text, own) = (self.texts, self.text(), definitions.len());
        for at in &texts.definitions {
            definitions.push(parser::parse_definition(text, at.clone())?);
        }
        let mut numbers = HashMap::new();
        for (number, Definition { name, .. }) in definitions.iter().enumerate() {
            if texts.dictionaries.contains_key(name.text) {
                return Err(self
                    .fault(name, "is both defined here and supplied as a dictionary")
                    .hint("rename one"));
            } else if numbers.insert(name.text, number).is_some() {
                return Err(self.fault(name, "is defined twice").hint("rename one, or join them with `|`"));
            }
        }
        let mut uses = Dependencies::new(definitions.iter().map(|definition| definition.name.clone()));
        for (user, definition) in definitions.iter().enumerate() {
            let Body::Pattern(slashed) = &definition.body else { continue };
            for reference in Pattern::parse(texts, slashed.at.clone(), slashed.flags)?.references() {
                let reference = reference?;
                let name = &text.content[reference.name.clone()];
                match numbers.get(name) {
                    Some(&used) => uses.add(user, used, reference.name.clone()),
                    None if texts.dictionaries.contains_key(name) => {}
                    None => {
                        let known =
                            numbers.keys().copied().chain(texts.dictionaries.keys().map(String::as_str));
                        return Err(unknown_definition(text, reference.name, known));
                    }
                }
                references.push(reference);
            }
        }
        let mut usages = HashMap::<_, Usage>::new();
        for Reference { name, items } in
            references.into_iter().filter(|reference| !reference.items.is_empty())
        {
            let usage = usages.entry(&text.content[name]).or_default();
            for item in items {
                match item {
                    Item::Named(_, column) => usage.listed.push(column_name(&text.content[column])),
                    Item::All(_) => usage.all = true,
                }
            }
        }
        let mut usage = |name: &str, mut matching: Matching, columns: Option<Vec<String>>| {
            matching.folding =
                matching.folding.max(if texts.ignore_case { Folding::Case } else { Folding::None });
            Usage { matching, columns, ..usages.remove(name).unwrap_or_default() }
        };
        for (name, file) in &texts.dictionaries {
            let dictionary = dictionary::read(
                file,
                &usage(name, Matching::default(), None),
                Origin::Supplied(name.clone()),
                self,
            )?;
            let defined = self.add_dictionary(dictionary, None);
            self.definitions.insert(name.clone(), defined);
        }
        for number in uses.order(text)? {
            let Definition { name, body } = &definitions[number];
            let defined = match body {
                Body::Pattern(slashed) => {
                    let it = Pattern::parse(texts, slashed.at.clone(), slashed.flags)?.translate(self)?;
                    Defined {
                        root: it.root,
                        fields: it.fields.names.into_iter().map(|name| (name, true)).collect(),
                        cased: it.cased,
                        file: false,
                    }
                }
                Body::Matrix(path, at, pseudocount) => {
                    self.matrices(self.file(path, at, number < own)?, at, *pseudocount)?
                }
                Body::Dictionary(entries, options) => {
                    let usage = usage(name.text, options.matching, options.columns.clone());
                    let (fuzz, dictionary) =
                        (self.fuzz(options)?, self.dictionary(name, entries, &usage, number < own)?);
                    Defined {
                        file: matches!(entries, Entries::File(..)),
                        ..self.add_dictionary(dictionary, fuzz)
                    }
                }
            };
            self.definitions.insert(name.text.to_owned(), defined);
        }
        Ok(())
    }

    fn dictionary(
        &mut self,
        name: &Token,
        entries: &Entries,
        usage: &Usage,
        in_rule_file: bool,
    ) -> Result<Dictionary, Error> {
        let (texts, origin) = (self.texts, Origin::Definition(name.at.clone()));
        match entries {
            Entries::Words(words) => {
                let mut filling = Filling::new([], usage, &mut self.values);
                for (word, at) in words {
                    filling
                        .push(word, WeightId::ONE, |_| "")
                        .map_err(|cause| texts.query.locate(at.clone(), cause))?;
                }
                Ok(filling.finish(origin))
            }
            Entries::File(path, at) => {
                dictionary::read(self.file(path, at, in_rule_file)?, usage, origin, self)
            }
        }
    }

    fn file(&self, path: &str, at: &Range<usize>, in_rule_file: bool) -> Result<&'a Text, Error> {
        let files = if in_rule_file { &self.texts.files } else { &self.texts.outer_files };
        files.get(path).ok_or_else(|| self.text().error(at.clone(), "the stored query lacks this file"))
    }

    fn fuzz(&mut self, options: &Options) -> Result<Option<Fuzz>, Error> {
        let weights = [self.weight(options.edit_weight.as_ref())?; 3];
        Ok((options.edits > 0).then(|| Fuzz { edits: Edits::new([None; 3], Some(options.edits)), weights }))
    }

    fn add_dictionary(&mut self, dictionary: Dictionary, fuzz: Option<Fuzz>) -> Defined {
        let fields =
            dictionary.columns.iter().map(|(name, starred)| (inner_name(name, true), *starred)).collect();
        let has_case = |term: &str| term.chars().any(|letter| letter.is_lowercase() || letter.is_uppercase());
        let cased =
            dictionary.matching.folding == Folding::None && dictionary.entries.terms.iter().any(has_case);
        self.expressions.dictionaries.push(dictionary);
        Defined {
            root: self.expressions.add(Expr::Dictionary(self.expressions.dictionaries.len() - 1, fuzz)),
            fields,
            cased,
            file: true,
        }
    }

    pub(super) fn weight(&mut self, weight: Option<&Token>) -> Result<WeightId, Error> {
        let Some(weight) = weight else { return Ok(WeightId::ONE) };
        self.weights.read(weight.text).map_err(|cause| self.text().locate(weight.at.clone(), cause))
    }

    pub(super) fn fault(&self, name: &Token, fault: &str) -> Error {
        self.text().error(name.at.clone(), format!("`{}` {fault}", name.text))
    }
}
