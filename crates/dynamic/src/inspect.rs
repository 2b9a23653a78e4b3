//! Says what a query is, and which guarantees hold for it.

use crate::{Query, WeightKind};

/// How a semiring's order bears on ranking.
#[derive(Clone, Copy)]
pub(crate) enum Ranking {
    Tractable,
    Sums,
    Sorting,
}

pub(crate) struct Facts {
    pub(crate) plan: String,
    /// The states and transitions of each automaton.
    pub(crate) sizes: Vec<(usize, usize)>,
    /// For a plan that is one automaton, the result of the ambiguity test, if that is within the limits.
    pub(crate) unambiguous: Option<Option<bool>>,
    pub(crate) functional: bool,
    pub(crate) positive: bool,
    pub(crate) constant_cost: bool,
    pub(crate) ranking: Option<Ranking>,
}

pub(crate) fn report(query: &Query, facts: &Facts) -> String {
    let (states, transitions) = facts.sizes.iter().fold((0, 0), |sum, size| (sum.0 + size.0, sum.1 + size.1));
    let automata =
        if facts.sizes.len() == 1 { String::new() } else { format!(" in {} automata", facts.sizes.len()) };
    let (one_automaton, unambiguous) = (facts.unambiguous.is_some(), facts.unambiguous == Some(Some(true)));
    let held = "all rows are made first, up to --max-rows";

    let ambiguity = match facts.unambiguous {
        Some(Some(true)) => "yes",
        Some(Some(false)) => "no",
        Some(None) => "unknown: the test is past the size limit",
        None => "unknown: the plan is not one automaton",
    };
    let enumeration = match (one_automaton, facts.positive, facts.constant_cost) {
        (false, ..) => held,
        (_, true, true) => "linear preprocessing, constant delay",
        (_, true, false) => "linear preprocessing, constant delay, in operations on weights that may grow",
        (_, false, _) => "no bound on the delay: rows may weigh zero, as the semiring is not positive",
    };
    let ranking = match facts.ranking {
        None => "none: the semiring has no order",
        Some(_) if !one_automaton => held,
        Some(Ranking::Sorting) => "all rows are sorted, up to --max-rows: weights may be negative",
        Some(Ranking::Sums) if !unambiguous => "exact, but NP-hard: a search, up to --max-search",
        Some(_) => "linear preprocessing, logarithmic delay",
    };
    let counting = match (one_automaton, facts.positive, unambiguous) {
        (false, ..) => held,
        (_, true, true) => "one pass",
        (_, true, false) => "one pass over sets of states, up to --max-search",
        (_, false, _) => "by listing the rows",
    };
    let streaming = match query.reach() {
        _ if !one_automaton || query.variables().is_empty() => "no: the whole document is held".to_owned(),
        Some(reach) => format!("yes: a row depends on at most {reach} bytes on either side of its start"),
        None => "as rows settle: text is held from the start of the earliest match that may still go on"
            .to_owned(),
    };
    let exact = if query.weight_kind() == WeightKind::Fraction { " (exact)" } else { "" };
    let lines = [
        ("semiring", format!("{}{exact}", query.semiring())),
        (
            "variables",
            if query.variables().is_empty() { "none".to_owned() } else { query.variables().join(", ") },
        ),
        ("size", format!("{states} states, {transitions} transitions{automata}")),
        (
            "functional",
            if facts.functional { "yes" } else { "no; the other lines are for its functional form" }
                .to_owned(),
        ),
        ("unambiguous", ambiguity.to_owned()),
        ("plan", facts.plan.trim_end().replace('\n', "\n             ")),
        ("enumeration", enumeration.to_owned()),
        ("ranking", ranking.to_owned()),
        ("counting", counting.to_owned()),
        ("streaming", streaming),
    ];
    lines.iter().map(|(name, value)| format!("{:13}{value}\n", format!("{name}:"))).collect()
}
