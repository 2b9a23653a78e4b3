//! `--format html`: one self-contained page, with the marked text beside a table of the rows.

mod passages;

use std::{collections::BTreeMap, fmt::Display, io::Write, sync::Arc};

use passages::Passage;
use wspan_dynamic::{Span, Weight};

use crate::{
    input::{LineIndex, Origin},
    output::{Layout, escape},
};

/// A browser stays quick with so many rows, or so many spans.
const ROWS: usize = 5_000;
const SPANS: usize = 15_000;
/// A document of up to so many bytes is shown whole, while the page has room for it.
const WHOLE_DOCUMENT: usize = 100_000;
const ROOM: usize = 1_000_000;
/// Otherwise, the bytes shown on either side of a span's start and end.
const MARGIN: usize = 100;
const CELL: usize = 60;

/// The most rows that a page shows.
pub(crate) fn capacity(layout: &Layout) -> usize {
    (SPANS / layout.variables.len().max(1)).clamp(1, ROWS)
}

struct Document {
    name: String,
    length: usize,
    whole: Option<Passage>,
}

/// A row with all that the page shows of it, so that a large document need not be kept.
pub(crate) struct Row {
    document: Arc<Document>,
    line: u64,
    weight: Weight,
    weight_text: String,
    spans: Vec<Span>,
    cells: Vec<String>,
    surroundings: Vec<Passage>,
}

/// Makes the [`Row`]s of one document.
pub(crate) struct Clipper<'a> {
    origin: &'a Origin,
    text: &'a str,
    /// Most documents have no row, so this waits for the first.
    indexed: Option<(Arc<Document>, LineIndex)>,
}

impl<'a> Clipper<'a> {
    pub(crate) fn new(origin: &'a Origin, text: &'a str) -> Self {
        Self { origin, text, indexed: None }
    }

    /// The row, and about how many bytes it takes.
    pub(crate) fn clip(&mut self, spans: &[Span], weight: Weight) -> (Row, usize) {
        let (origin, text, spans) = (self.origin, self.text, spans.to_vec());
        let (document, lines) = self.indexed.get_or_insert_with(|| {
            let (whole, mut lines) =
                ((text.len() <= WHOLE_DOCUMENT).then(|| (0, text.to_owned())), LineIndex::default());
            lines.push(text);
            (Arc::new(Document { name: origin.to_string(), length: text.len(), whole }), lines)
        });
        let surrounding = |at: usize| {
            let start = text.floor_char_boundary(at.saturating_sub(MARGIN));
            (start, text[start..text.ceil_char_boundary(at + MARGIN)].to_owned())
        };
        let cell = |span: &Span| {
            let mut cell = Vec::new();
            escape::cell(&text[span.range()], CELL, &mut cell);
            String::from_utf8_lossy(&cell).into_owned()
        };
        let start = Span::extent(&spans).map_or(0, Span::start);
        let size = size_of::<Row>() + spans.len() * (4 * MARGIN + CELL);
        let row = Row {
            document: document.clone(),
            line: origin.line.unwrap_or_else(|| 1 + lines.lines_before(start)),
            weight_text: weight.to_string(),
            weight,
            cells: spans.iter().map(cell).collect(),
            surroundings: spans.iter().flat_map(|span| [span.start(), span.end()]).map(surrounding).collect(),
            spans,
        };
        (row, size)
    }
}

/// What the page says above the rows.
pub(crate) struct Heading<'a> {
    pub(crate) query: &'a str,
    pub(crate) ranked: bool,
    /// Whether the semiring has an order.
    pub(crate) ordered: bool,
    /// Whether there were more rows than fit.
    pub(crate) overflowed: bool,
    /// Whether some input could not be processed.
    pub(crate) failed: bool,
}

/// Markup, into which users' text gets only through [`Page::text`].
#[derive(Default)]
struct Page(Vec<u8>);

impl Page {
    fn markup(&mut self, markup: impl Display) {
        write!(self.0, "{markup}").expect("a vector takes any bytes");
    }

    fn text(&mut self, text: &str) {
        escape::html(text, &mut self.0);
    }

    fn element(&mut self, open: impl Display, text: &str, close: &str) {
        self.markup(open);
        self.text(text);
        self.markup(close);
    }
}

/// A row's place on the page.
struct Placed<'a> {
    row: &'a Row,
    section: usize,
    /// How many distinct weights are better.
    place: usize,
    shade: f64,
}

pub(crate) fn render(rows: &[Row], heading: &Heading<'_>, layout: &Layout) -> Vec<u8> {
    let rows = place(rows, heading.ordered);
    let mut page = Page::default();
    page.markup(concat!(
        "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n",
        r#"<meta http-equiv="Content-Security-Policy" "#,
        r#"content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">"#,
        "\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
        "<title>wspan report</title>\n<style>\n",
        include_str!("report.css"),
        "</style></head>\n<body>\n",
    ));
    write_heading(heading, rows.len(), &mut page);
    page.markup("<main>\n");
    write_documents(&rows, &mut page);
    write_table(&rows, layout, &mut page);
    page.markup(concat!("</main>\n<script>\n", include_str!("report.js"), "</script></body></html>\n"));
    page.0
}

/// Shades go by the order of the weights, since not every semiring's weights are numbers.
fn place<'a>(rows: &'a [Row], ordered: bool) -> Vec<Placed<'a>> {
    let mut weights: Vec<_> = rows.iter().filter(|_| ordered).map(|row| &row.weight).collect();
    weights.sort_unstable_by(|a, b| b.cmp(a));
    weights.dedup();
    let mut sections = BTreeMap::new();
    let placed = |row: &'a Row| {
        let next = sections.len();
        let section = *sections.entry(Arc::as_ptr(&row.document)).or_insert(next);
        let place = weights.partition_point(|&weight| *weight > row.weight);
        let shade =
            if weights.len() <= 1 { 0.5 } else { 0.9 - 0.75 * place as f64 / (weights.len() - 1) as f64 };
        Placed { row, section, place, shade }
    };
    rows.iter().map(placed).collect()
}

fn write_heading(heading: &Heading<'_>, rows: usize, page: &mut Page) {
    let (plural, order) =
        (if rows == 1 { "" } else { "s" }, if heading.ranked { ", best first" } else { "" });
    page.markup(format_args!("<header><h1>{rows} row{plural}{order}</h1>\n"));
    page.element("<p><code>", heading.query, "</code></p>\n");
    if heading.overflowed {
        page.markup(format_args!(
            "<p class=\"omitted\">Only the {} {rows} rows are shown, and the rest are left out. \
             <code>wspan count</code> counts them all, and <code>--format tsv</code> lists them.</p>\n",
            if heading.ranked { "best" } else { "first" }
        ));
    }
    if heading.failed {
        page.markup("<p class=\"omitted\">There was an error, so rows may be missing.</p>\n");
    }
    page.markup(
        "<p>A stronger shade is a better weight, and each bar under the text is a row that covers it. \
         Click a row to see its spans, or a heading to sort.</p></header>\n",
    );
}

fn write_documents(rows: &[Placed<'_>], page: &mut Page) {
    let mut sections: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for placed in rows {
        sections.entry(placed.section).or_default().push((placed.row, placed.shade));
    }
    page.markup("<div id=\"text\">\n");
    let mut room = ROOM;
    for (section, rows) in sections {
        let document = &rows[0].0.document;
        page.element(
            format_args!("<section id=\"d{section}\"><h2><bdi dir=\"ltr\">"),
            &document.name,
            "</bdi></h2><p dir=\"auto\">",
        );
        if document.whole.is_some() && document.length <= room {
            room -= document.length;
            passages::write(document.whole.as_slice(), document.length, &rows, page);
        } else {
            passages::write(&passages::around(&rows), document.length, &rows, page);
        }
        page.markup("</p></section>\n");
    }
    page.markup("</div>\n");
}

fn write_table(rows: &[Placed<'_>], layout: &Layout, page: &mut Page) {
    // Weights without an order all have the first place, and sort by their text.
    let ordered = rows.iter().any(|row| row.place > 0);
    page.markup("<div id=\"rows\"><table><thead><tr>");
    let fixed = [("#", true), ("doc", layout.with_document), ("line", layout.with_line), ("weight", true)];
    let fixed = fixed.into_iter().filter_map(|(name, shown)| shown.then_some(name));
    for name in fixed.chain(layout.variables.iter().map(String::as_str)) {
        page.element("<th><button>", name, "</button></th>");
    }
    page.markup("</tr></thead><tbody>\n");
    for (number, Placed { row, section, place, shade }) in (1..).zip(rows) {
        page.markup(format_args!(r#"<tr tabindex="0" data-document="d{section}"><td>{number}</td>"#));
        if layout.with_document {
            page.element("<td><bdi dir=\"ltr\">", &row.document.name, "</bdi></td>");
        }
        if layout.with_line {
            page.markup(format_args!("<td>{}</td>", row.line));
        }
        let place = if ordered { format!(r#" data-place="{place}""#) } else { String::new() };
        page.element(
            format_args!(r#"<td class="weight" style="--shade:{shade:.2}"{place}>"#),
            &row.weight_text,
            "</td>",
        );
        for (span, cell) in row.spans.iter().zip(&row.cells) {
            page.markup(format_args!(r#"<td data-from="{}" data-to="{}">"#, span.start(), span.end()));
            // Right-to-left text would otherwise draw the offsets into its own direction.
            page.element("<bdi>", if layout.with_text { cell } else { "" }, "</bdi>");
            page.markup(format_args!(r#" <small dir="ltr">{span}</small></td>"#));
        }
        page.markup("</tr>\n");
    }
    page.markup("</tbody></table></div>\n");
}
