//! Spells a row in one of the formats that have a record for each.

use wspan_dynamic::{Columns, Span, WeightKind};
use wspan_vset::LetterIndex;

use super::{
    digits::{self, number},
    escape,
    table::Column,
};
use crate::{
    arguments::Format,
    input::{LineIndex, Origin, Part},
};

/// The most columns that a table gives to a text or to a document's name.
const CELL: usize = 40;

/// Which fields a row has, and how they are spelled.
pub(crate) struct Layout {
    pub(crate) format: Format,
    pub(crate) columns: &'static Columns,
    pub(crate) weights: WeightKind,
    pub(crate) with_document: bool,
    pub(crate) with_line: bool,
    pub(crate) with_text: bool,
    pub(crate) in_letters: bool,
    pub(crate) terminal: bool,
}

impl Layout {
    /// The header line, which jsonl and bed have not, and what each of its columns holds.
    pub(super) fn header(&self) -> (Vec<u8>, Vec<Column>) {
        let mut columns = Vec::new();
        columns.extend(self.with_document.then(|| ("doc".to_owned(), Column::Place)));
        columns.extend(self.with_line.then(|| ("line".to_owned(), Column::Place)));
        columns.push(("weight".to_owned(), Column::Weight));
        for name in self.columns.variables() {
            if self.format == Format::Table {
                columns.push((format!("{name}.span"), Column::Place));
                columns.extend(self.with_text.then(|| (name.clone(), Column::Text)));
            } else {
                columns.extend(["start", "end"].map(|field| (format!("{name}.{field}"), Column::Place)));
                columns.extend(self.with_text.then(|| (format!("{name}.text"), Column::Text)));
            }
        }
        columns.extend(self.columns.labels().iter().map(|name| (name.clone(), Column::Text)));
        let mut line = Vec::new();
        if !matches!(self.format, Format::Jsonl | Format::Bed) {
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
            Format::Tsv | Format::Bed => escape::tsv(text, out),
            Format::Csv => escape::csv(text, self.terminal, out),
            Format::Jsonl => escape::json(text, out),
            Format::Table | Format::Html => escape::cell(text, CELL, out),
        }
    }
}

/// Spells the rows of one document after another.
pub(crate) struct Speller {
    layout: &'static Layout,
    /// What stands before each variable's span and each label's value, in jsonl.
    keys: Vec<Vec<u8>>,
    /// The document's name, and what it makes each row begin with. Most lines have no row, so the second is
    /// spelled when a row needs it.
    name: String,
    prefix: Vec<u8>,
    stale: bool,
    document_line: Option<u64>,
    part: Part,
    lines: LineIndex,
    letters: LetterIndex,
}

impl Speller {
    pub(crate) fn new(layout: &'static Layout) -> Self {
        let key = |(index, name): (usize, &String)| {
            let mut key = if index == 0 { b"\"".to_vec() } else { b",\"".to_vec() };
            escape::json(name, &mut key);
            [&key, &b"\":"[..]].concat()
        };
        let keys = [layout.columns.variables(), layout.columns.labels()]
            .into_iter()
            .flat_map(|names| names.iter().enumerate().map(key))
            .collect();
        let (name, prefix, lines, letters) = Default::default();
        Self {
            layout,
            keys,
            name,
            prefix,
            stale: true,
            document_line: None,
            part: Part::WHOLE,
            lines,
            letters,
        }
    }

    pub(crate) fn begin(&mut self, origin: &Origin, part: Part) {
        self.name.clear();
        self.name.push_str(origin.name());
        (self.stale, self.document_line, self.part, self.letters) =
            (true, origin.line, part, LetterIndex::default());
        self.lines.clear();
    }

    /// Takes note of the document's next text, in which rows may start.
    pub(crate) fn push(&mut self, text: &str) {
        if self.layout.with_line && self.document_line.is_none() {
            self.lines.push(text);
        }
        if self.layout.in_letters {
            self.letters.push(text);
        }
    }

    /// No later row starts before this offset.
    pub(crate) fn forget_before(&mut self, offset: usize) {
        self.lines.forget_before(offset);
        self.letters.forget_before(offset);
    }

    /// The line of the file on which a row starts.
    fn line(&self, cells: &[Span]) -> u64 {
        self.document_line.unwrap_or_else(|| {
            Span::extent(cells).map_or(1, |extent| self.part.line + self.lines.lines_before(extent.start()))
        })
    }

    #[inline(always)]
    fn offset(&self, offset: usize, out: &mut Vec<u8>) {
        number(
            (self.part.letters
                + if self.layout.in_letters { self.letters.letters_before(offset) } else { offset })
                as u64,
            out,
        );
    }

    /// `cells` are the row's spans, and then its labels.
    #[inline]
    pub(crate) fn spell<'t>(
        &mut self,
        cells: &[Span],
        weight: &str,
        text: impl Fn(Span) -> &'t str,
        out: &mut Vec<u8>,
    ) {
        let (layout, columns) = (self.layout, self.layout.columns);
        if layout.with_document || matches!(layout.format, Format::Jsonl | Format::Bed) {
            if self.stale {
                self.spell_prefix();
            }
            out.extend_from_slice(&self.prefix);
            match layout.format {
                Format::Jsonl => return self.spell_json(weight, cells, &text, out),
                Format::Bed => return self.spell_bed(weight, cells, out),
                _ => {}
            }
        }
        let (separator, is_table) = (layout.separator(), layout.format == Format::Table);
        if layout.with_line {
            number(self.line(cells), out);
            out.push(separator);
        }
        out.extend_from_slice(weight.as_bytes());
        for &span in columns.spans(cells) {
            if !span.is_present() {
                out.extend(std::iter::repeat_n(
                    separator,
                    2 - usize::from(is_table) + usize::from(layout.with_text),
                ));
                continue;
            }
            out.push(separator);
            self.offset(span.start(), out);
            if is_table {
                out.extend_from_slice(b"..");
            } else {
                out.push(separator);
            }
            self.offset(span.end(), out);
            if layout.with_text {
                out.push(separator);
                layout.escape(&columns.as_read(cells, text(span)), out);
            }
        }
        for value in columns.values_in(cells) {
            out.push(separator);
            layout.escape(value.unwrap_or_default(), out);
        }
        out.push(b'\n');
    }

    /// Spells rows of one weight, whose cells come one row after another.
    pub(crate) fn spell_all<'t>(
        &mut self,
        cells: &[Span],
        weight: &str,
        text: impl Fn(Span) -> &'t str + Copy,
        out: &mut Vec<u8>,
    ) {
        let (layout, shift, width) = (self.layout, self.part.letters, self.layout.columns.names().len());
        let has_more = layout.with_document || layout.with_line || layout.with_text || layout.in_letters;
        if !(matches!(layout.format, Format::Tsv | Format::Csv)
            && !has_more
            && digits::rows(weight, cells, width, shift, layout.separator(), out))
        {
            cells.chunks_exact(width).for_each(|cells| self.spell(cells, weight, text, out));
        }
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

    /// A row without spans has the empty extent at the start.
    fn spell_bed(&self, weight: &str, cells: &[Span], out: &mut Vec<u8>) {
        let (columns, extent) = (self.layout.columns, Span::extent(cells).unwrap_or_default());
        let mut others = columns.values_in(cells).zip(columns.labels()).filter(|label| label.1 != "strand");
        self.offset(extent.start(), out);
        out.push(b'\t');
        self.offset(extent.end(), out);
        for field in [others.next().and_then(|label| label.0), Some(weight), columns.label(cells, "strand")] {
            out.push(b'\t');
            escape::tsv(field.filter(|field| !field.is_empty()).unwrap_or("."), out);
        }
        out.push(b'\n');
    }

    fn spell_json<'t>(
        &self,
        weight: &str,
        cells: &[Span],
        text: &dyn Fn(Span) -> &'t str,
        out: &mut Vec<u8>,
    ) {
        let columns = self.layout.columns;
        let string = |text: &str, out: &mut Vec<u8>| {
            out.push(b'"');
            escape::json(text, out);
            out.push(b'"');
        };
        if self.layout.with_line {
            out.extend_from_slice(br#""line":"#);
            number(self.line(cells), out);
            out.push(b',');
        }
        out.extend_from_slice(br#""weight":"#);
        if survives_unquoted(self.layout.weights, weight) {
            out.extend_from_slice(weight.as_bytes())
        } else {
            string(weight, out)
        }
        out.extend_from_slice(br#","spans":{"#);
        for (index, (&cell, key)) in cells.iter().zip(&self.keys).enumerate() {
            if index == columns.variables().len() {
                out.extend_from_slice(br#"},"labels":{"#);
            }
            out.extend_from_slice(key);
            if !cell.is_present() {
                match columns.values.label(cell) {
                    Some(value) => string(value, out),
                    None => out.extend_from_slice(b"null"),
                }
                continue;
            }
            out.extend_from_slice(br#"{"start":"#);
            self.offset(cell.start(), out);
            out.extend_from_slice(br#","end":"#);
            self.offset(cell.end(), out);
            if self.layout.with_text {
                out.extend_from_slice(br#","text":"#);
                string(&columns.as_read(cells, text(cell)), out);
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
