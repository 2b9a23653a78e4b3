//! What the cells of a query's rows mean.

use std::borrow::Cow;

use wspan_parse::fields::{is_label, typed_name};
use wspan_sequence::reverse_complement;
use wspan_vset::{Span, Values};

/// The label that a query for both strands adds, and its values.
pub(crate) const STRAND: &str = "strand";
pub(crate) const STRANDS: [&str; 2] = ["+", "-"];

/// A row has a *cell* for each variable, and after those one for each label.
#[derive(Debug, Default)]
pub struct Columns {
    names: Vec<String>,
    variables: usize,
    pub values: Values,
    /// The place of the cell that has the strand, and that cell on the reverse one.
    strand: Option<(usize, Span)>,
}

impl Columns {
    pub fn new(variables: Vec<String>, labels: Vec<String>, values: Values, both_strands: bool) -> Self {
        let place = labels
            .iter()
            .position(|name| name == STRAND)
            .filter(|_| both_strands)
            .map(|at| variables.len() + at);
        let strand =
            place.map(|place| (place, values.find(STRANDS[1]).map_or(Span::default(), Span::of_label)));
        Self { variables: variables.len(), names: [variables, labels].concat(), values, strand }
    }

    pub(crate) fn of_inner(names: &[String], values: Values, both_strands: bool) -> Self {
        let [variables, labels] = [false, true].map(|label| {
            names
                .iter()
                .filter(|name| is_label(name) == label)
                .map(|name| typed_name(name).to_owned())
                .collect()
        });
        Self::new(variables, labels, values, both_strands)
    }

    /// The variables, and then the labels.
    #[inline]
    pub fn names(&self) -> &[String] {
        &self.names
    }

    #[inline]
    pub fn variables(&self) -> &[String] {
        &self.names[..self.variables]
    }

    #[inline]
    pub fn labels(&self) -> &[String] {
        &self.names[self.variables..]
    }

    #[inline]
    pub fn spans<'a>(&self, cells: &'a [Span]) -> &'a [Span] {
        cells.get(..self.variables).unwrap_or_default()
    }

    /// The value of each label.
    #[inline]
    pub fn values_in(&self, cells: &[Span]) -> impl Iterator<Item = Option<&str>> {
        cells.iter().skip(self.variables).map(|&cell| self.values.label(cell))
    }

    /// The span of a variable, unless it is unknown or absent.
    pub fn span(&self, cells: &[Span], variable: &str) -> Option<Span> {
        cells
            .get(self.variables().iter().position(|name| name == variable)?)
            .copied()
            .filter(|span| span.is_present())
    }

    /// The value of a label, unless it is unknown or absent.
    pub fn label(&self, cells: &[Span], label: &str) -> Option<&str> {
        self.values.label(*cells.get(self.variables + self.labels().iter().position(|name| name == label)?)?)
    }

    #[inline]
    pub fn is_reversed(&self, cells: &[Span]) -> bool {
        self.strand.is_some_and(|(place, reverse)| cells[place] == reverse)
    }

    /// The text of one of the row's spans as the query read it, given as it stands in the document.
    #[inline]
    pub fn as_read<'t>(&self, cells: &[Span], text: &'t str) -> Cow<'t, str> {
        if self.is_reversed(cells) { reverse_complement(text).into() } else { text.into() }
    }
}
