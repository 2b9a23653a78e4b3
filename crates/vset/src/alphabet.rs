use hashbrown::HashSet;

use crate::{
    Letters,
    letters::{after, before},
};

/// The coarsest partition of all letters into classes of which each given set is a union.
///
/// An automaton cannot tell the letters of one class apart, so algorithms step once a class.
#[derive(Clone, Debug)]
pub struct Alphabet {
    /// Where each interval of letters starts, from `'\0'` up.
    starts: Vec<char>,
    /// Each interval's class. Classes are numbered in the order of their first letters.
    class_of_interval: Vec<u32>,
    first_letters: Vec<char>,
}

impl Alphabet {
    /// The partition for these sets.
    pub fn new<'a>(sets: impl IntoIterator<Item = &'a Letters>) -> Self {
        Self::of_distinct(&sets.into_iter().collect())
    }

    fn of_distinct(sets: &HashSet<&Letters>) -> Self {
        let ranges = sets.iter().flat_map(|set| set.ranges());
        let mut starts: Vec<char> =
            ranges.flat_map(|range| [Some(range.0), after(range.1)]).flatten().collect();
        starts.push('\0');
        starts.sort();
        starts.dedup();

        let mut classes = vec![0u32; starts.len()];
        // For each class: its number of intervals, how many of them the current set has, and where those move.
        let mut parts = vec![(starts.len(), 0, None)];
        let (mut members, mut touched) = (Vec::new(), Vec::new());
        for set in sets {
            members.clear();
            for &(low, high) in set.ranges() {
                members
                    .extend(starts.partition_point(|&at| at < low)..starts.partition_point(|&at| at <= high));
            }
            for &interval in &members {
                let class = classes[interval] as usize;
                touched.extend((parts[class].1 == 0).then_some(class));
                parts[class].1 += 1;
            }
            for class in touched.drain(..) {
                let (size, inside, _) = parts[class];
                parts[class] = (size, 0, None);
                if inside < size {
                    parts[class] = (size - inside, 0, Some(parts.len() as u32));
                    parts.push((inside, 0, None));
                }
            }
            for &interval in &members {
                classes[interval] = parts[classes[interval] as usize].2.unwrap_or(classes[interval]);
            }
        }

        let mut first_letters = Vec::new();
        let mut numbers = vec![None; parts.len()];
        for (class, &start) in classes.iter_mut().zip(&starts) {
            *class = *numbers[*class as usize].get_or_insert_with(|| {
                first_letters.push(start);
                first_letters.len() as u32 - 1
            });
        }
        Self { starts, class_of_interval: classes, first_letters }
    }

    /// The number of classes. They are numbered from 0.
    #[inline]
    pub fn class_count(&self) -> usize {
        self.first_letters.len()
    }

    /// The class that holds `letter`.
    #[inline]
    pub fn class_of(&self, letter: char) -> usize {
        self.class_of_interval[self.starts.partition_point(|&start| start <= letter) - 1] as usize
    }

    /// The classes, ascending, whose union is `set`, one of the sets that the alphabet was made for.
    pub fn classes_in(&self, set: &Letters) -> Vec<usize> {
        let firsts = &self.first_letters;
        let within = |&(low, high): &(char, char)| {
            firsts.partition_point(|&first| first < low)..firsts.partition_point(|&first| first <= high)
        };
        set.ranges().iter().flat_map(within).collect()
    }

    /// The letters of each class.
    pub fn classes(&self) -> Vec<Letters> {
        let mut ranges = vec![Vec::new(); self.class_count()];
        let ends = self.starts[1..].iter().filter_map(|&next| before(next)).chain([char::MAX]);
        for ((&start, end), &class) in self.starts.iter().zip(ends).zip(&self.class_of_interval) {
            ranges[class as usize].push((start, end));
        }
        ranges.into_iter().map(Letters::from_ranges).collect()
    }
}
