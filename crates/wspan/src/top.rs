//! The search for the best k rows, on documents that are whole or come in pieces, under any plan.

use std::ops::Range;

use wspan_ranked::{Collector, Found, Selection};
use wspan_semiring::{Ordered, boxed::Boxed};
use wspan_trellis::{HeldText, takes_best};

use crate::{
    Error, Query,
    evaluation::{Evaluation, unboxed},
    tally::BATCH,
};

/// One thread's search. It offers the rows of one document after another to a [`Best`](wspan_ranked::Best), by
/// whose floor it prunes.
pub trait Top: Send {
    /// Starts on a document that comes in pieces.
    fn reset(&mut self);
    /// See [`Stream::restrict`](crate::Stream::restrict).
    fn restrict(&mut self, own: Range<usize>);
    /// Adds to it. With `last`, that ends it.
    fn push(&mut self, piece: &str, last: bool, best: &mut dyn Collector) -> Result<(), Error>;
    /// The offset before which no row that is still to come has a span.
    fn needed_from(&self) -> usize;
    /// Searches a whole document, without a copy.
    fn search(&mut self, document: &str, best: &mut dyn Collector) -> Result<(), Error>;
}

impl<K: Ordered> Query<K> {
    #[doc(hidden)]
    pub fn top_search(&self, selection: &Selection<K>) -> Box<dyn Top> {
        let text = HeldText::new(&self.program().limits);
        match self.engine() {
            Some(scanner) => Box::new(InPieces {
                search: Box::new(wspan_ranked::Top::new(scanner, selection)),
                text,
                waiting: 0,
            }),
            None => Box::new(InPieces {
                search: Box::new((self.evaluation_for(selection, true), selection.clone())),
                text,
                waiting: 0,
            }),
        }
    }
}

/// A search that is given the document from where it needs it.
trait Search: Send {
    fn reset(&mut self);
    fn restrict(&mut self, own: Range<usize>);
    fn start(&self) -> usize;
    fn run(&mut self, text: &str, complete: bool, best: &mut dyn Collector) -> Result<(), Error>;
}

impl<K: Ordered> Search for wspan_ranked::Top<K> {
    fn reset(&mut self) {
        wspan_ranked::Top::reset(self);
    }

    fn restrict(&mut self, own: Range<usize>) {
        wspan_ranked::Top::restrict(self, own);
    }

    fn start(&self) -> usize {
        wspan_ranked::Top::start(self)
    }

    fn run(&mut self, text: &str, complete: bool, best: &mut dyn Collector) -> Result<(), Error> {
        Ok(wspan_ranked::Top::run(self, text, complete, best)?)
    }
}

impl<K: Ordered> Search for (Evaluation, Selection<K>) {
    fn reset(&mut self) {
        self.0.reset();
    }

    fn restrict(&mut self, own: Range<usize>) {
        self.0.restrict(own);
    }

    fn start(&self) -> usize {
        self.0.start()
    }

    fn run(&mut self, text: &str, complete: bool, best: &mut dyn Collector) -> Result<(), Error> {
        let (offset, (evaluation, selection)) = (self.0.start(), self);
        loop {
            // Where ⊕ adds, a search has a budget, which must not depend on the timing of other threads.
            best.floor(takes_best::<K>())
                .filter(|_| selection.favours_weight())
                .inspect(|floor| evaluation.prune(&floor.weight));
            let Some(rows) = evaluation.next_rows(&text[evaluation.start() - offset..], complete)? else {
                return Ok(());
            };
            for row in
                wspan_ranked::Search::among(unboxed(rows), (text, offset), selection, Some(best.limit()))
            {
                let (spans, weight) = row?;
                if !best.offer(Found { spans: &spans, weight: &Boxed::new(weight), text, offset })? {
                    break;
                }
            }
        }
    }
}

struct InPieces {
    search: Box<dyn Search>,
    text: HeldText,
    /// The bytes pushed since rows were last taken.
    waiting: usize,
}

impl Top for InPieces {
    fn reset(&mut self) {
        self.search.reset();
        self.text.reset();
        self.waiting = 0;
    }

    fn restrict(&mut self, own: Range<usize>) {
        self.search.restrict(own);
    }

    fn push(&mut self, piece: &str, last: bool, best: &mut dyn Collector) -> Result<(), Error> {
        self.text.push(piece, self.search.start());
        self.waiting += piece.len();
        if last || self.waiting >= BATCH {
            self.waiting = 0;
            self.search.run(self.text.from(self.search.start())?, last, best)?;
        }
        Ok(())
    }

    fn needed_from(&self) -> usize {
        self.search.start()
    }

    fn search(&mut self, document: &str, best: &mut dyn Collector) -> Result<(), Error> {
        self.search.reset();
        self.search.run(document, true, best)
    }
}
