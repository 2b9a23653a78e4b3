//! The sieve's inner loop, over one tile of starts.

use wspan_semiring::steps;

use super::{Edge, LOST, Sieve, Table};

/// The bytes in a vector.
const LANES: usize = 32;
/// Several vectors go through each edge together, which spreads the cost of finding the edge.
const VECTORS: usize = 4;
/// The starts that are sifted at once.
pub(super) const TILE: usize = LANES * VECTORS;

type Vector = [u8; LANES];
/// For each start of a tile, the least loss of a run so far.
pub(super) type Register = [Vector; VECTORS];
const ALL_LOST: Register = [[LOST; LANES]; VECTORS];

/// One tile's work.
pub(super) struct Job<'a> {
    pub(super) sieve: &'a Sieve,
    /// The sieve's tables, or others in their place.
    pub(super) first: &'a [Table],
    pub(super) tables: &'a [Table],
    /// The groups of the letters: the one before the first start, the tile's, and `depth` more.
    pub(super) groups: &'a [u8],
    /// Two for each register of a depth.
    pub(super) registers: &'a mut [Register],
}

impl Job<'_> {
    /// A bit for each start that gets through, and the number of edges that were followed. With `portable`, it uses
    /// no instruction that a processor might lack.
    pub(super) fn run(self, portable: bool) -> (u128, usize) {
        #[cfg(target_arch = "x86_64")]
        if !portable && is_x86_feature_detected!("avx2") {
            #[expect(unsafe_code, reason = "a byte shuffle makes the sieve ten times as fast")]
            // SAFETY: the processor has AVX2, which is all that the function needs.
            return unsafe { self.run_avx2() };
        }
        let _ = portable;
        self.run_with(|table, groups| groups.map(|group| table[usize::from(group) % table.len()]))
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn run_avx2(self) -> (u128, usize) {
        use std::arch::x86_64::*;

        use bytemuck::must_cast as cast;

        // A shuffle looks up the low four bits of each byte in half a table, and gives 0 if the high bit is set.
        let shuffle = |table: &Table, half: usize, groups: __m256i| {
            _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(cast::<_, [__m128i; 2]>(*table)[half]), groups)
        };
        if self.sieve.unrolled.unknown < 16 {
            return self.run_with(|table, groups| cast(shuffle(table, 0, cast(*groups))));
        }
        self.run_with(|table, groups| {
            let low = shuffle(table, 0, _mm256_add_epi8(cast(*groups), _mm256_set1_epi8(0x70)));
            let high = shuffle(table, 1, _mm256_sub_epi8(cast(*groups), _mm256_set1_epi8(16)));
            cast(_mm256_or_si256(low, high))
        })
    }

    /// All but `look_up` is plain arithmetic on arrays, which the compiler vectorises.
    #[inline(always)]
    fn run_with(self, look_up: impl Fn(&Table, &Vector) -> Vector) -> (u128, usize) {
        let Self { sieve, first, tables, groups, registers } = self;
        let (mut before, mut after) = registers.split_at_mut(registers.len() / 2);
        let letters = |depth: usize| groups[depth..][..TILE].as_chunks::<LANES>().0;
        for (register, table) in before.iter_mut().zip(first) {
            for (vector, groups) in register.iter_mut().zip(letters(0)) {
                *vector = look_up(table, groups);
            }
        }
        let (mut through, mut alive, mut followed) = (ALL_LOST, ALL_LOST, 0);
        for (depth, layer) in sieve.unrolled.layers[..sieve.depth].iter().enumerate() {
            let letters = letters(depth + 1);
            let step = Step { tables, before, letters };
            through = step.follow(&layer.accepting, through, &look_up);
            followed += layer.accepting.len();
            alive = ALL_LOST;
            for (register, edges) in after.iter_mut().zip(&layer.into) {
                *register = step.follow(edges, ALL_LOST, &look_up);
                followed += edges.len();
                alive = least(&alive, register);
            }
            if is_all_lost(&alive) {
                break;
            }
            std::mem::swap(&mut before, &mut after);
        }
        let through = least(&through, &alive);
        if is_all_lost(&through) {
            return (0, followed);
        }
        let bits = |vector: &Vector| {
            (0..LANES).fold(0u32, |bits, lane| bits | u32::from(vector[lane] != LOST) << lane)
        };
        (through.iter().rev().fold(0, |all, vector| all << LANES | u128::from(bits(vector))), followed)
    }
}

/// The reading of one letter by every start of a tile.
struct Step<'a> {
    tables: &'a [Table],
    before: &'a [Register],
    letters: &'a [Vector],
}

impl Step<'_> {
    /// The least of `best` and the losses along these edges. It must be inlined to get its caller's instructions.
    #[inline(always)]
    fn follow(
        &self,
        edges: &[Edge],
        mut best: Register,
        look_up: &impl Fn(&Table, &Vector) -> Vector,
    ) -> Register {
        for edge in edges {
            let (table, from) = (&self.tables[usize::from(edge.table)], &self.before[usize::from(edge.from)]);
            for vector in 0..VECTORS {
                steps::add(1);
                let losses = look_up(table, &self.letters[vector]);
                for lane in 0..LANES {
                    best[vector][lane] =
                        best[vector][lane].min(from[vector][lane].saturating_add(losses[lane]));
                }
            }
        }
        best
    }
}

#[inline(always)]
fn least(a: &Register, b: &Register) -> Register {
    let mut least = *a;
    for (least, &other) in least.as_flattened_mut().iter_mut().zip(b.as_flattened()) {
        *least = other.min(*least);
    }
    least
}

#[inline(always)]
fn is_all_lost(register: &Register) -> bool {
    register.as_flattened().iter().fold(LOST, |all, loss| all & loss) == LOST
}
