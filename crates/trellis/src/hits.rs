//! Runs the lexicons' spotters ahead of the scan, puts their hits on tracks, and tells the scan the facts.

use std::{cmp::Reverse, collections::BinaryHeap};

use wspan_scan::Facts;
use wspan_vset::{
    Error, Limits,
    lexicon::{Hit, Spotter},
    memory::Held,
};

use crate::signs::Signs;

/// What one lexicon has found. All offsets are those of the document.
struct Found {
    spotter: Box<dyn Spotter>,
    first_fact: u32,
    /// By start, each with its track.
    hits: Vec<(Hit, u32)>,
    /// Where the latest hit on each track ends.
    ends: Vec<usize>,
    /// The offset before which all hits have been found, and the letter before it.
    decided: usize,
    before: Option<char>,
}

pub(crate) struct Hits {
    lexicons: Vec<Found>,
    /// Facts at offsets that some lexicon has yet to decide.
    pending: BinaryHeap<Reverse<(usize, u32)>>,
    fresh: Vec<Hit>,
    held: Held,
}

impl Hits {
    pub(crate) fn new(signs: &Signs) -> Self {
        let lexicons = signs.lexicons.iter().map(|it| Found {
            spotter: it.lexicon.clone().spotter(),
            first_fact: it.first_fact,
            hits: Vec::new(),
            ends: Vec::new(),
            decided: 0,
            before: None,
        });
        Self {
            lexicons: lexicons.collect(),
            pending: BinaryHeap::new(),
            fresh: Vec::new(),
            held: Held::default(),
        }
    }

    /// Forgets the hits that start before a window. With 0, it is that of another document.
    pub(crate) fn start_at(&mut self, offset: usize) {
        for found in &mut self.lexicons {
            found.hits.drain(..found.hits.partition_point(|(hit, _)| offset == 0 || hit.start < offset));
            if offset == 0 {
                found.ends.clear();
                (found.decided, found.before) = (0, None);
                self.pending.clear();
                self.held = Held::default();
            }
        }
    }

    /// Finds the facts in a window's `text`, which starts at `offset`, up to about `until` if it can. Returns how much
    /// of the text can be scanned.
    pub(crate) fn advance(
        &mut self,
        (text, offset): (&str, usize),
        until: usize,
        complete: bool,
        facts: &mut Facts,
        limits: &Limits,
    ) -> Result<usize, Error> {
        let mut known = text.len();
        for found in &mut self.lexicons {
            while found.decided - offset < until.min(text.len()) {
                let rest = &text[found.decided - offset..];
                let length = found.spotter.spot(
                    found.before,
                    rest,
                    until - (found.decided - offset),
                    complete,
                    &mut self.fresh,
                );
                for hit in self.fresh.drain(..) {
                    found.add(hit, &mut self.pending);
                }
                let Some(last) = rest[..length].chars().next_back() else { break };
                (found.decided, found.before) = (found.decided + length, Some(last));
            }
            known = known.min(found.decided - offset);
        }
        // Each hit has up to two places among the facts.
        let hits: usize = self.lexicons.iter().map(|found| found.hits.capacity()).sum();
        self.held.set(hits * (size_of::<(Hit, u32)>() + 32), limits)?;
        let (end, mut list) =
            (if complete && known == text.len() { usize::MAX } else { offset + known }, Vec::new());
        while let Some(&Reverse((at, fact))) = self.pending.peek().filter(|next| next.0.0 < end) {
            self.pending.pop();
            list.extend((list.last() != Some(&fact)).then_some(fact));
            if self.pending.peek().is_none_or(|next| next.0.0 != at) {
                facts.push(at, &list);
                list.clear();
            }
        }
        Ok(known)
    }

    /// The hits of a lexicon that start at an offset on a track.
    pub(crate) fn starting(&self, lexicon: usize, offset: usize, track: u32) -> impl Iterator<Item = &Hit> {
        let hits = &self.lexicons[lexicon].hits;
        let here = hits[hits.partition_point(|(hit, _)| hit.start < offset)..]
            .iter()
            .take_while(move |(hit, _)| hit.start == offset);
        here.filter(move |entry| entry.1 == track).map(|entry| &entry.0)
    }
}

impl Found {
    /// Takes the track of a hit with the same end, or else the first that is free. Low numbers keep the DFAs small.
    fn add(&mut self, hit: Hit, facts: &mut BinaryHeap<Reverse<(usize, u32)>>) {
        let hit = Hit { start: self.decided + hit.start, end: self.decided + hit.end, ..hit };
        let track = self.ends.iter().position(|&end| end == hit.end).unwrap_or_else(|| {
            let track = self.ends.iter().position(|&end| end <= hit.start).unwrap_or(self.ends.len());
            self.ends.resize(self.ends.len().max(track + 1), 0);
            self.ends[track] = hit.end;
            facts.push(Reverse((hit.end, self.first_fact + 2 * track as u32 + 1)));
            track
        }) as u32;
        if self.hits.last().is_none_or(|(last, its_track)| (last.start, *its_track) != (hit.start, track)) {
            facts.push(Reverse((hit.start, self.first_fact + 2 * track)));
        }
        self.hits.push((hit, track));
    }
}
