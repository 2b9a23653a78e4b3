//! A dictionary with its index.
//!
//! A spelling that must match as it is has one key: its hash. One that may have k edits is cut into k + 1 pieces, of
//! which one is unchanged in any match, and has a key for each. Keys include the spelling's length and the piece's
//! number, after Li, Deng, Wang and Feng's Pass-Join, which keeps short pieces from matching all the time.

use std::{ops::Range, sync::Arc};

use wspan_semiring::{Semiring, boxed::Boxed};
use wspan_vset::{
    Error, Limits, Strings,
    lexicon::{Lexicon, Spotter},
    memory::Held,
};

use crate::{
    Edit, Edits, Entries, Folding, Matching, Side, Spelling,
    alignment::{Tally, tallies},
    spotter::Search,
    table::{self, Table},
};

/// With more edits, or longer entries, the triples of edits or the counts of alignments outgrow a machine word.
const MOST_EDITS: usize = 5;
const LONGEST_WITH_EDITS: usize = 1_000;
/// The most texts that one piece of nucleotide codes may stand for.
const VARIANTS: usize = 256;
/// The units at a spelling's start by which the search knows how long a match can be.
pub(crate) const HEAD: usize = 3;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spelled {
    pub(crate) entry: u32,
    pub(crate) weight: u32,
    pub(crate) length: u32,
    pub(crate) sides: [Side; 2],
}

#[derive(Debug)]
pub struct Indexed {
    entries: Arc<Entries>,
    /// Those of entries, and that of each of `tallies`.
    weights: [Vec<Boxed>; 2],
    pub(crate) matching: Matching,
    pub(crate) edits: Edits,
    pub(crate) tallies: Vec<Tally>,
    /// Whether each of those weighs anything.
    pub(crate) allowed: Vec<bool>,
    pub(crate) units: Strings,
    pub(crate) spellings: Vec<Spelled>,
    pub(crate) exact: Table,
    pub(crate) pieces: Table,
    pub(crate) shape: Shape,
}

/// What all spellings together say about where a match can be.
#[derive(Debug)]
pub(crate) struct Shape {
    pub(crate) longest: usize,
    /// By the hash of a head, the length of the longest exact spelling with it. It saturates.
    pub(crate) heads: Vec<u8>,
    /// The length up to which an exact spelling may have any head.
    pub(crate) headless: usize,
    /// The lengths of those that have pieces, ascending.
    pub(crate) lengths: Vec<usize>,
    /// Whether some spelling needs no boundary at its start, and at its end.
    pub(crate) open: [bool; 2],
    /// Whether all start with a word character, and whether all end with one.
    pub(crate) words: [bool; 2],
    /// The ASCII units that some spelling matches.
    pub(crate) used: [bool; 128],
    tracks: usize,
}

impl Shape {
    #[inline(always)]
    pub(crate) fn head(&self, hash: u64) -> usize {
        (table::key(hash, 0, 0) >> 48) as usize
    }

    fn add(&mut self, Spelling { units, sides, .. }: Spelling, length: usize, edits: Edits) {
        self.longest = self.longest.max(length);
        self.open = [0, 1].map(|side| self.open[side] || !sides[side].boundary);
        self.words = [0, 1].map(|side| self.words[side] && sides[side].word);
        // A match can end before a unit that is no word character, and on both sides of one that is not ASCII.
        let mut ends = 1 + 2 * edits.total();
        for byte in units.bytes() {
            self.used[usize::from(byte & 0x7f)] |= byte.is_ascii();
            ends += if byte.is_ascii() { usize::from(!byte.is_ascii_alphanumeric()) } else { 1 };
        }
        self.tracks = self.tracks.max(ends);
    }
}

/// The part of a spelling of this length that is the piece with this number.
#[inline(always)]
pub(crate) fn piece(length: usize, number: usize, edits: Edits) -> Range<usize> {
    length * number / (edits.total() + 1)..length * (number + 1) / (edits.total() + 1)
}

impl Indexed {
    /// `weights` are those that the entries refer to, and `edits` come with a weight for each kind. There is none if an
    /// entry is empty, or is past the bounds of this search.
    pub fn new(
        entries: Arc<Entries>,
        weights: Vec<Boxed>,
        matching: Matching,
        edits: Option<(Edits, [Boxed; 3])>,
        limits: &Limits,
    ) -> Result<Option<Self>, Error> {
        let (edits, factors) =
            edits.unwrap_or_else(|| (Edits::new([None; 3], None), [(); 3].map(|()| Boxed::one())));
        if edits.total() > MOST_EDITS {
            return Ok(None);
        }
        let mut held = Held::default();
        held.add(
            entries.terms.bytes() + entries.weights.len() * (32 + Table::BYTES * (edits.total() + 1)),
            limits,
        )?;
        let (heads, lengths) = (vec![0; 1 << 16], Vec::new());
        let mut shape = Shape {
            longest: 0,
            heads,
            headless: HEAD - 1,
            lengths,
            open: [false; 2],
            words: [true; 2],
            used: [false; 128],
            tracks: 1,
        };
        let (mut units, mut spellings, mut exact, mut pieces) =
            (Strings::default(), Vec::new(), Vec::new(), Vec::new());
        let (mut suitable, mut letters, mut hashes) = (true, Vec::new(), Vec::new());
        let iupac = matching.folding == Folding::Iupac;
        entries.spell(matching, &mut |entry, spelling| {
            let weight = entries.weights[entry as usize];
            if weights[weight as usize].is_zero() || !suitable {
                return;
            }
            letters.clear();
            letters.extend(spelling.units.chars().map(u32::from));
            let (length, number, fuzzy) =
                (letters.len(), units.push(spelling.units), spelling.composed && edits.total() > 0);
            spellings.push(Spelled { entry, weight, length: length as u32, sides: spelling.sides });
            shape.add(spelling, length, edits);
            let signature = if iupac || !fuzzy {
                0
            } else {
                letters.iter().fold(0, |all, &unit| all | table::signature(unit))
            };
            suitable &= length > 0 && !(fuzzy && length > LONGEST_WITH_EDITS);
            for part in 0..=if fuzzy { edits.total() } else { 0 } {
                suitable &= hash_all(
                    if fuzzy { &letters[piece(length, part, edits)] } else { &letters },
                    iupac,
                    &mut hashes,
                );
                if fuzzy { &mut pieces } else { &mut exact }
                    .extend(hashes.iter().map(|&hash| (table::key(hash, length, part), signature, number)));
            }
            if fuzzy {
                if let Err(place) = shape.lengths.binary_search(&length) {
                    shape.lengths.insert(place, length);
                }
            } else if iupac {
                shape.headless = shape.headless.max(length);
            } else if let Some(head) = letters.get(..HEAD) {
                let head = shape.head(head.iter().copied().fold(0, table::extended));
                shape.heads[head] = shape.heads[head].max(length.min(u8::MAX.into()) as u8);
            }
        });
        if !suitable {
            return Ok(None);
        }
        held.add(
            (exact.len() + pieces.len()).saturating_sub(spellings.len() * (edits.total() + 1)) * Table::BYTES,
            limits,
        )?;
        shape.longest += edits.most(Edit::Insertion);
        if matching.anywhere || shape.open[1] && edits.total() > 0 {
            shape.tracks = shape.longest;
        }
        "ACGT".bytes().for_each(|base| shape.used[usize::from(base)] |= iupac);
        let tallies = tallies(edits);
        let weight = |tally: &Tally| {
            let each = tally
                .counts
                .iter()
                .zip(&factors)
                .flat_map(|(&count, factor)| std::iter::repeat_n(factor, count as usize));
            each.fold(Boxed::one(), |all, factor| all.times(factor))
        };
        let weights = [weights, tallies.iter().map(weight).collect()];
        let allowed = weights[1].iter().map(|weight| !weight.is_zero()).collect();
        let (exact, pieces) = (Table::new(&exact), Table::new(&pieces));
        Ok(Some(Self {
            entries,
            weights,
            matching,
            edits,
            tallies,
            allowed,
            units,
            spellings,
            exact,
            pieces,
            shape,
        }))
    }
}

/// Replaces `hashes` with those of all texts that some units match, and tells whether they are few enough.
#[inline]
fn hash_all(units: &[u32], iupac: bool, hashes: &mut Vec<u64>) -> bool {
    hashes.clear();
    hashes.push(if iupac { 0 } else { units.iter().copied().fold(0, table::extended) });
    for &code in units.iter().filter(|_| iupac) {
        let bases = || {
            "ACGT"
                .chars()
                .map(u32::from)
                .filter(move |&base| Folding::bases(base) & Folding::bases(code) != 0)
        };
        *hashes =
            hashes.iter().flat_map(|&hash| bases().map(move |base| table::extended(hash, base))).collect();
        if hashes.len() > VARIANTS {
            return false;
        }
    }
    true
}

impl Lexicon for Indexed {
    fn weights(&self) -> [&[Boxed]; 2] {
        [&self.weights[0], &self.weights[1]]
    }

    fn cell(&self, entry: u32, column: u32) -> Option<u32> {
        self.entries.cell(entry, column)
    }

    fn tracks(&self) -> u32 {
        self.shape.tracks.min(self.shape.longest).max(1) as u32
    }

    fn longest(&self) -> Option<usize> {
        (self.matching.folding != Folding::Loose).then_some(self.shape.longest)
    }

    fn spotter(self: Arc<Self>) -> Box<dyn Spotter> {
        Box::new(Search::new(self))
    }
}
