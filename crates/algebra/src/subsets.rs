//! The subset construction on an extended spanner, carried out only as far as it is asked.

use std::rc::Rc;

use hashbrown::HashMap;
use wspan_semiring::{Boolean, steps};
use wspan_vset::{
    Alphabet, Error, Extended, Letters,
    extended::{LetterState, VariableState},
};

use crate::{budget::Budget, universality::universal_states};

/// The empty subset, of either kind of state: whatever follows is rejected.
pub(crate) const REJECT: usize = 0;
/// Every subset, of either kind, with a universal state: whatever follows is accepted.
pub(crate) const ACCEPT: usize = 1;

/// Numbers the subsets of one kind of state.
struct Numbering {
    universal: Vec<bool>,
    members: Vec<Rc<[u32]>>,
    numbers: HashMap<Rc<[u32]>, usize>,
}

impl Numbering {
    fn new(universal: Vec<bool>) -> Self {
        Self { universal, members: vec![Rc::from([]); 2], numbers: HashMap::new() }
    }

    fn number(&mut self, mut states: Vec<u32>, budget: &mut Budget) -> Result<usize, Error> {
        budget.spend(1 + states.len())?;
        if states.is_empty() {
            return Ok(REJECT);
        }
        if states.iter().inspect(|_| steps::add(1)).any(|&state| self.universal[state as usize]) {
            return Ok(ACCEPT);
        }
        states.sort_unstable();
        states.dedup();
        if let Some(&number) = self.numbers.get(&states[..]) {
            return Ok(number);
        }
        budget.hold(12 + states.len() / 2)?;
        let states: Rc<[u32]> = states.into();
        self.members.push(Rc::clone(&states));
        Ok(*self.numbers.entry(states).or_insert(self.members.len() - 1))
    }
}

/// The classes into which some labels split all letters, each with the labels that hold it, by position.
type Partition = Vec<(Letters, Vec<usize>)>;
/// The transitions out of a subset of letter states. Their letters partition Σ.
type Reads = Rc<[(Letters, usize)]>;

/// A complete deterministic automaton. Its states are the numbers of subsets; its marks carry keys.
pub(crate) struct Subsets<'a> {
    spanner: &'a Extended<Boolean>,
    /// A key for each of the spanner's marker sets.
    keys: Vec<u32>,
    variable: Numbering,
    letter: Numbering,
    marks: HashMap<usize, Vec<(u32, usize)>>,
    reads: HashMap<usize, Reads>,
    labels: HashMap<&'a Letters, u32>,
    /// By the numbers of the labels. Many subsets have the same labels, and `\w` is slow to split.
    partitions: HashMap<Vec<u32>, Partition>,
    unions: HashMap<Vec<Letters>, Letters>,
}

impl<'a> Subsets<'a> {
    pub(crate) fn new(
        spanner: &'a Extended<Boolean>,
        keys: Vec<u32>,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let mut universal = universal_states(spanner, budget)?;
        if spanner.is_partial() {
            // Such a state accepts any rest without markers, and here a rest may still have some.
            universal.iter_mut().for_each(|states| states.fill(false));
        }
        let [variable, letter] = universal.map(Numbering::new);
        let reads = [REJECT, ACCEPT].map(|subset| (subset, Reads::from([(Letters::any(), subset)])));
        Ok(Self {
            marks: [(ACCEPT, vec![(keys[0], ACCEPT)])].into(),
            reads: reads.into(),
            spanner,
            keys,
            variable,
            letter,
            labels: HashMap::new(),
            partitions: HashMap::new(),
            unions: HashMap::new(),
        })
    }

    pub(crate) fn initial(&mut self, budget: &mut Budget) -> Result<usize, Error> {
        let states = self.spanner.initial().iter().map(|(state, _)| state.index() as u32);
        self.variable.number(states.collect(), budget)
    }

    pub(crate) fn is_final(&self, subset: usize, budget: &mut Budget) -> Result<bool, Error> {
        let members = &self.letter.members[subset];
        budget.spend(members.len())?;
        let can_end = |&state: &u32| self.spanner.final_weight(LetterState::new(state as usize)).is_some();
        Ok(subset == ACCEPT || members.iter().any(can_end))
    }

    /// Where each key leads from a subset of variable states, by ascending key. Others lead to [`REJECT`].
    pub(crate) fn marks(&mut self, subset: usize, budget: &mut Budget) -> Result<&[(u32, usize)], Error> {
        if !self.marks.contains_key(&subset) {
            let mut all: Vec<_> = (self.variable.members[subset].iter())
                .flat_map(|&state| self.spanner.marks(VariableState::new(state as usize)))
                .map(|mark| (self.keys[mark.set().index()], mark.target().index() as u32))
                .collect();
            all.sort_unstable();
            let mut marks = Vec::new();
            for same in all.chunk_by(|a, b| a.0 == b.0) {
                marks
                    .push((same[0].0, self.letter.number(same.iter().map(|mark| mark.1).collect(), budget)?));
            }
            budget.hold(4 + 2 * marks.len())?;
            self.marks.insert(subset, marks);
        }
        Ok(&self.marks[&subset])
    }

    /// The transitions out of a subset of letter states, one for each target.
    pub(crate) fn reads(&mut self, subset: usize, budget: &mut Budget) -> Result<Reads, Error> {
        if let Some(reads) = self.reads.get(&subset) {
            return Ok(Rc::clone(reads));
        }
        let mut all = Vec::new();
        for &state in self.letter.members[subset].iter() {
            for read in self.spanner.reads(LetterState::new(state as usize)) {
                let next = self.labels.len() as u32;
                let label = *self.labels.entry(read.letters()).or_insert(next);
                all.push((label, read.letters(), read.target().index() as u32));
            }
        }
        budget.spend(2 * all.len())?;
        all.sort_unstable_by_key(|read| read.0);
        let by_label: Vec<_> = all.chunk_by(|a, b| a.0 == b.0).collect();
        let labels: Vec<u32> = by_label.iter().map(|same| same[0].0).collect();
        if !self.partitions.contains_key(&labels) {
            let sets: Vec<_> = by_label.iter().map(|same| same[0].1).collect();
            self.partitions.insert(labels.clone(), partition(&sets, budget)?);
        }
        let mut classes = Vec::new();
        for (letters, holders) in &self.partitions[&labels] {
            let targets = holders.iter().flat_map(|&label| by_label[label]).map(|read| read.2);
            classes.push((self.variable.number(targets.collect(), budget)?, letters));
        }
        classes.sort_by_key(|class| class.0);
        let mut reads = Vec::new();
        for same in classes.chunk_by(|a, b| a.0 == b.0) {
            let parts = same.iter().map(|class| class.1.clone()).collect();
            reads.push((union(&mut self.unions, parts, budget)?, same[0].0));
        }
        budget.hold(4 + 3 * reads.len())?;
        Ok(Rc::clone(self.reads.entry(subset).or_insert(reads.into())))
    }
}

fn partition(sets: &[&Letters], budget: &mut Budget) -> Result<Partition, Error> {
    let ranges: usize = sets.iter().map(|set| set.ranges().len()).sum();
    let wide = sets.iter().filter(|set| set.ranges().iter().any(|(low, high)| low < high)).count();
    // Refining by a wide set may touch every interval.
    budget.spend(ranges.saturating_mul(1 + wide / 4))?;
    let alphabet = Alphabet::new(sets.iter().copied());
    let mut classes: Partition = alphabet.classes().into_iter().map(|class| (class, Vec::new())).collect();
    budget.hold(classes.iter().map(|class| 8 + class.0.ranges().len()).sum())?;
    for (label, set) in sets.iter().enumerate() {
        let inside = alphabet.classes_in(set);
        budget.hold(inside.len())?;
        inside.into_iter().for_each(|class| classes[class].1.push(label));
    }
    Ok(classes)
}

fn union(
    known: &mut HashMap<Vec<Letters>, Letters>,
    parts: Vec<Letters>,
    budget: &mut Budget,
) -> Result<Letters, Error> {
    if let [only] = &parts[..] {
        return Ok(only.clone());
    }
    if let Some(union) = known.get(&parts) {
        return Ok(union.clone());
    }
    budget.hold(parts.iter().map(|part| 2 + part.ranges().len()).sum())?;
    let union = Letters::from_ranges(parts.iter().flat_map(|part| part.ranges()).copied());
    Ok(known.entry(parts).or_insert(union).clone())
}
