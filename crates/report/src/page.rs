//! Writes the page.

use std::{collections::BTreeMap, fmt::Display, io::Write, sync::Arc};

use wspan_syntax::Columns;

use crate::{Row, escape, passages};

/// The bytes of documents that are shown whole.
const ROOM: usize = 1_000_000;
/// The colours of the most frequent values of a label, after Okabe and Ito, and that of all others.
const COLOURS: [&str; 10] = [
    "230 159 0",
    "86 180 233",
    "0 158 115",
    "204 121 167",
    "213 94 0",
    "0 114 178",
    "200 190 40",
    "140 100 220",
    "120 190 80",
    "170 120 80",
];
const GREY: &str = "150 150 150";

/// What the page says above the rows, and which columns it has.
#[derive(Debug, Default)]
pub struct Options<'a> {
    pub query: &'a str,
    pub ranked: bool,
    /// Whether the better of two weights is the greater number.
    pub prefers_greater: bool,
    /// If there were more rows than fit, the markup of a sentence on how to get them.
    pub overflow: Option<&'a str>,
    /// Whether some input could not be processed.
    pub failed: bool,
    pub with_document: bool,
    pub with_line: bool,
    pub without_text: bool,
}

/// Markup, into which users' text gets only through [`Page::text`].
#[derive(Default)]
pub(crate) struct Page(Vec<u8>);

impl Page {
    pub(crate) fn markup(&mut self, markup: impl Display) {
        write!(self.0, "{markup}").expect("a vector takes any bytes");
    }

    pub(crate) fn text(&mut self, text: &str) {
        escape::html(text, &mut self.0);
    }

    fn element(&mut self, open: impl Display, text: &str, close: &str) {
        self.markup(open);
        self.text(text);
        self.markup(close);
    }
}

/// A row's place on the page.
pub(crate) struct Placed<'a> {
    pub(crate) row: &'a Row,
    section: usize,
    /// How many distinct weights are better.
    place: usize,
    pub(crate) shade: f64,
    colour: Option<&'static str>,
}

impl Placed<'_> {
    /// The custom properties that colour an element as this row.
    pub(crate) fn style(&self) -> String {
        format!(
            "--shade:{:.2}{}",
            self.shade,
            self.colour.map_or(String::new(), |colour| format!(";--glow:{colour}"))
        )
    }
}

/// If the weights have an order, `places` has the [place](places) of each row's.
pub fn render(rows: &[Row], places: Option<&[usize]>, columns: &Columns, options: &Options) -> String {
    let legend = legend(rows, columns);
    let rows = place(rows, places, legend.as_ref());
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
    write_heading(options, rows.len(), legend.as_ref(), columns, &mut page);
    page.markup("<main>\n");
    write_documents(&rows, &mut page);
    write_table(&rows, columns, options, &mut page);
    page.markup(concat!("</main>\n<script>\n", include_str!("report.js"), "</script></body></html>\n"));
    String::from_utf8_lossy(&page.0).into_owned()
}

/// For each weight, how many distinct ones are better, which is greater.
pub fn places<W: Ord>(weights: &[W]) -> Vec<usize> {
    let distinct: Vec<_> = weights.iter().collect::<std::collections::BTreeSet<_>>().into_iter().collect();
    weights.iter().map(|weight| distinct.len() - distinct.partition_point(|&other| other <= weight)).collect()
}

/// A label's place, and its values by how many rows have them.
type Legend<'a> = (usize, Vec<(&'a str, usize)>);

/// The label that colours the rows: the first that has a colour for each value, or else the one with the fewest values.
fn legend<'a>(rows: &'a [Row], columns: &Columns) -> Option<Legend<'a>> {
    let values = |label: usize| {
        let mut counts = BTreeMap::new();
        rows.iter()
            .filter_map(|row| row.labels[label].as_deref())
            .for_each(|value| *counts.entry(value).or_default() += 1);
        let mut values: Vec<_> = counts.into_iter().collect();
        values.sort_by_key(|value| std::cmp::Reverse(value.1));
        (label, values)
    };
    (0..columns.labels().len())
        .map(values)
        .filter(|it| !it.1.is_empty())
        .min_by_key(|it| (it.1.len() == 1, it.1.len().max(COLOURS.len())))
}

/// Shades go by the order of the weights, since not every semiring's weights are numbers.
fn place<'a>(rows: &'a [Row], places: Option<&[usize]>, legend: Option<&Legend>) -> Vec<Placed<'a>> {
    let (worst, mut sections) =
        (places.and_then(|places| places.iter().max()).copied().unwrap_or(0), BTreeMap::new());
    let placed = |(index, row): (usize, &'a Row)| {
        let (next, place) = (sections.len(), places.map_or(0, |places| places[index]));
        let section = *sections.entry(Arc::as_ptr(&row.document)).or_insert(next);
        let shade = if worst == 0 { 0.5 } else { 0.9 - 0.75 * place as f64 / worst as f64 };
        let colour = legend.map(|(label, values)| {
            values
                .iter()
                .zip(COLOURS)
                .find(|it| Some(it.0.0) == row.labels[*label].as_deref())
                .map_or(GREY, |it| it.1)
        });
        Placed { row, section, place, shade, colour }
    };
    rows.iter().enumerate().map(placed).collect()
}

fn write_heading(
    options: &Options,
    rows: usize,
    legend: Option<&Legend>,
    columns: &Columns,
    page: &mut Page,
) {
    let (plural, order) =
        (if rows == 1 { "" } else { "s" }, if options.ranked { ", best first" } else { "" });
    page.markup(format_args!("<header><h1>{rows} row{plural}{order}</h1>\n"));
    if !options.query.is_empty() {
        page.element("<p><code>", options.query, "</code></p>\n");
    }
    if let Some(advice) = options.overflow {
        let which = if options.ranked { "best" } else { "first" };
        page.markup(format_args!("<p class=\"omitted\">Only the {which} {rows} rows are shown, and the rest are left out. {advice}</p>\n"));
    }
    if options.failed {
        page.markup("<p class=\"omitted\">There was an error, so rows may be missing.</p>\n");
    }
    if let Some((label, values)) = legend {
        page.element("<p class=\"legend\">", &columns.labels()[*label], ":");
        for ((value, count), colour) in values.iter().zip(COLOURS) {
            page.element(
                format_args!(" <span style=\"--glow:{colour}\"><bdi>"),
                value,
                &format!("</bdi> <small>{count}</small></span>"),
            );
        }
        let others = rows - values.iter().take(COLOURS.len()).map(|value| value.1).sum::<usize>();
        if others > 0 {
            page.markup(format_args!(
                " <span style=\"--glow:{GREY}\"><i>others</i> <small>{others}</small></span>"
            ));
        }
        page.markup("</p>\n");
    }
    page.markup(
        "<p>A stronger shade is a better weight, and each bar under the text is a row that covers it. \
         Click a row to see its spans, or a heading to sort.</p></header>\n",
    );
}

fn write_documents(rows: &[Placed<'_>], page: &mut Page) {
    let mut sections: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for placed in rows {
        sections.entry(placed.section).or_default().push(placed);
    }
    page.markup("<div id=\"text\">\n");
    let mut room = ROOM;
    for (section, rows) in sections {
        let document = &rows[0].row.document;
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

fn write_table(rows: &[Placed<'_>], columns: &Columns, options: &Options, page: &mut Page) {
    // Weights without an order all have the first place, and sort by their text.
    let worst = rows.iter().map(|row| row.place).max().unwrap_or(0);
    page.markup("<div id=\"rows\"><table><thead><tr>");
    let fixed = [("#", true), ("doc", options.with_document), ("line", options.with_line), ("weight", true)];
    let fixed = fixed.into_iter().filter_map(|(name, shown)| shown.then_some(name));
    for name in fixed.chain(columns.names().iter().map(String::as_str)) {
        page.element("<th><button>", name, "</button></th>");
    }
    page.markup("</tr></thead><tbody>\n");
    for (number, placed @ Placed { row, section, place, .. }) in (1..).zip(rows) {
        page.markup(format_args!(r#"<tr tabindex="0" data-document="d{section}"><td>{number}</td>"#));
        if options.with_document {
            page.element("<td><bdi dir=\"ltr\">", &row.document.name, "</bdi></td>");
        }
        if options.with_line {
            page.markup(format_args!("<td>{}</td>", row.line));
        }
        // Places ascend as the numbers do, so that the arrow of the sort tells the truth.
        let place = if options.prefers_greater { worst - place } else { *place };
        let place = if worst > 0 { format!(r#" data-place="{place}""#) } else { String::new() };
        page.element(
            format_args!(r#"<td class="weight" style="{}"{place}>"#, placed.style()),
            &row.weight,
            "</td>",
        );
        for span in &row.spans {
            let Some((span, shown, text)) = span else {
                page.markup("<td></td>");
                continue;
            };
            page.markup(format_args!(r#"<td data-from="{}" data-to="{}">"#, span.start(), span.end()));
            // Right-to-left text would otherwise draw the offsets into its own direction.
            page.element("<bdi>", if options.without_text { "" } else { text }, "</bdi>");
            page.markup(format_args!(r#" <small dir="ltr">{shown}</small></td>"#));
        }
        row.labels
            .iter()
            .for_each(|value| page.element("<td><bdi>", value.as_deref().unwrap_or_default(), "</bdi></td>"));
        page.markup("</tr>\n");
    }
    page.markup("</tbody></table></div>\n");
}
