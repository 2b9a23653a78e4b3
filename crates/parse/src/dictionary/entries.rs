//! Reads the entries of a dictionary file. What is in doubt gets a warning or an error, with its line.

use std::path::Path;

use wspan_vset::{Limit, Limits, memory::Held};

use super::{
    Entry,
    cells::{Cell, Rows},
    dialect::{self, DecimalMark, is_header, is_number, truth_value},
};
use crate::{
    Error, Warning,
    error::abridged,
    text::Text,
    weights::{WeightId, Weights},
};

pub(crate) fn read(
    text: &Text,
    weights: &mut Weights,
    limits: &Limits,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Entry>, Error> {
    let extension = Path::new(&text.name).extension().map(|it| it.to_string_lossy().to_lowercase());
    let csv = extension.as_deref() == Some("csv");
    let (delimiter, start) = dialect::delimiter(&text.content, csv, weights);
    let (mut rows, mut cells, mut held) = (Vec::new(), 0, Held::default());
    for row in Rows::new(&text.content, start, delimiter) {
        // Each entry becomes a transition, and takes more memory than one until then.
        cells += row.len().max(2);
        limits
            .check(Limit::Transitions, cells)
            .and_then(|()| held.set(3 * size_of::<Cell>() * cells, limits))
            .map_err(|cause| text.locate(row[0].at.clone(), cause))?;
        rows.push(row);
    }
    dialect::arrange_columns(&mut rows);

    let decimal = DecimalMark::new(rows.iter().filter_map(|row| Some(&*row.get(1)?.text)), delimiter);
    let mut reader = Reader { text, weights, decimal, csv, delimiter, columns: 2, doubts: Vec::new() };
    if extension.is_some_and(|extension| !["csv", "tsv", "txt"].contains(&&*extension)) {
        reader.doubt(Doubt::Extension, 0, "the extension is not .txt, .tsv or .csv; read as .txt");
    }
    let entries = reader.entries(&mut rows)?;
    for (_, warning) in reader.doubts {
        // A file may serve several definitions.
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
    Ok(entries)
}

/// Each is reported once a file.
#[derive(PartialEq)]
enum Doubt {
    Extension,
    FirstRow,
    LateHeader,
    MoreCells,
    LineBreak,
    Decomposed,
    Invisible,
    DelimiterInTerm,
    WeightInTerm,
    Empty,
}

struct Reader<'a> {
    text: &'a Text,
    weights: &'a mut Weights,
    decimal: DecimalMark,
    csv: bool,
    delimiter: char,
    /// How many cells a row may have: two, or as many as the header.
    columns: usize,
    doubts: Vec<(Doubt, Warning)>,
}

impl Reader<'_> {
    fn entries(&mut self, rows: &mut [Vec<Cell>]) -> Result<Vec<Entry>, Error> {
        let mut weighted = |row: &[Cell]| row.get(1).is_some_and(|cell| self.weight(cell).is_ok());
        let header =
            rows.iter().position(|row| is_header(row) || weighted(row)).filter(|&at| is_header(&rows[at]));
        self.columns = header.map_or(2, |at| rows[at].len());
        let rows = &mut rows[header.map_or(0, |at| at + 1)..];
        let mut entries = Vec::with_capacity(rows.len());
        for (index, row) in rows.iter_mut().enumerate() {
            if self.delimiter == '\t' && self.columns == 2 {
                // People align weights with several tabs.
                let term = row[0].at.start;
                row.retain(|cell| cell.at.start == term || !cell.text.is_empty());
            }
            if let Some(cell) = row.iter().find(|cell| cell.stray_quote).filter(|_| self.csv) {
                return Err((self
                    .text
                    .error(cell.at.clone(), "this quote does not close at the end of its cell"))
                .hint("put the whole cell in quotes, and double each quote inside it"));
            }
            let weight = match row.get(1).filter(|cell| !cell.text.is_empty()) {
                None => WeightId::ONE,
                Some(cell) => match self.weight(cell) {
                    Ok(weight) => weight,
                    Err(cause) if index == 0 && header.is_none() && self.is_no_weight(cell, &cause) => {
                        let message = format!("skipped the first row, as if a header: {}", cause.message());
                        let remark = self.text.remark(cell.at.start, abridged(&message));
                        self.doubts.push((Doubt::FirstRow, Warning::new(remark, cause.remedy())));
                        continue;
                    }
                    Err(cause) => return Err(self.refusal(row, cause)),
                },
            };
            self.check(row)?;
            entries.push(Entry { term: row[0].text.to_string(), weight });
        }
        self.check_terms(rows);
        if entries.is_empty() {
            self.doubt(Doubt::Empty, 0, "the dictionary has no terms");
        }
        Ok(entries)
    }

    fn weight(&mut self, cell: &Cell) -> Result<WeightId, Error> {
        let Some(weight) = self.decimal.read(&cell.text) else {
            let message =
                format!("`{}` is ambiguous: its mark may group thousands or begin decimals", cell.text);
            let whole = cell.text.replace([',', '.'], "");
            let hint = format!("write `{whole}` for thousands, or `{}0` for decimals", cell.text);
            return Err(Error::new(message).hint(hint));
        };
        // As written first, since `TRUE` may name a variable of a polynomial.
        self.weights.read(&weight).or_else(|cause| {
            truth_value(&weight).and_then(|value| self.weights.read(value).ok()).ok_or(cause)
        })
    }

    /// As opposed to a weight that is ambiguous or too large.
    fn is_no_weight(&self, cell: &Cell, cause: &Error) -> bool {
        cause.limit().is_none() && self.decimal.read(&cell.text).is_some()
    }

    fn refusal(&self, row: &[Cell], cause: Error) -> Error {
        let error = self.text.locate(row[1].at.clone(), cause);
        if is_header(row) {
            error.hint("a header must come before every weighted row")
        } else if is_number(&row[1].text) {
            error
        } else if is_number(&row[1].text.replace(|it: char| it.is_whitespace() || ",.'".contains(it), "")) {
            error.hint("write the number with no mark for thousands")
        } else {
            error.hint(format!(
                "a row is a term, then its weight; quote a term that has {:?} in it",
                self.delimiter
            ))
        }
    }

    fn check(&mut self, row: &[Cell]) -> Result<(), Error> {
        if row[0].text.is_empty() {
            return Err((self.text.error(row[0].at.clone(), "the row has no term"))
                .hint("put the term in the first cell, or delete the row"));
        }
        if row.len() > self.columns {
            let digits =
                |cell: &Cell| !cell.text.is_empty() && cell.text.bytes().all(|it| it.is_ascii_digit());
            if self.delimiter == ',' && digits(&row[2]) && !row[1].text.contains('.') {
                let message = "the row has too many cells: is a comma part of the term, or of the weight?";
                return Err((self.text.error(row[1].at.start..row[2].at.end, message)).hint(
                    "quote the term, write the weight with a decimal point, or name all columns in a header",
                ));
            }
            self.doubt(Doubt::MoreCells, row[2].at.start, "ignored the cells after the term and its weight");
        }
        if row[0].text.contains('\n') {
            self.doubt(Doubt::LineBreak, row[0].at.start, "a quoted term spans several lines");
        }
        if row[0].text.contains(|letter| matches!(letter, '\u{300}'..='\u{36f}')) {
            let message =
                "a term has a combining accent, and matches only text that spells it the same way (NFD)";
            self.doubt(Doubt::Decomposed, row[0].at.start, message);
        }
        if let Some(letter) = row[0].text.chars().find(|&letter| is_invisible(letter)) {
            let message = format!(
                "a term has a no-break space or an invisible letter (U+{:04X}), and matches only text with it",
                u32::from(letter)
            );
            self.doubt(Doubt::Invisible, row[0].at.start, &message);
        }
        if is_header(row) {
            self.doubt(
                Doubt::LateHeader,
                row[0].at.start,
                "read as an entry, since it follows a weighted row",
            );
        }
        Ok(())
    }

    /// Looks for weights that were taken for part of their terms, because the delimiter is another.
    fn check_terms(&mut self, rows: &[Vec<Cell>]) {
        let has_weights = rows.iter().any(|row| row.len() > 1);
        let ends_in_weight = |term: &str| {
            let after = |marks: &[char]| {
                term.rsplit_once(marks).filter(|(rest, _)| !is_number(rest)).map(|it| it.1.trim())
            };
            after(&[' ']).is_some_and(|last| is_number(last) && last.contains(['.', ',']))
                || after(&[';', '|', ':', '=']).or(after(&[','])).is_some_and(is_number)
        };
        let suspects: Vec<_> =
            rows.iter().filter(|row| row.len() == 1 && ends_in_weight(&row[0].text)).collect();
        if let Some(row) = suspects.first().filter(|_| has_weights || 2 * suspects.len() > rows.len()) {
            let delimiter = self.delimiter;
            let message = format!(
                "read `{}` as a term; if it ends in a weight, put {delimiter:?} before that",
                row[0].text
            );
            self.doubt(Doubt::WeightInTerm, row[0].at.start, &message);
        } else if let Some(row) = rows.iter().find(|row| self.may_hide_delimiter(row)) {
            let message = format!("read `{}` as one term; if it is one, put it in quotes", row[0].text);
            self.doubt(Doubt::DelimiterInTerm, row[0].at.start, &message);
        }
    }

    /// Whether a row of one cell would be a shorter term under another delimiter.
    fn may_hide_delimiter(&self, row: &[Cell]) -> bool {
        let [cell] = row else { return false };
        let ends_in_one = cell.text.ends_with([',', ';', '|']) && cell.text.contains(char::is_alphanumeric);
        !self.text.content[cell.at.clone()].starts_with('"')
            && (ends_in_one || self.csv && cell.text.contains([';', '\t']))
    }

    fn doubt(&mut self, doubt: Doubt, at: usize, message: &str) {
        if self.doubts.iter().all(|known| known.0 != doubt) {
            self.doubts.push((doubt, Warning::new(self.text.remark(at, abridged(message)), None)));
        }
    }
}

/// Whether a letter looks like a plain space or like nothing. Pasted text brings these.
fn is_invisible(letter: char) -> bool {
    matches!(
        letter,
        '\u{a0}' | '\u{ad}' | '\u{2000}'..='\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202f}' | '\u{205f}' | '\u{2060}' | '\u{feff}'
    )
}
