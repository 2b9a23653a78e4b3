//! The one place that chooses how to scan: whether to skip to literals, and whether to use the DFA.
//! Both choices follow what the text has been like so far, and neither changes a result.

use crate::graph::Graph;
use crate::{
    cut::{self, Sample},
    forward::Forward,
    skip::Skip,
};

/// The sizes that steer a scan. Only tests change them.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The most bytes in a block, and about the length of a window.
    pub block: usize,
    /// The fewest bytes that are scanned in several lanes.
    pub lanes: usize,
    /// The most bytes in each of the two DFAs.
    pub cache: usize,
    /// The letters from which the DFA's hit rate is judged. With 0, it is never used.
    pub trial: usize,
    /// The bytes to see, for each state, before literals are chosen.
    pub sample: usize,
    /// Use a sieve or stencils wherever there are any, whether that pays or not.
    pub always_sift: bool,
    /// Use no instruction that a processor might lack.
    pub portable: bool,
    /// Go from the operations straight to rows, and build thresholds into the automaton, where that can be done.
    pub shortcuts: bool,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            block: 1 << 14,
            lanes: 192,
            cache: 1 << 26,
            trial: 1 << 13,
            sample: 32,
            always_sift: false,
            portable: false,
            shortcuts: true,
        }
    }
}

/// What a call to skip costs, in bytes that the DFA could have scanned instead.
const SKIP_COST: usize = 48;
/// The same for each byte around a hit, which is read in a single lane, backward or forward.
const LANE_COST: usize = 3;
/// How many bytes the DFA scans in the time that a sparse step takes.
const SPARSE_COST: usize = 32;
/// The bytes for which a single lane waits for a quiet position.
pub(crate) const PATIENCE: usize = 256;
/// Calls to skip that are judged together.
const SKIP_TRIAL: usize = 128;

pub(crate) struct Strategy {
    /// The sample so far, until literals are chosen.
    sample: Option<Box<Sample>>,
    seen: usize,
    pub(crate) skip: Option<Skip>,
    /// The hits a byte that are expected of its literals, or 1.
    pub(crate) rarity: f64,
    /// Bytes to scan before the next attempt to skip.
    pub(crate) hold: usize,
    next_hold: usize,
    skip_calls: usize,
    skip_gain: isize,
    /// Bytes to scan with sparse sets before the DFA gets another trial, and how many after the next failure.
    sparse_for: usize,
    next_sparse_for: usize,
    /// The states that were alive at a letter of the last block, on average, or 0 if the DFA stepped it.
    pub(crate) alive: usize,
    dfa_bytes: usize,
    misses_before: usize,
}

impl Strategy {
    pub(crate) fn new() -> Self {
        Self {
            sample: Some(Box::new(Sample::new())),
            seen: 0,
            skip: None,
            rarity: 1.0,
            hold: 0,
            next_hold: 0,
            skip_calls: 0,
            skip_gain: 0,
            sparse_for: 0,
            next_sparse_for: 0,
            alive: 0,
            dfa_bytes: 0,
            misses_before: 0,
        }
    }

    /// Samples text that is about to be scanned. Once it has enough to choose literals, and finds some, it
    /// returns which states need them.
    #[inline]
    pub(crate) fn sample(&mut self, graph: &Graph, text: &[u8], tuning: &Tuning) -> Option<Vec<bool>> {
        self.sample.as_mut()?.add(text);
        self.seen += text.len();
        if self.seen < tuning.sample.saturating_mul(graph.state_count() + 128) {
            return None;
        }
        let cut = cut::rarest_cut(graph, &*self.sample.take()?, tuning)?;
        self.rarity = cut.cost;
        let (skip, needs) = Skip::new(graph, cut);
        self.skip = Some(skip);
        Some(needs)
    }

    /// Notes an attempt to skip, and holds off for a while if the last ones did not pay.
    #[inline]
    pub(crate) fn skipped(&mut self, bytes: usize, rewound: usize, tuning: &Tuning) {
        let saved = if self.sparse_for > 0 { bytes * SPARSE_COST } else { bytes };
        self.skip_gain += saved as isize - (rewound * LANE_COST + SKIP_COST) as isize;
        self.skip_calls += 1;
        if self.skip_calls == SKIP_TRIAL {
            if self.skip_gain < 0 {
                self.hold += 16 * tuning.block;
            }
            (self.skip_calls, self.skip_gain) = (0, 0);
        }
    }

    /// Notes bytes that were scanned after a hit, in a single lane, in wait for a `quiet` position.
    #[inline]
    pub(crate) fn waited(&mut self, bytes: usize, quiet: bool, tuning: &Tuning) {
        // Across an open gap no position is quiet. Each wait in vain then doubles the time in lanes before the next.
        self.next_hold = if quiet {
            0
        } else if bytes < PATIENCE {
            self.next_hold
        } else {
            (2 * self.next_hold + PATIENCE).min(16 * tuning.block)
        };
        if !quiet && bytes >= PATIENCE {
            self.hold = self.next_hold;
        }
        self.skip_gain -= (bytes * (LANE_COST - 1)) as isize;
    }

    /// Whether the next block is to be stepped without the DFA.
    pub(crate) fn wants_sparse(&self, tuning: &Tuning) -> bool {
        self.sparse_for > 0 || tuning.trial == 0
    }

    /// Notes bytes that were sifted. They count towards the DFA's next trial.
    pub(crate) fn sifted(&mut self, bytes: usize, tuning: &Tuning) {
        self.sparse_for = self.sparse_for.saturating_sub(bytes);
        if !self.wants_sparse(tuning) {
            self.alive = 0;
        }
    }

    /// Notes a block. If the DFA keeps missing, it is set aside, for twice as long each time.
    #[inline]
    pub(crate) fn scanned(&mut self, graph: &Graph, bytes: usize, forward: &Forward, tuning: &Tuning) {
        let misses = forward.misses;
        self.alive = forward.piled().div_ceil(bytes.max(1));
        if forward.sparse {
            self.sparse_for = self.sparse_for.saturating_sub(bytes);
            return;
        }
        self.dfa_bytes += bytes;
        if self.dfa_bytes >= tuning.trial {
            // A DFA about as large as the automaton, such as that of a trie, only needs time to warm up,
            // provided that it fits.
            let warm = misses > 4 * graph.state_count() || forward.overflowed;
            if warm && misses - self.misses_before > self.dfa_bytes / 6 {
                self.next_sparse_for =
                    (2 * self.next_sparse_for).clamp(8 * tuning.trial, 1024 * tuning.trial);
                self.sparse_for = self.next_sparse_for;
            }
            (self.dfa_bytes, self.misses_before) = (0, misses);
        }
    }
}
