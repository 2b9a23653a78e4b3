//! The size of an automaton, in which the paper states its complexity bounds.

use wspan_semiring::encoding::Encode;

use crate::Automaton;

impl<K: Encode> Automaton<K> {
    /// |A|: the number of states, plus the encoding length of each initial, final and transition weight.
    ///
    /// Only what is stored counts: a weight of zero does not, and a set of letters counts once.
    pub fn size(&self) -> usize {
        let initial = self.initial.iter().map(|(_, weight)| weight);
        let transitions = self.transitions.items().iter().map(|out| &out.weight);
        let weights = initial.chain(self.finals.iter().flatten()).chain(transitions);
        self.state_count() + weights.map(K::encoded_len).sum::<usize>()
    }
}
