//! A move that enters a lexicon stands for one *way* for each hit, with that hit's weight and labels.

use std::ops::Range;

use wspan_scan::ONE;
use wspan_semiring::{Bit, Semiring};
use wspan_vset::{Error, Limit, Lists, extended::MarkerSetId};

use crate::{
    Edge,
    hits::Hits,
    signs::{Assignment, Signs},
};

/// The sets of markers whose labels came from a lexicon. They are numbered after the automaton's own.
///
/// A walk compares sets only at one position. So each position numbers its own, in the order of their contents, which
/// makes the order of rows the same however the document is cut.
#[derive(Default)]
pub(crate) struct LookedUp {
    pub(crate) unlabelled: Vec<u32>,
    pub(crate) labels: Lists<Assignment>,
}

#[derive(Clone)]
pub(crate) struct Way {
    /// The place of its move among those at the position.
    pub(crate) index: usize,
    pub(crate) set: MarkerSetId,
    /// Where in the list of all its hits' weights and counts of alignments are.
    factors: Range<usize>,
    labels: Range<usize>,
}

/// The ways of the moves at one position.
#[derive(Default)]
pub(crate) struct Ways {
    pub(crate) all: Vec<Way>,
    factors: Vec<([u32; 2], u64)>,
    labels: Vec<Assignment>,
    order: Vec<usize>,
}

impl Ways {
    pub(crate) fn clear(&mut self) {
        self.all.clear();
        self.factors.clear();
        self.labels.clear();
    }

    /// Adds the ways of a move with this set and guard: one for each choice of a hit for each of its entrances.
    pub(crate) fn add(
        &mut self,
        signs: &Signs,
        hits: &Hits,
        offset: usize,
        index: usize,
        (set, guard): (u32, u32),
    ) {
        let (first, labels) = (self.all.len(), self.labels.len());
        self.labels.extend_from_slice(signs.labels.get(set));
        self.all.push(Way {
            index,
            set: MarkerSetId::new(set as usize),
            factors: 0..0,
            labels: labels..self.labels.len(),
        });
        for entrance in guard.checked_sub(1).map_or(&[][..], |guard| signs.entrances.get(guard)) {
            let (consulted, earlier) = (&signs.lexicons[entrance.lexicon], first..self.all.len());
            for way in earlier.clone() {
                for hit in hits.starting(entrance.lexicon, offset, entrance.track) {
                    let (way, factors, labels) =
                        (self.all[way].clone(), self.factors.len(), self.labels.len());
                    self.factors.extend_from_within(way.factors.clone());
                    self.factors
                        .push(([0, 1].map(|kind| consulted.weights[kind] + hit.weights[kind]), hit.ways));
                    self.labels.extend_from_within(way.labels.clone());
                    let cell = |&(label, column): &(wspan_vset::VarId, u32)| {
                        Some((label.index() as u32, consulted.lexicon.cell(hit.entry, column)?))
                    };
                    self.labels.extend(entrance.cells.iter().filter_map(cell));
                    self.labels[labels..].sort_unstable();
                    self.all.push(Way {
                        factors: factors..self.factors.len(),
                        labels: labels..self.labels.len(),
                        ..way
                    });
                }
            }
            self.all.drain(earlier);
        }
    }

    /// Gives each way the number of its set with its labels, so that equal ones have equal numbers.
    pub(crate) fn number_sets(&mut self, signs: &Signs, known: &mut LookedUp) -> Result<(), Error> {
        let Self { all, labels, order, .. } = self;
        for way in all.iter_mut() {
            way.set = MarkerSetId::new(signs.unlabelled[way.set.index()] as usize);
        }
        order.clear();
        order.extend((0..all.len()).filter(|&way| !all[way].labels.is_empty()));
        order.sort_unstable_by_key(|&way| (all[way].set, &labels[all[way].labels.clone()]));
        let mut previous = None;
        for &way in order.iter() {
            let content = (all[way].set, &labels[all[way].labels.clone()]);
            if previous.replace(content) != Some(content) {
                known.unlabelled.push(content.0.index() as u32);
                known.labels.push(content.1.iter().copied());
            }
            all[way].set = MarkerSetId::new(signs.bounds.keys().len() + known.unlabelled.len() - 1);
        }
        let fits = signs.bounds.keys().len() + known.unlabelled.len() <= Edge::<()>::SETS;
        fits.then_some(()).ok_or(Error::Limit(Limit::Transitions, Edge::<()>::SETS))
    }

    /// `weight` times that of a way's hits.
    pub(crate) fn weigh<K: Semiring>(&self, way: &Way, mut weight: K, weights: &[K]) -> K {
        for &(numbers, alignments) in &self.factors[way.factors.clone()] {
            for number in numbers.into_iter().filter(|&number| number != ONE) {
                weight = weight.times(&weights[number as usize]);
            }
            if !K::Idempotent::BOOL {
                let once = weight.clone();
                for bit in (0..alignments.ilog2()).rev() {
                    weight = weight.plus(&weight);
                    if alignments >> bit & 1 == 1 {
                        weight = weight.plus(&once);
                    }
                }
            }
        }
        weight
    }
}
