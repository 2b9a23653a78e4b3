//! Cuts one large document into parts, each with the context that its own rows depend on.

use wspan_dynamic::Cut;

use super::{Cutting, Inputs, Part, lines::LineIndex};

/// The most text that is gathered in search of a cut, in strides.
const PATIENCE: usize = 16;

/// The part that is being filled.
pub(super) struct Window {
    part: Part,
    text: String,
    lines: LineIndex,
    /// The bytes at the text's end in which to look for a cut.
    excerpt: usize,
}

impl Window {
    pub(super) fn new(inputs: &Inputs) -> Self {
        Self {
            part: Part::WHOLE,
            text: String::new(),
            lines: LineIndex::default(),
            excerpt: inputs.piece.div_ceil(32).max(64),
        }
    }

    /// Whether no cut has been found in so long that one thread had better take the rest.
    pub(super) fn is_stuck(&self, inputs: &Inputs) -> bool {
        self.text.len()
            > inputs
                .stride()
                .saturating_mul(if inputs.cutting.is_some() { PATIENCE } else { 1 })
                .max(self.excerpt.min(1 << 12))
    }

    /// The part that this piece completes.
    pub(super) fn push(&mut self, piece: &str, inputs: &Inputs) -> Option<(Part, String)> {
        self.text.push_str(piece);
        let &Cutting { ref task, count_lines, count_letters } = inputs.cutting.as_ref()?;
        if count_lines {
            self.lines.push(piece);
        }
        // Context is scanned twice, so it must be a small share of a part.
        if self.text.len() < inputs.stride().max(self.part.own.start + 4 * self.excerpt) {
            return None;
        }
        let context = self.text.floor_char_boundary(self.text.len() - self.excerpt);
        let Some(Cut { at, until }) = inputs.query.cut(&self.text[context..], task) else {
            self.excerpt *= 2;
            return None;
        };
        let (offset, before) = (self.part.offset + context, &self.text[..context]);
        self.lines.forget_before(offset);
        let letters = self.part.letters + if count_letters { before.chars().count() } else { context };
        let next = Part { offset, letters, line: 1 + self.lines.lines_before(offset), own: at..usize::MAX };
        let mut text = String::with_capacity(inputs.stride() + 2 * piece.len());
        text.push_str(&self.text[context..]);
        // Two more letters tell a CR from a CRLF, for the line of a row that starts at the very end.
        self.text.truncate(self.text.ceil_char_boundary(context + until + 2));
        self.part.own.end = context + at;
        Some((std::mem::replace(&mut self.part, next), std::mem::replace(&mut self.text, text)))
    }

    pub(super) fn finish(self) -> (Part, String) {
        (self.part, self.text)
    }
}
