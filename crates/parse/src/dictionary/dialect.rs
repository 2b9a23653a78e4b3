//! Which delimiter and which decimal mark a dictionary file uses.

use super::cells::{Cell, Rows};
use crate::weights::Weights;

/// Rows from which the delimiter is chosen.
const SAMPLE: usize = 1_000;
/// Rows among which a header may show the delimiter or the order of the columns.
const TITLE: usize = 10;

/// Whether the row's second cell names a column of weights.
pub(super) fn is_header(row: &[Cell]) -> bool {
    row.get(1).is_some_and(names_weights)
}

fn names_weights(cell: &Cell) -> bool {
    ["weight", "score", "cost", "confidence"].iter().any(|name| cell.text.eq_ignore_ascii_case(name))
}

/// Moves the terms to the first column and the weights to the second, where it is plain which are which.
pub(super) fn arrange_columns(rows: &mut [Vec<Cell>]) {
    // A table need not start in a spreadsheet's first column. But numbers alone have lost their terms.
    let first = |row: &Vec<Cell>| row.iter().position(|cell| !cell.text.is_empty());
    let margin = rows.iter().filter_map(first).min().unwrap_or(0);
    if !rows.iter().all(|row| row.len() == margin + 1 && is_number(&row[margin].text)) {
        rows.iter_mut().for_each(|row| drop(row.drain(..margin)));
    }
    let Some(at) = rows.iter().take(TITLE).position(|row| row.len() > 1 && names_weights(&row[0])) else {
        return;
    };
    let (title, table) = rows.split_at_mut(at);
    if !title.iter().any(|row| is_header(row) || spells_weight(row, 1)) && has_weights_first(table) {
        for row in table {
            if let [only] = &row[..] {
                row.push(Cell { text: "".into(), at: only.at.end..only.at.end, stray_quote: false });
            }
            row.swap(0, 1);
        }
    }
}

/// Whether a table whose first cell names weights has them below it, and is no list that starts with `cost`.
fn has_weights_first(table: &[Vec<Cell>]) -> bool {
    let [header, body @ ..] = table else { return false };
    let only_in = |column: usize| {
        body.iter().any(|row| spells_weight(row, column) && row.len() > 1 && !spells_weight(row, 1 - column))
    };
    body.iter().all(|row| row.len() <= header.len())
        && (is_reversed_header(header)
            || !is_header(header) && !spells_weight(header, 1) && only_in(0) && !only_in(1))
}

fn is_reversed_header(row: &[Cell]) -> bool {
    matches!(row, [first, second, ..] if names_weights(first) && second.text.eq_ignore_ascii_case("term"))
}

/// Whether the cell is a number, a fraction or a truth value.
fn spells_weight(row: &[Cell], column: usize) -> bool {
    row.get(column)
        .is_some_and(|cell| cell.text.splitn(2, '/').all(is_number) || truth_value(&cell.text).is_some())
}

/// The usual spelling of what a spreadsheet writes as `TRUE`, and Python as `True`.
pub(super) fn truth_value(text: &str) -> Option<&'static str> {
    ["true", "false"].into_iter().find(|value| text.eq_ignore_ascii_case(value))
}

/// Whether the text is a number in some locale.
pub(super) fn is_number(text: &str) -> bool {
    text.contains(|letter: char| letter.is_ascii_digit()) && respelled(text).parse::<f64>().is_ok()
}

fn respelled(number: &str) -> String {
    number.replace(',', ".").replace('\u{2212}', "-")
}

/// The delimiter, and where the rows start.
pub(super) fn delimiter(content: &str, csv: bool, weights: &mut Weights) -> (char, usize) {
    // Excel's way to state it.
    if let [b's', b'e', b'p', b'=', delimiter @ (b',' | b';' | b'\t' | b'|'), b'\n', ..] = content.as_bytes()
    {
        return (char::from(*delimiter), 6);
    }
    let sample = |delimiter| Rows::new(content, 0, delimiter).take(SAMPLE);
    if !csv {
        // Any letter may stand in a term, so only a header proves that the extension is wrong.
        let proven =
            |&other: &char| sample(other).take(TITLE).any(|row| is_header(&row) || is_reversed_header(&row));
        return (
            if content.contains('\t') { None } else { [',', ';'].into_iter().find(proven) }.unwrap_or('\t'),
            0,
        );
    }
    let mut evidence = |delimiter: char| {
        let (mut rows, mut split, mut padded, mut weighted) = (0, 0, 0, 0);
        for row in sample(delimiter) {
            rows += 1;
            let pads = content[row[row.len() - 1].at.end..].trim_start_matches(' ').starts_with(delimiter);
            padded += usize::from(pads);
            split += usize::from(row.len() > 1 || pads);
            let weighs =
                spells_weight(&row, 1) || row.get(1).is_some_and(|it| weights.read(&it.text).is_ok());
            weighted += usize::from(weighs || is_header(&row) || is_reversed_header(&row));
        }
        (weighted, rows > 1 && split == rows, rows > 1 && 2 * padded > rows)
    };
    // `a;0,9` splits well at either, and the last of equals wins.
    let scores = [',', '|', ';', '\t'].map(|delimiter| (evidence(delimiter), delimiter));
    let best = scores.into_iter().filter(|score| score.0 != (0, false, false)).max_by_key(|score| score.0);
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
