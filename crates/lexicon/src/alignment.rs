//! Counts the alignments of an entry with the text from some start on, by their numbers of edits of each kind.
//!
//! Those numbers and the place in the entry determine the place in the text. So one count for each triple of numbers
//! is all that the dynamic program needs to carry from one unit of the entry to the next.

use wspan_semiring::steps;

use crate::{Edit, Edits};

/// A triple of numbers of edits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tally {
    pub(crate) counts: [u32; 3],
    /// How many more units of the text than of the entry it has read.
    pub(crate) drift: isize,
    /// The place of the triple after each kind of edit, which is a later one.
    next: [Option<u8>; 3],
}

/// Every triple within the bounds, by its total, so that the first has no edit.
pub(crate) fn tallies(edits: Edits) -> Vec<Tally> {
    let new =
        |counts: [u32; 3]| Tally { counts, drift: counts[1] as isize - counts[2] as isize, next: [None; 3] };
    let (mut all, mut done) = (vec![new([0; 3])], 0);
    while done < all.len() {
        for edit in Edit::ALL {
            let Some(counts) = edits.after(all[done].counts, edit) else { continue };
            let place = all.iter().position(|known| known.counts == counts).unwrap_or(all.len());
            all.extend((place == all.len()).then(|| new(counts)));
            all[done].next[edit as usize] = Some(place as u8);
        }
        done += 1;
    }
    all
}

/// The counts, of which only those with a bit in `live` mean anything. There are at most 64 triples.
pub(crate) struct Ways {
    counts: [[u64; 64]; 2],
    live: u64,
    side: usize,
}

impl Ways {
    pub(crate) fn new() -> Self {
        Self { counts: [[0; 64]; 2], live: 0, side: 0 }
    }

    /// Each triple with which all of `entry` aligns with a prefix of `text`, and the number of ways.
    #[inline]
    pub(crate) fn align(
        &mut self,
        tallies: &[Tally],
        entry: impl Iterator<Item = u32>,
        text: &[u32],
        matches: impl Fn(u32, u32) -> bool,
    ) -> impl Iterator<Item = (usize, u64)> {
        (self.live, self.counts[self.side][0]) = (1, 1);
        for (read, unit) in entry.map(Some).chain([None]).enumerate() {
            let [first, second] = &mut self.counts;
            let (now, then) = if self.side == 0 { (first, second) } else { (second, first) };
            let (mut waiting, mut later) = (self.live, 0);
            while waiting != 0 {
                steps::add(1);
                let place = waiting.trailing_zeros() as usize;
                let (Tally { drift, next: [substituted, inserted, deleted], .. }, ways) =
                    (tallies[place], now[place]);
                let letter = text.get(read.wrapping_add_signed(drift));
                if let Some(inserted) = inserted.filter(|_| letter.is_some()) {
                    add(now, &mut self.live, inserted, ways);
                    waiting |= 1 << inserted;
                }
                waiting &= !(1 << place);
                let Some(unit) = unit else { continue };
                let aligned = letter
                    .and_then(|&letter| if matches(unit, letter) { Some(place as u8) } else { substituted });
                [aligned, deleted].into_iter().flatten().for_each(|next| add(then, &mut later, next, ways));
            }
            if unit.is_some() {
                (self.live, self.side) = (later, 1 - self.side);
            }
            if self.live == 0 {
                break;
            }
        }
        let (mut live, counts) = (self.live, &self.counts[self.side]);
        std::iter::from_fn(move || {
            let place = (live != 0).then(|| live.trailing_zeros() as usize)?;
            live &= live - 1;
            Some((place, counts[place]))
        })
    }
}

#[inline(always)]
fn add(counts: &mut [u64; 64], live: &mut u64, place: u8, ways: u64) {
    let count = &mut counts[usize::from(place) % 64];
    *count = ways + if *live >> place & 1 == 1 { *count } else { 0 };
    *live |= 1 << place;
}
