//! Reads a query's files.

use std::{
    fs::File,
    io::{BufRead, BufReader, Read},
    path::Path,
};

use wspan_decode::{
    Encoding,
    compression::{Gzip, is_gzip},
};

use wspan_parse::{Error, Text, Texts, error::printable, rules::Outline};
use wspan_vset::Remedy;

use super::{Kind, Source};

/// The size of one file. A dictionary of this size is far past the limit on states.
const FILE_LIMIT_MIB: u64 = 128;

/// Makes a [`Source`] with options on how its files are read, those of [`Source::with_dictionary`] too.
///
/// ```
/// use wspan_syntax::{Encoding, Loader};
///
/// let latin1: Encoding = "latin1".parse()?;
/// let source = Loader::new().encoding(latin1).rules("semiring counting. R(x) :- /(?<x>é)/.")?;
/// assert_eq!(source.semiring(), Some("counting"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Loader {
    encoding: Option<Encoding>,
}

impl Loader {
    /// The default options, which the constructors of [`Source`] use.
    pub fn new() -> Self {
        Self::default()
    }

    /// The encoding of each file that is not UTF-8 and has no byte-order mark. `None` guesses, and warns.
    #[must_use]
    pub fn encoding(mut self, encoding: impl Into<Option<Encoding>>) -> Self {
        self.encoding = encoding.into();
        self
    }

    /// See [`Source::pattern`].
    pub fn pattern(&self, pattern: &str) -> Source {
        self.source(Kind::Pattern, Text::new("pattern".to_owned(), pattern.to_owned()))
    }

    /// See [`Source::patterns`].
    ///
    /// # Errors
    ///
    /// If there is no pattern.
    pub fn patterns(&self, patterns: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Source, Error> {
        let mut patterns = patterns.into_iter();
        let mut source = self.pattern(
            patterns.next().ok_or_else(|| Error::new("a query needs at least one pattern"))?.as_ref(),
        );
        for (number, pattern) in (2..).zip(patterns) {
            "pattern 1".clone_into(&mut source.texts.query.name);
            source.texts.main.push(source.texts.query.append(format!("pattern {number}"), pattern.as_ref()));
        }
        Ok(source)
    }

    /// See [`Source::rules`].
    ///
    /// # Errors
    ///
    /// If the rules do not parse, or a dictionary cannot be read.
    pub fn rules(&self, rules: &str) -> Result<Source, Error> {
        self.program(Text::file("rules".to_owned(), rules), Path::new(""), Vec::new())
    }

    /// See [`Source::rules_file`].
    ///
    /// # Errors
    ///
    /// If the rules do not parse, or a file cannot be read.
    pub fn rules_file(&self, path: impl AsRef<Path>) -> Result<Source, Error> {
        let (path, mut guesses) = (path.as_ref(), Vec::new());
        let text = self.read(path, &mut guesses)?;
        self.program(text, path.parent().unwrap_or(path), guesses)
    }

    /// See [`Source::automaton_file`].
    ///
    /// # Errors
    ///
    /// If the file cannot be read.
    pub fn automaton_file(&self, path: impl AsRef<Path>) -> Result<Source, Error> {
        let mut guesses = Vec::new();
        let text = self.read(path.as_ref(), &mut guesses)?;
        let semiring = wspan_vset::file::declared_semiring(&text.content).map(str::to_owned);
        Ok(Source { guesses, semiring, ..self.source(Kind::Automaton, text) })
    }

    fn source(&self, kind: Kind, text: Text) -> Source {
        Source { kind, texts: Texts::new(text), guesses: Vec::new(), semiring: None, loader: self.clone() }
    }

    fn program(&self, text: Text, folder: &Path, guesses: Vec<String>) -> Result<Source, Error> {
        let outline = Outline::of_rules(&text, 0..text.content.len())?;
        let semiring = outline.semiring.map(|at| text.content[at].to_owned());
        let mut source = Source { guesses, semiring, ..self.source(Kind::Rules, text) };
        for (path, at) in outline.files {
            if !source.texts.files.contains_key(&path) {
                let file = self.read(&folder.join(&path), &mut source.guesses).map_err(|cause| {
                    source
                        .texts
                        .query
                        .locate(at, cause)
                        .or_hint("a dictionary's path is relative to its rule file")
                })?;
                source.texts.files.insert(path, file);
            }
        }
        Ok(source)
    }

    pub(super) fn read(&self, path: &Path, guesses: &mut Vec<String>) -> Result<Text, Error> {
        let (name, mut bytes) = (path.display().to_string(), Vec::new());
        File::open(path)
            .and_then(|file| {
                let mut file = BufReader::new(file);
                let packed = is_gzip(file.fill_buf()?);
                let content: Box<dyn Read> = if packed { Box::new(Gzip::new(file)) } else { Box::new(file) };
                content.take((FILE_LIMIT_MIB << 20) + 1).read_to_end(&mut bytes)
            })
            .map_err(|cause| Error::unreadable(&name, &cause))?;
        if bytes.len() as u64 > FILE_LIMIT_MIB << 20 {
            return Err(Error::new(format!(
                "{name} is past the limit of {FILE_LIMIT_MIB} MiB for a query's file"
            )));
        }
        // One option names the encoding of the documents too, and must not garble a UTF-8 file beside them.
        // UTF-16 and ISO-2022 can pass for UTF-8, but for their NULs and escapes.
        let utf8 = str::from_utf8(&bytes).is_ok_and(|text| !text.contains(['\0', '\u{1b}']));
        let (content, findings) = wspan_decode::decode(&bytes, self.encoding.filter(|_| !utf8));
        if findings.binary {
            return Err(Error::new(format!("{name} is not a text file"))
                .hint("unpack it, or save a spreadsheet as CSV")
                .with_remedy(Remedy::NameEncoding));
        }
        if let Some(warning) = findings.warning() {
            guesses.push(printable(&format!("{name}: {warning}")));
        }
        Ok(Text::file(name, &content))
    }
}
