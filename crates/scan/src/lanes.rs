//! Runs the forward DFA over several parts of a text at once.
//!
//! Each step of a DFA waits for the one before, but a processor can overlap independent ones. So each *lane*
//! but the first starts from a guess. The true run then goes on into the lane until it is in the state that the
//! lane was in at the same position, which for most queries takes a few letters. From there the lane is right.

use std::ops::Range;

use wspan_semiring::steps;

use crate::{
    forward::Forward,
    graph::Graph,
    set_id::{Flags, SetId},
};

const LANES: usize = 4;
const CHUNK: usize = 16;

impl Forward {
    /// Steps over most letters of `range`, or fewer if the DFA fills `capacity`, and returns where it stopped.
    pub(crate) fn run_lanes(
        &mut self,
        graph: &Graph,
        text: &str,
        range: Range<usize>,
        capacity: usize,
    ) -> usize {
        let (text, from) = (&text[self.start..], range.start - self.start);
        let bound = |lane: usize| text.floor_char_boundary(from + range.len() * lane / LANES);
        let starts: [usize; LANES] = std::array::from_fn(bound);
        let ends: [usize; LANES] = std::array::from_fn(|lane| bound(lane + 1));
        let text = text.as_bytes();
        // The guess is the set at the start, which is as good as any: a DFA soon forgets where it began.
        let (mut places, mut ids) = (starts, [self.trace[from]; LANES]);
        while (0..LANES).all(|lane| places[lane] + CHUNK <= ends[lane]) {
            if !self.step_chunks(graph, text, &mut places, &mut ids)
                && !self.step_wide(graph, text, &mut places, ends, &mut ids)
            {
                // A letter has up to four bytes.
                for _ in 0..CHUNK / 4 {
                    self.step_letters(graph, text, &mut places, &mut ids);
                }
                if self.is_full(capacity) {
                    // Only the first lane is known to be right.
                    return self.start + places[0];
                }
            }
        }

        // Once the true run has the id that a lane has at the same position, the two take the same steps.
        let mut at = places[0];
        for lane in 1..LANES {
            while at < places[lane] {
                let (class, after) = graph.classes.after(text, at);
                let id = self.follow(graph, self.trace[at], class);
                self.accepted |= id.has(Flags::ACCEPTED);
                let met = std::mem::replace(&mut self.trace[after], id) == id && after > starts[lane];
                at = if met { places[lane] } else { after };
                if self.is_full(capacity) {
                    return self.start + at;
                }
            }
        }
        self.start + at
    }

    /// The hot loop: steps each lane over a chunk, unless a byte is not ASCII or a transition is unknown.
    /// It works on copies, so that it needs few registers and checks only one bound.
    #[inline(never)]
    fn step_chunks(
        &mut self,
        graph: &Graph,
        text: &[u8],
        places: &mut [usize; LANES],
        ids: &mut [SetId; LANES],
    ) -> bool {
        let bytes: [[u8; CHUNK]; LANES] =
            places.map(|at| text[at..].first_chunk().copied().unwrap_or([0x80; CHUNK]));
        if !bytes.as_flattened().is_ascii() {
            return false;
        }
        let (table, mut traces, mut next) = (&self.table[..], [[SetId::default(); CHUNK]; LANES], *ids);
        for index in 0..CHUNK {
            for lane in 0..LANES {
                steps::add(1);
                // An unknown id lies past the table, so this also catches a miss in the step before.
                let cell = next[lane].cell(graph.classes.of_byte(bytes[lane][index]));
                let Some(&id) = table.get(cell) else { return false };
                (next[lane], traces[lane][index]) = (id, id);
            }
        }
        let seen = SetId::merged(traces.as_flattened());
        if seen.is_unknown() {
            return false;
        }
        // A guess may lead to a false alarm, which only costs a look at the trace.
        self.accepted |= seen.has(Flags::ACCEPTED);
        for lane in 0..LANES {
            self.trace[places[lane] + 1..][..CHUNK].copy_from_slice(&traces[lane]);
            (places[lane], ids[lane]) = (places[lane] + CHUNK, next[lane]);
        }
        true
    }

    /// The hot loop for text that is not ASCII: steps the lanes for as long as they have such letters, and known
    /// transitions. Tells whether it took a step.
    #[inline(never)]
    fn step_wide(
        &mut self,
        graph: &Graph,
        text: &[u8],
        places: &mut [usize; LANES],
        ends: [usize; LANES],
        ids: &mut [SetId; LANES],
    ) -> bool {
        if places.iter().all(|&at| text[at..at + CHUNK].is_ascii()) {
            return false;
        }
        let (short, table, trace) = (graph.classes.short(), &self.table[..], &mut self.trace[..]);
        let (mut at, mut next, mut seen, mut wide) = (*places, *ids, SetId::default(), true);
        'rounds: while wide && (0..LANES).all(|lane| at[lane] + CHUNK <= ends[lane]) {
            let before: usize = at.iter().sum();
            for _ in 0..CHUNK / 4 {
                for lane in 0..LANES {
                    steps::add(1);
                    let (class, after) = graph.classes.after_evenly(short, text, at[lane]);
                    let id = table[next[lane].cell(class)];
                    if id.is_unknown() {
                        break 'rounds;
                    }
                    (at[lane], next[lane], trace[after], seen) = (after, id, id, seen.merge(id));
                }
            }
            wide = at.iter().sum::<usize>() > before + LANES * CHUNK / 4;
        }
        self.accepted |= seen.has(Flags::ACCEPTED);
        *ids = next;
        std::mem::replace(places, at) != at
    }

    /// Steps each lane over one letter.
    #[inline(always)]
    fn step_letters(
        &mut self,
        graph: &Graph,
        text: &[u8],
        places: &mut [usize; LANES],
        ids: &mut [SetId; LANES],
    ) {
        for lane in 0..LANES {
            let (class, after) = graph.classes.after(text, places[lane]);
            let id = self.follow(graph, ids[lane], class);
            (places[lane], ids[lane], self.trace[after]) = (after, id, id);
            self.accepted |= id.has(Flags::ACCEPTED);
        }
    }
}
