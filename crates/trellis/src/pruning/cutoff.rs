//! Ends a window at the earliest marker of a run that can still reach the floor.
//!
//! Across a gap that fades, runs stay alive for ever, so the scan alone would never settle. This follows them back
//! from where the scan stands, with the best weight that they can have from there on. That only gets worse on the
//! way, and once it is too low for all of them, no earlier start can matter.

use wspan_scan::{Graph, Letter, NO_MARKERS, SINK, Scan};
use wspan_semiring::{Semiring, boxed::Boxed, steps};

use super::{Floor, Outlook, bounds::Bound};

impl Outlook {
    /// An offset by which each run that is under way at the start of `text` is over, or cannot reach the floor.
    pub(crate) fn horizon(&self, graph: &Graph, floor: &Floor<Boxed>, text: &str) -> Option<usize> {
        let mut alive: Vec<_> = (graph.first_busy..graph.state_count() as u32)
            .map(|state| (state, self.bounds.before[state as usize].clone()))
            .collect();
        let (mut at, mut work, mut moves) = (0, 0, Vec::new());
        while !alive.is_empty() && at < text.len() && work < crate::horizon::PATIENCE {
            let class;
            (class, at) = graph.classes.after(text.as_bytes(), at);
            work += 8 * alive.len();
            for (state, best) in std::mem::take(&mut alive) {
                let onward = graph
                    .moves(state, Letter::plain(class), &mut moves)
                    .iter()
                    .filter(|it| it.target != SINK);
                alive.extend(onward.map(|it| (it.target, best.times(&self.weight(it.weights)))));
            }
            alive.sort_by_key(|entry| entry.0);
            alive.dedup_by(|next, last| {
                (next.0 == last.0).then(|| last.1.raise(next.1.clone(), self.order)).is_some()
            });
            alive.retain(|(state, best)| {
                self.may_reach(&best.then(&self.bounds.after[*state as usize]), floor)
            });
        }
        alive.is_empty().then_some(at)
    }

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
        scan.walk_back(graph, text, &mut |position, letter, alive| {
            for &state in alive {
                let (mut best, mut weighed) = (None::<Bound>, false);
                for it in graph.moves(state, letter, &mut moves) {
                    steps::add(1);
                    let rest = match rests.binary_search_by_key(&it.target, |entry| entry.0) {
                        Ok(index) => &rests[index].1,
                        Err(_) if disjoint && it.target == SINK => &accepted,
                        Err(_) => continue,
                    };
                    let weight = self.weight(it.weights).times(&self.guards[it.guard as usize]);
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
