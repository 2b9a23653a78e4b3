//! Runs a sieve over a text, a chunk ahead of the scan, and judges whether that pays.

use std::sync::Arc;

use super::{
    LOST, Sieve, Table,
    kernel::{Job, Register, TILE},
};
use crate::{Tuning, graph::Graph};

/// The letters from which a verdict is drawn, and the bytes for which it then stands, in blocks.
const SAMPLE: usize = 2048;
const VERDICT_BLOCKS: usize = 64;
/// Costs in steps of the DFA: of sifting a letter, edges aside; of an edge for a whole tile; and of scanning,
/// weighing and listing a run, and of each letter of it.
const LETTER_COST: usize = 1;
const EDGE_COST: usize = 3;
const RUN_COST: usize = 20;
const RUN_LETTER_COST: usize = 3;
/// A run that gets through is stepped without the DFA, at several times the cost.
const SPARSE_FACTOR: usize = 4;

/// What a sample has shown.
#[derive(Default)]
struct Sample {
    letters: usize,
    edges: usize,
    /// The starts that get through, and those that would if no move had a loss.
    kept: usize,
    unweighted: usize,
}

pub(crate) struct Starts {
    pub(crate) sieve: Arc<Sieve>,
    /// The sieve's tables without losses.
    plain: (Vec<Table>, Vec<Table>),
    registers: Vec<Register>,
    groups: Vec<u8>,
    /// Where the letter of each start lies, unless the chunk is ASCII.
    offsets: Vec<usize>,
    sample: Sample,
    pays: bool,
    /// The bytes until the next sample, and whether the DFA was set aside at the last.
    standing: usize,
    was_sparse: bool,
}

impl Starts {
    pub(crate) fn new(sieve: Arc<Sieve>) -> Self {
        let plain = |tables: &[Table]| {
            tables.iter().map(|it| it.map(|loss| if loss == LOST { LOST } else { 0 })).collect()
        };
        let read = |(_, moves): &(u32, Vec<(_, u32)>)| {
            let groups = moves.iter().fold(1 << sieve.unrolled.unknown, |all, (_, groups)| all | groups);
            std::array::from_fn(|group| if groups >> group & 1 == 1 { 0 } else { LOST })
        };
        Self {
            plain: (plain(&sieve.first), sieve.unrolled.moves.iter().map(read).collect()),
            registers: vec![Register::default(); 2 * sieve.unrolled.registers],
            groups: Vec::new(),
            offsets: Vec::new(),
            sample: Sample::default(),
            pays: false,
            standing: 0,
            was_sparse: false,
            sieve,
        }
    }

    /// Whether sifting pays on the text from `position` on. The scan without it follows each run that the letters
    /// allow, so it pays if those are many, and the losses drop most of them. Or it pays because the DFA is set aside,
    /// and that scan would step so many `alive` states at each letter, of which one is idle.
    pub(crate) fn pays(
        &mut self,
        graph: &Graph,
        text: &str,
        position: usize,
        alive: usize,
        tuning: &Tuning,
    ) -> bool {
        if alive > 0 && !std::mem::replace(&mut self.was_sparse, true) {
            self.standing = 0;
        }
        if tuning.always_sift || self.standing > 0 {
            return tuning.always_sift || self.pays;
        }
        let end = text.ceil_char_boundary(position + SAMPLE);
        // Starts near the end of the text get through for lack of letters, which says nothing.
        let (starts, known) = self.load(graph, text, position..end);
        let starts = starts.min(known.saturating_sub(self.sieve.depth));
        for tile in (0..starts).step_by(TILE) {
            let ((kept, edges), (unweighted, _)) =
                (self.tile(tile, false, tuning), self.tile(tile, true, tuning));
            self.sample.kept += (kept & first_bits(starts - tile)).count_ones() as usize;
            self.sample.unweighted += (unweighted & first_bits(starts - tile)).count_ones() as usize;
            self.sample.edges += edges;
        }
        self.sample.letters += starts;
        let Sample { letters, edges, kept, unweighted } = self.sample;
        let run = RUN_COST + RUN_LETTER_COST * self.sieve.depth;
        let without = (unweighted * run).max(letters * alive.saturating_sub(1) * SPARSE_FACTOR);
        self.pays = letters * LETTER_COST + edges * EDGE_COST + kept * SPARSE_FACTOR * run < without;
        self.was_sparse = alive > 0;
        // Short documents add up to a sample. If they are too short to add anything, it ends all the same.
        self.sample.letters += usize::from(starts == 0) * TILE;
        if self.sample.letters >= SAMPLE / 4 {
            (self.sample, self.standing) = (Sample::default(), VERDICT_BLOCKS * tuning.block);
        }
        self.pays
    }

    /// Notes bytes that the scan has got through, sifted or not.
    pub(crate) fn passed(&mut self, bytes: usize) {
        self.standing = self.standing.saturating_sub(bytes);
    }

    /// Appends the positions in `range` at which a run may start.
    pub(crate) fn sift(
        &mut self,
        graph: &Graph,
        text: &str,
        range: std::ops::Range<usize>,
        tuning: &Tuning,
        kept: &mut Vec<usize>,
    ) {
        let (starts, _) = self.load(graph, text, range.clone());
        for tile in (0..starts).step_by(TILE) {
            let mut bits = self.tile(tile, false, tuning).0 & first_bits(starts - tile);
            while bits != 0 {
                let letter = tile + bits.trailing_zeros() as usize;
                kept.push(self.offsets.get(letter).copied().unwrap_or(range.start + letter));
                bits &= bits - 1;
            }
        }
    }

    /// Fills `groups` for the starts in `range`. Returns how many those are, and how many letters are known from
    /// the first of them on.
    fn load(&mut self, graph: &Graph, text: &str, range: std::ops::Range<usize>) -> (usize, usize) {
        let (sieve, bytes) = (&*self.sieve, text.as_bytes());
        let unrolled = &sieve.unrolled;
        self.groups.clear();
        self.offsets.clear();
        let before = (range.start > 0).then(|| unrolled.group(graph.classes.before(bytes, range.start).0));
        self.groups.push(before.unwrap_or(unrolled.unknown));
        let wider = &bytes[range.start..bytes.len().min(range.end + sieve.depth)];
        let mut starts = range.len();
        if wider.is_ascii() {
            self.groups.extend(wider.iter().map(|&byte| sieve.ascii[usize::from(byte & 0x7f)]));
        } else {
            let mut at = range.start;
            while at < range.end || at < bytes.len() && self.groups.len() <= self.offsets.len() + sieve.depth
            {
                self.offsets.extend((at < range.end).then_some(at));
                let class;
                (class, at) = graph.classes.after(bytes, at);
                self.groups.push(unrolled.group(class));
            }
            starts = self.offsets.len();
        }
        let known = self.groups.len() - 1;
        self.groups.resize(1 + starts.next_multiple_of(TILE) + sieve.depth, unrolled.unknown);
        (starts, known)
    }

    fn tile(&mut self, start: usize, plain: bool, tuning: &Tuning) -> (u128, usize) {
        let sieve = &*self.sieve;
        let (first, tables) =
            if plain { (&self.plain.0, &self.plain.1) } else { (&sieve.first, &sieve.tables) };
        Job { sieve, first, tables, groups: &self.groups[start..], registers: &mut self.registers }
            .run(tuning.portable)
    }
}

fn first_bits(count: usize) -> u128 {
    if count >= TILE { u128::MAX } else { (1 << count) - 1 }
}
