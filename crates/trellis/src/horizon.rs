//! Finds a place in a text by which every match is over that began before the text, whatever came there. Threads can
//! share a document at such places.

use wspan_scan::{Graph, Letter, SINK};
use wspan_semiring::{Ordered, Semiring};

use crate::{Floor, Scanner, scanner::Core};

/// The steps after which the search gives up.
pub(crate) const PATIENCE: usize = 1 << 21;

impl<K: Semiring> Scanner<K> {
    /// An offset before which every run that is under way at the start of `text` has been accepted, or has died.
    #[doc(hidden)]
    pub fn horizon(&self, text: &str) -> Option<usize> {
        self.core.horizon(text)
    }
}

impl<K: Ordered> Scanner<K> {
    /// The same for the runs that can reach a threshold.
    #[doc(hidden)]
    pub fn horizon_at(&self, text: &str, threshold: &K) -> Option<usize> {
        match self.outlook().filter(|outlook| outlook.fades() && self.core.graph.guards.is_empty()) {
            Some(outlook) => outlook.horizon(&self.core.graph, &Floor::at_least(threshold).boxed(), text),
            None => self.horizon(text),
        }
    }
}

impl Core {
    /// The most letters that a match reads, if there is a bound.
    pub(crate) fn longest_match(&self) -> Option<usize> {
        *self.longest.get_or_init(|| {
            // Each step that is not one within a hit may begin the longest hit.
            let hit =
                self.signs.lexicons.iter().try_fold(0, |most, it| Some(it.lexicon.longest()?.max(most)))?;
            self.graph.longest_way(&|_| true)?.checked_mul(1 + hit)
        })
    }

    fn horizon(&self, text: &str) -> Option<usize> {
        match self.longest_match() {
            Some(letters) => text.char_indices().nth(letters).map(|(offset, _)| offset),
            None if self.graph.guards.is_empty() => without_weights(&self.graph, text),
            None => None,
        }
    }
}

fn without_weights(graph: &Graph, text: &str) -> Option<usize> {
    let mut alive: Vec<u32> = (graph.first_busy..graph.state_count() as u32).collect();
    let (mut at, mut work, mut moves) = (0, 0, Vec::new());
    while !alive.is_empty() && at < text.len() && work < PATIENCE {
        let class;
        (class, at) = graph.classes.after(text.as_bytes(), at);
        work += alive.len();
        for state in std::mem::take(&mut alive) {
            alive.extend(
                graph
                    .moves(state, Letter::plain(class), &mut moves)
                    .iter()
                    .map(|it| it.target)
                    .filter(|&target| target != SINK),
            );
        }
        alive.sort_unstable();
        alive.dedup();
    }
    alive.is_empty().then_some(at)
}
