//! A vector filter for matches that have no rare literal, but a rare row of classes.
//!
//! The *stencil* of a letter state says what each of the next letters of its runs can be. That of `C.{3}[LIV].{8}H`
//! has three narrow places, and few texts fit them all. The search tests the narrowest places for 32 positions at once,
//! by the halves of each byte as Hyperscan's Teddy does, and then the whole stencil at each position that passes.
//!
//! Places are counted in bytes. So after a letter that is not ASCII nothing more is known, and the stencil may fit.

use wspan_semiring::steps;

use crate::{
    cut::Sample,
    graph::{Graph, SINK},
};

/// The most places in a stencil.
pub(crate) const DEPTH: usize = 16;
/// The places that are tested in vectors, and the bytes in one.
const PROBES: usize = 4;
const LANES: usize = 32;
/// The most stencils in a search, and the most letter states that are followed for one.
const MOST: usize = 64;
/// In hits: the vectors' cost for each byte, that of a position which passes them, and that of a byte without them.
const VECTOR_COST: f64 = 1.5e-3;
const PASSED_COST: f64 = 0.15;
const SCALAR_COST: f64 = 0.03;

/// What a search costs for each byte in which it finds nothing.
pub(crate) fn cost_without_hits(sample: &Sample) -> f64 {
    let scalar = if has_vectors() { (sample.wide_share() * (LANES + DEPTH) as f64).min(1.0) } else { 1.0 };
    VECTOR_COST + scalar * SCALAR_COST
}

fn has_vectors() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// The letters that may stand at one place.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Place {
    /// A bit for each ASCII letter, and whether there are others.
    ascii: u128,
    wide: bool,
    /// Of the sample's bytes.
    share: f64,
}

impl Place {
    const ANY: Self = Self { ascii: u128::MAX, wide: true, share: 1.0 };
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stencil(Vec<Place>);

impl Stencil {
    /// That of each letter state.
    pub(crate) fn all(graph: &Graph, sample: &Sample) -> Vec<Self> {
        let classes = graph.classes.alphabet.classes();
        let is_wide =
            |letters: &wspan_vset::Letters| letters.ranges().last().is_some_and(|range| !range.1.is_ascii());
        let mut places: Vec<_> =
            classes.iter().map(|letters| Place { wide: is_wide(letters), ..Place::default() }).collect();
        for byte in 0..0x80 {
            let place = &mut places[graph.classes.of_byte(byte) as usize];
            (place.ascii, place.share) = (place.ascii | 1 << byte, place.share + sample.share(byte));
        }
        graph.reads.keys().map(|state| Self::of(graph, &places, state)).collect()
    }

    /// It ends where a run may be accepted, or may meet the end of the document.
    fn of(graph: &Graph, of_class: &[Place], letter_state: u32) -> Self {
        let (mut places, mut states, mut seen) =
            (Vec::new(), vec![letter_state], vec![DEPTH; of_class.len()]);
        while places.len() < DEPTH && (1..=MOST).contains(&states.len()) {
            let (mut place, mut next, mut accepts) = (Place::default(), Vec::new(), false);
            for read in states.iter().flat_map(|&state| graph.reads.get(state)) {
                for &class in graph.classes_of(read) {
                    let Some(more) = of_class.get(class as usize) else { return Self(places) };
                    if std::mem::replace(&mut seen[class as usize], places.len()) != places.len() {
                        place = Place {
                            ascii: place.ascii | more.ascii,
                            wide: place.wide | more.wide,
                            share: place.share + more.share,
                        };
                    }
                }
                accepts |= read.target == SINK;
                next.extend(graph.marks.get(read.target).iter().map(|mark| mark.target));
            }
            places.push(place);
            next.sort_unstable();
            next.dedup();
            states = if accepts { Vec::new() } else { next };
        }
        Self(places)
    }

    fn place(&self, offset: usize) -> Place {
        self.0.get(offset).copied().unwrap_or(Place::ANY)
    }

    /// What it costs in a search of its own, unless it fits anywhere.
    pub(crate) fn cost(&self) -> Option<f64> {
        let mut shares: Vec<_> = self.0.iter().map(|place| place.share.min(1.0)).collect();
        shares.sort_unstable_by(f64::total_cmp);
        (!shares.is_empty())
            .then(|| 1e-5 + self.hits() + PASSED_COST * Sample::chance(shares.into_iter().take(PROBES)))
    }

    fn hits(&self) -> f64 {
        Sample::chance(self.0.iter().map(|place| place.share.min(1.0)))
    }

    #[inline]
    fn may_fit(&self, text: &[u8]) -> bool {
        for (place, &byte) in self.0.iter().zip(text) {
            if !byte.is_ascii() {
                return place.wide && byte >= 0xc0;
            } else if place.ascii >> byte & 1 == 0 {
                return false;
            }
        }
        text.len() >= self.0.len()
    }
}

/// One place of all stencils. Stencil i has bit i mod 8 in the entries for the low and the high half of its letters.
#[derive(Clone, Copy, Debug, Default)]
struct Probe {
    offset: usize,
    halves: [[u8; 16]; 2],
}

/// The search for where any of some stencils may fit.
#[derive(Debug)]
pub(crate) struct Stencils {
    stencils: Vec<Stencil>,
    probes: [Probe; PROBES],
    /// For each byte, whether a stencil can start with it.
    first: [bool; 256],
    vectors: bool,
}

impl Stencils {
    /// Also gives the cost of the hits, and of the positions that pass only the probes.
    pub(crate) fn new(all: Vec<Stencil>, portable: bool) -> Option<(Self, f64)> {
        let mut stencils = Vec::new();
        for stencil in all {
            stencils.extend((!stencils.contains(&stencil)).then_some(stencil));
            (stencils.len() <= MOST).then_some(())?;
        }
        let passing = |offsets: &[usize]| -> f64 {
            stencils
                .iter()
                .map(|it| Sample::chance(offsets.iter().map(|&offset| it.place(offset).share.min(1.0))))
                .sum()
        };
        let mut offsets = Vec::new();
        while offsets.len() < PROBES {
            let others = (0..DEPTH).filter(|offset| !offsets.contains(offset));
            let with = others.map(|offset| (offset, passing(&[&offsets[..], &[offset]].concat())));
            offsets.push(with.min_by(|a, b| a.1.total_cmp(&b.1))?.0);
        }
        let probes = std::array::from_fn(|index| {
            let mut probe = Probe { offset: offsets[index], ..Probe::default() };
            for (number, stencil) in stencils.iter().enumerate() {
                for byte in (0..0x80).filter(|byte| stencil.place(offsets[index]).ascii >> byte & 1 == 1) {
                    probe.halves[0][byte % 16] |= 1 << (number % 8);
                    probe.halves[1][byte / 16] |= 1 << (number % 8);
                }
            }
            probe
        });
        let starts = |place: Place, byte: usize| {
            if byte < 0x80 { place.ascii >> byte & 1 == 1 } else { place.wide && byte >= 0xc0 }
        };
        let first = std::array::from_fn(|byte| stencils.iter().any(|it| starts(it.place(0), byte)));
        // Stencils that share a bit let through each other's letters.
        let crowding = stencils.len().div_ceil(8).pow(PROBES as u32) as f64;
        let cost =
            stencils.iter().map(Stencil::hits).sum::<f64>() + PASSED_COST * crowding * passing(&offsets);
        Some((Self { stencils, probes, first, vectors: !portable && has_vectors() }, cost))
    }

    /// The first offset at which one may fit.
    pub(crate) fn find(&self, text: &[u8]) -> Option<usize> {
        #[cfg(target_arch = "x86_64")]
        if self.vectors {
            #[expect(unsafe_code, reason = "a byte shuffle makes the search ten times as fast")]
            // SAFETY: `vectors` is set only if the processor has AVX2, which is all that the function needs.
            return unsafe { self.find_avx2(text) };
        }
        let _ = (self.vectors, &self.probes);
        (0..text.len()).find(|&at| self.may_fit(&text[at..]))
    }

    #[inline]
    fn may_fit(&self, text: &[u8]) -> bool {
        steps::add(1);
        self.first[usize::from(text[0])] && self.stencils.iter().any(|stencil| stencil.may_fit(text))
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn find_avx2(&self, text: &[u8]) -> Option<usize> {
        use std::arch::x86_64::*;

        use bytemuck::must_cast as cast;

        let probes = self
            .probes
            .map(|it| (it.offset % DEPTH, it.halves.map(|half| _mm256_broadcastsi128_si256(cast(half)))));
        let mut at = 0;
        while let Some(chunk) = text[at..].first_chunk::<{ LANES + DEPTH }>() {
            steps::add(1);
            let load = |offset: usize| {
                cast::<[u8; LANES], __m256i>(chunk[offset..].first_chunk().copied().unwrap_or_default())
            };
            let mut passed = _mm256_set1_epi8(-1);
            for &(offset, [low, high]) in &probes {
                let upper = _mm256_and_si256(_mm256_srli_epi16::<4>(load(offset)), _mm256_set1_epi8(0x0f));
                let both = _mm256_and_si256(
                    _mm256_shuffle_epi8(low, load(offset)),
                    _mm256_shuffle_epi8(high, upper),
                );
                passed = _mm256_and_si256(passed, both);
            }
            let is_ascii = _mm256_movemask_epi8(_mm256_or_si256(load(0), load(DEPTH))) == 0;
            let mut lanes = if is_ascii {
                !_mm256_movemask_epi8(_mm256_cmpeq_epi8(passed, _mm256_setzero_si256())) as u32
            } else {
                u32::MAX
            };
            while lanes != 0 {
                let start = at + lanes.trailing_zeros() as usize;
                if self.may_fit(&text[start..]) {
                    return Some(start);
                }
                lanes &= lanes - 1;
            }
            at += LANES;
        }
        (at..text.len()).find(|&at| self.may_fit(&text[at..]))
    }
}
