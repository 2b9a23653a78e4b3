//! Answer testing, marginals and the total weight, each in one pass.

use wspan_semiring::{Semiring, steps};
use wspan_trellis::{Scanner, Trellis, Windows};
use wspan_vset::{Error, Limit, Span};

/// The ⊕ of the rows that give these variables these spans, in time linear in the document.
///
/// With a span for each variable this tests one answer, with some it is a marginal, and with none the total.
pub fn weigh<K: Semiring>(scanner: &Scanner<K>, document: &str, spans: &[(&str, Span)]) -> Result<K, Error> {
    let fixed = fixed_spans(scanner.variables(), document, spans)?;
    let (mut windows, mut total) = (Windows::new(scanner), K::zero());
    // No later window has a row that starts this early.
    let last_start = spans.iter().map(|(_, span)| span.start()).min().unwrap_or(usize::MAX);
    while windows.start() <= last_start && windows.advance(&document[windows.start()..], true)? {
        total = add_rows(&total, windows.trellis(), &fixed)?;
    }
    Ok(total)
}

/// For each variable, the span that `spans` gives it, if any. It is an error if they name no variable, name
/// one twice, or are not spans of the document.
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

/// `total` ⊕ the paths whose markers agree with `fixed`. Each path places each marker once, so it is enough
/// to leave out the edges that place one elsewhere.
pub(crate) fn add_rows<K: Semiring>(
    total: &K,
    trellis: &Trellis<K>,
    fixed: &[Option<Span>],
) -> Result<K, Error> {
    let mut frontier = trellis.root().clone();
    while let Some(position) = frontier.position(trellis)
        && let Some((node, weight)) = frontier.pop_if(|_| true)
    {
        trellis.limits().check(Limit::WeightBits, weight.bits())?;
        let agrees = |(variable, end): (usize, bool)| {
            fixed[variable].is_none_or(|span| position == if end { span.end() } else { span.start() })
        };
        for edge in trellis.edges(node) {
            steps::add(1);
            if trellis.markers(edge.set()).all(agrees) {
                frontier.add(edge.target(), weight.times(edge.weight()), K::plus);
            }
        }
    }
    let total = frontier.accepted().map_or_else(|| total.clone(), |weight| total.plus(weight));
    trellis.limits().check(Limit::WeightBits, total.bits())?;
    Ok(total)
}
