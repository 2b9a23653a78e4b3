//! The backward pass over one block: a lazy DFA whose states are [layouts](super::layout).

use hashbrown::HashMap;
use wspan_semiring::steps;

use super::{
    forward::{ACCEPTED, Forward},
    layout::{Layout, Op, RESERVED},
    sets::Sets,
};
use crate::graph::Graph;

/// A position at which there are operations, and where they start.
#[derive(Clone, Copy, Default)]
pub(crate) struct Event {
    pub(crate) position: usize,
    pub(crate) ops: u32,
}

/// A transition of the DFA.
#[derive(Clone, Copy)]
struct Step {
    /// The forward DFA's cell (its state and the class), and the layout after the letter.
    key: u64,
    layout: u32,
    /// 0 for none.
    ops: u32,
}

impl Step {
    #[inline(always)]
    fn key(cell: u32, layout: u32) -> u64 {
        u64::from(cell) << 32 | u64::from(layout)
    }

    /// Where the step goes in the table of recent ones.
    #[inline(always)]
    fn place(cell: u32, layout: u32) -> usize {
        cell.wrapping_add(layout) as usize % RECENT
    }
}

/// Each step waits for the one before. So after every `STRIDE_INTERVAL` bytes, the walk tries whether the next
/// `STRIDE` all leave it as it is, which the processor can look up at once.
const STRIDE: usize = 8;
const STRIDE_INTERVAL: usize = 16;
const RECENT: usize = 1 << 12;
const NO_STEP: Step = Step { key: u64::MAX, layout: 0, ops: 0 };
/// A layout's id is its number times this, which spreads the layouts over the table of recent steps.
const SPREAD: u32 = 83;

pub(super) struct Backward {
    /// The states that are live where the walk stands.
    pub(super) layout: Layout,
    layouts: Sets,
    known: HashMap<u64, (u32, u32)>,
    /// A direct-mapped cache in front of `known`.
    recent: Option<Box<[Step; RECENT]>>,
    ops: Vec<Op>,
    /// How many of `ops` belong to the DFA. The others last for one walk.
    kept_ops: usize,
    generation: u32,
    events: Vec<Event>,
    event_count: usize,
}

impl Backward {
    pub(super) fn new(graph: &Graph) -> Self {
        Self {
            layout: Layout::new(graph),
            layouts: Sets::default(),
            known: HashMap::new(),
            recent: None,
            ops: vec![Op::default()],
            kept_ops: 1,
            generation: 0,
            events: vec![Event::default()],
            event_count: 0,
        }
    }

    /// What the last walk found, from the latest position to the earliest.
    pub(super) fn events(&self) -> (&[Event], &[Op]) {
        (&self.events[..self.event_count], &self.ops)
    }

    /// Steps back over the end of the document, at which `states` are alive.
    pub(super) fn step_over_end(&mut self, graph: &Graph, states: &[u32], position: usize) {
        self.ops.truncate(self.kept_ops);
        self.event_count = 0;
        self.step_sparse(graph, states, graph.classes.end(), position);
    }

    /// Walks back from `position` through the block in `forward`, and returns where it stopped: at the
    /// block's start, where the runs that it was given are gone, or with more than `capacity` bytes in use.
    pub(super) fn walk(
        &mut self,
        graph: &Graph,
        forward: &Forward,
        text: &str,
        position: usize,
        capacity: usize,
    ) -> usize {
        self.ops.truncate(self.kept_ops);
        if self.generation != forward.generation || self.bytes() > capacity {
            self.clear();
            self.generation = forward.generation;
        }
        self.event_count = 0;
        self.events.resize(self.events.len().max(position - forward.start), Event::default());
        let stopped = if forward.sparse {
            self.walk_sparse(graph, forward, text, position, capacity)
        } else {
            self.walk_cached(graph, forward, text, position, capacity)
        };
        steps::add(position - stopped);
        stopped
    }

    fn walk_sparse(
        &mut self,
        graph: &Graph,
        forward: &Forward,
        text: &str,
        mut position: usize,
        capacity: usize,
    ) -> usize {
        while position > forward.start {
            if self.layout.is_empty() {
                position = self.resume(forward, text, position);
                if position == forward.start || !self.layout.follows_accepted() {
                    break;
                }
            }
            let class;
            (class, position) = graph.classes.before(text.as_bytes(), position);
            self.step_sparse(graph, forward.states(graph, forward.id(position)), class, position);
            if size_of_val(&self.ops[self.kept_ops..]) > capacity / 8 {
                break;
            }
        }
        position
    }

    #[inline]
    fn step_sparse(&mut self, graph: &Graph, states: &[u32], class: u32, position: usize) {
        let ops = self.ops.len();
        self.layout.step(graph, states, class, &mut self.ops);
        if self.ops.len() > ops {
            self.events[self.event_count] = Event { position, ops: ops as u32 };
            self.event_count += 1;
        }
    }

    fn walk_cached(
        &mut self,
        graph: &Graph,
        forward: &Forward,
        text: &str,
        mut position: usize,
        capacity: usize,
    ) -> usize {
        let empty = self.layouts.intern(&self.layout.owners[..RESERVED]).0 * SPREAD;
        let mut layout = self.layouts.intern(&self.layout.owners).0 * SPREAD;
        let mut recent = self.recent.take().unwrap_or_else(|| Box::new([NO_STEP; RECENT]));
        loop {
            if layout == empty {
                position = self.resume(forward, text, position);
            }
            if position == forward.start || layout == empty && !self.layout.follows_accepted() {
                break;
            }
            let missed;
            (position, layout, missed) =
                self.walk_recent(graph, forward, text, &recent, position, [layout, empty]);
            if missed {
                let class;
                (class, position) = graph.classes.before(text.as_bytes(), position);
                let step = self.find_step(graph, forward, forward.id(position), class, layout);
                recent[Step::place(forward.id(position) + class, layout)] = step;
                self.events[self.event_count] = Event { position, ops: step.ops };
                self.event_count += usize::from(step.ops != 0);
                layout = step.layout;
                if self.bytes() > capacity {
                    break;
                }
            }
        }
        self.recent = Some(recent);
        self.load(layout);
        position
    }

    /// The hot loop: takes steps until no state is live, the block is done, or one is missing from `recent`.
    /// Returns the position and the layout, and whether it was the last of these.
    #[inline(never)]
    fn walk_recent(
        &mut self,
        graph: &Graph,
        forward: &Forward,
        text: &str,
        recent: &[Step; RECENT],
        position: usize,
        [mut layout, empty]: [u32; 2],
    ) -> (usize, u32, bool) {
        let (start, mut at) = (forward.start, position - forward.start);
        let (text, trace) = (&text.as_bytes()[start..position], &forward.trace[..at]);
        let (events, mut count, mut missed) = (&mut self.events[..], self.event_count, false);
        // Between two matches it costs less to step on for a while than to stop and search for the next.
        let goal = if self.layout.follows_accepted() { u32::MAX } else { empty };
        'letters: while at > 0 {
            let (pause, count_before) = (at.saturating_sub(STRIDE_INTERVAL), count);
            while at > pause {
                let (class, before) = graph.classes.before(text, at);
                let cell = trace[before] + class;
                let step = &recent[Step::place(cell, layout)];
                if step.key != Step::key(cell, layout) {
                    missed = true;
                    break 'letters;
                }
                // Whether a position has operations is hard to predict, so this does not branch on it.
                events[count] = Event { position: start + before, ops: step.ops };
                count += usize::from(step.ops != 0);
                (at, layout) = (before, step.layout);
                if layout == goal {
                    break 'letters;
                }
            }
            if layout == empty {
                break;
            }
            let loops = |all: bool, (&byte, &id): (&u8, &u32)| {
                let cell = id.wrapping_add(graph.classes.of_byte(byte));
                let step = &recent[Step::place(cell, layout)];
                all & byte.is_ascii()
                    & (step.key == Step::key(cell, layout))
                    & (step.layout == layout)
                    & (step.ops == 0)
            };
            while count <= count_before + 2
                && let Some(from) = at.checked_sub(STRIDE)
                && text[from..at].iter().zip(&trace[from..at]).fold(true, loops)
            {
                at = from;
            }
        }
        self.event_count = count;
        (start + at, layout, missed)
    }

    #[inline(never)]
    fn find_step(&mut self, graph: &Graph, forward: &Forward, id: u32, class: u32, layout: u32) -> Step {
        let key = Step::key(id + class, layout);
        if let Some(&(layout, ops)) = self.known.get(&key) {
            return Step { key, layout, ops };
        }
        self.load(layout);
        self.layout.step(graph, forward.states(graph, id), class, &mut self.ops);
        let ops = if self.ops.len() > self.kept_ops { self.kept_ops as u32 } else { 0 };
        self.kept_ops = self.ops.len();
        let layout = self.layouts.intern(&self.layout.owners).0 * SPREAD;
        self.known.insert(key, (layout, ops));
        Step { key, layout, ops }
    }

    fn load(&mut self, layout: u32) {
        self.layout.owners.clear();
        self.layout.owners.extend_from_slice(self.layouts.get(layout / SPREAD));
    }

    /// With no state live, where a walk goes on: at the latest position up to `position` at which a run
    /// was accepted, or else at the block's start. A walk that follows given runs stays where it is.
    #[inline]
    fn resume(&self, forward: &Forward, text: &str, mut position: usize) -> usize {
        if !self.layout.follows_accepted() {
            return position;
        }
        // Inside a letter, the trace holds what some earlier block left there.
        while position > forward.start
            && !(forward.id(position) & ACCEPTED != 0 && text.is_char_boundary(position))
        {
            position -= 1;
            let chunks = forward.trace[1..=position - forward.start].rchunks_exact(16);
            position -=
                16 * chunks.take_while(|ids| ids.iter().fold(0, |all, id| all | id) & ACCEPTED == 0).count();
        }
        position
    }

    fn bytes(&self) -> usize {
        self.layouts.bytes() + 24 * self.known.len() + self.kept_ops * size_of::<Op>()
    }

    fn clear(&mut self) {
        if !self.known.is_empty() {
            self.recent.iter_mut().for_each(|recent| recent.fill(NO_STEP));
        }
        self.layouts.clear();
        self.known.clear();
        self.ops.truncate(1);
        self.kept_ops = 1;
    }
}
