//! Finds the entries of a lexicon in a text.
//!
//! Only few places can start or end a match, as a rule those of words. So it looks up the stretches between such
//! places by their hashes, and needs no failure links. What gets through the filter is collected first and then
//! verified, so that the processor can wait for many cache misses at once.

use std::sync::Arc;

use wspan_semiring::steps;
use wspan_vset::lexicon::{Hit, Spotter};

use crate::{
    Edit, Folding, Indexed,
    alignment::Ways,
    indexed::{HEAD, piece},
    table,
    units::{BLOCKS, FIRST, UNSPACED, Units},
};

/// The most bytes at once. Their units stay in the cache.
const CHUNK: usize = 1 << 13;

/// A piece of the spellings of some length, at some distance from the start of a match.
struct Probe {
    piece: usize,
    start: usize,
    end: usize,
}

pub(crate) struct Search {
    lexicon: Arc<Indexed>,
    text: Units,
    /// The places at which a match can start, and end, ascending.
    starts: Vec<u32>,
    ends: Vec<u32>,
    /// For each length that has pieces, where they can lie.
    probes: Vec<(usize, Vec<Probe>)>,
    /// A start, a length, and a key or the number of a spelling.
    candidates: Vec<(u32, u32, u64)>,
    /// For a start, the signature of the units up to each distance from it.
    signatures: Vec<u32>,
    spellings: Vec<u32>,
    ways: Box<Ways>,
}

impl Search {
    pub(crate) fn new(lexicon: Arc<Indexed>) -> Self {
        let edits = lexicon.edits;
        // The first unchanged piece that has at most as many edits before it as pieces is shifted by no more than that.
        let probes = |length: usize| {
            let shifted = (0..=edits.total()).flat_map(|number| {
                let [left, right] =
                    [Edit::Deletion, Edit::Insertion].map(|edit| edits.most(edit).min(number));
                let piece = piece(length, number, edits);
                (piece.start.saturating_sub(left)..=piece.start + right).map(move |start| Probe {
                    piece: number,
                    start,
                    end: start + piece.len(),
                })
            });
            (length, shifted.collect())
        };
        let (starts, ends, candidates, signatures, spellings) = Default::default();
        let text = Units::new(lexicon.matching, lexicon.shape.longest.max(HEAD));
        let probes = lexicon.shape.lengths.iter().copied().map(probes).collect();
        Self {
            lexicon,
            text,
            starts,
            ends,
            probes,
            candidates,
            signatures,
            spellings,
            ways: Box::new(Ways::new()),
        }
    }

    /// The place before which it is known, for each start, whether it has a match.
    fn decided(&self, wanted: usize, is_all: bool) -> usize {
        let (Self { lexicon, text, .. }, end) = (self, self.text.end());
        // No match has a unit that no entry has, so the end of a line decides all before it, as a rule.
        let is_barrier =
            |&unit: &u32| lexicon.edits.total() == 0 && lexicon.shape.used.get(unit as usize) == Some(&false);
        let far = if is_all { end } else { end.saturating_sub(lexicon.shape.longest).max(1) };
        let far = far + text.units[far..end].iter().rposition(is_barrier).map_or(0, |barrier| barrier + 1);
        let wanted = text.offsets.partition_point(|&offset| offset < wanted);
        let place = far.min(wanted).max(1);
        (1..=place).rfind(|&place| text.flags[place] & FIRST != 0).unwrap_or(1)
    }

    /// Lists the places, without a branch that could be mispredicted.
    fn find_places(&mut self, decided: usize) {
        let (flags, shape) = (&self.text.flags, &self.lexicon.shape);
        let is_free = self.lexicon.matching.anywhere || self.lexicon.edits.total() > 0;
        let [opens, closes] = shape.open.map(|open| match open {
            true if is_free => u8::MAX,
            true => UNSPACED,
            false => 0,
        });
        let [first, last] = shape.words.map(|word| if word { BLOCKS | UNSPACED } else { u8::MAX });
        self.starts.resize(flags.len(), 0);
        self.ends.resize(flags.len(), 0);
        let (starts, ends, mut counts) = (&mut self.starts[..], &mut self.ends[..], [0, 0]);
        for (place, pair) in (1..).zip(flags.windows(2)) {
            let (before, after) = (pair[0], pair[1]);
            let between_letters = after & FIRST != 0;
            (starts[counts[0]], ends[counts[1]]) = (place, place);
            counts[0] += usize::from(
                between_letters & (after & first != 0) & ((before & BLOCKS == 0) | (after & opens != 0)),
            );
            counts[1] += usize::from(
                between_letters
                    & ((before | FIRST) & last != 0)
                    & ((after & BLOCKS == 0) | ((before | FIRST) & closes != 0)),
            );
        }
        self.starts.truncate(counts[0]);
        self.starts.truncate(self.starts.partition_point(|&start| (start as usize) < decided));
        self.ends.truncate(counts[1]);
    }

    fn find_exact(&mut self, hits: &mut Vec<Hit>) {
        let Self { lexicon, text, starts, ends, candidates, .. } = self;
        let (shape, mut ends, mut count) = (&lexicon.shape, &ends[..], 0);
        for &start in starts.iter() {
            ends = &ends[ends.iter().take_while(|&&end| end <= start).count()..];
            let head = (start as usize + HEAD <= text.end())
                .then(|| text.hash(start as usize, start as usize + HEAD));
            let longest = match head.map_or(0, |head| shape.heads[shape.head(head)]) {
                u8::MAX => shape.longest,
                longest => usize::from(longest).max(shape.headless),
            };
            let longest = longest.min(shape.longest);
            if candidates.len() <= count + longest {
                candidates.resize(2 * (count + longest), (0, 0, 0));
            }
            for &end in ends.iter().take_while(|&&end| (end - start) as usize <= longest) {
                steps::add(1);
                let key = table::key(text.hash(start as usize, end as usize), (end - start) as usize, 0);
                candidates[count] = (start, end - start, key);
                count += usize::from(lexicon.exact.may_have(key));
            }
        }
        // Each loop has loads that depend on nothing before them but the last loop's.
        let keys = count;
        candidates.truncate(keys);
        for index in 0..keys {
            let (start, length, key) = candidates[index];
            candidates.extend(lexicon.exact.get(key).map(|item| (start, length, item.spelling.into())));
        }
        for &(start, length, number) in &candidates[keys..] {
            let (spelled, start, end) =
                (lexicon.spellings[number as usize], start as usize, (start + length) as usize);
            let mut pairs = lexicon.units.get(number as u32).chars().zip(&text.units[start..end]);
            if spelled.length == length
                && pairs.all(|(unit, &letter)| lexicon.matches(unit.into(), letter))
                && text.allows(spelled.sides, start, end)
            {
                hits.push(Hit {
                    start: text.offsets[start],
                    end: text.offsets[end],
                    entry: spelled.entry,
                    weights: [spelled.weight, 0],
                    ways: 1,
                });
            }
        }
    }

    fn find_fuzzy(&mut self, hits: &mut Vec<Hit>) {
        let mut first_end = 0;
        for index in 0..self.starts.len() {
            let start = self.starts[index] as usize;
            first_end += self.ends[first_end..].iter().take_while(|&&end| end as usize <= start).count();
            self.collect(start, first_end);
            if !self.spellings.is_empty() {
                self.verify(start, hits);
            }
        }
    }

    /// Lists the spellings that have a piece in its place after `start`, and letters enough.
    #[inline]
    fn collect(&mut self, start: usize, first_end: usize) {
        let Self { lexicon, text, ends, probes, signatures, spellings, .. } = self;
        let [insertions, deletions] = [Edit::Insertion, Edit::Deletion].map(|edit| lexicon.edits.most(edit));
        let (mut ends, total) = (&ends[first_end..], lexicon.edits.total() as u32);
        spellings.clear();
        signatures.clear();
        for (length, probes) in probes.iter() {
            ends = &ends[ends.iter().take_while(|&&end| end as usize + deletions < start + length).count()..];
            let longest = (length + insertions).min(text.end() - start);
            let Some(shortest) =
                ends.first().map(|&end| end as usize - start).filter(|&shortest| shortest <= longest)
            else {
                continue;
            };
            for probe in probes.iter().filter(|probe| probe.end <= longest) {
                steps::add(1);
                let key = table::key(text.hash(start + probe.start, start + probe.end), *length, probe.piece);
                if !lexicon.pieces.may_have(key) {
                    continue;
                }
                if lexicon.matching.folding == Folding::Iupac {
                    spellings.extend(lexicon.pieces.get(key).map(|item| item.spelling));
                    continue;
                }
                for place in signatures.len()..longest {
                    signatures
                        .push(signatures.last().unwrap_or(&0) | table::signature(text.units[start + place]));
                }
                // Each unit that only one of the two has takes an edit.
                let (surely, perhaps) = (signatures[shortest - 1], signatures[longest - 1]);
                let is_near = |signature: u32| {
                    (at_most(signature & !perhaps, total)) & at_most(surely & !signature, total)
                };
                spellings.extend(
                    lexicon.pieces.get(key).filter(|item| is_near(item.signature)).map(|item| item.spelling),
                );
            }
        }
    }

    fn verify(&mut self, start: usize, hits: &mut Vec<Hit>) {
        let Self { lexicon, text, spellings, ways, .. } = self;
        spellings.sort_unstable();
        spellings.dedup();
        for &number in spellings.iter() {
            let (entry, rest) =
                (lexicon.units.get(number).chars().map(u32::from), &text.units[start..text.end()]);
            for (tally, ways) in
                ways.align(&lexicon.tallies, entry, rest, |unit, letter| lexicon.matches(unit, letter))
            {
                let spelled = lexicon.spellings[number as usize];
                let end = (start + spelled.length as usize).wrapping_add_signed(lexicon.tallies[tally].drift);
                if end > start && lexicon.allowed[tally] && text.allows(spelled.sides, start, end) {
                    let (start, end) = (text.offsets[start], text.offsets[end]);
                    hits.push(Hit {
                        start,
                        end,
                        entry: spelled.entry,
                        weights: [spelled.weight, tally as u32],
                        ways,
                    });
                }
            }
        }
    }
}

/// Whether at most `count` bits are set. Not every processor can count them in one instruction.
#[inline(always)]
fn at_most(bits: u32, count: u32) -> bool {
    (0..count).fold(bits, |bits, _| bits & bits.wrapping_sub(1)) == 0
}

impl Indexed {
    #[inline(always)]
    fn matches(&self, unit: u32, letter: u32) -> bool {
        unit == letter
            || self.matching.folding == Folding::Iupac && Folding::bases(unit) & Folding::bases(letter) != 0
    }
}

impl Spotter for Search {
    fn spot(
        &mut self,
        before: Option<char>,
        text: &str,
        wanted: usize,
        complete: bool,
        hits: &mut Vec<Hit>,
    ) -> usize {
        // A letter has up to three units, and the part ends between letters.
        let (longest, first) = (self.lexicon.shape.longest, hits.len());
        let wanted = wanted.clamp(1, CHUNK.max(4 * longest));
        let is_all = self.text.load(before, text, wanted, longest + 4) && complete;
        let decided = self.decided(wanted, is_all);
        self.find_places(decided);
        if !self.lexicon.exact.is_empty() {
            self.find_exact(hits);
        }
        if !self.lexicon.pieces.is_empty() {
            self.find_fuzzy(hits);
            hits[first..].sort_by_key(|hit| hit.start);
        }
        self.text.offsets[decided]
    }
}
