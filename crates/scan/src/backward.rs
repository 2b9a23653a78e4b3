//! The backward pass over one block: a lazy DFA whose states are [layouts](crate::layout).
//!
//! What happens at a position depends on three things: the states alive there, the letter's class, and the layout
//! after the letter. The first two are one cell of the forward DFA's table. So a cell and a layout determine the
//! layout before the letter and the operations, which are worked out once and then looked up.

use hashbrown::HashMap;
use wspan_semiring::steps;

use crate::{
    Letter,
    forward::Forward,
    graph::Graph,
    layout::{Goal, Layout},
    op::{Event, Op, Slot},
    set_id::{Flags, SetId},
    sets::Sets,
};

/// A layout that the DFA knows: its number times [`SPREAD`](Self::SPREAD).
#[derive(Clone, Copy, PartialEq, Eq)]
struct LayoutId(u32);

impl LayoutId {
    /// A step's place among the recent ones is its cell plus this id. The factor keeps consecutive layouts from
    /// taking the places of consecutive classes, and is paid when a layout is made, not at each letter.
    const SPREAD: u32 = 83;
    /// Equal to no layout.
    const NONE: Self = Self(u32::MAX);
}

/// What a step depends on: a cell of the forward DFA, and the layout after the letter. One word compares at once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key(u64);

impl Key {
    #[inline(always)]
    fn new(cell: usize, layout: LayoutId) -> Self {
        Self((cell as u64) << 32 | u64::from(layout.0))
    }
}

/// A transition of the DFA.
#[derive(Clone, Copy)]
struct Step {
    key: Key,
    /// The layout before the letter.
    layout: LayoutId,
    /// As in an [`Event`].
    first_op: u32,
}

/// The recent steps: a cache that holds one step in each place, and so needs no probing.
struct Recent([Step; Self::LEN]);

impl Recent {
    const LEN: usize = 1 << 12;
    const EMPTY: Step = Step { key: Key(u64::MAX), layout: LayoutId::NONE, first_op: 0 };

    #[inline(always)]
    fn place(cell: usize, layout: LayoutId) -> usize {
        cell.wrapping_add(layout.0 as usize) % Self::LEN
    }
}

/// Each step waits for the layout from the one before. But inside a long gap the layout stays as it is, and then
/// the look-ups are independent. So after every `STRIDE_INTERVAL` bytes, the walk tests `STRIDE` of them at once.
const STRIDE: usize = 8;
const STRIDE_INTERVAL: usize = 16;

pub(crate) struct Backward {
    /// The states that are live where the walk stands.
    pub(crate) layout: Layout,
    layouts: Sets<Goal>,
    /// By key and, where there are facts, the number of their list.
    known: HashMap<(Key, Option<u32>), (LayoutId, u32)>,
    /// In front of `known`. It is large, so it is made when it is first needed.
    recent: Option<Box<Recent>>,
    ops: Vec<Op>,
    /// How many of `ops` belong to the DFA. The others last for one walk.
    kept_ops: usize,
    /// That of the forward DFA, to whose cells the keys refer.
    generation: u32,
    /// Room for an event at each position of the block. The first `event_count` are in use.
    events: Vec<Event>,
    event_count: usize,
}

impl Backward {
    pub(crate) fn new(graph: &Graph) -> Self {
        Self {
            layout: Layout::new(graph),
            layouts: Sets::new(),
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
    pub(crate) fn events(&self) -> (&[Event], &[Op]) {
        (&self.events[..self.event_count], &self.ops)
    }

    /// Steps back over the end of the document, at which `states` are alive.
    pub(crate) fn step_over_end(&mut self, graph: &Graph, states: &[u32], end: Letter, position: usize) {
        self.ops.truncate(self.kept_ops);
        self.event_count = 0;
        self.step_sparse(graph, states, end, position);
    }

    /// Walks back from `position` through the block in `forward`, and returns where it stopped: at the
    /// block's start, where the runs that it was given are gone, or with more than `capacity` bytes in use.
    pub(crate) fn walk(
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
        if forward.sparse {
            self.walk_sparse(graph, forward, text, position, capacity)
        } else {
            self.walk_cached(graph, forward, text, position, capacity)
        }
    }

    /// The ids of a sparse block are all different, so there is nothing to look up.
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
            self.step_sparse(
                graph,
                forward.states(graph, forward.id(position)),
                forward.facts.letter(class, position),
                position,
            );
            if size_of_val(&self.ops[self.kept_ops..]) > capacity / 8 {
                break;
            }
        }
        position
    }

    #[inline]
    fn step_sparse(&mut self, graph: &Graph, states: &[u32], letter: Letter, position: usize) {
        let ops = self.ops.len();
        self.layout.step(graph, states, letter, &mut self.ops);
        if self.ops.len() > ops {
            self.events[self.event_count] = Event { position, first_op: ops as u32 };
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
        let (empty, mut layout) = (self.intern(Slot::RESERVED), self.intern(self.layout.owners.len()));
        let mut recent = self.recent.take().unwrap_or_else(|| Box::new(Recent([Recent::EMPTY; _])));
        let mut places = forward.facts.index_from(position);
        loop {
            if layout == empty {
                position = self.resume(forward, text, position);
            }
            if position == forward.start || layout == empty && !self.layout.follows_accepted() {
                break;
            }
            // The hot loop stops behind the next letter that has facts.
            let earlier = |places: usize| {
                forward.facts.place(places.checked_sub(1)?).filter(|place| place.0 >= forward.start)
            };
            while earlier(places).is_some_and(|place| place.0 >= position) {
                places -= 1;
            }
            let floor = earlier(places)
                .map_or(forward.start, |place| graph.classes.after(text.as_bytes(), place.0).1);
            let facts = earlier(places).filter(|_| floor == position).map(|place| place.1);
            let mut missed = true;
            if facts.is_none() {
                (position, layout, missed) =
                    self.walk_recent(graph, forward, text, &recent, floor..position, [layout, empty]);
            }
            if missed {
                let class;
                (class, position) = graph.classes.before(text.as_bytes(), position);
                let step = self.find_step(graph, forward, forward.id(position), (class, facts), layout);
                if facts.is_none() {
                    recent.0[Recent::place(forward.id(position).cell(class), layout)] = step;
                }
                self.events[self.event_count] = Event { position, first_op: step.first_op };
                self.event_count += usize::from(step.first_op != 0);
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

    /// The hot loop: takes steps until no state is live, the range is done, or one is missing from `recent`.
    /// Returns the position and the layout, and whether it was the last of these.
    #[inline(never)]
    fn walk_recent(
        &mut self,
        graph: &Graph,
        forward: &Forward,
        text: &str,
        recent: &Recent,
        range: std::ops::Range<usize>,
        [mut layout, empty]: [LayoutId; 2],
    ) -> (usize, LayoutId, bool) {
        let (start, mut at) = (range.start, range.len());
        let (text, trace) = (&text.as_bytes()[range], &forward.trace[start - forward.start..][..at]);
        let (events, mut count, mut missed) = (&mut self.events[..], self.event_count, false);
        // Between two matches it costs less to step on for a while than to stop and search for the next.
        // So a walk after accepted runs looks for the empty layout only once in an interval.
        let goal = if self.layout.follows_accepted() { LayoutId::NONE } else { empty };
        'letters: while at > 0 {
            let (pause, count_before) = (at.saturating_sub(STRIDE_INTERVAL), count);
            while at > pause {
                let (class, before) = graph.classes.before(text, at);
                steps::add(1);
                let cell = trace[before].cell(class);
                let step = &recent.0[Recent::place(cell, layout)];
                if step.key != Key::new(cell, layout) {
                    missed = true;
                    break 'letters;
                }
                // Whether a position has operations is hard to predict. So the event is always written, and the next
                // one overwrites it unless it counts.
                events[count] = Event { position: start + before, first_op: step.first_op };
                count += usize::from(step.first_op != 0);
                (at, layout) = (before, step.layout);
                if layout == goal {
                    break 'letters;
                }
            }
            if layout == empty {
                break;
            }
            // `&` in place of `&&`, so that no look-up waits for the result of another. Inside a letter the id
            // is stale, which does no harm, since such a byte fails the test.
            let loops = |all: bool, (&byte, &id): (&u8, &SetId)| {
                steps::add(1);
                let cell = id.cell(graph.classes.of_byte(byte));
                let step = &recent.0[Recent::place(cell, layout)];
                all & byte.is_ascii()
                    & (step.key == Key::new(cell, layout))
                    & (step.layout == layout)
                    & (step.first_op == 0)
            };
            // Where events are frequent, a stride would only fail.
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
    fn find_step(
        &mut self,
        graph: &Graph,
        forward: &Forward,
        id: SetId,
        (class, facts): (u32, Option<u32>),
        layout: LayoutId,
    ) -> Step {
        let key = Key::new(id.cell(class), layout);
        if let Some(&(layout, first_op)) = self.known.get(&(key, facts)) {
            return Step { key, layout, first_op };
        }
        self.load(layout);
        let letter = facts.map_or(Letter::plain(class), |list| forward.facts.letter_with(class, list));
        self.layout.step(graph, forward.states(graph, id), letter, &mut self.ops);
        let first_op = if self.ops.len() > self.kept_ops { self.kept_ops as u32 } else { 0 };
        self.kept_ops = self.ops.len();
        let layout = self.intern(self.layout.owners.len());
        self.known.insert((key, facts), (layout, first_op));
        Step { key, layout, first_op }
    }

    /// The id of the current layout, cut to its first `slots`.
    fn intern(&mut self, slots: usize) -> LayoutId {
        LayoutId(self.layouts.intern(self.layout.goal, &self.layout.owners[..slots]) * LayoutId::SPREAD)
    }

    /// Makes this layout the current one.
    fn load(&mut self, layout: LayoutId) {
        let number = layout.0 / LayoutId::SPREAD;
        self.layout.goal = self.layouts.tag(number);
        self.layout.owners.clear();
        self.layout.owners.extend_from_slice(self.layouts.get(number));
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
            && !(forward.id(position).has(Flags::ACCEPTED) && text.is_char_boundary(position))
        {
            position -= 1;
            let chunks = forward.trace[1..=position - forward.start].rchunks_exact(16);
            let passed = chunks.take_while(|ids| {
                steps::add(1);
                !SetId::merged(ids).has(Flags::ACCEPTED)
            });
            position -= 16 * passed.count();
        }
        position
    }

    fn bytes(&self) -> usize {
        self.layouts.bytes() + 32 * self.known.len() + self.kept_ops * size_of::<Op>()
    }

    fn clear(&mut self) {
        if !self.known.is_empty() {
            self.recent.iter_mut().for_each(|recent| recent.0.fill(Recent::EMPTY));
        }
        self.layouts.clear();
        // Clearing the table would cost its capacity, however little it holds.
        self.known = HashMap::new();
        self.ops.truncate(1);
        self.kept_ops = 1;
    }
}
