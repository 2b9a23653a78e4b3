//! What each operator holds from one round of a [run](super::run) to the next, and when it lets go of it.

use std::mem::take;

use wspan_algebra::positional::{self, Join, Rows, Texts};
use wspan_semiring::{Semiring, boxed::Boxed};
use wspan_trellis::tester::Testing;
use wspan_vset::{Error, Limits, Span, Tuple};

use super::Operator;

/// Up to this many held rows, a join is tried in every round. With more, it waits until they have grown by a quarter, so
/// that a row which is held for long is not indexed again and again.
const FEW: usize = 1 << 12;

pub(super) fn start(row: &(Tuple, Boxed)) -> usize {
    row.0.iter().map(|cell| cell.start()).min().unwrap_or(usize::MAX)
}

/// Takes out the rows that are chosen by their place.
fn extract(rows: &mut Rows<Boxed>, chosen: &dyn Fn(usize, &(Tuple, Boxed)) -> bool) -> Rows<Boxed> {
    let mut places = 0..;
    rows.extract_if(.., |row| places.next().is_some_and(|place| chosen(place, row))).collect()
}

#[derive(Debug, Default)]
pub(super) struct State {
    pub(super) settled: usize,
    /// Rows of the first input and of the second, and how many were left when they were last looked at.
    inputs: [Rows<Boxed>; 2],
    left_over: usize,
    /// Rows that may get more weight, and how many were left when they were last added up.
    sums: Rows<Boxed>,
    summed: usize,
    /// Forward, and perhaps backward.
    tests: Vec<Testing>,
}

impl State {
    pub(super) fn new(operator: &Operator) -> Self {
        let Operator::Test { forward, backward, .. } = operator else { return Self::default() };
        Self {
            tests: [forward].into_iter().chain(backward).cloned().map(Testing::new).collect(),
            ..Self::default()
        }
    }

    pub(super) fn reset(&mut self) {
        *self = Self { tests: take(&mut self.tests), ..Self::default() };
    }

    pub(super) fn len(&self) -> usize {
        self.inputs[0].len() + self.inputs[1].len() + self.sums.len()
    }

    pub(super) fn longest(&self) -> usize {
        self.inputs[0].len().max(self.inputs[1].len()).max(self.summed)
    }

    pub(super) fn take(&mut self, operator: &Operator, place: usize, mut rows: Rows<Boxed>) {
        let held = if let Operator::Union = operator { &mut self.sums } else { &mut self.inputs[place] };
        if held.is_empty() { *held = rows } else { held.append(&mut rows) }
    }

    /// The rows that have become final, given how far the first and the last input are settled, and how far all are.
    pub(super) fn give(
        &mut self,
        operator: &Operator,
        (settled, least): ([usize; 2], usize),
        texts: &Texts,
        complete: bool,
        limits: &Limits,
    ) -> Result<Rows<Boxed>, Error> {
        let before = std::mem::replace(&mut self.settled, least);
        if self.len() == 0 {
            return Ok(Vec::new());
        }
        let held = self.inputs[0].len() + self.inputs[1].len();
        if !complete
            && self.left_over > FEW
            && held < self.left_over + self.left_over / 4
            && matches!(operator, Operator::Join(_) | Operator::AntiJoin(..))
        {
            self.settled = before;
            return Ok(Vec::new());
        }
        match operator {
            Operator::Scan(_) | Operator::Union => {}
            Operator::Select(condition) => {
                return Ok(extract(&mut take(&mut self.inputs[0]), &|_, row| {
                    condition.holds(|column| row.0[column], texts)
                }));
            }
            Operator::Scale(factor) => {
                return positional::map_weights(&take(&mut self.inputs[0]), &|it| it.times(factor), limits);
            }
            Operator::AntiJoin(left, right) => return self.anti_join([left, right], settled, complete),
            Operator::Test { columns, negated, .. } => {
                return Ok(self.test(columns, *negated, texts, complete));
            }
            // Dropping a span can only make a row start later.
            Operator::Arrange(columns) => {
                self.sums.append(&mut positional::arrange(&take(&mut self.inputs[0]), columns, limits)?)
            }
            Operator::Join(join) => self.join(join, settled, texts, complete, limits)?,
        }
        let (mut ready, until) = (Vec::new(), self.settled);
        if complete || until > before {
            ready = positional::union(
                &[&extract(&mut self.sums, &|_, row| complete || start(row) < until)],
                limits,
            )?;
        }
        if self.sums.len() > 2 * self.summed + FEW {
            self.sums = positional::union(&[&self.sums], limits)?;
            self.summed = self.sums.len();
        }
        self.summed = self.summed.min(self.sums.len());
        Ok(ready)
    }

    fn hold_back(&mut self, sides: usize) {
        self.settled = self.inputs[..sides].iter().flatten().map(start).fold(self.settled, usize::min);
        self.left_over = self.inputs[0].len() + self.inputs[1].len();
    }

    /// A row is *closed* once the other side has given all rows that it can be joined with. It is then joined with those
    /// that are still held, and dropped. So each pair meets once: when the first of the two is closed.
    fn join(
        &mut self,
        join: &Join,
        settled: [usize; 2],
        texts: &Texts,
        complete: bool,
        limits: &Limits,
    ) -> Result<(), Error> {
        for side in 0..2 {
            let reaches = if complete { Vec::new() } else { join.reaches(side, &self.inputs[side], texts) };
            let closed =
                extract(&mut self.inputs[side], &|place, _| complete || reaches[place] < settled[1 - side]);
            if !closed.is_empty() && !self.inputs[1 - side].is_empty() {
                let sides = if side == 0 { [&closed, &self.inputs[1]] } else { [&self.inputs[0], &closed] };
                self.sums.append(&mut join.run(sides, texts, limits)?);
            }
        }
        self.hold_back(2);
        Ok(())
    }

    /// Two rows that agree on a span both start at it or before it.
    fn anti_join(
        &mut self,
        keys: [&Vec<usize>; 2],
        settled: [usize; 2],
        complete: bool,
    ) -> Result<Rows<Boxed>, Error> {
        let first = |side: usize, row: &(Tuple, Boxed)| {
            keys[side].iter().map(|&column| row.0[column].start()).min().unwrap_or(usize::MAX)
        };
        let decided = extract(&mut self.inputs[0], &|_, row| complete || first(0, row) < settled[1]);
        let kept = positional::anti_join((&decided, keys[0]), (&self.inputs[1], keys[1]));
        self.inputs[1].retain(|row| first(1, row) >= settled[0].min(settled[1]));
        self.hold_back(1);
        kept
    }

    /// Rows that begin alike share their runs, so it reads from the side on which they have fewer distinct ends.
    fn test(&mut self, columns: &[usize], negated: bool, texts: &Texts, complete: bool) -> Rows<Boxed> {
        let tested = |row: &(Tuple, Boxed)| columns.iter().map(|&column| row.0[column]).collect::<Tuple>();
        let mut rows: Vec<_> = take(&mut self.inputs[0])
            .into_iter()
            .map(|row| (Span::extent(&tested(&row)).unwrap_or_default(), row))
            .collect();
        let distinct = |bound: fn(Span) -> usize| {
            rows.iter().map(|row| bound(row.0)).collect::<hashbrown::HashSet<_>>().len()
        };
        let backward = self.tests.len() > 1 && distinct(Span::end) < distinct(Span::start);
        rows.sort_by_key(|(extent, _)| {
            if backward { (!extent.end(), !extent.start()) } else { (extent.start(), extent.end()) }
        });
        let (testing, mut kept) = (&mut self.tests[usize::from(backward)], Vec::new());
        testing.forget();
        for (_, row) in rows {
            let spans = tested(&row);
            let is_whole = spans.iter().all(|span| span.is_present());
            match if is_whole {
                testing.weigh(&spans, (texts.document, texts.offset), complete)
            } else {
                Some(Boxed::zero())
            } {
                None => self.inputs[0].push(row),
                Some(weight) if negated => kept.extend(weight.is_zero().then_some(row)),
                Some(weight) => {
                    kept.extend(Some((row.0, row.1.times(&weight))).filter(|row| !row.1.is_zero()))
                }
            }
        }
        self.hold_back(1);
        kept
    }
}
