//! From the scan's operations straight to rows, where the runs that lead to a row do not part.
//!
//! A slot then has a single way to go on, so it can hold the markers of that rest, in place of a node that leads to
//! them. When a rest gets to the idle state, it is a row. For `\b\w+\b` on `to be`, the pass goes: slot 2 ← end at 5;
//! a row ← slot 2 with its start at 3; slot 2 ← end at 2; a row ← slot 2 with its start at 0.
//!
//! Where runs do part, it gives up, and the window gets a trellis. The exception is a choice among overlapping rows of
//! equal weight. That prefers one row of each start to all others, such as the longest, so a slot keeps only the rest
//! that ends last.

use std::ops::Range;

use wspan_scan::{Effect, Event, Graph, ONE, Op, Scan, Slot};
use wspan_semiring::steps;
use wspan_vset::{LetterIndex, Span};

use crate::signs::Signs;

/// The most rows and products in a window. Their memory is not counted, so it must stay small.
const MOST: usize = 1 << 17;
/// After a failure, so many windows get no try at most.
const LONGEST_PAUSE: usize = 64;

/// Which rows a caller wants. All but the first are policies for rows that overlap and weigh the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "they are named as the policies are")]
pub enum Wanted {
    All,
    Longest,
    Leftmost,
    Shortest,
}

/// The rows of a window, in order.
#[derive(Debug, Default)]
pub(crate) struct Listed {
    /// Those of one row after another.
    pub(crate) spans: Vec<Span>,
    /// For each row, the number of its product.
    pub(crate) weights: Vec<u32>,
    /// Product 0 is one. Product i + 1 is an earlier product times a weight, both by number.
    pub(crate) products: Vec<[u32; 2]>,
    /// Whether the overlaps have been dropped.
    pub(crate) chosen: bool,
}

impl Listed {
    pub(crate) fn clear(&mut self) {
        self.spans.clear();
        self.weights.clear();
        self.products.clear();
        self.chosen = false;
    }
}

/// A window whose rows are to be listed.
pub(crate) struct Window<'a> {
    pub(crate) offset: usize,
    /// Rows that do not start at these positions are left out.
    pub(crate) starts: Range<usize>,
    pub(crate) letters: &'a LetterIndex,
    /// Every partial product is kept, so weights that grow must take a trellis.
    pub(crate) may_weigh: bool,
}

/// What the run from some state has yet to do. Positions count from 1, so that 0 is a marker which lies before the
/// rest, and placing markers is one bitwise operation on all cells.
///
/// | Cell | Holds |
/// |---|---|
/// | `FIRST` | the position of the run's first markers |
/// | `PRODUCT` | the number of its product, or `TIED` |
/// | then two for each variable | its bounds; for a label, its value counted from 1, and 0 |
type Rest<const N: usize> = [u32; N];
const FIRST: usize = 0;
const PRODUCT: usize = 1;
const BOUNDS: usize = 2;
/// Another rest ends at the same place, so only a trellis can tell which row wins.
const TIED: u32 = u32::MAX;

/// The rest that places some markers and labels, and then goes on as `after` does.
#[inline(always)]
fn extended<const N: usize>(after: &Rest<N>, [placed, labels]: &[Rest<N>; 2], position: u32) -> Rest<N> {
    std::array::from_fn(|cell| after[cell] | placed[cell] & position | labels[cell])
}

/// One window's pass, whatever the width of its rows.
trait Pass: Send {
    fn restart(&mut self);
    /// Each of these tells whether it got through.
    fn run(&mut self, events: &[Event], ops: &[Op]) -> bool;
    fn finish(&mut self, window: &Window, carried: &[(Slot, u32)], listed: &mut Listed) -> bool;
}

struct Rests<const N: usize> {
    wanted: Wanted,
    /// Whether runs that weigh one make a row that weighs one, however many they are.
    flat: bool,
    width: usize,
    /// For each set of markers, as later ones and as a run's first: the cells that get the position, and the labels.
    sets: Vec<[[Rest<N>; 2]; 2]>,
    slots: Vec<Rest<N>>,
    /// From the last to the first.
    rows: Vec<Rest<N>>,
    products: Vec<[u32; 2]>,
    /// Whether a rest has been dropped for a better one.
    parted: bool,
}

impl<const N: usize> Rests<N> {
    fn boxed(signs: &Signs, width: usize, wanted: Wanted, flat: bool) -> Box<dyn Pass> {
        let set = |set| {
            let (mut placed, mut labels) = ([0; N], [0; N]);
            signs.bounds.get(set).iter().for_each(|&bound| placed[BOUNDS + bound as usize] = u32::MAX);
            signs
                .labels
                .get(set)
                .iter()
                .for_each(|&(label, value)| labels[BOUNDS + 2 * label as usize] = value + 1);
            [0, u32::MAX].map(|first| {
                [std::array::from_fn(|cell| if cell == FIRST { first } else { placed[cell] }), labels]
            })
        };
        let (slots, rows, products) = Default::default();
        Box::new(Self {
            wanted,
            flat,
            width,
            sets: signs.bounds.keys().map(set).collect(),
            slots,
            rows,
            products,
            parted: false,
        })
    }

    /// The hot loop: carries out events for as long as each has a single move without weights, and returns how many.
    #[inline(never)]
    fn run_simple(&mut self, events: &[Event], ops: &[Op]) -> usize {
        let (sets, slots) = (&self.sets[..], &mut self.slots[..]);
        for (done, event) in events.iter().enumerate() {
            let op = &ops[event.first_op()];
            let op = if op.slot == Slot::IDLE { &ops[event.first_op() + 1] } else { op };
            let (Effect::Store(slot), true, [ONE, ONE]) = (op.effect, op.last, op.weights) else {
                return done;
            };
            steps::add(1);
            let rest = extended(
                &slots[op.slot.index()],
                &sets[op.set as usize][usize::from(op.first_markers)],
                event.position as u32 + 1,
            );
            match slots.get_mut(slot.index()) {
                _ if slot == Slot::IDLE => self.rows.push(rest),
                Some(slot) => *slot = rest,
                None => return done,
            }
        }
        events.len()
    }

    /// Tells whether it got through.
    #[inline(never)]
    fn run_any(&mut self, events: &[Event], ops: &[Op]) -> bool {
        for event in events {
            let (position, mut next) = (event.position as u32 + 1, event.first_op());
            loop {
                let mut op = &ops[next];
                // The idle state's own loop leads to the rows that are listed already.
                if op.slot == Slot::IDLE {
                    next += 1;
                    op = &ops[next];
                }
                let mut rest = self.rest(op, position);
                while op.effect == Effect::Gather {
                    next += 1;
                    op = &ops[next];
                    let other = self.rest(op, position);
                    let Some(better) = self.prefer(rest, other) else { return false };
                    rest = better;
                }
                let slot = if let Effect::Store(slot) = op.effect { slot } else { op.slot };
                match self.slots.get_mut(slot.index()) {
                    _ if slot == Slot::IDLE => self.rows.push(rest),
                    Some(slot) => *slot = rest,
                    None => self.slots.resize(slot.index() + 1, rest),
                }
                if op.last {
                    break;
                }
                next += 1;
            }
        }
        true
    }

    /// The rest that begins with the move of an operation.
    #[inline(always)]
    fn rest(&mut self, op: &Op, position: u32) -> Rest<N> {
        steps::add(1);
        let mut rest = extended(
            &self.slots[op.slot.index()],
            &self.sets[op.set as usize][usize::from(op.first_markers)],
            position,
        );
        if op.weights[0] | op.weights[1] != ONE {
            rest[PRODUCT] = self.times(rest[PRODUCT], op.weights);
        }
        rest
    }

    #[inline(never)]
    fn times(&mut self, mut product: u32, weights: [u32; 2]) -> u32 {
        for weight in weights.into_iter().filter(|&weight| weight != ONE) {
            self.products.push([product, weight]);
            product = self.products.len() as u32;
        }
        product
    }

    /// The better of two rests of one state, unless both are needed.
    #[inline(always)]
    fn prefer(&mut self, mut a: Rest<N>, b: Rest<N>) -> Option<Rest<N>> {
        let end = |rest: &Rest<N>| rest[BOUNDS..].iter().fold(0, |end, &bound| end.max(bound));
        let (first, ends) = (a[FIRST], [end(&a), end(&b)]);
        // An empty row overlaps nothing, and so is kept beside any other.
        if !self.flat || first != b[FIRST] || first != 0 && ends.contains(&first) {
            return None;
        }
        self.parted = true;
        if ends[0] == ends[1] {
            a[PRODUCT] = if a == b { a[PRODUCT] } else { TIED };
            return Some(a);
        }
        Some(if (ends[1] < ends[0]) == (self.wanted == Wanted::Shortest) { b } else { a })
    }

    /// Keeps each row that starts after the last kept one ends. That is the policy's choice if each other row has a worse
    /// claim than the kept one in which it starts, for then so have all shorter rows of that start.
    fn choose(&self, window: &Window, listed: &mut Listed) -> bool {
        let letters = |position: u32| window.letters.letters_before(window.offset + position as usize - 1);
        let mut kept = 0..0;
        for row in self.rows.iter().rev() {
            steps::add(1);
            let extent = row[FIRST]..row[BOUNDS..].iter().fold(0, |end, &bound| end.max(bound));
            let lengths = || [&extent, &kept].map(|it| letters(it.end) - letters(it.start));
            if extent.start >= kept.end || extent.is_empty() {
                kept = if extent.is_empty() { kept } else { extent };
                self.list(row, window.offset, listed);
            } else if match self.wanted {
                Wanted::Longest => extent.end > kept.end && lengths()[0] > lengths()[1],
                Wanted::Shortest => lengths()[0] < lengths()[1],
                _ => false,
            } {
                listed.clear();
                return false;
            }
        }
        true
    }

    #[inline(always)]
    fn list(&self, row: &Rest<N>, offset: usize, listed: &mut Listed) {
        for &[start, end] in &row[BOUNDS..].as_chunks().0[..if N == 4 { 1 } else { self.width }] {
            listed.spans.push(match end {
                0 => start.checked_sub(1).map_or(Span::ABSENT, Span::of_label),
                _ => Span::new(offset + start as usize - 1, offset + end as usize - 1),
            });
        }
        listed.weights.push(row[PRODUCT]);
    }
}

impl<const N: usize> Pass for Rests<N> {
    fn restart(&mut self) {
        self.slots.resize(self.slots.len().max(Slot::RESERVED), [0; N]);
        self.rows.clear();
        self.products.clear();
        self.parted = false;
    }

    fn run(&mut self, mut events: &[Event], ops: &[Op]) -> bool {
        while !events.is_empty() {
            // After one event that is not simple, more are likely.
            let rest = &events[self.run_simple(events, ops)..];
            let others;
            (others, events) = rest.split_at(rest.len().min(32));
            if !self.run_any(others, ops) {
                return false;
            }
        }
        self.rows.len() + self.products.len() <= MOST
    }

    fn finish(&mut self, window: &Window, carried: &[(Slot, u32)], listed: &mut Listed) -> bool {
        for &(slot, weight) in carried {
            let mut rest = self.slots[slot.index()];
            rest[PRODUCT] = self.times(rest[PRODUCT], [weight, ONE]);
            self.rows.push(rest);
        }
        // If rows start one after the other, no two are the same, and they are in the order of a walk.
        let in_order = self.rows.windows(2).fold(true, |all, pair| all & (pair[0][FIRST] > pair[1][FIRST]));
        let is_tied = self.parted && self.rows.iter().any(|row| row[PRODUCT] == TIED);
        let weighs = !self.products.is_empty();
        if !in_order
            || is_tied
            || self.rows.last().is_some_and(|row| row[FIRST] == 0)
            || weighs && (self.parted || !window.may_weigh)
        {
            return false;
        }
        let from = |start: usize| self.rows.partition_point(|row| row[FIRST] as usize > start);
        let [late, early] = [window.starts.end, window.starts.start].map(from);
        self.rows.truncate(early.max(late));
        self.rows.drain(..late);
        listed.chosen = self.wanted != Wanted::All && !weighs && self.choose(window, listed);
        if !listed.chosen {
            // Whatever displaces the shortest row of a start displaces the others too, so the caller can choose without them.
            if self.parted && self.wanted != Wanted::Shortest {
                return false;
            }
            self.rows.iter().rev().for_each(|row| self.list(row, window.offset, listed));
            listed.products.append(&mut self.products);
        }
        true
    }
}

pub(crate) struct Shortcut {
    pass: Box<dyn Pass>,
    carried: Vec<(Slot, u32)>,
    /// The windows to let by before the next try, and after the next failure.
    pause: usize,
    next_pause: usize,
}

impl Shortcut {
    /// There is none for rows of many cells, or of none, or that take their labels and weights from a lexicon.
    pub(crate) fn new(signs: &Signs, width: usize, wanted: Wanted, flat: bool) -> Option<Self> {
        // A label may be a row's first marker, so rows with the same first marker need not start together.
        let (wanted, flat) = if signs.partial { (Wanted::All, false) } else { (wanted, flat) };
        let new = match width {
            _ if !signs.lexicons.is_empty() => return None,
            1 => Rests::<4>::boxed,
            2..=3 => Rests::<8>::boxed,
            4..=15 => Rests::<32>::boxed,
            _ => return None,
        };
        // The table of sets has room for all cells, which many large ones would not repay.
        (signs.bounds.keys().len() * width <= 1 << 12).then(|| Self {
            pass: new(signs, width, wanted, flat),
            carried: Vec::new(),
            pause: 0,
            next_pause: 0,
        })
    }

    /// Puts the wanted rows of a window that has been scanned into `listed`, which is empty, unless that takes a trellis.
    /// `weight` numbers those of the states that are alive at its start.
    pub(crate) fn list(
        &mut self,
        (scan, graph, text, complete): (&mut Scan, &Graph, &str, bool),
        window: &Window,
        weight: &dyn Fn(u32) -> Option<u32>,
        listed: &mut Listed,
    ) -> bool {
        if self.pause > 0 || scan.position() >= i32::MAX as usize {
            self.pause = self.pause.saturating_sub(1);
            return false;
        }
        self.pass.restart();
        let through = scan.trim(graph, text, complete, &mut |events, ops| self.pass.run(events, ops));
        self.carried.clear();
        self.carried.extend(scan.live().filter_map(|(state, slot)| Some((slot, weight(state)?))));
        if through && self.pass.finish(window, &self.carried, listed) {
            self.next_pause /= 2;
            return true;
        }
        (self.pause, self.next_pause) = (self.next_pause, (2 * self.next_pause + 1).min(LONGEST_PAUSE));
        false
    }
}
