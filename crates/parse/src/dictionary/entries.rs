//! Reads the entries of a dictionary file. What is in doubt gets a warning or an error, with its line.

use std::path::Path;

use wspan_lexicon::Folding;
use wspan_vset::{Limit, memory::Held};

use super::{
    Dictionary, Filling, Origin, Usage,
    cells::{Cell, Rows},
    dialect::{self, DecimalMark, is_missing, is_number, usual_spelling},
    header::{Layout, is_header, names_weights},
};
use crate::{
    Error, Warning,
    error::abridged,
    scope::Scope,
    text::Text,
    weights::{WeightId, Weights},
};

pub(crate) fn read(
    text: &Text,
    usage: &Usage,
    origin: Origin,
    scope: &mut Scope,
) -> Result<Dictionary, Error> {
    let Scope { weights, limits, warnings, values, .. } = scope;
    let extension = Path::new(text.name.strip_suffix(".gz").unwrap_or(&text.name))
        .extension()
        .map(|it| it.to_string_lossy().to_lowercase());
    let csv = extension.as_deref() == Some("csv");
    let (delimiter, start) = dialect::delimiter(&text.content, csv, usage, weights);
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
    if usage.columns.is_none() {
        dialect::drop_margin(&mut rows);
    }
    let decimal = DecimalMark::new([].into_iter(), delimiter);
    let mut reader =
        Reader { text, usage, weights, decimal, csv, delimiter, layout: Layout::PLAIN, doubts: Vec::new() };
    if extension.is_some_and(|extension| !["csv", "tsv", "txt"].contains(&&*extension)) {
        reader.doubt(Doubt::Extension, 0, "the extension is not .txt, .tsv or .csv; read as .txt");
    }
    let body = reader.find_layout(&rows);
    let (places, columns): (Vec<_>, Vec<_>) = reader.layout.columns().unzip();
    // The query gets the error for a column that is not there, with its own place.
    let is_complete =
        usage.listed.iter().all(|name| name == "term" || columns.iter().any(|column| column.0 == *name));
    let mut filling = Filling::new(columns, usage, values);
    if is_complete {
        reader.fill(&mut rows[body..], &places, &mut filling)?;
    }
    for (_, warning) in reader.doubts {
        // A file may serve several definitions.
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
    Ok(filling.finish(origin))
}

/// Each is reported once a file.
#[derive(PartialEq)]
enum Doubt {
    Extension,
    FirstRow,
    LateHeader,
    MoreCells,
    LineBreak,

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
    usage: &'a Usage,
    layout: Layout,
    doubts: Vec<(Doubt, Warning)>,
}

impl Reader<'_> {
    /// Sets the layout, and returns the place of the first row that is an entry.
    fn find_layout(&mut self, rows: &[Vec<Cell>]) -> usize {
        if let Some(names) = &self.usage.columns {
            self.layout = Layout::named(names.clone());
            let repeats = rows.first().is_some_and(|row| Layout::under(row, &[]).names == *names);
            return usize::from(repeats);
        }
        let (usage, mut header, mut weighted) = (self.usage, None, false);
        for (at, row) in rows.iter().enumerate().filter(|(_, row)| row.len() > 1 || !usage.listed.is_empty())
        {
            let weighs =
                dialect::spells_weight(row, 1) || row.get(1).is_some_and(|cell| self.weight(cell).is_ok());
            // In `provenance` any name is a weight, so there a header may look weighted.
            let is_term =
                names_weights(&row[0]) && row.len() > 1 && !dialect::has_weights_first(row, &rows[at + 1..]);
            if is_header(row, usage)
                && !dialect::spells_weight(row, 1)
                && (!is_term || !usage.listed.is_empty())
            {
                header = Some(at);
            }
            weighted = weighs && at == 0;
            if header.is_some() || weighs && row.get(1).is_some_and(|cell| self.weight(cell).is_ok()) {
                break;
            }
        }
        // A query that lists columns needs a header, so a first row without a weight is one.
        let lists = usage.all || usage.listed.iter().any(|name| name != "term");
        let header =
            header.or((lists && !weighted && rows.first().is_some_and(|row| row.len() > 1)).then_some(0));
        header.map_or(0, |at| {
            self.layout = Layout::under(&rows[at], &rows[at + 1..]);
            at + 1
        })
    }

    /// `places` has the cell of each column after `term`.
    fn fill(&mut self, rows: &mut [Vec<Cell>], places: &[usize], filling: &mut Filling) -> Result<(), Error> {
        let Layout { term, weight: column, .. } = self.layout;
        if self.delimiter == '\t' && (term, column, self.layout.width()) == (0, Some(1), 2) {
            // People align weights with several tabs.
            for row in rows.iter_mut().filter(|row| row.len() > 2) {
                let term = row[0].at.start;
                row.retain(|cell| cell.at.start == term || !cell.text.is_empty());
            }
        }
        self.decimal =
            DecimalMark::new(rows.iter().filter_map(|row| Some(&*row.get(column?)?.text)), self.delimiter);
        for (index, row) in rows.iter().enumerate() {
            if let Some(cell) = row.iter().find(|cell| cell.stray_quote).filter(|_| self.csv) {
                return Err((self
                    .text
                    .error(cell.at.clone(), "this quote does not close at the end of its cell"))
                .hint("put the whole cell in quotes, and double each quote inside it"));
            }
            let weight = match column.and_then(|column| row.get(column)).filter(|cell| !cell.text.is_empty())
            {
                None => WeightId::ONE,
                Some(cell) => match self.weight(cell) {
                    Ok(weight) => weight,
                    Err(cause)
                        if index == 0 && self.layout.names.is_empty() && self.is_no_weight(cell, &cause) =>
                    {
                        let message = format!("skipped the first row, as if a header: {}", cause.message());
                        let remark = self.text.remark(cell.at.start, abridged(&message));
                        self.doubts.push((Doubt::FirstRow, Warning::new(remark, cause.remedy())));
                        continue;
                    }
                    Err(cause) => return Err(self.refusal(row, cell, cause)),
                },
            };
            let term = self.check(row)?;
            let cell = |column: usize| row.get(places[column]).map_or("", |cell| &cell.text);
            filling
                .push(&term.text, weight, cell)
                .map_err(|cause| self.text.locate(term.at.clone(), cause))?;
        }
        self.check_terms(rows);
        if filling.is_empty() {
            self.doubt(Doubt::Empty, 0, "the dictionary has no terms");
        }
        Ok(())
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
            let missing = || Error::new(format!("the weight is missing: `{weight}` is no number"));
            usual_spelling(&weight)
                .and_then(|value| self.weights.read(value).ok())
                .ok_or_else(|| if is_missing(&weight) { missing() } else { cause })
        })
    }

    /// As opposed to a weight that is ambiguous or too large.
    fn is_no_weight(&self, cell: &Cell, cause: &Error) -> bool {
        cause.limit().is_none() && self.decimal.read(&cell.text).is_some()
    }

    fn refusal(&self, row: &[Cell], cell: &Cell, cause: Error) -> Error {
        let error = self.text.locate(cell.at.clone(), cause);
        if names_weights(cell) {
            error.hint("a header must come before every weighted row")
        } else if is_missing(&cell.text) {
            error.hint("give the term a weight, leave the cell empty for the weight one, or delete the row")
        } else if is_number(&cell.text) || usual_spelling(&cell.text).is_some() {
            error
        } else if is_number(&cell.text.replace(|it: char| it.is_whitespace() || ",.'".contains(it), "")) {
            error.hint("write the number with no mark for thousands")
        } else if self.layout.names.is_empty() || row.len() > self.layout.width() {
            error.hint(format!("a row is a term, then its weight; quote a term that has {:?} in it, or name all columns in a header with `weight` or with one that the query lists", self.delimiter))
        } else {
            error
        }
    }

    /// Returns the row's term.
    fn check<'r>(&mut self, row: &'r [Cell<'r>]) -> Result<&'r Cell<'r>, Error> {
        let Some(term) = row.get(self.layout.term).filter(|cell| !cell.text.is_empty()) else {
            return Err((self
                .text
                .error(row[self.layout.term.min(row.len() - 1)].at.clone(), "the row has no term"))
            .hint(format!("put the term in cell {}, or delete the row", self.layout.term + 1)));
        };
        if let Some(extra) = row.get(self.layout.width()) {
            let digits =
                |cell: &Cell| !cell.text.is_empty() && cell.text.bytes().all(|it| it.is_ascii_digit());
            let weight = self
                .layout
                .weight
                .filter(|&at| self.delimiter == ',' && digits(&row[at + 1]) && !row[at].text.contains('.'));
            if let Some(at) = weight {
                let message = "the row has too many cells: is a comma part of the term, or of the weight?";
                return Err((self.text.error(row[at].at.start..row[at + 1].at.end, message)).hint(
                    "quote the term, write the weight with a decimal point, or name all columns in a header",
                ));
            } else if !self.layout.names.is_empty() && (self.layout.term, self.layout.weight) != (0, Some(1))
            {
                return Err((self
                    .text
                    .error(extra.at.clone(), "the row has more cells than there are columns"))
                .hint(format!("quote a cell that has {:?} in it, or name all columns", self.delimiter)));
            }
            self.doubt(Doubt::MoreCells, extra.at.start, "ignored the cells after the term and its weight");
        }
        if term.text.bytes().any(|byte| !(b' '..0x80).contains(&byte)) {
            if term.text.contains('\n') {
                self.doubt(Doubt::LineBreak, term.at.start, "a quoted term spans several lines");
            }
            let is_folded =
                |letter: char| self.usage.matching.folding == Folding::Loose && letter.is_whitespace();
            if let Some(letter) = term.text.chars().find(|&letter| is_invisible(letter) && !is_folded(letter))
            {
                let message = format!(
                    "a term has a no-break space or an invisible letter (U+{:04X}), and matches only text with it",
                    u32::from(letter)
                );
                self.doubt(Doubt::Invisible, term.at.start, &message);
            }
        }
        if self.layout.weight.and_then(|at| row.get(at)).is_some_and(names_weights) {
            self.doubt(Doubt::LateHeader, term.at.start, "read as an entry, since it follows a weighted row");
        } else if self.layout.names.len() == row.len()
            && term.text.eq_ignore_ascii_case(&self.layout.names[self.layout.term])
            && Layout::under(row, &[]).names == self.layout.names
        {
            self.doubt(Doubt::LateHeader, term.at.start, "read as an entry, although it repeats the header");
        }
        Ok(term)
    }

    /// Looks for weights that were taken for part of their terms, because the delimiter is another.
    fn check_terms(&mut self, rows: &[Vec<Cell>]) {
        let has_weights = rows.iter().any(|row| row.len() > 1);
        let ends_in_weight = |term: &str| {
            if !term.ends_with(|last: char| last.is_ascii_digit() || ".,".contains(last)) {
                return false;
            }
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
