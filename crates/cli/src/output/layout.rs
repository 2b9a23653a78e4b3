//! Spells a row in one of the formats that have a record for each.

use wspan_dynamic::{Span, WeightKind};

use super::{escape, table::Column};
use crate::{
    arguments::Format,
    input::{LineIndex, Origin, Part},
};

/// The most columns that a table gives to a text or to a document's name.
const CELL: usize = 40;

/// Which fields a row has, and how they are spelled.
pub(crate) struct Layout {
    pub(crate) format: Format,
    pub(crate) variables: Vec<String>,
    pub(crate) weights: WeightKind,
    pub(crate) with_document: bool,
    pub(crate) with_line: bool,
    pub(crate) with_text: bool,
    pub(crate) terminal: bool,
}

impl Layout {
    /// The header line, which jsonl has not, and what each of its columns holds.
    pub(super) fn header(&self) -> (Vec<u8>, Vec<Column>) {
        let mut columns = Vec::new();
        columns.extend(self.with_document.then(|| ("doc".to_owned(), Column::Place)));
        columns.extend(self.with_line.then(|| ("line".to_owned(), Column::Place)));
        columns.push(("weight".to_owned(), Column::Weight));
        for name in &self.variables {
            if self.format == Format::Table {
                columns.push((format!("{name}.span"), Column::Place));
                columns.extend(self.with_text.then(|| (name.clone(), Column::Text)));
            } else {
                columns.extend(["start", "end"].map(|field| (format!("{name}.{field}"), Column::Place)));
                columns.extend(self.with_text.then(|| (format!("{name}.text"), Column::Text)));
            }
        }
        let mut line = Vec::new();
        if self.format != Format::Jsonl {
            for (name, _) in &columns {
                self.escape(name, &mut line);
                line.push(self.separator());
            }
            line.pop();
            line.push(b'\n');
        }
        (line, columns.into_iter().map(|(_, column)| column).collect())
    }

    fn separator(&self) -> u8 {
        if matches!(self.format, Format::Csv | Format::Jsonl) { b',' } else { b'\t' }
    }

    #[inline]
    fn escape(&self, text: &str, out: &mut Vec<u8>) {
        match self.format {
            Format::Tsv => escape::tsv(text, out),
            Format::Csv => escape::csv(text, self.terminal, out),
            Format::Jsonl => escape::json(text, out),
            Format::Table | Format::Html => escape::cell(text, CELL, out),
        }
    }
}

/// Spells the rows of one document after another.
pub(crate) struct Speller {
    layout: &'static Layout,
    /// What stands before each variable's start, in jsonl.
    keys: Vec<Vec<u8>>,
    /// The document's name, and what it makes each row begin with. Most lines have no row, so the second is
    /// spelled when a row needs it.
    name: String,
    prefix: Vec<u8>,
    stale: bool,
    document_line: Option<u64>,
    part: Part,
    lines: LineIndex,
}

impl Speller {
    pub(crate) fn new(layout: &'static Layout) -> Self {
        let key = |(index, name): (usize, &String)| {
            let mut key = if index == 0 { b"\"".to_vec() } else { b",\"".to_vec() };
            escape::json(name, &mut key);
            [&key, &br#"":{"start":"#[..]].concat()
        };
        Self {
            layout,
            keys: layout.variables.iter().enumerate().map(key).collect(),
            name: String::new(),
            prefix: Vec::new(),
            stale: true,
            document_line: None,
            part: Part::WHOLE,
            lines: LineIndex::default(),
        }
    }

    pub(crate) fn begin(&mut self, origin: &Origin, part: Part) {
        self.name.clear();
        self.name.push_str(&origin.file);
        (self.stale, self.document_line, self.part) = (true, origin.line, part);
        self.lines.clear();
    }

    /// Takes note of the document's next text, in which rows may start.
    pub(crate) fn push(&mut self, text: &str) {
        if self.layout.with_line && self.document_line.is_none() {
            self.lines.push(text);
        }
    }

    /// No later row starts before this offset.
    pub(crate) fn forget_before(&mut self, offset: impl FnOnce() -> usize) {
        if self.layout.with_line {
            self.lines.forget_before(offset());
        }
    }

    /// The line of the file on which a row starts.
    fn line(&self, spans: &[Span]) -> u64 {
        let start = Span::extent(spans).map_or(0, Span::start);
        self.document_line.unwrap_or_else(|| self.part.line + self.lines.lines_before(start))
    }

    #[inline]
    pub(crate) fn spell<'t>(
        &mut self,
        spans: &[Span],
        weight: &str,
        text: impl Fn(Span) -> &'t str,
        out: &mut Vec<u8>,
    ) {
        let layout = self.layout;
        if layout.with_document || layout.format == Format::Jsonl {
            if self.stale {
                self.spell_prefix();
            }
            out.extend_from_slice(&self.prefix);
        }
        if layout.format == Format::Jsonl {
            return self.spell_json(weight, spans, text, out);
        }
        let separator = layout.separator();
        if layout.with_line {
            number(self.line(spans), out);
            out.push(separator);
        }
        out.extend_from_slice(weight.as_bytes());
        for &span in spans {
            out.push(separator);
            number((self.part.offset + span.start()) as u64, out);
            if layout.format == Format::Table {
                out.extend_from_slice(b"..");
            } else {
                out.push(separator);
            }
            number((self.part.offset + span.end()) as u64, out);
            if layout.with_text {
                out.push(separator);
                layout.escape(text(span), out);
            }
        }
        out.push(b'\n');
    }

    fn spell_prefix(&mut self) {
        let Self { layout, name, prefix, .. } = self;
        if let Some(line) = self.document_line {
            name.push(':');
            name.push_str(itoa::Buffer::new().format(line));
        }
        let (before, after): (&[u8], &[u8]) =
            if layout.format == Format::Jsonl { (br#"{"doc":""#, b"\"") } else { (b"", b"") };
        prefix.clear();
        prefix.extend_from_slice(before);
        layout.escape(name, prefix);
        prefix.extend_from_slice(after);
        prefix.push(layout.separator());
        self.stale = false;
    }

    fn spell_json<'t>(
        &self,
        weight: &str,
        spans: &[Span],
        text: impl Fn(Span) -> &'t str,
        out: &mut Vec<u8>,
    ) {
        if self.layout.with_line {
            out.extend_from_slice(br#""line":"#);
            number(self.line(spans), out);
            out.push(b',');
        }
        out.extend_from_slice(br#""weight":"#);
        if survives_unquoted(self.layout.weights, weight) {
            out.extend_from_slice(weight.as_bytes());
        } else {
            out.push(b'"');
            escape::json(weight, out);
            out.push(b'"');
        }
        out.extend_from_slice(br#","spans":{"#);
        for (&span, key) in spans.iter().zip(&self.keys) {
            out.extend_from_slice(key);
            number((self.part.offset + span.start()) as u64, out);
            out.extend_from_slice(br#","end":"#);
            number((self.part.offset + span.end()) as u64, out);
            if self.layout.with_text {
                out.extend_from_slice(br#","text":""#);
                escape::json(text(span), out);
                out.push(b'"');
            }
            out.push(b'}');
        }
        out.extend_from_slice(b"}}\n");
    }
}

/// Whether a JSON reader that holds numbers in doubles would read this weight unchanged.
fn survives_unquoted(kind: WeightKind, weight: &str) -> bool {
    match kind {
        WeightKind::Boolean => true,
        WeightKind::Integer => {
            weight.len() < 16 || weight.parse().is_ok_and(|value: i64| value.unsigned_abs() <= 1 << 53)
        }
        WeightKind::Float => {
            let modest = weight.len() < 300 && !weight.bytes().any(|byte| byte.is_ascii_alphabetic());
            modest || weight.parse().is_ok_and(f64::is_normal)
        }
        _ => false,
    }
}

#[inline]
fn number(value: u64, out: &mut Vec<u8>) {
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}
