//! The tasks of a [`Query`] that need an order on weights.

use std::iter::FusedIterator;

use wspan_ranked::Tractable;
use wspan_semiring::Ordered;
use wspan_trellis::Scanner;
use wspan_vset::{Annotator, Relation, Tuple};

use crate::{Error, Query, Row, Stream, row::RowSource, stream::Batch};

impl<K: Tractable> Query<K> {
    /// The rows best first: time linear in the document, and then a logarithmic delay.
    ///
    /// It exists where ⊕ takes the better of two weights. For sums, see [`try_ranked`](Self::try_ranked).
    ///
    /// ```compile_fail
    /// # use wspan::{Query, semiring::Probability};
    /// let query = Query::<Probability>::pattern("a(?w=0.5)").unwrap();
    /// let rows = query.ranked("a");
    /// ```
    pub fn ranked<'q, 'd>(&'q self, document: &'d str) -> Result<Ranked<'q, 'd, K>, Error> {
        self.try_ranked(document).map(Ranked)
    }

    /// MaxTuple: a best row, if there is a row, in one pass.
    pub fn best<'q, 'd>(&'q self, document: &'d str) -> Result<Option<Row<'q, 'd, K>>, Error> {
        match self.scanner() {
            Some(scanner) => {
                Ok(wspan_ranked::max_tuple(scanner, document)?.map(|row| self.row_source(document).row(row)))
            }
            None => Ok(self.ranked(document)?.next()),
        }
    }
}

impl<K: Ordered> Query<K> {
    /// The rows best first, for any ordered semiring.
    ///
    /// Where ⊕ is a sum and the query derives a row in several ways, the problem is NP-hard. The search is
    /// exact all the same, and yields an error if it passes [`Limit::Search`](crate::Limit::Search).
    pub fn try_ranked<'q, 'd>(&'q self, document: &'d str) -> Result<Search<'q, 'd, K>, Error> {
        self.search(
            document,
            |scanner| wspan_ranked::try_ranked(scanner, document),
            |relation| wspan_ranked::Search::top_in(relation, usize::MAX),
        )
    }

    /// The first `count` rows of [`try_ranked`](Self::try_ranked). On a long document whose rows are short, it
    /// needs far less memory.
    pub fn top<'q, 'd>(&'q self, document: &'d str, count: usize) -> Result<Search<'q, 'd, K>, Error> {
        let on_automaton = |scanner: &_| wspan_ranked::top(scanner, document, count);
        self.search(document, on_automaton, |relation| wspan_ranked::Search::top_in(relation, count))
    }

    /// The rows that are at least as good as `threshold`, in the order of [`extract`](Self::extract). The
    /// others are not visited. The first row, if any, is a witness for the paper's Threshold problem.
    pub fn at_least<'q, 'd>(&'q self, document: &'d str, threshold: &K) -> Result<Search<'q, 'd, K>, Error> {
        self.search(
            document,
            |scanner| wspan_ranked::at_least(scanner, document, threshold),
            |relation| wspan_ranked::Search::at_least_in(relation.into_rows(), Some(threshold)),
        )
    }

    /// The rows of [`at_least`](Self::at_least), for documents that come in pieces.
    pub fn stream_at_least(&self, threshold: &K) -> Stream<K> {
        let (query, threshold) = (self.clone(), threshold.clone());
        Stream::in_batches(
            self,
            wspan_enumerate::Stream::new,
            Box::new(move |batch| {
                Ok(Box::new(match batch {
                    Batch::Trellis(trellis) => wspan_ranked::Search::at_least_on(trellis, &threshold)?,
                    Batch::Document(document) => wspan_ranked::Search::at_least_in(
                        query.annotate(document)?.into_rows(),
                        Some(&threshold),
                    ),
                }))
            }),
        )
    }

    /// The rows best first (on ties the longer, then the earlier), without each whose extent, from its least
    /// start to its greatest end, overlaps that of one before it.
    pub fn non_overlapping<'q, 'd>(&'q self, document: &'d str) -> Result<Search<'q, 'd, K>, Error> {
        let on_automaton = |scanner: &_| wspan_ranked::non_overlapping(scanner, document);
        self.search(document, on_automaton, wspan_ranked::Search::non_overlapping_in)
    }

    /// The rows of [`non_overlapping`](Self::non_overlapping), or those of them that reach a threshold, in the
    /// order of [`extract`](Self::extract), for documents that come in pieces.
    pub fn stream_non_overlapping(&self, threshold: Option<&K>) -> Stream<K> {
        let (query, threshold) = (self.clone(), threshold.cloned());
        let evaluate = move |batch: Batch<K>| match batch {
            Batch::Trellis(trellis) => wspan_ranked::Search::non_overlapping_on(trellis, threshold.as_ref()),
            Batch::Document(document) => {
                let kept = wspan_ranked::Search::non_overlapping_in(query.annotate(document)?);
                Ok(wspan_ranked::Search::at_least_in(
                    kept.collect::<Result<Vec<_>, _>>()?,
                    threshold.as_ref(),
                ))
            }
        };
        Stream::in_batches(
            self,
            wspan_enumerate::Stream::disjoint,
            Box::new(move |batch| Ok(Box::new(evaluate(batch)?))),
        )
    }

    fn search<'q, 'd>(
        &'q self,
        document: &'d str,
        on_automaton: impl FnOnce(&Scanner<K>) -> Result<wspan_ranked::Search<K>, wspan_vset::Error>,
        on_relation: impl FnOnce(Relation<K>) -> wspan_ranked::Search<K>,
    ) -> Result<Search<'q, 'd, K>, Error> {
        let tuples = match self.scanner() {
            Some(scanner) => on_automaton(scanner)?,
            None => on_relation(self.annotate(document)?),
        };
        Ok(Search { source: self.row_source(document), tuples })
    }
}

/// The rows of [`Query::ranked`].
#[derive(Debug)]
pub struct Ranked<'q, 'd, K>(Search<'q, 'd, K>);

impl<'q, 'd, K: Tractable> Iterator for Ranked<'q, 'd, K> {
    type Item = Row<'q, 'd, K>;

    fn next(&mut self) -> Option<Self::Item> {
        // A search over a tractable semiring has no budget to run out of.
        self.0.next()?.ok()
    }
}

impl<K: Tractable> FusedIterator for Ranked<'_, '_, K> {}

/// Rows from a search that can run out of budget. It then yields the error and ends; the rows before that
/// are right, and in the right order.
#[derive(Debug)]
pub struct Search<'q, 'd, K> {
    source: RowSource<'q, 'd>,
    tuples: wspan_ranked::Search<K>,
}

impl<K: Ordered> Search<'_, '_, K> {
    /// The remaining rows as bare spans and weights, which borrow neither the query nor the document.
    pub fn into_tuples(self) -> impl Iterator<Item = Result<(Tuple, K), Error>> + Send + use<K> {
        self.tuples.map(|row| Ok(row?))
    }
}

impl<'q, 'd, K: Ordered> Iterator for Search<'q, 'd, K> {
    type Item = Result<Row<'q, 'd, K>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.tuples.next()?.map(|row| self.source.row(row)).map_err(Error::from))
    }
}

impl<K: Ordered> FusedIterator for Search<'_, '_, K> {}
