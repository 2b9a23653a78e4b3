//! The serialised form of a source. It holds texts only, so it outlives any change to the compiler.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use wspan_parse::{Text, Texts};

use super::{Kind, Loader, Source};

/// A variant never changes. A new form gets a new one.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Source", rename_all = "lowercase")]
enum Stored {
    V1 {
        kind: String,
        query: File,
        files: BTreeMap<String, File>,
        dictionaries: BTreeMap<String, File>,
        rule: Option<String>,
        semiring: Option<String>,
        warnings: Vec<String>,
    },
    /// Only a source that the first form cannot hold is written in this one.
    V2 {
        kind: String,
        /// The rule file or automaton, or each pattern.
        queries: Vec<File>,
        definitions: Vec<File>,
        files: BTreeMap<String, File>,
        definitions_files: BTreeMap<String, File>,
        dictionaries: BTreeMap<String, File>,
        rules: Vec<String>,
        ignore_case: bool,
        both_strands: bool,
        semiring: Option<String>,
        warnings: Vec<String>,
    },
}

#[derive(Serialize, Deserialize)]
struct File {
    name: String,
    text: String,
}

const KINDS: &[(Kind, &str)] =
    &[(Kind::Pattern, "pattern"), (Kind::Rules, "rules"), (Kind::Automaton, "automaton")];

impl Serialize for Source {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let file = |text: Text| File { name: text.name, text: text.content };
        let files = |texts: BTreeMap<_, _>| texts.into_iter().map(|(key, text)| (key, file(text))).collect();
        let Self { kind, texts, guesses: warnings, semiring, .. } = self.clone();
        let kind = KINDS.iter().filter(|known| known.0 == kind).map(|known| known.1).collect();
        let [mut queries, definitions] = [texts.main, texts.definitions]
            .map(|all| all.into_iter().map(|at| file(texts.query.piece(at))).collect::<Vec<_>>());
        let Texts { rules, ignore_case, both_strands, .. } = texts;
        let [files, definitions_files, dictionaries]: [BTreeMap<_, _>; 3] =
            [texts.files, texts.outer_files, texts.dictionaries].map(files);
        if queries.len() == 1
            && rules.len() < 2
            && definitions.is_empty()
            && definitions_files.is_empty()
            && !ignore_case
            && !both_strands
        {
            return Stored::V1 {
                kind,
                query: queries.remove(0),
                files,
                dictionaries,
                rule: rules.into_iter().next(),
                semiring,
                warnings,
            }
            .serialize(serializer);
        }
        Stored::V2 {
            kind,
            queries,
            definitions,
            files,
            definitions_files,
            dictionaries,
            rules,
            ignore_case,
            both_strands,
            semiring,
            warnings,
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Source {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = |file: File| Text::new(file.name, file.text);
        let all = |files: BTreeMap<_, _>| files.into_iter().map(|(key, file)| (key, text(file))).collect();
        let (kind, texts, semiring, guesses) = match Stored::deserialize(deserializer)? {
            Stored::V1 { kind, query, files, dictionaries, rule, semiring, warnings } => (
                kind,
                Texts {
                    files: all(files),
                    dictionaries: all(dictionaries),
                    rules: rule.into_iter().collect(),
                    ..Texts::new(text(query))
                },
                semiring,
                warnings,
            ),
            Stored::V2 {
                kind,
                queries,
                definitions,
                files,
                definitions_files,
                dictionaries,
                rules,
                ignore_case,
                both_strands,
                semiring,
                warnings,
            } => {
                let (mut queries, [files, outer_files, dictionaries]) =
                    (queries.into_iter(), [files, definitions_files, dictionaries].map(all));
                let first = Texts::new(text(
                    queries.next().ok_or_else(|| serde::de::Error::custom("it has no query"))?,
                ));
                let mut texts =
                    Texts { files, outer_files, dictionaries, rules, ignore_case, both_strands, ..first };
                queries.for_each(|file| texts.main.push(texts.query.append(file.name, &file.text)));
                texts.definitions =
                    definitions.into_iter().map(|file| texts.query.append(file.name, &file.text)).collect();
                (kind, texts, semiring, warnings)
            }
        };
        let Some(&(kind, _)) = KINDS.iter().find(|known| known.1 == kind) else {
            return Err(serde::de::Error::custom(format!("unknown kind of query `{kind}`")));
        };
        Ok(Self { kind, texts, guesses, semiring, loader: Loader::new() })
    }
}
