//! Runs a plan on a document that comes in pieces.
//!
//! In each round, every step takes what its inputs have given, and gives the rows that are final. With them it gives an
//! offset that is *settled*: it has given all rows that start before it. A row without spans counts as starting at the
//! end. An operator holds back only what later rows can still change or be joined with.

use std::{ops::Range, sync::Arc};

use wspan_algebra::positional::{Condition, Rows, Texts};
use wspan_semiring::boxed::Boxed;
use wspan_trellis::tester::CONTEXT;
use wspan_vset::{Error, Limit, Limits, Span, Tuple, memory::Held};

use super::{
    Operator, Steps,
    operators::{State, start},
};

/// Each relation is held to the limit on rows, and all that are alive to this many times it: enough for
/// the two inputs and the output of one operator.
const RELATIONS_AT_LIMIT: usize = 3;
/// A scan may pass this many times the limit on rows in one round, if a filter drops them at once.
const PASSED_AT_LIMIT: usize = 16;

/// Offers the rows of an automaton that are settled, and returns the offset before which it has offered all.
pub type Scan<'a> = dyn FnMut(usize, &mut Wanted) -> Result<usize, Error> + 'a;

/// Takes the rows of a scan.
#[derive(Debug)]
pub struct Wanted<'a> {
    /// The filters that all rows go through next, so that a row which fails one need not be made.
    conditions: &'a [Condition],
    texts: Texts<'a>,
    rows: Rows<Boxed>,
    offered: usize,
    held: Held,
    limits: &'a Limits,
}

impl Wanted<'_> {
    #[inline]
    pub fn offer(&mut self, cells: &[Span], weight: impl FnOnce() -> Boxed) -> Result<(), Error> {
        if self.wants(cells)? { self.take(cells, weight()) } else { Ok(()) }
    }

    fn wants(&mut self, cells: &[Span]) -> Result<bool, Error> {
        self.offered += 1;
        self.limits.check(Limit::Rows, self.offered / PASSED_AT_LIMIT)?;
        Ok(self.conditions.iter().all(|condition| condition.holds(|column| cells[column], &self.texts)))
    }

    fn take(&mut self, cells: &[Span], weight: Boxed) -> Result<(), Error> {
        self.held.push(&mut self.rows, (cells.into(), weight), self.limits)?;
        self.limits.check(Limit::Rows, self.rows.len())
    }
}

/// An error, with the rule and the atom that it came from.
#[derive(Debug)]
pub struct Failure {
    pub cause: Error,
    pub place: String,
}

/// The state of a plan that is not one automaton, on one document.
#[derive(Debug)]
pub struct Run {
    steps: Arc<Steps>,
    states: Vec<State>,
    /// For each step, the last one that reads it, and for a scan the filters that it applies.
    last_uses: Vec<usize>,
    conditions: Vec<Vec<Condition>>,
    /// Whether no row of one round may overlap one of the next.
    disjoint: bool,
    /// Rows of the output that wait for those before them.
    waiting: Rows<Boxed>,
    settled: usize,
    needed_from: usize,
    /// Only the rows that start here are wanted.
    pub own: Range<usize>,
    held: Held,
}

impl Run {
    pub fn new(steps: &Arc<Steps>, disjoint: bool) -> Self {
        let (mut last_uses, mut uses) = (vec![0; steps.list.len()], vec![0; steps.list.len()]);
        for (index, step) in steps.list.iter().enumerate() {
            step.inputs.iter().for_each(|&input| (last_uses[input], uses[input]) = (index, uses[input] + 1));
        }
        let conditions = |scan: usize| {
            let users =
                std::iter::successors(Some(scan), |&step| (uses[step] == 1).then(|| last_uses[step])).skip(1);
            users
                .map_while(|user| {
                    if let Operator::Select(condition) = &steps.list[user].operator {
                        Some(condition.clone())
                    } else {
                        None
                    }
                })
                .collect()
        };
        let conditions = steps
            .list
            .iter()
            .enumerate()
            .map(|(index, step)| if step.inputs.is_empty() { conditions(index) } else { Vec::new() })
            .collect();
        let (states, (waiting, held)) =
            (steps.list.iter().map(|step| State::new(&step.operator)).collect(), Default::default());
        Self {
            steps: steps.clone(),
            states,
            last_uses,
            conditions,
            disjoint,
            waiting,
            settled: 0,
            needed_from: 0,
            own: 0..usize::MAX,
            held,
        }
    }

    /// Starts on another document.
    pub fn reset(&mut self) {
        self.states.iter_mut().for_each(State::reset);
        self.waiting.clear();
        (self.settled, self.needed_from) = (0, 0);
    }

    /// The offset from which the document is still needed.
    pub fn start(&self) -> usize {
        self.needed_from
    }

    /// The next rows, in the order of where their earliest span starts. `document` is the text from `offset` on, which
    /// is at most [`start`](Self::start).
    pub fn advance(
        &mut self,
        scan: &mut Scan,
        (document, offset): (&str, usize),
        complete: bool,
    ) -> Result<Rows<Boxed>, Failure> {
        let (steps, mut index) = (self.steps.clone(), 0);
        let texts = Texts { document, offset, values: &steps.columns.values };
        let given =
            steps.arithmetic.run(|| self.round(scan, texts, complete, &mut index)).map_err(|cause| {
                let (words, at) = &steps.list[index].cause;
                Failure {
                    cause,
                    place: steps.text.as_ref().map_or_else(String::new, |text| text.remark(at.start, words)),
                }
            })?;
        let is_own = |row: &(Tuple, Boxed)| self.own.contains(&start(row).min(usize::MAX - 1));
        self.waiting.extend(given.into_iter().filter(is_own));
        let settled = self.states.last().map_or(0, |last| last.settled);
        if !complete && settled == std::mem::replace(&mut self.settled, settled) {
            return Ok(Vec::new());
        }
        self.waiting.sort_by(|a, b| (start(a), &a.0).cmp(&(start(b), &b.0)));
        let mut ready = if complete {
            self.waiting.len()
        } else {
            self.waiting.partition_point(|row| start(row) < settled)
        };
        if self.disjoint && !complete {
            let (mut end, mut apart) = (0, 0);
            for (index, extent) in
                self.waiting[..ready].iter().filter_map(|row| Span::extent(&row.0)).enumerate()
            {
                apart = if extent.start() >= end { index } else { apart };
                end = end.max(extent.end());
            }
            ready = if end <= settled { ready } else { apart };
        }
        let needed = self
            .waiting
            .get(ready)
            .map_or(settled, |row| start(row).min(settled))
            .min(offset + document.len());
        // A test reads a few letters before its row.
        self.needed_from =
            offset + document.floor_char_boundary((needed - offset).saturating_sub(4 * (CONTEXT + 1)));
        Ok(self.waiting.drain(..ready).collect())
    }

    /// Runs each step once, and returns what the last gives. `index` is the step that it is at.
    fn round(
        &mut self,
        scan: &mut Scan,
        texts: Texts,
        complete: bool,
        index: &mut usize,
    ) -> Result<Rows<Boxed>, Error> {
        let (limits, mut given) = (&self.steps.limits, Vec::<Rows<Boxed>>::with_capacity(self.states.len()));
        let mut alive = self.waiting.len() + self.states.iter().map(State::len).sum::<usize>();
        for step in &self.steps.list {
            *index = given.len();
            let (earlier, [state, ..]) = self.states.split_at_mut(*index) else { break };
            let rows = if let Operator::Scan(automaton) = step.operator {
                let mut wanted = Wanted {
                    conditions: &self.conditions[*index],
                    texts,
                    rows: Vec::new(),
                    offered: 0,
                    held: Held::default(),
                    limits,
                };
                state.settled = scan(automaton, &mut wanted)?;
                wanted.rows
            } else {
                let settled = [0, step.inputs.len() - 1].map(|place| earlier[step.inputs[place]].settled);
                let least = step.inputs.iter().map(|&input| earlier[input].settled).min().unwrap_or(0);
                alive -= state.len();
                for (place, &input) in step.inputs.iter().enumerate() {
                    let is_last =
                        self.last_uses[input] == *index && !step.inputs[place + 1..].contains(&input);
                    alive -= if is_last { given[input].len() } else { 0 };
                    state.take(
                        &step.operator,
                        place,
                        if is_last { std::mem::take(&mut given[input]) } else { given[input].clone() },
                    );
                }
                // An operator may copy or index its inputs.
                self.held.set((alive + 3 * state.len()) * size_of::<(Tuple, Boxed)>(), limits)?;
                let rows = state.give(&step.operator, (settled, least), &texts, complete, limits)?;
                alive += state.len();
                rows
            };
            alive += rows.len();
            limits.check(Limit::Rows, rows.len().max(state.longest()).max(alive / RELATIONS_AT_LIMIT))?;
            given.push(rows);
        }
        Ok(given.pop().unwrap_or_default())
    }
}
