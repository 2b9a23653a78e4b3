//! The tasks that rank the rows of many documents together.

use std::{fmt, iter::FusedIterator};

use wspan_ranked::{Best, Merge, Selection};
use wspan_semiring::{Ordered, boxed::Boxed};
use wspan_trellis::Order;
use wspan_vset::Tuple;

use crate::{Error, Query, Row, parallel, row::RowSource};

impl<K: Ordered> Query<K> {
    /// The best `count` of the selected rows of all documents, each with its document's index. They are the first
    /// of [`ranked_across`](Self::ranked_across), whatever the number of `threads`; 0 is one for each processor.
    ///
    /// The worst of the best rows so far prunes the search in every document and on every thread.
    ///
    /// ```
    /// use wspan::{Query, Selection, semiring::Viterbi};
    ///
    /// let query = Query::<Viterbi>::pattern(r"Carter (?:\w+ (?w=0.9))*(?<where>Plains|Georgia)")?;
    /// let documents = ["Carter left for Plains", "nobody", "Carter of Georgia"];
    /// let best = query.top_across(&documents, 1, &Selection::default(), 0)?;
    /// assert_eq!((best[0].0, &best[0].1["where"]), (2, "Georgia"));
    /// # Ok::<(), wspan::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the work on any document is past a limit.
    pub fn top_across<'q, 'd, D: AsRef<str> + Sync>(
        &'q self,
        documents: &'d [D],
        count: usize,
        selection: &Selection<K>,
        threads: usize,
    ) -> Result<Vec<(usize, Row<'q, 'd, K>)>, Error> {
        let mut best = Best::new(count, Order::of::<K>(), &self.program().limits);
        let lengths: Vec<_> = documents.iter().map(|document| document.as_ref().len()).collect();
        let shares = parallel::in_shares(&lengths, threads, &|share| {
            let (mut search, mut own) = (self.top_search(selection), best.fork());
            for index in share {
                let mut collector =
                    own.collector(|row| ((index, Tuple::from(row.spans), row.weight.clone()), 0));
                search.search(documents[index].as_ref(), &mut collector)?;
            }
            Ok::<_, Error>(own)
        })?;
        shares.into_iter().try_for_each(|share| best.append(share))?;
        let row = |(index, tuple, weight): (usize, Tuple, Boxed)| {
            (index, self.row_source(documents[index].as_ref()).row((tuple, weight.get())))
        };
        Ok(best.into_rows().into_iter().map(row).collect())
    }

    /// The selected rows of all documents, best first, each with its document's index. Equal weights come by
    /// document, and then by earliest start.
    ///
    /// The call indexes every document, as [`try_ranked`](Self::try_ranked) does one.
    ///
    /// # Errors
    ///
    /// If the work on any document is past a limit.
    pub fn ranked_across<'q, 'd, D: AsRef<str>>(
        &'q self,
        documents: &'d [D],
        selection: &Selection<K>,
    ) -> Result<Merged<'q, 'd, K>, Error> {
        let mut merge = Merge::new(Order::of::<K>());
        for (index, document) in documents.iter().map(AsRef::as_ref).enumerate() {
            let rows = self.ranking(document, selection, usize::MAX)?;
            merge.push(OfDocument { index, source: self.row_source(document), rows })?;
        }
        Ok(Merged(merge))
    }
}

struct OfDocument<'q, 'd, K> {
    index: usize,
    source: RowSource<'q, 'd>,
    rows: wspan_ranked::Search<K>,
}

impl<'q, 'd, K: Ordered> Iterator for OfDocument<'q, 'd, K> {
    type Item = Result<(Boxed, (usize, Row<'q, 'd, K>)), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let row = self.rows.next()?.map_err(Error::from);
        Some(row.map(|row| (Boxed::new(row.1.clone()), (self.index, self.source.row(row)))))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rows.size_hint()
    }
}

/// The rows of [`Query::ranked_across`]. If a search runs out of budget, it yields the error and ends; the rows
/// before that are right, and in the right order.
pub struct Merged<'q, 'd, K>(Merge<OfDocument<'q, 'd, K>, (usize, Row<'q, 'd, K>), Error>);

impl<'q, 'd, K: Ordered> Iterator for Merged<'q, 'd, K> {
    type Item = Result<(usize, Row<'q, 'd, K>), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }
}

impl<K: Ordered> FusedIterator for Merged<'_, '_, K> {}

impl<K> fmt::Debug for Merged<'_, '_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Merged").finish_non_exhaustive()
    }
}
