//! A query's text, with every file that it needs.

mod loader;
#[cfg(feature = "serde")]
mod stored;

use std::path::Path;

pub use loader::Loader;

use wspan_parse::{Error, Text, Texts, Warning, rules};
use wspan_vset::{Remedy, file};

/// A query as written, with every file that it needs already read. It is independent of the semiring.
///
/// With the feature `serde` it has a serialised form, which holds the dictionaries too, and which every
/// later version reads.
#[derive(Clone, Debug)]
pub struct Source {
    pub(crate) kind: Kind,
    pub(crate) texts: Texts,
    /// For each file whose encoding was guessed, a line that says so.
    guesses: Vec<String>,
    semiring: Option<String>,
    loader: Loader,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Pattern,
    Rules,
    Automaton,
}

impl Source {
    /// One pattern. If it has no variables, it binds its whole match to `match`.
    pub fn pattern(pattern: &str) -> Self {
        Loader::new().pattern(pattern)
    }

    /// The union of several patterns, with the label `pattern`: `1`, `2` and so on. Variables of the same name share a
    /// column. A single pattern gets no label.
    ///
    /// # Errors
    ///
    /// If there is no pattern.
    pub fn patterns(patterns: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        Loader::new().patterns(patterns)
    }

    /// The text of a rule file. Its dictionaries are read relative to the current folder.
    ///
    /// # Errors
    ///
    /// If the rules do not parse, or a dictionary cannot be read.
    pub fn rules(rules: &str) -> Result<Self, Error> {
        Loader::new().rules(rules)
    }

    /// A rule file. Its dictionaries are read relative to it.
    ///
    /// # Errors
    ///
    /// If the rules do not parse, or a file cannot be read.
    pub fn rules_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        Loader::new().rules_file(path)
    }

    /// An automaton in the format of [`wspan_vset::file`].
    ///
    /// # Errors
    ///
    /// If the file cannot be read.
    pub fn automaton_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        Loader::new().automaton_file(path)
    }

    /// Reads a dictionary, as if the query had `let name = dict("path").`
    ///
    /// # Errors
    ///
    /// If the file cannot be read, the name is malformed or taken, or the source is an automaton.
    pub fn with_dictionary(mut self, name: &str, path: impl AsRef<Path>) -> Result<Self, Error> {
        let text = self.loader.read(path.as_ref(), &mut self.guesses)?;
        self.define(name, text)
    }

    /// Adds a dictionary that is in memory, as the text of a `.csv` file.
    ///
    /// ```
    /// let source = wspan_syntax::Source::pattern("(?&city)").with_csv_dictionary("city", "Paris,0.9\nLyon,0.4")?;
    /// assert!(wspan_syntax::compile::<wspan_semiring::Viterbi>(&source, &Default::default()).is_ok());
    /// # Ok::<(), wspan_syntax::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the name is malformed or taken, or the source is an automaton.
    pub fn with_csv_dictionary(self, name: &str, csv: &str) -> Result<Self, Error> {
        self.define(name, Text::file(format!("<{name}>.csv"), csv))
    }

    /// Adds any definition, as if the query had `let` before it. A file's path is relative to the current folder.
    ///
    /// ```
    /// let source = wspan_syntax::Source::pattern("(?&pet)").with_definition(r#"pet = words("cat", "dog", loose)"#)?;
    /// # Ok::<(), wspan_syntax::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the definition does not parse, its file cannot be read, or the source is an automaton.
    pub fn with_definition(mut self, definition: &str) -> Result<Self, Error> {
        if self.kind == Kind::Automaton {
            return Err(Error::new("an automaton file cannot use a definition"));
        }
        let at = self.texts.query.append("definition".to_owned(), definition);
        for (path, at) in rules::Outline::of_definition(&self.texts.query, at.clone())?.files {
            if !self.texts.outer_files.contains_key(&path) {
                let file = self
                    .loader
                    .read(path.as_ref(), &mut self.guesses)
                    .map_err(|cause| self.texts.query.locate(at, cause))?;
                self.texts.outer_files.insert(path, file);
            }
        }
        self.texts.definitions.push(at);
        Ok(self)
    }

    /// Supplies the text of a file that a later [definition](Self::with_definition) names, in place of reading it.
    #[must_use]
    pub fn with_file(mut self, path: &str, text: &str) -> Self {
        self.texts.outer_files.insert(path.to_owned(), Text::file(path.to_owned(), text));
        self
    }

    /// Makes every pattern and dictionary ignore case.
    #[must_use]
    pub fn ignore_case(mut self) -> Self {
        self.texts.ignore_case = true;
        self
    }

    /// Also runs the query on the reverse complement of each document, and adds the label `strand`: `+` or `-`. Offsets
    /// are always those of the document as it is.
    #[must_use]
    pub fn both_strands(mut self) -> Self {
        self.texts.both_strands = true;
        self
    }

    fn define(mut self, name: &str, text: Text) -> Result<Self, Error> {
        if self.kind == Kind::Automaton {
            return Err(Error::new(format!("an automaton file cannot use the dictionary `{name}`")));
        }
        if !rules::is_name(name) {
            return Err(Error::new(format!("`{name}` cannot name a dictionary")).hint(
                "a name is letters, digits and `_`, does not start with a digit, and is not reserved",
            ));
        }
        match self.texts.dictionaries.insert(name.to_owned(), text) {
            Some(_) => Err(Error::new(format!("the dictionary `{name}` is given twice")).hint("rename one")),
            None => Ok(self),
        }
    }

    /// Makes this head the output, in place of the last rule's.
    #[must_use]
    pub fn with_rule(self, name: &str) -> Self {
        self.with_rules([name])
    }

    /// Makes the union of these heads the output, with the label `rule`. A single head gets no label.
    #[must_use]
    pub fn with_rules(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.texts.rules = names.into_iter().map(Into::into).collect();
        self
    }

    /// The name of the semiring that the source declares. It may be any name, such as that of your own.
    pub fn semiring(&self) -> Option<&str> {
        self.semiring.as_deref()
    }

    /// An error that points at the declared semiring, unless that is one of the `known` ones.
    #[doc(hidden)]
    pub fn check_semiring(&self, known: &[&str]) -> Result<(), Error> {
        let text = &self.texts.query;
        let at = match self.kind {
            _ if self.semiring().is_none_or(|name| known.contains(&name)) => None,
            Kind::Automaton => file::declared_semiring(&text.content).map(|name| {
                let start = name.as_ptr().addr() - text.content.as_ptr().addr();
                start..start + name.len()
            }),
            _ => rules::Outline::of_rules(text, self.texts.main[0].clone())?.semiring,
        };
        at.map_or(Ok(()), |at| text.one_of(at, "semiring", known))
    }

    pub(crate) fn warnings(&self) -> Vec<Warning> {
        self.guesses.iter().map(|guess| Warning::new(guess.clone(), Some(Remedy::NameEncoding))).collect()
    }
}
