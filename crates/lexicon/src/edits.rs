//! Bounds on the edits of a fuzzy match.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    Substitution,
    /// An extra letter in the text.
    Insertion,
    Deletion,
}

impl Edit {
    /// In the order in which arrays have an entry for each.
    pub const ALL: [Self; 3] = [Self::Substitution, Self::Insertion, Self::Deletion];
}

/// No bound on a kind is above that on the total, and that is not above their sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edits {
    most: [usize; 3],
    total: usize,
}

impl Edits {
    /// With a `total`, a kind without a bound has that one. Without it, such a kind is not allowed.
    pub fn new(most: [Option<usize>; 3], total: Option<usize>) -> Self {
        let most = most.map(|most| most.or(total).unwrap_or(0).min(total.unwrap_or(usize::MAX)));
        Self { most, total: most.into_iter().fold(0, usize::saturating_add).min(total.unwrap_or(usize::MAX)) }
    }

    pub fn most(self, edit: Edit) -> usize {
        self.most[edit as usize]
    }

    pub fn total(self) -> usize {
        self.total
    }

    /// The counts after one more edit, unless that is too many.
    pub fn after(self, mut counts: [u32; 3], edit: Edit) -> Option<[u32; 3]> {
        counts[edit as usize] += 1;
        (counts[edit as usize] as usize <= self.most(edit)
            && counts.iter().sum::<u32>() as usize <= self.total)
            .then_some(counts)
    }

    /// Counts that allow the same further edits. Kinds that only the total bounds need not be told apart.
    pub fn canonical(self, mut counts: [u32; 3]) -> [u32; 3] {
        let mut free = (0..3).filter(|&kind| self.most[kind] == self.total);
        if let Some(first) = free.next() {
            free.for_each(|kind| counts[first] += std::mem::take(&mut counts[kind]));
        }
        counts
    }
}
