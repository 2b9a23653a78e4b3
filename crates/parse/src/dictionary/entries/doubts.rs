//! Finds the rows of a dictionary file that may not mean what they are read as.

use wspan_lexicon::Folding;

use super::Reader;
use crate::{
    Error, Warning,
    dictionary::{
        cells::Cell,
        dialect::is_number,
        header::{Layout, names_weights},
    },
    error::abridged,
};

/// Each is reported once a file.
#[derive(PartialEq)]
pub(super) enum Doubt {
    Extension,
    FirstRow,
    LateHeader,
    MoreCells,
    LineBreak,
    TermColumn,
    Nucleotides,
    Invisible,
    DelimiterInTerm,
    WeightInTerm,
    Empty,
}

impl Reader<'_> {
    /// Warns of what a header without `term` leaves in doubt.
    pub(super) fn check_header(&mut self, row: &[Cell], assumed: bool) {
        let (Layout { term, weight, names }, listed) = (&self.layout, &self.usage.listed);
        let is_spare =
            |at: usize| Some(at) != *weight && !names[at].is_empty() && !listed.contains(&names[at]);
        if assumed && listed.iter().all(|name| name == "term") {
            let message = r#"read as a header; if it is an entry, add `columns = "term, …"`, else name a column `term`"#;
            self.doubt(Doubt::FirstRow, row[0].at.start, message);
        } else if !self.usage.all && listed.contains(&names[*term]) && (0..names.len()).any(is_spare) {
            let message =
                format!("read the column `{}` as the terms; name the one that has them `term`", names[*term]);
            self.doubt(Doubt::TermColumn, row[0].at.start, &message);
        }
    }

    /// Returns the row's term.
    pub(super) fn check<'r>(&mut self, row: &'r [Cell<'r>]) -> Result<&'r Cell<'r>, Error> {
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
    pub(super) fn check_terms(&mut self, rows: &[Vec<Cell>]) {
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
        let is_spaced = |cell: &Cell| cell.stray_quote && self.text.content[cell.at.clone()].contains("\" ");
        if !has_weights && rows.len() > 1 && rows.iter().all(|row| is_spaced(&row[0])) {
            let message = "read each line as one term; separate its cells with tabs, and not with spaces";
            self.doubt(Doubt::DelimiterInTerm, rows[0][0].at.start, message);
        } else if let Some(row) = suspects.first().filter(|_| has_weights || 2 * suspects.len() > rows.len())
        {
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

    /// A sequence has no word boundaries, so a list of primers would find nothing in it.
    pub(super) fn check_nucleotides(&mut self, rows: &[Vec<Cell>]) {
        let is_dna = |row: &Vec<Cell>| {
            let term = &row.get(self.layout.term).map_or("", |cell| &cell.text);
            term.len() >= 10 && term.bytes().all(|letter| b"ACGTUN".contains(&letter.to_ascii_uppercase()))
        };
        if !self.usage.matching.anywhere && !rows.is_empty() && rows.iter().all(is_dna) {
            let message =
                "the terms look like DNA, but match as whole words only; add `iupac` to the `dict(…)`";
            self.doubt(Doubt::Nucleotides, rows[0][0].at.start, message);
        }
    }

    /// Whether a row of one cell would be a shorter term under another delimiter.
    fn may_hide_delimiter(&self, row: &[Cell]) -> bool {
        let [cell] = row else { return false };
        let ends_in_one = cell.text.ends_with([',', ';', '|']) && cell.text.contains(char::is_alphanumeric);
        !self.text.content[cell.at.clone()].starts_with('"')
            && (ends_in_one || self.csv && cell.text.contains([';', '\t']))
    }

    pub(super) fn doubt(&mut self, doubt: Doubt, at: usize, message: &str) {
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
