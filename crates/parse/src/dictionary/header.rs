//! Which row of a dictionary file is its header, and so which cells are terms and weights.

use super::{Usage, cells::Cell};

const WEIGHT_NAMES: [&str; 4] = ["weight", "score", "cost", "confidence"];

/// The name by which a query lists the column with this heading: `Gene name` is `gene_name`.
pub(crate) fn column_name(heading: &str) -> String {
    heading.trim().to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "_")
}

pub(super) fn names_weights(cell: &Cell) -> bool {
    WEIGHT_NAMES.iter().any(|name| cell.text.eq_ignore_ascii_case(name))
}

pub(super) fn names_terms(cell: &Cell) -> bool {
    cell.text.eq_ignore_ascii_case("term")
}

/// Whether a row is a header, provided that it comes before any weighted one.
pub(super) fn is_header(row: &[Cell], usage: &Usage) -> bool {
    let mut listed = usage.listed.iter().filter(|name| *name != "term").peekable();
    // A frame of terms alone, under its index.
    matches!(row, [index, terms] if index.text.is_empty() && names_terms(terms))
        || row.len() > 1 && row.iter().any(names_weights)
        || listed.peek().is_some()
            && listed.all(|name| row.iter().any(|cell| column_name(&cell.text) == *name))
}

/// Where a file has what.
pub(super) struct Layout {
    pub(super) term: usize,
    pub(super) weight: Option<usize>,
    /// The name of each column, if they have any.
    pub(super) names: Vec<String>,
}

impl Layout {
    /// That of a file without a header.
    pub(super) const PLAIN: Self = Self { term: 0, weight: Some(1), names: Vec::new() };

    pub(super) fn named(names: Vec<String>) -> Self {
        let place = |wanted: &str| names.iter().position(|name| name == wanted);
        let second = names.get(1).filter(|name| WEIGHT_NAMES.contains(&name.as_str())).map(|_| 1);
        let weight = second.or_else(|| WEIGHT_NAMES.into_iter().find_map(place));
        // pandas and R put an index in front, under no name. That of a series holds the terms.
        let is_index =
            |at: usize| (names[at].is_empty() || names[at].starts_with("unnamed__")) && second.is_none();
        let other = (0..names.len()).find(|&at| Some(at) != weight && !is_index(at));
        Self { term: place("term").or(other).unwrap_or(usize::from(weight == Some(0))), weight, names }
    }

    /// The layout under a header, given the rows below it.
    pub(super) fn under(header: &[Cell], body: &[Vec<Cell>]) -> Self {
        // R's `write.table` gives its row numbers no heading at all.
        let is_numbered =
            |row: &Vec<Cell>| row[0].text.parse::<u64>().is_ok() && row.len() <= header.len() + 1;
        let shifted = body.iter().any(|row| row.len() > header.len()) && body.iter().all(is_numbered);
        let index = shifted.then(|| "unnamed__0".to_owned());
        Self::named(index.into_iter().chain(header.iter().map(|cell| column_name(&cell.text))).collect())
    }

    /// How many cells a row may have.
    pub(super) fn width(&self) -> usize {
        if self.names.is_empty() { 2 } else { self.names.len() }
    }

    /// Each column that a query can list besides `term`, and whether `*` does.
    pub(super) fn columns(&self) -> impl Iterator<Item = (usize, (String, bool))> {
        let named = self
            .names
            .iter()
            .enumerate()
            .filter(|&(at, name)| !name.is_empty() && name != "term" && !self.names[..at].contains(name));
        named.map(|(at, name)| {
            (at, (name.clone(), at != self.term && Some(at) != self.weight && !name.starts_with("unnamed__")))
        })
    }
}
