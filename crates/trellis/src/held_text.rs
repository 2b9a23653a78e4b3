//! The part of an arriving document that is still needed.

use std::fmt;

use wspan_vset::{Error, Limits, Span, memory::Held};

pub struct HeldText {
    /// The document from `offset` on.
    text: String,
    offset: usize,
    complete: bool,
    /// Why a piece could not be taken. It is reported when the text is next asked for.
    failure: Option<Error>,
    held: Held,
    limits: Limits,
}

impl HeldText {
    pub fn new(limits: &Limits) -> Self {
        let (text, held) = (String::new(), Held::default());
        Self { text, offset: 0, complete: false, failure: None, held, limits: limits.clone() }
    }

    /// Starts on another document.
    pub fn reset(&mut self) {
        self.text.clear();
        (self.offset, self.complete, self.failure) = (0, false, None);
    }

    /// Adds a piece, and may free the text before the offset `needed_from`.
    ///
    /// # Panics
    ///
    /// If the document is finished.
    pub fn push(&mut self, piece: &str, needed_from: usize) {
        assert!(!self.complete, "the document is finished");
        if self.failure.is_some() {
            return;
        }
        // The rest is moved only once it is the smaller part, so that each byte is moved once on average.
        let spent = needed_from - self.offset;
        if 2 * spent >= self.text.len() {
            self.text.drain(..spent);
            self.offset += spent;
        }
        match self.held.reserve_text(&mut self.text, piece.len(), &self.limits) {
            Ok(()) => self.text.push_str(piece),
            Err(error) => self.failure = Some(error),
        }
    }

    pub fn finish(&mut self) {
        self.complete = true;
    }

    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// The document from `start` on, as far as it is known.
    pub fn from(&self, start: usize) -> Result<&str, Error> {
        self.failure.clone().map_or_else(|| Ok(&self.text[start - self.offset..]), Err)
    }

    /// The text of a span, unless it has been freed.
    #[inline]
    pub fn get(&self, span: Span) -> Option<&str> {
        self.text.get(span.start().checked_sub(self.offset)?..span.end().wrapping_sub(self.offset))
    }
}

impl fmt::Debug for HeldText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HeldText").field("offset", &self.offset).field("len", &self.text.len()).finish()
    }
}
