//! Cuts an automaton at its gaps: long stretches that read almost anything, and bind nothing.
//!
//! A scan has a run alive in a gap for each match of what comes before it, each at another count. Finding the pieces
//! around the gap for themselves, and testing it only between those that are near enough, costs the same at any length.

use wspan_parse::expression::Action;
use wspan_vset::{Marker, VarId};

use super::{Compiler, Edge, Nfa, point, resolution::grouped};
use crate::estimate;

/// From this many transitions that read almost anything, a gap is long.
const LONG: usize = 32;
/// A transition reads almost anything if it takes this share of a text's letters.
const WIDE: f64 = 0.3;

/// Pieces and gaps in turn, a piece first and last. Neighbours meet at a new variable, whose span is empty.
pub(crate) struct Split {
    pub(crate) parts: Vec<Nfa>,
    /// How many variables there are with the new ones. Those at which parts meet come first.
    pub(crate) variables: usize,
    /// Each variable whose span crosses a gap. It has only the start, and a new one the end.
    pub(crate) crossing: Vec<(VarId, VarId)>,
    pub(crate) long: bool,
}

/// The transitions between two states that every run passes once.
#[derive(Clone, Copy, Default)]
struct Segment {
    wide: usize,
    narrow: usize,
    loops: bool,
    binds: bool,
}

impl Compiler<'_> {
    /// With `short`, a loop is gap enough.
    pub(crate) fn split(&self, nfa: &Nfa, variables: usize, short: bool) -> Option<Split> {
        let is_wide = |class| estimate::share(self.classes.letters(class)) >= WIDE;
        if nfa.edges.len() < LONG && !short || nfa.edges.len() > 1 << 20 {
            return None;
        }
        let (cuts, numbers) = nfa.cuts()?;
        let (mut segments, mut shares) =
            (vec![Segment::default(); cuts.len() - 1], hashbrown::HashMap::new());
        let mut hunger = vec![0; segments.len()];
        for edge in &nfa.edges {
            let Some(number) = numbers[edge.source as usize].filter(|&number| number < segments.len()) else {
                continue;
            };
            match edge.action {
                Action::Read(class) if *shares.entry(class).or_insert_with(|| is_wide(class)) => {
                    segments[number].wide += 1
                }
                Action::Read(_) => segments[number].narrow += 1,
                Action::Mark(_) | Action::Note(_) => segments[number].binds = true,
                Action::Enter => hunger[number] += 1,
                Action::Leave => hunger[number] -= 1,
                _ => {}
            }
            // States are made in the order of the pattern, so only a loop leads back. A wrong guess only costs a try.
            segments[number].loops |= edge.target > Nfa::END
                && (edge.target < edge.source) != self.mirrored
                && edge.action == Action::EPSILON;
        }
        if hunger.iter().any(|&open| open != 0) {
            return None;
        }
        // A gap starts and ends wide, and has no two narrow segments in a row.
        let (mut bounds, mut long, mut at) = (vec![0], false, 0);
        while let Some(first) = (at..segments.len()).find(|&at| segments[at].wide > 0 && !segments[at].binds)
        {
            let (mut narrow, mut wide) = (0, 0);
            for (index, segment) in segments.iter().enumerate().skip(first) {
                narrow = if segment.wide > 0 { 0 } else { narrow + segment.narrow };
                if segment.binds || narrow > 1 {
                    break;
                }
                (at, wide) = (if segment.wide > 0 { index + 1 } else { at }, wide + segment.wide);
            }
            long |= wide >= LONG;
            if wide >= LONG || short && segments[first..at].iter().any(|segment| segment.loops) {
                bounds.extend([first, at]);
            }
        }
        bounds.push(segments.len());
        (bounds.len() > 2).then(|| nfa.parts(&cuts, &numbers, &bounds, variables, long))
    }
}

impl Nfa {
    /// Whether it looks at the text around what it reads.
    pub(crate) fn has_context(&self) -> bool {
        self.edges.iter().any(|edge| matches!(edge.action, Action::Assert(_) | Action::Look(_)))
    }

    /// The states that each run passes exactly once, in order, and for each state how many of those come before it.
    fn cuts(&self) -> Option<(Vec<u32>, Vec<Option<usize>>)> {
        let (edges, count) =
            (grouped(self.edges.clone(), self.states, |edge| edge.source), self.states as usize);
        let (mut parents, mut pending) = (vec![None; count], vec![Self::START]);
        while let Some(state) = pending.pop() {
            for edge in edges.get(state).iter().filter(|edge| edge.target != Self::START) {
                parents[edge.target as usize].get_or_insert_with(|| {
                    pending.push(edge.target);
                    state
                });
            }
        }
        let mut path: Vec<_> =
            std::iter::successors(Some(Self::END), |&state| parents[state as usize]).collect();
        path.reverse();
        // Each other state belongs to the first one on the path that reaches it. A state on the path is a cut unless a
        // transition leads past it, or back to it or before it.
        let (mut places, mut passing) = (vec![None; count], vec![0isize; path.len() + 1]);
        path.iter().enumerate().for_each(|(place, &state)| places[state as usize] = Some(place));
        for (place, &state) in path.iter().enumerate() {
            pending.push(state);
            while let Some(state) = pending.pop() {
                for edge in edges.get(state) {
                    let target = *places[edge.target as usize].get_or_insert_with(|| {
                        pending.push(edge.target);
                        place
                    });
                    let passed = if target > place {
                        place + 1..target
                    } else {
                        target + usize::from(path[target] != edge.target)..place + 1
                    };
                    passing[passed.start] += 1;
                    passing[passed.end] -= 1;
                }
            }
        }
        let (mut cuts, mut numbers, mut open) = (Vec::new(), Vec::new(), 0);
        for (&state, change) in path.iter().zip(passing) {
            open += change;
            cuts.extend((open == 0).then_some(state));
            numbers.push(cuts.len().checked_sub(1)?);
        }
        (path[0] == Self::START)
            .then(|| (cuts, places.into_iter().map(|place| Some(numbers[place?])).collect()))
    }

    /// `bounds` are the numbers of the cuts at which parts start, and then that of the last.
    fn parts(
        &self,
        cuts: &[u32],
        numbers: &[Option<usize>],
        bounds: &[usize],
        own: usize,
        long: bool,
    ) -> Split {
        let count = bounds.len() - 1;
        let part_of = |edge: &Edge| {
            numbers[edge.source as usize]
                .map(|number| bounds[..count].partition_point(|&bound| bound <= number) - 1)
        };
        let mut places = vec![[None; 2]; own];
        for edge in &self.edges {
            if let (Action::Mark(marker), Some(part)) = (edge.action, part_of(edge)) {
                places[marker.variable().index()][usize::from(matches!(marker, Marker::Close(_)))] =
                    Some(part);
            }
        }
        let crosses = (0..own)
            .filter(|&variable| matches!(places[variable], [Some(open), Some(close)] if open != close));
        let crossing: Vec<_> =
            crosses.zip(own + count - 1..).map(|(old, new)| (VarId::new(old), VarId::new(new))).collect();
        let mut parts = vec![(Self::new(), hashbrown::HashMap::new()); count];
        for (edge, index) in self.edges.iter().filter_map(|edge| Some((edge, part_of(edge)?))) {
            let (part, states) = &mut parts[index];
            let [source, target] = [edge.source, edge.target].map(|state| match state {
                _ if state == cuts[bounds[index]] => Self::START,
                _ if state == cuts[bounds[index + 1]] => Self::END,
                _ => *states.entry(state).or_insert_with(|| part.add_state()),
            });
            match (
                edge.action,
                crossing
                    .iter()
                    .find(|it| matches!(edge.action, Action::Mark(marker) if marker.variable() == it.0)),
            ) {
                (Action::Mark(Marker::Open(_)), Some(&(start, _))) => {
                    part.add_path(source, &point(start), target)
                }
                (_, Some(&(_, end))) => part.add_path(source, &point(end), target),
                (action, None) => part.add(source, action, target),
            }
        }
        let meeting = |index: usize| {
            if (1..count).contains(&index) { point(VarId::new(own + index - 1)).to_vec() } else { Vec::new() }
        };
        let parts = parts.into_iter().enumerate().map(|(index, (mut part, _))| {
            if bounds[index] == bounds[index + 1] {
                part.add(Self::START, Action::EPSILON, Self::END);
            }
            part.between(&meeting(index), &meeting(index + 1))
        });
        Split { parts: parts.collect(), variables: own + count - 1 + crossing.len(), crossing, long }
    }
}
