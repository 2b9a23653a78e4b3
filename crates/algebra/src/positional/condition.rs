//! Filters, as tests of one row.

use std::sync::Arc;

use wspan_semiring::Boolean;
use wspan_vset::{Extended, Span, extended::VariableState};

/// A test of the spans in some columns.
#[derive(Clone, Debug)]
pub enum Condition {
    SameSpan(usize, usize),
    SameText(usize, usize),
    OtherText(usize, usize),
    Before(usize, usize),
    Inside(usize, usize),
    Matches { column: usize, language: Arc<Extended<Boolean>>, wanted: bool },
}

impl Condition {
    pub fn holds(&self, span: impl Fn(usize) -> Span, document: &str) -> bool {
        let text = |column| &document[span(column).range()];
        match *self {
            Self::SameSpan(x, y) => span(x) == span(y),
            Self::SameText(x, y) => text(x) == text(y),
            Self::OtherText(x, y) => text(x) != text(y),
            Self::Before(x, y) => span(x).end() <= span(y).start(),
            Self::Inside(x, y) => span(y).start() <= span(x).start() && span(x).end() <= span(y).end(),
            Self::Matches { column, ref language, wanted } => accepts(language, text(column)) == wanted,
        }
    }
}

/// Steps through sets of states, since this is also the way out when determinising was too costly.
fn accepts(language: &Extended<Boolean>, text: &str) -> bool {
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
