//! Filters, as tests of one row.

use std::sync::Arc;

use wspan_semiring::Boolean;
use wspan_vset::{Extended, Span, Values, extended::VariableState};

use super::Distance;

/// Where the cells of rows have their texts.
#[derive(Clone, Copy, Debug)]
pub struct Texts<'a> {
    /// The document from `offset` on.
    pub document: &'a str,
    pub offset: usize,
    pub values: &'a Values,
}

impl<'a> Texts<'a> {
    /// The text of a span or of a label, unless it is absent.
    #[inline]
    pub fn of(&self, cell: Span) -> Option<&'a str> {
        self.values.text(cell, self.document, self.offset)
    }
}

/// A test of the cells in some columns. All but the first fail on a cell that is absent.
#[derive(Clone, Debug)]
pub enum Condition {
    SameSpan(usize, usize),
    SameText(usize, usize),
    OtherText(usize, usize),
    Before(usize, usize),
    Inside(usize, usize),
    NotBefore(usize, usize),
    /// `Before`, and no further than this.
    Within(usize, usize, Arc<Distance>),
    /// The same in either order.
    Near(usize, usize, Arc<Distance>),
    /// The label has this value.
    Is(usize, u32),
    Matches {
        column: usize,
        language: Arc<Extended<Boolean>>,
        wanted: bool,
    },
}

impl Condition {
    pub fn holds(&self, cell: impl Fn(usize) -> Span, texts: &Texts) -> bool {
        let both_texts = |x, y| texts.of(cell(x)).zip(texts.of(cell(y)));
        let both_spans = |x, y| Some((cell(x), cell(y))).filter(|(x, y)| x.is_present() && y.is_present());
        let within = |x, y, distance: &Distance| {
            both_spans(x, y).is_some_and(|(x, y)| {
                x.end() <= y.start()
                    && texts.of(Span::new(x.end(), y.start())).is_some_and(|gap| distance.allows(gap))
            })
        };
        match *self {
            Self::NotBefore(x, y) => both_spans(x, y).is_some_and(|(x, y)| x.end() > y.start()),
            Self::Within(x, y, ref distance) => within(x, y, distance),
            Self::Near(x, y, ref distance) => within(x, y, distance) || within(y, x, distance),
            Self::SameSpan(x, y) => cell(x) == cell(y),
            Self::SameText(x, y) => both_texts(x, y).is_some_and(|(x, y)| x == y),
            Self::OtherText(x, y) => both_texts(x, y).is_some_and(|(x, y)| x != y),
            Self::Before(x, y) => both_spans(x, y).is_some_and(|(x, y)| x.end() <= y.start()),
            Self::Inside(x, y) => {
                both_spans(x, y).is_some_and(|(x, y)| y.start() <= x.start() && x.end() <= y.end())
            }
            Self::Is(column, value) => cell(column) == Span::of_label(value),
            Self::Matches { column, ref language, wanted } => {
                texts.of(cell(column)).is_some_and(|text| accepts(language, text) == wanted)
            }
        }
    }
}

/// Steps through sets of states, since this is also the way out when determinising was too costly.
pub fn accepts(language: &Extended<Boolean>, text: &str) -> bool {
    let settle = |entered: &mut Vec<VariableState>, ready: &mut Vec<_>| {
        entered.sort_unstable();
        entered.dedup();
        ready.extend(entered.drain(..).flat_map(|state| language.marks(state)).map(|mark| mark.target()));
        ready.sort_unstable();
        ready.dedup();
    };
    let (mut entered, mut ready) = (language.initial().iter().map(|initial| initial.0).collect(), Vec::new());
    settle(&mut entered, &mut ready);
    for letter in text.chars() {
        let reads = ready.drain(..).flat_map(|state| language.reads(state));
        entered.extend(reads.filter(|read| read.letters().contains(letter)).map(|read| read.target()));
        if entered.is_empty() {
            return false;
        }
        settle(&mut entered, &mut ready);
    }
    ready.into_iter().any(|state| language.final_weight(state).is_some())
}
