use crate::Error;

/// Counts or weighs the rows of one document after another, each in pieces, in memory that does not grow
/// with the document if its rows settle.
pub struct Tally<T>(pub(crate) wspan::Tally<T>);

impl<T> Tally<T> {
    /// Adds to the document.
    ///
    /// # Errors
    ///
    /// If the work is past a limit. The next piece then starts another document.
    pub fn push(&mut self, piece: &str) -> Result<(), Error> {
        Ok(self.0.push(piece)?)
    }

    /// Ends the document and returns its result. The next piece starts another.
    ///
    /// # Errors
    ///
    /// If the work is past a limit.
    pub fn finish(&mut self) -> Result<T, Error> {
        Ok(self.0.finish()?)
    }

    /// See [`Stream::restrict`](crate::Stream::restrict).
    #[doc(hidden)]
    pub fn restrict(&mut self, own: std::ops::Range<usize>) {
        self.0.restrict(own);
    }

    /// Gives up on the document. The next piece starts another.
    pub fn reset(&mut self) {
        self.0.reset();
    }
}

impl<T> std::fmt::Debug for Tally<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}
