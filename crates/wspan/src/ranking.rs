//! The tasks of a [`Query`] that need an order on weights.

use std::{iter::FusedIterator, ops::Range};

use wspan_ranked::{Selection, Selector, Tractable};
use wspan_semiring::{Counting, Ordered};
use wspan_vset::Tuple;

use crate::{
    Error, Query, Row, Stream, Tally,
    evaluation::{Evaluation, unboxed},
    row::RowSource,
    stream::{Batches, Tuples},
};

impl<K: Tractable> Query<K> {
    /// The rows best first: time linear in the document, and then a logarithmic delay. Equal weights come by
    /// earliest start.
    ///
    /// It exists where ⊕ takes the better of two weights. For sums, see [`try_ranked`](Self::try_ranked).
    ///
    /// ```compile_fail
    /// # use wspan::{Query, semiring::Probability};
    /// let query = Query::<Probability>::pattern("a(?w=0.5)").unwrap();
    /// let rows = query.ranked("a");
    /// ```
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    pub fn ranked<'q, 'd>(&'q self, document: &'d str) -> Result<Ranked<'q, 'd, K>, Error> {
        let mut rows = self.try_ranked(document)?;
        rows.tuples.make_infallible();
        Ok(Ranked(rows))
    }

    /// MaxTuple: a best row, if there is a row, in one pass.
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    pub fn best<'q, 'd>(&'q self, document: &'d str) -> Result<Option<Row<'q, 'd, K>>, Error> {
        self.top(document, 1)?.next().transpose()
    }
}

impl<K: Ordered> Query<K> {
    /// The rows best first, for any ordered semiring.
    ///
    /// Where ⊕ is a sum and the query derives a row in several ways, the problem is NP-hard. The search is
    /// exact all the same, and yields an error if it passes [`Limit::Search`](crate::Limit::Search).
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    pub fn try_ranked<'q, 'd>(&'q self, document: &'d str) -> Result<Search<'q, 'd, K>, Error> {
        Ok(self.search(
            document,
            match self.one_scanner() {
                Some(scanner) => wspan_ranked::try_ranked(scanner, document)?,
                None => self.ranking(document, &Selection::default(), usize::MAX)?,
            },
        ))
    }

    /// The first `count` rows of [`try_ranked`](Self::try_ranked). The worst of the best rows so far prunes
    /// the search, which needs memory for those rows and a stretch of the document.
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    pub fn top<'q, 'd>(&'q self, document: &'d str, count: usize) -> Result<Search<'q, 'd, K>, Error> {
        Ok(self.search(document, self.ranking(document, &Selection::default(), count)?))
    }

    /// The first `count` of the selected rows, best first.
    #[doc(hidden)]
    pub fn ranking(
        &self,
        document: &str,
        selection: &Selection<K>,
        count: usize,
    ) -> Result<wspan_ranked::Search<K>, Error> {
        let limits = &self.program().limits;
        if let Some(scanner) = self.engine() {
            return Ok(wspan_ranked::Search::ranking(scanner, document, selection, count)?);
        } else if count > limits.get(crate::Limit::Rows) {
            return Ok(wspan_ranked::Search::among(
                self.listed(document, selection)?,
                (document, 0),
                selection,
                Some(count),
            ));
        }
        let mut best = wspan_ranked::Best::new(count, wspan_trellis::Order::of::<K>(), limits);
        self.top_search(selection).search(document, &mut best.of_tuples())?;
        Ok(wspan_ranked::Search::listed(unboxed(best.into_rows())))
    }

    /// The rows of a plan on relations, of which it may leave out those that miss the threshold.
    fn listed(&self, document: &str, selection: &Selection<K>) -> Result<Vec<(Tuple, K)>, Error> {
        self.evaluation_for(selection, false).all(document, &self.program().limits).map(unboxed)
    }

    /// The rows that are at least as good as `threshold`, in the order of [`extract`](Self::extract). The
    /// others are not visited. The first row, if any, is a witness for the paper's Threshold problem.
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    pub fn at_least<'q, 'd>(&'q self, document: &'d str, threshold: &K) -> Result<Search<'q, 'd, K>, Error> {
        Ok(self.search(
            document,
            match self.one_scanner() {
                Some(scanner) => wspan_ranked::at_least(scanner, document, threshold)?,
                None => {
                    let selection = Selection::default().threshold(threshold.clone());
                    wspan_ranked::Search::among(
                        self.listed(document, &selection)?,
                        (document, 0),
                        &selection,
                        None,
                    )
                }
            },
        ))
    }

    /// The rows of [`at_least`](Self::at_least), for documents that come in pieces. A match that can no longer
    /// reach the threshold holds no text.
    pub fn stream_at_least(&self, threshold: &K) -> Stream<K> {
        self.stream_of(&Selection::default().threshold(threshold.clone()))
    }

    /// The rows best first (on ties the longer, then the earlier), without each whose extent, from its least
    /// start to its greatest end, overlaps that of one before it.
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    pub fn non_overlapping<'q, 'd>(&'q self, document: &'d str) -> Result<Search<'q, 'd, K>, Error> {
        Ok(self.search(
            document,
            match self.one_scanner() {
                Some(scanner) => wspan_ranked::non_overlapping(scanner, document)?,
                None => wspan_ranked::Search::non_overlapping_among(
                    self.listed(document, &Selection::default())?,
                    document,
                ),
            },
        ))
    }

    /// The rows of [`non_overlapping`](Self::non_overlapping), or those of them that reach a threshold, in the
    /// order of [`extract`](Self::extract), for documents that come in pieces.
    pub fn stream_non_overlapping(&self, threshold: Option<&K>) -> Stream<K> {
        let selection = Selection::default().no_overlap();
        self.stream_of(&threshold.into_iter().cloned().fold(selection, Selection::threshold))
    }

    /// The selected rows, in the order of [`extract`](Self::extract), for documents that come in pieces.
    pub fn stream_of(&self, selection: &Selection<K>) -> Stream<K> {
        if *selection == Selection::default() {
            return self.stream();
        }
        Stream::in_batches(
            self,
            match self.engine() {
                Some(scanner) => Box::new(Selector::new(scanner, selection)),
                None => Box::new((self.evaluation_for(selection, false), selection.clone())),
            },
        )
    }

    /// Counts the selected rows of documents that come in pieces.
    pub fn counter_of(&self, selection: &Selection<K>) -> Tally<Counting> {
        if *selection == Selection::default() {
            self.counter()
        } else {
            self.stream_of(selection).into_counter()
        }
    }

    fn search<'q, 'd>(&'q self, document: &'d str, tuples: wspan_ranked::Search<K>) -> Search<'q, 'd, K> {
        Search { source: self.row_source(document), tuples }
    }
}

impl<K: Ordered> Batches<K> for Selector<K> {
    fn reset(&mut self) {
        Selector::reset(self);
    }

    fn restrict(&mut self, own: Range<usize>) {
        Selector::restrict(self, own);
    }

    fn start(&self) -> usize {
        Selector::start(self)
    }

    fn next(&mut self, text: &str, complete: bool) -> Result<Option<Tuples<K>>, Error> {
        Ok(self.next_rows(text, complete)?.map(|rows| Box::new(rows) as _))
    }
}

impl<K: Ordered> Batches<K> for (Evaluation, Selection<K>) {
    fn reset(&mut self) {
        self.0.reset();
    }

    fn restrict(&mut self, own: Range<usize>) {
        self.0.restrict(own);
    }

    fn start(&self) -> usize {
        self.0.start()
    }

    fn next(&mut self, text: &str, complete: bool) -> Result<Option<Tuples<K>>, Error> {
        let offset = self.0.start();
        Ok(self.0.next_rows(text, complete)?.map(|rows| {
            Box::new(wspan_ranked::Search::among(unboxed(rows), (text, offset), &self.1, None)) as _
        }))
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
    /// The remaining rows as bare spans and weights, without their labels. They borrow neither the query nor the document.
    pub fn into_tuples(
        self,
    ) -> impl FusedIterator<Item = Result<(Tuple, K), Error>> + std::fmt::Debug + Send + use<K> {
        let variables = self.source.columns.variables().len();
        self.tuples.map(move |row| Ok(row.map(|(cells, weight)| (cells[..variables].into(), weight))?))
    }
}

impl<'q, 'd, K: Ordered> Iterator for Search<'q, 'd, K> {
    type Item = Result<Row<'q, 'd, K>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.tuples.next()?.map(|row| self.source.row(row)).map_err(Error::from))
    }
}

impl<K: Ordered> FusedIterator for Search<'_, '_, K> {}
