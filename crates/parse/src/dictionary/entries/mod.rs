//! Reads the entries of a dictionary file. What is in doubt gets a warning or an error, with its line.

mod doubts;

use std::path::Path;

use doubts::Doubt;
use wspan_vset::{Limit, memory::Held};

use super::{
    Dictionary, Filling, Origin, Usage,
    cells::{Cell, Rows},
    dialect::{self, DecimalMark, is_missing, is_number, usual_spelling},
    header::{Layout, column_name, is_header, names_terms, names_weights},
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
            return rows.first().map_or(0, |row| usize::from(self.is_renamed_header(row)));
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
        let assumed = header.is_none() && lists && !weighted && rows.first().is_some_and(|row| row.len() > 1);
        let Some(at) = header.or(assumed.then_some(0)) else { return 0 };
        self.layout = Layout::under(&rows[at], &rows[at + 1..]);
        if !rows[at].iter().any(names_terms) {
            self.check_header(&rows[at], assumed);
        }
        at + 1
    }

    /// Whether the first row is a header, although the query names the columns.
    fn is_renamed_header(&mut self, row: &[Cell]) -> bool {
        let (Layout { names, weight, .. }, own) = (&self.layout, Layout::under(row, &[]).names);
        if own == *names || weight.and_then(|at| row.get(at)).is_some_and(names_weights) {
            return true;
        }
        if own.len() > 1 && own.iter().zip(names).any(|(own, name)| own == name) {
            let message = "read as an entry; if it is a header, repeat its names in `columns`, or delete it";
            self.doubt(Doubt::FirstRow, row[0].at.start, message);
        }
        false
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
                    Err(cause) => return Err(self.refusal(&rows[0], row, cell, cause)),
                },
            };
            let term = self.check(row)?;
            let cell = |column: usize| row.get(places[column]).map_or("", |cell| &cell.text);
            filling
                .push(&term.text, weight, cell)
                .map_err(|cause| self.text.locate(term.at.clone(), cause))?;
        }
        self.check_terms(rows);
        self.check_nucleotides(rows);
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

    fn refusal(&self, first: &[Cell], row: &[Cell], cell: &Cell, cause: Error) -> Error {
        let error = self.text.locate(cell.at.clone(), cause);
        if names_weights(cell) {
            error.hint("a header must come before every weighted row")
        } else if is_missing(&cell.text) {
            error.hint("give the term a weight, leave the cell empty for the weight one, or delete the row")
        } else if is_number(&cell.text) || usual_spelling(&cell.text).is_some() {
            error
        } else if is_number(&cell.text.replace(|it: char| it.is_whitespace() || ",.'".contains(it), "")) {
            error.hint("write the number with no mark for thousands")
        } else if self.layout.names.is_empty() && first.len() > 1 && first.iter().any(names_terms) {
            let names: Vec<_> = first.iter().map(|cell| column_name(&cell.text)).collect();
            error.hint(format!(
                r#"if the file has no weights, add `columns = "{}"` to its `dict(…)`"#,
                names.join(", ")
            ))
        } else if self.layout.names.is_empty() || row.len() > self.layout.width() {
            error.hint(format!("a row is a term, then its weight; quote a term that has {:?} in it, or name all columns, as in `dict(\"FILE\", columns = \"term, id\")`", self.delimiter))
        } else {
            error
        }
    }
}
