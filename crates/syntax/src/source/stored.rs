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
        let source = self.clone();
        Stored::V1 {
            kind: KINDS.iter().filter(|known| known.0 == source.kind).map(|known| known.1).collect(),
            query: file(source.texts.query),
            files: files(source.texts.files),
            dictionaries: files(source.texts.dictionaries),
            rule: source.texts.rule,
            semiring: source.semiring,
            warnings: source.guesses,
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Source {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Stored::V1 { kind, query, files, dictionaries, rule, semiring, warnings } =
            Stored::deserialize(deserializer)?;
        let Some(&(kind, _)) = KINDS.iter().find(|known| known.1 == kind) else {
            return Err(serde::de::Error::custom(format!("unknown kind of query `{kind}`")));
        };
        let text = |file: File| Text { name: file.name, content: file.text };
        let texts = |files: BTreeMap<_, _>| files.into_iter().map(|(key, file)| (key, text(file))).collect();
        let (files, dictionaries) = (texts(files), texts(dictionaries));
        Ok(Self {
            kind,
            texts: Texts { query: text(query), files, dictionaries, rule },
            guesses: warnings,
            semiring,
            loader: Loader::new(),
        })
    }
}
