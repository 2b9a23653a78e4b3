//! Dictionaries: lists of weighted terms with columns, from a file or from `words(…)`.

mod cells;
mod dialect;
mod entries;
mod header;

use std::{ops::Range, sync::Arc};

pub(crate) use entries::read;
use hashbrown::HashMap;
pub(crate) use header::column_name;
use wspan_lexicon::{Entries, Folding, Matching};
use wspan_vset::Values;

use crate::{Error, weights::WeightId};

#[derive(Debug)]
pub struct Dictionary {
    pub entries: Arc<Entries>,
    /// The distinct weights, to which the entries refer by place.
    pub weights: Vec<WeightId>,
    /// The name of each column, and whether `*` lists it. The first is `term`.
    pub columns: Vec<(String, bool)>,
    pub matching: Matching,
    pub origin: Origin,
}

/// Where a dictionary is defined, for an error about its size.
#[derive(Debug)]
pub enum Origin {
    /// At these bytes of the query.
    Definition(Range<usize>),
    /// Outside the query, under this name.
    Supplied(String),
}

/// What a query says about a dictionary, which bears on how its file is read.
#[derive(Clone, Default)]
pub(crate) struct Usage {
    pub(crate) matching: Matching,
    /// The columns that it lists by name, and whether it lists all.
    pub(crate) listed: Vec<String>,
    pub(crate) all: bool,
    /// The columns of a file that has no header.
    pub(crate) columns: Option<Vec<String>>,
}

/// A dictionary that is being filled.
pub(crate) struct Filling<'a> {
    entries: Entries,
    weights: Vec<WeightId>,
    places: HashMap<WeightId, u32>,
    columns: Vec<(String, bool)>,
    /// The columns whose cells are kept.
    kept: Vec<usize>,
    matching: Matching,
    values: &'a mut Values,
}

impl<'a> Filling<'a> {
    /// `columns` are those after `term`.
    pub(crate) fn new(
        columns: impl IntoIterator<Item = (String, bool)>,
        usage: &Usage,
        values: &'a mut Values,
    ) -> Self {
        let columns: Vec<_> = [("term".to_owned(), false)].into_iter().chain(columns).collect();
        let kept = (0..columns.len())
            .filter(|&at| usage.listed.contains(&columns[at].0) || usage.all && columns[at].1)
            .collect();
        let (entries, weights, places) = Default::default();
        Self { entries, weights, places, columns, kept, matching: usage.matching, values }
    }

    /// `cell` gives the text in each column after `term`, counted from 0.
    pub(crate) fn push<'c>(
        &mut self,
        term: &'c str,
        weight: WeightId,
        cell: impl Fn(usize) -> &'c str,
    ) -> Result<(), Error> {
        if self.matching.folding == Folding::Iupac
            && let Some(letter) = term.chars().find(|&letter| Folding::code(letter).is_none())
        {
            return Err(Error::new(format!("{letter:?} in `{term}` is no IUPAC nucleotide code"))
                .hint("the codes are A, C, G, T, U, R, Y, S, W, K, M, B, D, H, V and N; a header must name the column `term`"));
        }
        let place = *self.places.entry(weight).or_insert_with(|| {
            self.weights.push(weight);
            self.weights.len() as u32 - 1
        });
        self.entries.push(term, place);
        for &column in &self.kept {
            let text = column.checked_sub(1).map_or(term, &cell);
            self.entries.set_cell(column, (!text.is_empty()).then(|| self.values.intern(text)));
        }
        Ok(())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.entries.weights.is_empty()
    }

    pub(crate) fn finish(self, origin: Origin) -> Dictionary {
        Dictionary {
            entries: Arc::new(self.entries),
            weights: self.weights,
            columns: self.columns,
            matching: self.matching,
            origin,
        }
    }
}
