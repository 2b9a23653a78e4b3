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

use wspan_scan::{Effect, Event, ONE, Op, Slot};
use wspan_semiring::steps;
use wspan_vset::{LetterIndex, Span};

use crate::signs::Signs;

/// The most rows and products in a window. Their memory is not counted, so it must stay small.
const MOST: usize = 1 << 17;
/// After a failure, so many windows get no try at most.
const LONGEST_PAUSE: usize = 64;

/// Which rows a caller wants. All but the first are policies for rows that overlap and weigh the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    All,
    Longest,
    Leftmost,
    Shortest,
}

/// The rows of a window, from the last to the first.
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

    #[inline(always)]
    fn times(&mut self, product: u32, weight: u32) -> u32 {
        if weight == ONE {
            return product;
        }
        self.products.push([product, weight]);
        self.products.len() as u32
    }

    /// Keeps each row that starts after the last kept one ends. That is the policy's choice if each other row has a worse
    /// claim than the kept one in which it starts, for then so have all shorter rows of that start. Otherwise it changes nothing.
    fn choose(&mut self, wanted: Wanted, letters: &LetterIndex, kept: &mut Vec<usize>) -> bool {
        let width = self.spans.len() / self.weights.len().max(1);
        let length = |span: Span| letters.letters_before(span.end()) - letters.letters_before(span.start());
        let mut last = Span::default();
        kept.clear();
        for row in (0..self.weights.len()).rev() {
            steps::add(1);
            let extent = if width == 1 {
                self.spans[row]
            } else {
                Span::extent(&self.spans[row * width..][..width]).unwrap_or_default()
            };
            if extent.start() >= last.end() {
                last = extent;
                kept.push(row);
            } else if extent.is_empty() {
                kept.push(row);
            } else if match wanted {
                Wanted::Longest => extent.end() > last.end() && length(extent) > length(last),
                Wanted::Shortest => length(extent) < length(last),
                _ => false,
            } {
                return false;
            }
        }
        for (to, &from) in kept.iter().rev().enumerate() {
            (0..width).for_each(|cell| self.spans[to * width + cell] = self.spans[from * width + cell]);
        }
        self.spans.truncate(kept.len() * width);
        self.weights.truncate(kept.len());
        true
    }
}

/// The markers that the run from some state has yet to place, in a row of up to N / 2 cells.
#[derive(Clone, Copy)]
struct Rest<const N: usize> {
    bounds: [usize; N],
    /// Where its first markers and its last are, counted from 1. With 0, they lie before the rest.
    start: usize,
    end: usize,
    product: u32,
    /// There is a run, and its row starts in the window.
    alive: bool,
    /// Another rest ends at the same place, so only a trellis can tell which row wins.
    tied: bool,
}

impl<const N: usize> Rest<N> {
    const ACCEPTED: Self =
        Self { bounds: [Span::ABSENT.start(); N], start: 0, end: 0, product: 0, alive: true, tied: false };
}

/// One window's pass, whatever the width of its rows.
trait Pass: Send {
    fn restart(&mut self);
    /// Tells whether it got through.
    fn run(&mut self, window: &mut Window, events: &[Event], ops: &[Op]) -> bool;
    fn add_row(&mut self, window: &mut Window, slot: Slot, weight: u32) -> bool;
}

struct Window {
    wanted: Wanted,
    /// Whether runs that weigh one make a row that weighs one, however many they are.
    flat: bool,
    /// For each set of markers, a bit for each bound that it places, and its labels.
    sets: Vec<(u16, Box<[(usize, Span)]>)>,
    width: usize,
    offset: usize,
    /// Rows that do not start at these positions are left out.
    starts: Range<usize>,
    /// Where the row that was found last starts.
    earliest: usize,
    /// Whether a rest has been dropped for a better one.
    parted: bool,
    rows: Listed,
}

impl Window {
    /// Rows must start one before the other. Then no two are the same, and they are in the order of a walk.
    #[inline(always)]
    fn add<const N: usize>(&mut self, rest: &Rest<N>) -> bool {
        if !rest.alive {
            return true;
        }
        if rest.tied || rest.start == 0 || rest.start >= std::mem::replace(&mut self.earliest, rest.start) {
            return false;
        }
        for cell in (0..N / 2).take_while(|&cell| N == 2 || cell < self.width) {
            self.rows.spans.push(Span::of_bounds(rest.bounds[2 * cell], rest.bounds[2 * cell + 1]));
        }
        self.rows.weights.push(rest.product);
        true
    }

    /// Makes a rest begin with the move of an operation.
    #[inline(always)]
    fn extend<const N: usize>(&mut self, rest: &mut Rest<N>, op: &Op, position: usize) {
        let ((bounds, labels), at) = (&self.sets[op.set as usize], self.offset + position);
        for (index, bound) in rest.bounds.iter_mut().enumerate() {
            *bound = if bounds >> index & 1 == 1 { at } else { *bound };
        }
        if N > 2 {
            for &(label, cell) in labels {
                (rest.bounds[2 * label % N], rest.bounds[(2 * label + 1) % N]) = (cell.start(), cell.end());
            }
        }
        rest.end = if rest.end == 0 && *bounds != 0 { position + 1 } else { rest.end };
        rest.start = if op.first_markers { position + 1 } else { rest.start };
        rest.alive &= !op.first_markers | self.starts.contains(&position);
        if op.weights != [ONE; 2] {
            rest.product =
                op.weights.iter().fold(rest.product, |product, &weight| self.rows.times(product, weight));
        }
    }

    /// Keeps the better of two rests of one state, unless both are needed.
    #[inline(always)]
    fn prefer<const N: usize>(&mut self, rest: &mut Rest<N>, other: Rest<N>) -> bool {
        if !(rest.alive && other.alive) {
            *rest = if rest.alive { *rest } else { other };
            return true;
        }
        // An empty row overlaps nothing, and so is kept beside any other.
        if !self.flat
            || self.wanted == Wanted::All
            || rest.start != other.start
            || rest.start != 0 && rest.end.min(other.end) == rest.start
        {
            return false;
        }
        self.parted = true;
        if rest.end == other.end {
            rest.tied |= other.tied || rest.bounds != other.bounds;
        } else if (other.end < rest.end) == (self.wanted == Wanted::Shortest) {
            *rest = other;
        }
        true
    }
}

impl<const N: usize> Pass for Vec<Rest<N>> {
    fn restart(&mut self) {
        self.clear();
        self.extend([Rest::ACCEPTED, Rest { alive: false, ..Rest::ACCEPTED }]);
    }

    fn run(&mut self, window: &mut Window, events: &[Event], ops: &[Op]) -> bool {
        for event in events {
            let mut ops = event.ops(ops);
            while let Some(mut op) = ops.next() {
                steps::add(1);
                if op.effect == Effect::Scale {
                    let rest = &mut self[op.slot.index()];
                    rest.product = window.rows.times(rest.product, op.weights[0]);
                    continue;
                }
                // The idle state's own loop leads to the rows that are listed already.
                if op.slot == Slot::IDLE {
                    op = ops.next().unwrap_or(op);
                }
                let mut rest = self[op.slot.index()];
                window.extend(&mut rest, op, event.position);
                while op.effect == Effect::Gather
                    && let Some(next) = ops.next()
                {
                    steps::add(1);
                    op = next;
                    let mut other = self[op.slot.index()];
                    window.extend(&mut other, op, event.position);
                    if !window.prefer(&mut rest, other) {
                        return false;
                    }
                }
                match op.effect {
                    Effect::Store(slot) if slot != Slot::IDLE => match self.get_mut(slot.index()) {
                        Some(slot) => *slot = rest,
                        None => self.resize(slot.index() + 1, rest),
                    },
                    _ if window.add(&rest) => {}
                    _ => return false,
                }
            }
        }
        window.rows.weights.len() + window.rows.products.len() <= MOST
    }

    fn add_row(&mut self, window: &mut Window, slot: Slot, weight: u32) -> bool {
        let rest = self[slot.index()];
        let product = window.rows.times(rest.product, weight);
        window.add(&Rest { product, ..rest })
    }
}

pub(crate) struct Shortcut {
    pass: Box<dyn Pass>,
    window: Window,
    kept: Vec<usize>,
    /// The windows to let by before the next try, and after the next failure.
    pause: usize,
    next_pause: usize,
}

impl Shortcut {
    /// There is none for rows of many cells, or of none, or that take their labels and weights from a lexicon.
    pub(crate) fn new(signs: &Signs, width: usize, wanted: Wanted, flat: bool) -> Option<Self> {
        let pass: Box<dyn Pass> = match width {
            _ if !signs.lexicons.is_empty() => return None,
            1 if !signs.partial => Box::new(Vec::<Rest<2>>::new()),
            1..=2 => Box::new(Vec::<Rest<4>>::new()),
            3..=8 => Box::new(Vec::<Rest<16>>::new()),
            _ => return None,
        };
        let set = |set| {
            let labels =
                signs.labels.get(set).iter().map(|&(label, value)| (label as usize, Span::of_label(value)));
            (signs.bounds.get(set).iter().fold(0, |bits, bound| bits | 1 << bound), labels.collect())
        };
        // A label may be a row's first marker, so rows with the same first marker need not start together.
        let (wanted, sets) =
            (if signs.partial { Wanted::All } else { wanted }, signs.bounds.keys().map(set).collect());
        let window = Window {
            wanted,
            flat,
            sets,
            width,
            offset: 0,
            starts: 0..0,
            earliest: 0,
            parted: false,
            rows: Listed::default(),
        };
        Some(Self { pass, window, kept: Vec::new(), pause: 0, next_pause: 0 })
    }

    /// Starts on a window, unless tries have failed of late.
    pub(crate) fn begin(&mut self, offset: usize, starts: Range<usize>) -> bool {
        if let Some(pause) = self.pause.checked_sub(1) {
            self.pause = pause;
            return false;
        }
        let window = &mut self.window;
        (window.offset, window.starts, window.earliest, window.parted) = (offset, starts, usize::MAX, false);
        window.rows.clear();
        self.pass.restart();
        true
    }

    pub(crate) fn run(&mut self, events: &[Event], ops: &[Op]) -> bool {
        self.pass.run(&mut self.window, events, ops)
    }

    /// Adds the row of a run that is under way at the window's start, with the weight of this number.
    pub(crate) fn add_row(&mut self, slot: Slot, weight: u32) -> bool {
        self.pass.add_row(&mut self.window, slot, weight)
    }

    /// Ends a pass that got `through` or not. If it has all the wanted rows, it puts them in `rows` and says so.
    pub(crate) fn finish(
        &mut self,
        through: bool,
        may_weigh: bool,
        letters: &LetterIndex,
        rows: &mut Listed,
    ) -> bool {
        let Window { wanted, parted, rows: found, .. } = &mut self.window;
        let weighs = !found.products.is_empty();
        found.chosen =
            through && !weighs && *wanted != Wanted::All && found.choose(*wanted, letters, &mut self.kept);
        // Whatever displaces the shortest row of a start displaces the others too, so the caller can choose without them.
        let suffices = found.chosen || !*parted || !weighs && *wanted == Wanted::Shortest;
        if through && suffices && (may_weigh || !weighs) {
            std::mem::swap(rows, found);
            self.next_pause /= 2;
            return true;
        }
        (self.pause, self.next_pause) = (self.next_pause, (2 * self.next_pause + 1).min(LONGEST_PAUSE));
        false
    }
}
