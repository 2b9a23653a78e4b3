//! Which transitions of two letter states can read the same letter.

use hashbrown::HashMap;
use wspan_semiring::steps;
use wspan_vset::{Error, Letters};

use crate::budget::Budget;

/// Up to this many transitions, trying each is faster than an index.
const SMALL_FAN: usize = 8;
/// A set of up to this many letters, such as the cases of one, is indexed letter by letter.
const NARROW_SET: usize = 8;

/// The labels of the transitions out of one state.
pub(crate) struct Fan<'a> {
    pub(crate) state: usize,
    pub(crate) len: usize,
    pub(crate) letters: &'a dyn Fn(usize) -> &'a Letters,
}

/// The transitions of a fan by letter, so that two large trie nodes meet in near-linear time.
struct Index {
    narrow: Vec<(char, usize)>,
    wide: Vec<usize>,
}

impl Index {
    fn new(fan: &Fan) -> Self {
        let (mut narrow, mut wide) = (Vec::new(), Vec::new());
        for read in 0..fan.len {
            let letters = (fan.letters)(read).ranges().iter().flat_map(|&(low, high)| low..=high);
            if letters.clone().nth(NARROW_SET).is_none() {
                narrow.extend(letters.map(|letter| (letter, read)));
            } else {
                wide.push(read);
            }
        }
        narrow.sort_unstable();
        Self { narrow, wide }
    }

    /// Adds each transition that may share a letter with `letters`, once.
    fn candidates(&self, letters: &Letters, found: &mut Vec<usize>) {
        for &(low, high) in letters.ranges() {
            let from = self.narrow.partition_point(|entry| entry.0 < low);
            found.extend(self.narrow[from..].iter().take_while(|entry| entry.0 <= high).map(|entry| entry.1));
        }
        found.sort_unstable();
        found.dedup();
        found.extend(&self.wide);
    }
}

/// Pairs up the transitions of a left and a right operand, and remembers what it has worked out.
#[derive(Default)]
pub(crate) struct Overlaps {
    /// By whether the state is the left operand's, and its number.
    indexes: HashMap<(bool, usize), Index>,
    intersections: Intersections,
    candidates: Vec<usize>,
    found: Vec<(usize, usize, Letters)>,
}

impl Overlaps {
    /// Each transition of `left` and of `right` that have letters in common, with those letters.
    pub(crate) fn between(
        &mut self,
        left: &Fan,
        right: &Fan,
        budget: &mut Budget,
    ) -> Result<std::vec::Drain<'_, (usize, usize, Letters)>, Error> {
        let left_is_large = left.len > right.len;
        for probe in 0..left.len.min(right.len) {
            let letters = if left_is_large { (right.letters)(probe) } else { (left.letters)(probe) };
            let large = left.len.max(right.len);
            self.candidates.clear();
            if large > SMALL_FAN.max(letters.ranges().len()) {
                let state = if left_is_large { left.state } else { right.state };
                let index = || if left_is_large { Index::new(left) } else { Index::new(right) };
                let index = self.indexes.entry((left_is_large, state)).or_insert_with(index);
                index.candidates(letters, &mut self.candidates);
                budget.spend(letters.ranges().len())?;
            } else {
                self.candidates.extend(0..large);
            }
            budget.spend(self.candidates.len())?;
            for &candidate in &self.candidates {
                steps::add(1);
                let (i, j) = if left_is_large { (candidate, probe) } else { (probe, candidate) };
                if let Some(common) = self.intersections.of((left.letters)(i), (right.letters)(j), budget)? {
                    budget.hold(2)?;
                    self.found.push((i, j, common));
                }
            }
        }
        Ok(self.found.drain(..))
    }
}

/// A class such as `\w` has hundreds of ranges, so each intersection is computed and stored once.
#[derive(Default)]
struct Intersections(HashMap<(Letters, Letters), Letters>);

impl Intersections {
    fn of(&mut self, a: &Letters, b: &Letters, budget: &mut Budget) -> Result<Option<Letters>, Error> {
        for (a, b) in [(a, b), (b, a)] {
            match *a.ranges() {
                [(low, high)] if low == high => return Ok(b.contains(low).then(|| a.clone())),
                [('\0', char::MAX)] => return Ok(Some(b.clone())),
                _ => {}
            }
        }
        if a.ranges().len().min(b.ranges().len()) <= NARROW_SET && !a.intersects(b) {
            return Ok(None);
        }
        let key = (a.clone(), b.clone());
        let common = match self.0.get(&key) {
            Some(common) => common.clone(),
            None => {
                let common = a.intersection(b);
                budget.spend(a.ranges().len().min(b.ranges().len()))?;
                budget.hold(12 + common.ranges().len())?;
                self.0.insert(key, common.clone());
                common
            }
        };
        Ok((!common.is_empty()).then_some(common))
    }
}
