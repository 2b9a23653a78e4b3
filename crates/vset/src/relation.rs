use std::{
    collections::{BTreeMap, btree_map::Entry},
    iter::FusedIterator,
    rc::Rc,
    sync::Arc,
};

use wspan_semiring::Semiring;

use crate::{Error, Span, Tuple};

/// A K-annotator: anything that maps a document to a K-relation over fixed variables.
pub trait Annotator<K> {
    /// The variables, in the order of a tuple's spans.
    fn variables(&self) -> &[String];

    /// All rows of a document.
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    fn annotate(&self, document: &str) -> Result<Relation<K>, Error>;
}

macro_rules! annotator_behind {
    ($($pointer:ty),*) => {$(
        impl<K, A: Annotator<K> + ?Sized> Annotator<K> for $pointer {
            fn variables(&self) -> &[String] {
                (**self).variables()
            }

            fn annotate(&self, document: &str) -> Result<Relation<K>, Error> {
                (**self).annotate(document)
            }
        }
    )*};
}
annotator_behind!(&A, Box<A>, Rc<A>, Arc<A>);

/// A K-relation: finitely many tuples, each with a weight that is not zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Relation<K> {
    variables: Vec<String>,
    rows: BTreeMap<Tuple, K>,
}

impl<K: Semiring> Relation<K> {
    /// The empty relation over these variables.
    ///
    /// # Errors
    ///
    /// If a variable is named twice.
    pub fn new(variables: impl IntoIterator<Item = impl Into<String>>) -> Result<Self, Error> {
        let variables: Vec<String> = variables.into_iter().map(Into::into).collect();
        check_distinct(&variables)?;
        Ok(Self::over(variables))
    }

    pub(crate) fn over(variables: Vec<String>) -> Self {
        Self { variables, rows: BTreeMap::new() }
    }

    /// The variables, in the order of a tuple's spans.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// Adds (⊕) `weight` to the tuple's. A tuple whose weight becomes zero is gone.
    ///
    /// # Errors
    ///
    /// If the tuple has not one span for each variable.
    pub fn add(&mut self, tuple: impl Into<Tuple>, weight: K) -> Result<(), Error> {
        let tuple = tuple.into();
        if tuple.len() != self.variables.len() {
            return Err(Error::Arity(tuple.len(), self.variables.len()));
        }
        self.accumulate(tuple, weight);
        Ok(())
    }

    pub(crate) fn accumulate(&mut self, tuple: Tuple, weight: K) {
        match self.rows.entry(tuple) {
            Entry::Vacant(_) if weight.is_zero() => {}
            Entry::Vacant(entry) => drop(entry.insert(weight)),
            Entry::Occupied(mut entry) => match entry.get().plus(&weight) {
                sum if sum.is_zero() => drop(entry.remove()),
                sum => drop(entry.insert(sum)),
            },
        }
    }

    /// The tuple's weight, which is zero if it is no row.
    pub fn weight(&self, tuple: &[Span]) -> K {
        self.rows.get(tuple).cloned().unwrap_or_else(K::zero)
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether there is no row.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The rows, sorted by tuple.
    pub fn iter(&self) -> impl FusedIterator<Item = (&Tuple, &K)> + ExactSizeIterator + std::fmt::Debug {
        self.rows.iter()
    }

    /// The rows, sorted by tuple.
    pub fn into_rows(self) -> impl FusedIterator<Item = (Tuple, K)> + ExactSizeIterator + std::fmt::Debug {
        self.rows.into_iter()
    }

    /// Whether both have the same variables and tuples, with weights that differ by rounding errors at most.
    pub fn is_close(&self, other: &Self) -> bool {
        self.variables == other.variables
            && self.len() == other.len()
            && self.iter().zip(other.iter()).all(|(a, b)| a.0 == b.0 && a.1.is_close(b.1))
    }
}

/// The rows, sorted by tuple.
impl<K> IntoIterator for Relation<K> {
    type Item = (Tuple, K);
    type IntoIter = std::collections::btree_map::IntoIter<Tuple, K>;

    fn into_iter(self) -> Self::IntoIter {
        self.rows.into_iter()
    }
}

/// The rows, sorted by tuple.
impl<'a, K> IntoIterator for &'a Relation<K> {
    type Item = (&'a Tuple, &'a K);
    type IntoIter = std::collections::btree_map::Iter<'a, Tuple, K>;

    fn into_iter(self) -> Self::IntoIter {
        self.rows.iter()
    }
}

pub(crate) fn check_distinct(variables: &[String]) -> Result<(), Error> {
    let mut seen = hashbrown::HashSet::new();
    match variables.iter().find(|name| !seen.insert(name.as_str())) {
        Some(name) => Err(Error::RepeatedVariable(name.clone())),
        None => Ok(()),
    }
}
