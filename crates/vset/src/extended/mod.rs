//! Extended automata, which place all markers of one position in a single transition.
//!
//! A run alternates: from a [`VariableState`] it takes a [`Mark`], whose set of markers may be empty, to a
//! [`LetterState`]; from there it takes a [`Read`] back to a variable state, or ends. So all runs of one
//! tuple carry the same labels, which joins, enumeration and ranking rely on.

mod builder;
mod conversion;

use wspan_semiring::Semiring;

pub use builder::Builder;

use crate::{Letters, Lists, MarkerSet, Note};

macro_rules! number {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// The one with this number.
            #[inline]
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// Its number, counted from 0.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

number! {
    /// A state in which a run places a position's markers next.
    VariableState
}
number! {
    /// A state in which a run reads a letter next, or ends.
    LetterState
}
number! {
    /// One of an automaton's distinct sets of markers.
    MarkerSetId
}

impl MarkerSetId {
    /// The empty set, in every automaton.
    pub const EMPTY: Self = Self(0);
}

/// A transition that places a set of markers.
#[derive(Clone, Debug, PartialEq)]
pub struct Mark<K> {
    set: MarkerSetId,
    target: LetterState,
    weight: K,
}

impl<K> Mark<K> {
    /// The markers, as an index into [`Extended::marker_sets`].
    pub fn set(&self) -> MarkerSetId {
        self.set
    }

    /// Where it leads.
    pub fn target(&self) -> LetterState {
        self.target
    }

    /// What it weighs.
    pub fn weight(&self) -> &K {
        &self.weight
    }
}

/// A transition that reads a letter.
#[derive(Clone, Debug, PartialEq)]
pub struct Read<K> {
    letters: Letters,
    target: VariableState,
    weight: K,
}

impl<K> Read<K> {
    /// The letters of which it reads one.
    pub fn letters(&self) -> &Letters {
        &self.letters
    }

    /// Where it leads.
    pub fn target(&self) -> VariableState {
        self.target
    }

    /// What it weighs.
    pub fn weight(&self) -> &K {
        &self.weight
    }
}

/// An extended weighted vset-automaton that is functional and trimmed, and has no weight zero.
///
/// Make one with [`Automaton::to_extended`](crate::Automaton::to_extended) or a [`Builder`].
#[derive(Clone, Debug, PartialEq)]
pub struct Extended<K> {
    variables: Vec<String>,
    marker_sets: Vec<MarkerSet>,
    initial: Vec<(VariableState, K)>,
    marks: Lists<Mark<K>>,
    reads: Lists<Read<K>>,
    finals: Vec<Option<K>>,
    partial: bool,
}

impl<K: Semiring> Extended<K> {
    /// The variables, in the order of a tuple's spans.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The distinct sets of markers, the empty one first.
    pub fn marker_sets(&self) -> &[MarkerSet] {
        &self.marker_sets
    }

    /// Every variable state.
    pub fn variable_states(&self) -> impl ExactSizeIterator<Item = VariableState> + use<K> {
        (0..self.marks.len()).map(VariableState::new)
    }

    /// Every letter state.
    pub fn letter_states(&self) -> impl ExactSizeIterator<Item = LetterState> + use<K> {
        (0..self.reads.len()).map(LetterState::new)
    }

    /// The number of states of both kinds.
    pub fn state_count(&self) -> usize {
        self.marks.len() + self.reads.len()
    }

    /// The number of transitions of both kinds.
    pub fn transition_count(&self) -> usize {
        self.marks.items().len() + self.reads.items().len()
    }

    /// The states whose initial weight is not zero, ascending, with that weight.
    pub fn initial(&self) -> &[(VariableState, K)] {
        &self.initial
    }

    /// The transitions out of a variable state.
    pub fn marks(&self, state: VariableState) -> &[Mark<K>] {
        &self.marks[state.index()]
    }

    /// The transitions out of a letter state.
    pub fn reads(&self, state: LetterState) -> &[Read<K>] {
        &self.reads[state.index()]
    }

    /// The state's final weight, unless that is zero.
    pub fn final_weight(&self, state: LetterState) -> Option<&K> {
        self.finals[state.index()].as_ref()
    }

    /// Whether some run leaves a variable out, or has a label. Only hidden constructors make such an automaton.
    #[doc(hidden)]
    pub fn is_partial(&self) -> bool {
        self.partial
    }

    /// Each set of markers that some transition places.
    #[doc(hidden)]
    pub fn used_sets(&self) -> impl Iterator<Item = &MarkerSet> {
        let mut used = vec![false; self.marker_sets.len()];
        self.marks.items().iter().for_each(|mark| used[mark.set.index()] = true);
        self.marker_sets.iter().zip(used).filter_map(|(set, used)| used.then_some(set))
    }

    /// The notes of the [sets that are used](Self::used_sets).
    #[doc(hidden)]
    pub fn notes(&self) -> impl Iterator<Item = &Note> {
        self.used_sets().flat_map(MarkerSet::notes)
    }

    /// The same states and transitions, with each weight in another form. None may become zero.
    #[doc(hidden)]
    pub fn convert<L>(&self, convert: &dyn Fn(&K) -> L) -> Extended<L> {
        Extended {
            variables: self.variables.clone(),
            marker_sets: self.marker_sets.clone(),
            initial: self.initial.iter().map(|(state, weight)| (*state, convert(weight))).collect(),
            marks: self.marks.map(|it| Mark { set: it.set, target: it.target, weight: convert(&it.weight) }),
            reads: (self.reads).map(|it| Read {
                letters: it.letters.clone(),
                target: it.target,
                weight: convert(&it.weight),
            }),
            finals: self.finals.iter().map(|last| last.as_ref().map(convert)).collect(),
            partial: self.partial,
        }
    }
}
