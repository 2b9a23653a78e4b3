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
    /// The layout before the letter.
    layout: LayoutId,
    /// As in an [`Event`].
    first_op: u32,
}

/// The recent steps: a cache that holds one step in each place, and so needs no probing.
struct Recent {
    keys: [Key; Self::LEN],
    steps: [Step; Self::LEN],
}

impl Recent {
    const LEN: usize = 1 << 12;
    const NO_KEY: Key = Key(u64::MAX);

    fn new() -> Box<Self> {
        Box::new(Self { keys: [Self::NO_KEY; _], steps: [Step { layout: LayoutId::NONE, first_op: 0 }; _] })
    }

    #[inline(always)]
    fn place(cell: usize, layout: LayoutId) -> usize {
        cell.wrapping_add(layout.0 as usize) % Self::LEN
    }

    /// The step in that place, and a number that is 0 if it is the right one.
    #[inline(always)]
    fn get(&self, cell: usize, layout: LayoutId) -> (Step, u64) {
        let place = Self::place(cell, layout);
        (self.steps[place], self.keys[place].0 ^ Key::new(cell, layout).0)
    }

    /// Steps back over a chunk of ASCII that starts at `position`, without a branch. Returns the layout before it and the
    /// number of its events, unless a step is missing.
    #[inline(always)]
    fn walk_chunk(
        &self,
        graph: &Graph,
        (bytes, ids): (&[u8; CHUNK], &[SetId; CHUNK]),
        position: usize,
        mut layout: LayoutId,
        events: &mut [Event; CHUNK],
    ) -> Option<(LayoutId, usize)> {
        let (mut count, mut wrong) = (0, 0);
        for index in (0..CHUNK).rev() {
            steps::add(1);
            let (step, difference) = self.get(ids[index].cell(graph.classes.of_byte(bytes[index])), layout);
            events[count % CHUNK] = Event { position: position + index, first_op: step.first_op };
            (layout, count, wrong) =
                (step.layout, count + usize::from(step.first_op != 0), wrong | difference);
        }
        (wrong == 0).then_some((layout, count))
    }
}

/// Each step waits for the layout from the one before. But inside a long gap the layout stays as it is, and then
/// the look-ups are independent. So after every `CHUNK` bytes, the walk tests `STRIDE` of them at once.
const STRIDE: usize = 8;
const CHUNK: usize = 16;

pub(crate) struct Backward {
    /// The states that are live where the walk stands.
    pub(crate) layout: Layout,
    layouts: Sets<Goal>,
    /// The layout without states that the last walk had. Where matches are rare, each walk starts with it.
    empty: Option<(Goal, LayoutId)>,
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
            empty: None,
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
        let known = self.empty.filter(|known| known.0 == self.layout.goal).map(|known| known.1);
        let empty = known.unwrap_or_else(|| self.intern(Slot::RESERVED));
        self.empty = Some((self.layout.goal, empty));
        let mut layout = if self.layout.is_empty() { empty } else { self.intern(self.layout.owners.len()) };
        let mut recent = self.recent.take().unwrap_or_else(Recent::new);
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
                    let cell = forward.id(position).cell(class);
                    let place = Recent::place(cell, layout);
                    (recent.keys[place], recent.steps[place]) = (Key::new(cell, layout), step);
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
            let (pause, count_before) = (at.saturating_sub(CHUNK), count);
            if goal == LayoutId::NONE
                && let Some(chunk) =
                    text[..at].last_chunk().filter(|bytes| bytes.is_ascii()).zip(trace[..at].last_chunk())
                && let Some(room) = events[count..].first_chunk_mut()
                && let Some((before, found)) = recent.walk_chunk(graph, chunk, start + pause, layout, room)
            {
                (at, layout, count) = (pause, before, count + found);
            }
            while at > pause {
                let (class, before) = graph.classes.before(text, at);
                steps::add(1);
                let (step, difference) = recent.get(trace[before].cell(class), layout);
                if difference != 0 {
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
                let (step, difference) = recent.get(id.cell(graph.classes.of_byte(byte)), layout);
                all & byte.is_ascii() & (difference == 0) & (step.layout == layout) & (step.first_op == 0)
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
            return Step { layout, first_op };
        }
        self.load(layout);
        let letter = facts.map_or(Letter::plain(class), |list| forward.facts.letter_with(class, list));
        self.layout.step(graph, forward.states(graph, id), letter, &mut self.ops);
        let first_op = if self.ops.len() > self.kept_ops { self.kept_ops as u32 } else { 0 };
        self.kept_ops = self.ops.len();
        let layout = self.intern(self.layout.owners.len());
        self.known.insert((key, facts), (layout, first_op));
        Step { layout, first_op }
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
            self.recent.iter_mut().for_each(|recent| recent.keys.fill(Recent::NO_KEY));
        }
        self.layouts.clear();
        self.empty = None;
        // Clearing the table would cost its capacity, however little it holds.
        self.known = HashMap::new();
        self.ops.truncate(1);
        self.kept_ops = 1;
    }
}
