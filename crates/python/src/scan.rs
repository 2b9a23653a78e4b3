//! Runs a task on a document in steps, between which the caller can stop.

use wspan_dynamic::{Cursor, Error, Query, Rows, Stream, Tally, Task};

use crate::job::Cancellation;

const PIECE: usize = 1 << 16;

/// The piece of `text` that starts at `from`.
fn piece(text: &str, from: usize) -> &str {
    &text[from..text.ceil_char_boundary(from + PIECE)]
}

/// Each piece of `text`, and whether it is the last. An empty text has one.
pub(crate) fn pieces(text: &str) -> impl Iterator<Item = (&str, bool)> {
    let mut from = Some(0);
    std::iter::from_fn(move || {
        let piece = piece(text, from?);
        from = from.map(|from| from + piece.len()).filter(|&end| end < text.len());
        Some((piece, from.is_none()))
    })
}

pub(crate) enum Step<'a> {
    Row(&'a dyn Cursor),
    /// A piece of the document has no more rows.
    Pause,
    End,
}

/// One task, on one document after another.
pub(crate) enum Scan {
    /// Rows come as they settle, so the first does not wait for the end of the document.
    Pieces { stream: Stream, pushed: usize, finished: bool },
    /// A ranking reads all of the document in its first step.
    Whole { query: Query, task: Task, rows: Option<Rows> },
}

impl Scan {
    pub(crate) fn new(query: &Query, task: &Task) -> Self {
        match query.stream(task) {
            Ok(Some(stream)) => Self::Pieces { stream, pushed: 0, finished: false },
            // An error comes again from the first step.
            _ => Self::Whole { query: query.clone(), task: task.clone(), rows: None },
        }
    }

    /// Starts on another document.
    pub(crate) fn reset(&mut self) {
        match self {
            Self::Pieces { stream, pushed, finished } => {
                stream.reset();
                (*pushed, *finished) = (0, false);
            }
            Self::Whole { rows, .. } => *rows = None,
        }
    }

    /// `text` is the same document at each step.
    #[inline]
    pub(crate) fn step(&mut self, text: &str) -> Result<Step<'_>, Error> {
        match self {
            Self::Pieces { stream, pushed, finished } => {
                if stream.advance()? {
                    return Ok(Step::Row(stream));
                }
                if *finished {
                    return Ok(Step::End);
                }
                let piece = piece(text, *pushed);
                stream.push(piece);
                *pushed += piece.len();
                *finished = *pushed == text.len();
                if *finished {
                    stream.finish();
                }
                Ok(Step::Pause)
            }
            Self::Whole { query, task, rows } => {
                let rows = match rows {
                    Some(rows) => rows,
                    None => rows.insert(query.rows(text, task)?),
                };
                Ok(if rows.advance()? { Step::Row(rows) } else { Step::End })
            }
        }
    }
}

/// The result of `tally` on all of `text`.
pub(crate) fn total<T>(mut tally: Tally<T>, text: &str, cancellation: &Cancellation) -> Result<T, Error> {
    pieces(text).take_while(|_| !cancellation.is_set()).try_for_each(|(piece, _)| tally.push(piece))?;
    if cancellation.is_set() {
        tally.reset();
    }
    tally.finish()
}
