//! Ends a window at the earliest marker of a run that can still reach the floor.
//!
//! Across a gap that fades, runs stay alive for ever, so the scan alone would never settle. This follows them back
//! from where the scan stands, with the best weight that they can have from there on. That only gets worse on the
//! way, and once it is too low for all of them, no earlier start can matter.

use wspan_scan::{Graph, NO_MARKERS, SINK, Scan};
use wspan_semiring::{Semiring, boxed::Boxed, steps};

use super::{Floor, Outlook, bounds::Bound};

impl Outlook {
    /// As [`Scan::first_pending_marker`], for the runs that may reach the floor. It gives up after `patience` bytes.
    pub(crate) fn cutoff(
        &self,
        (scan, graph, text): (&mut Scan, &Graph, &str),
        floor: &Floor<Boxed>,
        disjoint: bool,
        patience: usize,
    ) -> Option<usize> {
        let hopeful =
            |state: u32, rest: &Bound| self.may_reach(&self.bounds.before[state as usize].then(rest), floor);
        // The marked states that matter, ascending, each with a bound on the rest of its runs.
        let marked = scan.states().iter().filter(|&&state| graph.marked[state as usize]);
        let mut rests: Vec<_> =
            marked.map(|&state| (state, self.bounds.after[state as usize].clone())).collect();
        rests.retain(|(state, rest)| hopeful(*state, rest));
        rests.sort_unstable_by_key(|entry| entry.0);
        let (end, accepted) = (scan.position(), Bound::one());
        let (mut reached, mut first_marker, mut earlier, mut moves) = (end, end, Vec::new(), Vec::new());
        // After a cycle that improves, any weight is possible, so only the way back to the first marker can tell.
        let patience = if self.bounds.best.0.is_none() { usize::MAX } else { patience };
        if rests.is_empty() {
            return Some(end);
        }
        scan.walk_back(graph, text, &mut |position, class, alive| {
            for &state in alive {
                let (mut best, mut weighed) = (None::<Bound>, false);
                for it in graph.moves(state, class, &mut moves) {
                    steps::add(1);
                    let rest = match rests.binary_search_by_key(&it.target, |entry| entry.0) {
                        Ok(index) => &rests[index].1,
                        Err(_) if disjoint && it.target == SINK => &accepted,
                        Err(_) => continue,
                    };
                    let weight = self.weight(it.weights);
                    weighed |= !weight.is_one() || it.set != NO_MARKERS;
                    match &mut best {
                        Some(best) => _ = best.raise(rest.times(&weight), self.order),
                        None => best = Some(rest.times(&weight)),
                    }
                }
                // Most letters change no weight. Not testing there can only keep a state a little longer.
                match best.filter(|best| !weighed || hopeful(state, best)) {
                    Some(best) if graph.marked[state as usize] => earlier.push((state, best)),
                    Some(_) => first_marker = position,
                    None => {}
                }
            }
            earlier.sort_unstable_by_key(|entry| entry.0);
            rests.clear();
            std::mem::swap(&mut rests, &mut earlier);
            reached = position;
            !rests.is_empty() && end - position < patience
        });
        rests.is_empty().then_some(if disjoint { reached } else { first_marker })
    }
}
