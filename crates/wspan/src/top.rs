//! The search for the best k rows, on documents that are whole or come in pieces, under any plan.

use wspan_ranked::{Collector, Found, Selection};
use wspan_semiring::{Ordered, boxed::Boxed};
use wspan_trellis::HeldText;

use crate::{Error, Query, tally::BATCH};

/// One thread's search. It offers the rows of one document after another to a [`Best`](wspan_ranked::Best), by
/// whose floor it prunes.
pub trait Top: Send {
    /// Starts on a document that comes in pieces.
    fn reset(&mut self);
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
        match self.scanner() {
            Some(scanner) => {
                Box::new(InWindows { top: wspan_ranked::Top::new(scanner, selection), text, waiting: 0 })
            }
            None => Box::new(OnRelations { query: self.clone(), selection: selection.clone(), text }),
        }
    }
}

struct InWindows<K> {
    top: wspan_ranked::Top<K>,
    text: HeldText,
    /// The bytes pushed since rows were last taken.
    waiting: usize,
}

impl<K: Ordered> Top for InWindows<K> {
    fn reset(&mut self) {
        self.top.reset();
        self.text.reset();
        self.waiting = 0;
    }

    fn push(&mut self, piece: &str, last: bool, best: &mut dyn Collector) -> Result<(), Error> {
        self.text.push(piece, self.top.start());
        self.waiting += piece.len();
        if last || self.waiting >= BATCH {
            self.waiting = 0;
            self.top.run(self.text.from(self.top.start())?, last, best)?;
        }
        Ok(())
    }

    fn needed_from(&self) -> usize {
        self.top.start()
    }

    fn search(&mut self, document: &str, best: &mut dyn Collector) -> Result<(), Error> {
        self.top.reset();
        Ok(self.top.run(document, true, best)?)
    }
}

struct OnRelations<K> {
    query: Query<K>,
    selection: Selection<K>,
    text: HeldText,
}

impl<K: Ordered> OnRelations<K> {
    fn offer(&self, text: &str, best: &mut dyn Collector) -> Result<(), Error> {
        for row in self.query.ranking(text, &self.selection, best.limit())? {
            let (spans, weight) = row?;
            if !best.offer(Found { spans: &spans, weight: &Boxed::new(weight), text, offset: 0 })? {
                break;
            }
        }
        Ok(())
    }
}

impl<K: Ordered> Top for OnRelations<K> {
    fn reset(&mut self) {
        self.text.reset();
    }

    fn push(&mut self, piece: &str, last: bool, best: &mut dyn Collector) -> Result<(), Error> {
        self.text.push(piece, 0);
        let text = self.text.from(0)?;
        if last { self.offer(text, best) } else { Ok(()) }
    }

    fn needed_from(&self) -> usize {
        0
    }

    fn search(&mut self, document: &str, best: &mut dyn Collector) -> Result<(), Error> {
        self.offer(document, best)
    }
}
