//! Runs the forward DFA over several parts of a text at once.
//!
//! Each step of a DFA waits for the one before, but a processor can overlap independent ones. So each *lane*
//! but the first starts from a guess. The true run then goes on into the lane until it is in the state that the
//! lane was in at the same position, which for most queries takes a few letters. From there the lane is right.

use std::ops::Range;

use super::forward::{ACCEPTED, Forward, UNKNOWN};
use crate::graph::Graph;

const LANES: usize = 4;

impl Forward {
    /// Steps over most letters of `range`, or fewer if the DFA fills `capacity`, and returns where it stopped.
    pub(super) fn run_lanes(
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
        let (mut places, mut ids) = (starts, [self.trace[from]; LANES]);
        while !self.step_together(graph, text, &mut places, &ends, &mut ids) {
            for lane in 0..LANES {
                self.follow(graph, ids[lane], graph.classes.after(text, places[lane]).0);
            }
            if self.is_full(capacity) {
                return self.start + places[0];
            }
        }

        let mut at = places[0];
        for lane in 1..LANES {
            while at < places[lane] {
                let (class, after) = graph.classes.after(text, at);
                let id = self.follow(graph, self.trace[at], class);
                self.accepted |= id & ACCEPTED != 0;
                let met = std::mem::replace(&mut self.trace[after], id) == id && after > starts[lane];
                at = if met { places[lane] } else { after };
                if self.is_full(capacity) {
                    return self.start + at;
                }
            }
        }
        self.start + at
    }

    /// Steps all lanes until one is at its end, and returns `true`, or until a transition is unknown.
    #[inline(never)]
    fn step_together(
        &mut self,
        graph: &Graph,
        text: &[u8],
        lanes: &mut [usize; LANES],
        ends: &[usize; LANES],
        lane_ids: &mut [u32; LANES],
    ) -> bool {
        let (table, trace) = (&self.table[..], &mut self.trace[..]);
        let (mut places, mut ids, mut flags) = (*lanes, *lane_ids, 0);
        let done = loop {
            // While all lanes are in ASCII, they keep the same pace and need no decoding.
            let len =
                (0..LANES).map(|lane| ends[lane].saturating_sub(places[lane])).fold(usize::MAX, usize::min);
            let traces = trace.get_disjoint_mut(places.map(|at| at + 1..at + 1 + len));
            let (Ok(mut traces), 1..) = (traces, len) else { break true };
            let bytes = places.map(|at| &text[at..at + len]);
            let mut taken = 0;
            while taken < len {
                let cell =
                    |lane: usize| ids[lane] as usize + graph.classes.of_byte(bytes[lane][taken]) as usize;
                let next: [u32; LANES] = std::array::from_fn(|lane| table[cell(lane)]);
                let all = next.iter().fold(0, |all, id| all | id);
                if all & UNKNOWN != 0 {
                    break;
                }
                traces.iter_mut().zip(next).for_each(|(trace, id)| trace[taken] = id);
                (ids, flags, taken) = (next, flags | all, taken + 1);
            }
            places = places.map(|at| at + taken);

            let (mut known, mut ascii_steps) = (true, 0);
            while ascii_steps < 4 && (0..LANES).all(|lane| places[lane] < ends[lane]) {
                let letters = places.map(|at| graph.classes.after(text, at));
                let next: [u32; LANES] =
                    std::array::from_fn(|lane| table[(ids[lane] + letters[lane].0) as usize]);
                let all = next.iter().fold(0, |all, id| all | id);
                known = all & UNKNOWN == 0;
                if !known {
                    break;
                }
                let ascii = (0..LANES).all(|lane| letters[lane].1 == places[lane] + 1);
                ascii_steps = if ascii { ascii_steps + 1 } else { 0 };
                (places, ids, flags) = (letters.map(|letter| letter.1), next, flags | all);
                places.into_iter().zip(next).for_each(|(at, id)| trace[at] = id);
            }
            if !known {
                break false;
            }
        };
        // A guess may lead to a false alarm, which only costs a look at the trace.
        self.accepted |= flags & ACCEPTED != 0;
        (*lanes, *lane_ids) = (places, ids);
        done
    }
}
