use crate::{Limit, Remedy, Span};

/// Why an automaton cannot be built or run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// ε-transitions form a cycle, so a tuple would have infinitely many runs.
    #[error("state {0} lies on a cycle of ε-transitions, which gives a row infinitely many derivations")]
    EpsilonCycle(usize),
    /// Some accepting run does not bind this variable exactly once.
    #[error("the automaton is not functional: a run does not open and close `{0}` exactly once")]
    NotFunctional(String),
    /// A builder was given a state or a variable of another builder.
    #[error("a state or a variable does not belong to this automaton")]
    ForeignId,
    /// The first field is no variable; the second lists those that are.
    #[error("there is no variable `{}`; the variables are ({})", .0, .1.join(", "))]
    UnknownVariable(String, Vec<String>),
    /// The first field is no label; the second lists those that are.
    #[error("there is no label `{}`; the labels are ({})", .0, .1.join(", "))]
    UnknownLabel(String, Vec<String>),
    /// A variable is named twice where each may stand once.
    #[error("the variable `{0}` is named twice")]
    RepeatedVariable(String),
    /// Two operands that need the same variables have these.
    #[error("the variables ({}) and ({}) must be the same", .0.join(", "), .1.join(", "))]
    DifferentVariables(Vec<String>, Vec<String>),
    /// A tuple has the first number of spans, for the second number of variables.
    #[error("a tuple of {0} spans does not fit {1} variables")]
    Arity(usize, usize),
    /// A text is not a span.
    #[error("`{0}` is not a span such as [1,4⟩, whose start is at least 1 and at most its end")]
    SpanSyntax(String),
    /// A span reaches past the document, whose length is the second field.
    #[error("the span {0} is out of range: the document ends at {1}")]
    SpanOutOfRange(Span, usize),
    /// A span starts or ends inside a letter.
    #[error("the span {0} splits a letter")]
    SpanSplitsLetter(Span),
    /// The work needs more than this limit, whose value is the second field.
    #[error("{}", .0.refusal(*.1))]
    Limit(Limit, usize),
}

impl Error {
    /// The option that would help, if there is one.
    pub fn remedy(&self) -> Option<Remedy> {
        if let Self::Limit(limit, _) = self { Some(Remedy::RaiseLimit(*limit)) } else { None }
    }
}
