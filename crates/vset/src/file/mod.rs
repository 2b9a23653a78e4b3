//! Automata as text: a format that reads back what it writes, modelled on OpenFst's AT&T format, and DOT.
//!
//! A line is `SOURCE TARGET LABEL [WEIGHT]` for a transition, `STATE [WEIGHT]` for a final state, or one of
//! the declarations `semiring NAME`, `variables NAME…`, `states COUNT`, `class NAME SET` and
//! `initial STATE [WEIGHT]`. A label is a letter, a set such as `[^a-z]`, `<any>`, `<class:NAME>`, `<eps>`,
//! `<open:NAME>` or `<close:NAME>`. The page `docs/automata.md` has the details.
//!
//! ```
//! use wspan_semiring::Counting;
//! use wspan_vset::{Limits, Span, file, reference};
//!
//! let text = "wspan-automaton 1
//!     variables x
//!     0 0 <any>
//!     0 1 <open:x>
//!     1 2 [aeiou] 2  # a vowel weighs 2
//!     2 3 <close:x>
//!     3 3 <any>
//!     3";
//! let automaton = file::parse::<Counting>(text, &Limits::default())?;
//! assert_eq!(reference::evaluate(&automaton, "span").weight(&[Span::new(2, 3)]), Counting::from(2));
//! assert_eq!(file::parse(&file::write(&automaton), &Limits::default())?, automaton);
//! # Ok::<(), file::ParseError>(())
//! ```

mod dot;
mod lines;
mod read;
mod spelling;
mod write;

pub use dot::{dot, dot_of_all};
pub use read::{declared_semiring, parse};
pub use write::write;

/// The first word of a file. The version follows it.
const MAGIC: &str = "wspan-automaton";
const VERSION: &str = "1";

/// Why a text is not an automaton, and where. It prints as `LINE:COLUMN: MESSAGE`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{line}:{column}: {message}")]
pub struct ParseError {
    line: usize,
    column: usize,
    message: String,
    remedy: Option<crate::Remedy>,
}

impl ParseError {
    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column, counted in letters from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The option that would help, if there is one.
    pub fn remedy(&self) -> Option<crate::Remedy> {
        self.remedy.clone()
    }
}
