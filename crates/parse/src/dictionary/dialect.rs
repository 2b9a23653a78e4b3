//! Which delimiter and which decimal mark a dictionary file uses.

use super::{
    Usage,
    cells::{Cell, Rows},
    header::{Layout, is_header, names_terms, names_weights},
};
use crate::weights::Weights;

/// Rows from which the delimiter is chosen.
const SAMPLE: usize = 1_000;
/// Rows among which a header may show the delimiter or the order of the columns.
const TITLE: usize = 10;

/// Drops the empty columns in front of a table.
pub(super) fn drop_margin(rows: &mut [Vec<Cell>]) {
    // A table need not start in a spreadsheet's first column. But numbers alone have lost their terms.
    let first = |row: &Vec<Cell>| row.iter().position(|cell| !cell.text.is_empty());
    let margin = rows.iter().filter_map(first).min().unwrap_or(0);
    if margin > 0 && !rows.iter().all(|row| row.len() == margin + 1 && is_number(&row[margin].text)) {
        rows.iter_mut().for_each(|row| drop(row.drain(..margin)));
    }
}

/// Whether a header whose first cell names weights has them below it, and is no list that starts with `cost`.
pub(super) fn has_weights_first(header: &[Cell], body: &[Vec<Cell>]) -> bool {
    header.iter().any(names_terms)
        || header[1..].iter().any(names_weights)
        || body.iter().any(|row| spells_weight(row, 0) && row.len() > 1)
}

/// Whether the cell is a number, a fraction or a truth value.
pub(super) fn spells_weight(row: &[Cell], column: usize) -> bool {
    row.get(column)
        .is_some_and(|cell| cell.text.splitn(2, '/').all(is_number) || usual_spelling(&cell.text).is_some())
}

/// The usual spelling of what a spreadsheet writes as `TRUE`, Python as `True`, and R as `Inf`.
pub(super) fn usual_spelling(text: &str) -> Option<&'static str> {
    let words = [
        ("true", "true"),
        ("false", "false"),
        ("inf", "inf"),
        ("infinity", "inf"),
        ("-inf", "-inf"),
        ("-infinity", "-inf"),
    ];
    words
        .into_iter()
        .find(|word| text.trim_start_matches('+').eq_ignore_ascii_case(word.0))
        .map(|word| word.1)
}

/// Whether the text is some program's word for a missing value.
pub(super) fn is_missing(text: &str) -> bool {
    ["n/a", "na", "nan", "#n/a", "<na>", "null", "none", "-", "?"]
        .iter()
        .any(|word| text.eq_ignore_ascii_case(word))
}

/// Whether the text is a number in some locale.
pub(super) fn is_number(text: &str) -> bool {
    text.contains(|letter: char| letter.is_ascii_digit()) && respelled(text).parse::<f64>().is_ok()
}

fn respelled(number: &str) -> String {
    number.replace(',', ".").replace('\u{2212}', "-")
}

/// The delimiter, and where the rows start.
pub(super) fn delimiter(content: &str, csv: bool, usage: &Usage, weights: &mut Weights) -> (char, usize) {
    // Excel's way to state it.
    if let [b's', b'e', b'p', b'=', delimiter @ (b',' | b';' | b'\t' | b'|'), b'\n', ..] = content.as_bytes()
    {
        return (char::from(*delimiter), 6);
    }
    let sample = |delimiter| Rows::new(content, 0, delimiter).take(SAMPLE);
    if !csv {
        // Any letter may stand in a term, so only a header proves that the extension is wrong.
        let is_named = |row: &[Cell]| {
            usage.columns.as_ref().is_some_and(|columns| columns.len() > 1 && row.len() == columns.len())
        };
        let proven = |&other: &char| {
            sample(other).take(TITLE).any(|row| row.len() > 1 && is_header(&row, usage))
                || sample(other).all(|row| is_named(&row))
        };
        return (
            if content.contains('\t') { None } else { [',', ';'].into_iter().find(proven) }.unwrap_or('\t'),
            0,
        );
    }
    let column = usage.columns.clone().map_or(Layout::PLAIN, Layout::named).weight;
    let mut evidence = |delimiter: char| {
        let (mut rows, mut split, mut padded, mut weighted, mut headed) = (0, 0, 0, 0, false);
        for row in sample(delimiter) {
            rows += 1;
            headed |= split == 0 && row.len() > 1 && (is_header(&row, usage) || row.iter().any(names_terms));
            let pads = content[row[row.len() - 1].at.end..].trim_start_matches(' ').starts_with(delimiter);
            padded += usize::from(pads);
            split += usize::from(row.len() > 1 || pads);
            let weighs = column.is_some_and(|at| {
                spells_weight(&row, at) || row.get(at).is_some_and(|it| weights.read(&it.text).is_ok())
            });
            weighted += usize::from(weighs || row.len() > 1 && is_header(&row, usage));
        }
        (headed && 2 * split > rows, weighted, rows > 1 && split == rows, rows > 1 && 2 * padded > rows)
    };
    // `a;0,9` splits well at either, and the last of equals wins.
    let scores = [',', '|', ';', '\t'].map(|delimiter| (evidence(delimiter), delimiter));
    let best =
        scores.into_iter().filter(|score| score.0 != (false, 0, false, false)).max_by_key(|score| score.0);
    (best.map_or(',', |score| score.1), 0)
}

/// What a file's numbers say about its decimal mark.
pub(super) struct DecimalMark {
    comma: bool,
    point: bool,
}

impl DecimalMark {
    pub(super) fn new<'a>(weights: impl Iterator<Item = &'a str> + Clone, delimiter: char) -> Self {
        let shows =
            |mark| weights.clone().any(|it| it.contains(mark) && is_number(it) && !may_be_thousands(it));
        let (comma, point) = (shows(','), shows('.'));
        // Spreadsheets take semicolons where the comma is the decimal mark.
        Self { comma: comma || (delimiter == ';' && !point), point }
    }

    /// The weight with a decimal point, unless its mark may as well group thousands.
    pub(super) fn read(&self, weight: &str) -> Option<String> {
        let doubtful = if weight.contains(',') { !self.comma || self.point } else { self.comma };
        match is_number(weight) {
            true if doubtful && may_be_thousands(weight) => None,
            true => Some(respelled(weight)),
            false => Some(weight.to_owned()),
        }
    }
}

fn may_be_thousands(number: &str) -> bool {
    number.trim_start_matches(['-', '+', '\u{2212}']).split_once([',', '.']).is_some_and(|(high, low)| {
        (1..=3).contains(&high.len())
            && !high.starts_with('0')
            && low.len() == 3
            && low.bytes().all(|digit| digit.is_ascii_digit())
    })
}
