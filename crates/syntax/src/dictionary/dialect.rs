//! Which delimiter and which decimal mark a dictionary file uses.

use super::cells::{Cell, Rows};
use crate::weights::Weights;

/// Rows from which the delimiter is chosen.
const SAMPLE: usize = 1_000;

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
    if let [header, body @ ..] = &*rows
        && header.len() == 2
        && names_weights(&header[0])
        && body.iter().all(|row| row.len() == 2 && is_number(&row[0].text))
        && body.iter().any(|row| !is_number(&row[1].text))
    {
        rows.iter_mut().for_each(|row| row.swap(0, 1));
    }
}

/// Whether the text is a number in some locale.
pub(super) fn is_number(text: &str) -> bool {
    text.contains(|letter: char| letter.is_ascii_digit()) && respelled(text).parse::<f64>().is_ok()
}

fn respelled(number: &str) -> String {
    number.replace(',', ".").replace('\u{2212}', "-")
}

/// The delimiter, and where the rows start.
pub(super) fn delimiter(content: &str, csv: bool, weights: &mut dyn Weights) -> (char, usize) {
    // Excel's way to state it.
    if let [b's', b'e', b'p', b'=', delimiter @ (b',' | b';' | b'\t' | b'|'), b'\n', ..] = content.as_bytes()
    {
        return (char::from(*delimiter), 6);
    }
    let sample = |delimiter| Rows::new(content, 0, delimiter).take(SAMPLE);
    if !csv {
        // Any letter may stand in a term, so only a header proves that the extension is wrong.
        let proven = |&other: &char| sample(other).take(10).any(|row| is_header(&row));
        return (
            if content.contains('\t') { None } else { [',', ';'].into_iter().find(proven) }.unwrap_or('\t'),
            0,
        );
    }
    let mut evidence = |delimiter: char| {
        let (mut rows, mut split, mut weighted) = (0, 0, 0);
        for row in sample(delimiter) {
            rows += 1;
            let padded = content[row[row.len() - 1].at.end..].starts_with(delimiter);
            split += usize::from(row.len() > 1 || padded);
            let weighs = row.get(1).is_some_and(|it| is_number(&it.text) || weights.read(&it.text).is_ok());
            weighted += usize::from(weighs || is_header(&row));
        }
        (weighted, rows > 1 && split == rows)
    };
    // `a;0,9` splits well at either, and the last of equals wins.
    let scores = [',', '|', ';', '\t'].map(|delimiter| (evidence(delimiter), delimiter));
    let best = scores.into_iter().filter(|score| score.0 != (0, false)).max_by_key(|score| score.0);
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
        Self {
            comma: comma || (delimiter == ';' && !point && weights.clone().all(|it| !it.contains('.'))),
            point,
        }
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
