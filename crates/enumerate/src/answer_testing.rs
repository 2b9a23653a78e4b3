//! Answer testing, marginals and the total weight, each in one pass.

use wspan_semiring::Semiring;
use wspan_trellis::{Scanner, Windows};
use wspan_vset::{Error, Span};

/// The ⊕ of the rows that give these variables these spans, in time linear in the document.
///
/// With a span for each variable this tests one answer, with some it is a marginal, and with none the total.
///
/// # Errors
///
/// If a variable is unknown or named twice, a span is not one of the document, or a weight is past its limit.
pub fn weigh<K: Semiring>(scanner: &Scanner<K>, document: &str, spans: &[(&str, Span)]) -> Result<K, Error> {
    let fixed = fixed_spans(scanner.variables(), document, spans)?;
    let (mut windows, mut total) = (Windows::new(scanner), K::zero());
    // No later window has a row that starts this early.
    let last_start = spans.iter().map(|(_, span)| span.start()).min().unwrap_or(usize::MAX);
    while windows.start() <= last_start
        && let Some(sum) = windows.add_rows(&document[windows.start()..], true, &fixed, &total)?
    {
        total = sum;
    }
    Ok(total)
}

/// For each variable, the span that `spans` gives it, if any. It is an error if they name no variable, name
/// one twice, or are not spans of the document.
#[doc(hidden)]
pub fn fixed_spans(
    variables: &[String],
    document: &str,
    spans: &[(&str, Span)],
) -> Result<Vec<Option<Span>>, Error> {
    let mut fixed = vec![None; variables.len()];
    for &(name, span) in spans {
        let index = variables.iter().position(|variable| variable == name);
        let index = index.ok_or_else(|| Error::UnknownVariable(name.to_owned(), variables.to_vec()))?;
        span.text(document)?;
        if fixed[index].replace(span).is_some() {
            return Err(Error::RepeatedVariable(name.to_owned()));
        }
    }
    Ok(fixed)
}
