//! Says what a query is, and which guarantees hold for it, in lines for a person to read.

use wspan_ranked::Selection;
use wspan_semiring::{Bit, Ordered, Semiring};
use wspan_trellis::Pruning;

use crate::{Cost, Limit, Query, program::Program};

#[derive(Debug)]
pub struct Description<'a> {
    program: &'a Program,
    /// For a plan that is one automaton, the result of the ambiguity test, if that is within the limits.
    unambiguous: Option<Option<bool>>,
    constant_operations: bool,
    listing: Cost,
    counting: Cost,
    reach: Option<usize>,
    /// For an ordered semiring.
    ranking: Option<Cost>,
    /// For a task with a threshold or a limit.
    pruning: Option<Option<Pruning>>,
    /// How many automata of a plan on relations a threshold prunes.
    pruned_scans: usize,
}

impl<K: Semiring> Query<K> {
    #[doc(hidden)]
    pub fn description(&self) -> Description<'_> {
        Description {
            program: self.program(),
            unambiguous: self.one_scanner().map(|scanner| scanner.is_unambiguous()),
            constant_operations: K::ConstantCost::BOOL,
            listing: self.listing_cost(),
            counting: self.counting_cost(),
            reach: self.engine().and_then(|scanner| scanner.reach()),
            ranking: None,
            pruning: None,
            pruned_scans: 0,
        }
    }
}

impl<K: Ordered> Query<K> {
    /// The description for a task that makes this selection, and with `top` wants only the best few rows.
    #[doc(hidden)]
    pub fn description_for(&self, selection: &Selection<K>, top: bool) -> Description<'_> {
        let threshold = selection.least();
        let pruning = (top || threshold.is_some()).then(|| self.engine()?.pruning(threshold));
        let pruned_scans = self.prunable().into_iter().filter(|&it| it).count();
        Description { ranking: Some(self.ranking_cost()), pruning, pruned_scans, ..self.description() }
    }
}

impl Description<'_> {
    /// `option` names what sets a limit in the caller's front end.
    pub fn lines(&self, semiring: &str, option: &dyn Fn(Limit) -> String) -> String {
        let (variables, labels) = (self.program.columns.variables(), self.program.columns.labels());
        let on_rows = self.program.plan.as_automaton().is_none();
        let sizes: Vec<_> = self.program.sizes().collect();
        let (states, transitions) = sizes.iter().fold((0, 0), |sum, size| (sum.0 + size.0, sum.1 + size.1));
        let automata = if sizes.len() == 1 { String::new() } else { format!(" in {} automata", sizes.len()) };
        let ambiguity = match self.unambiguous {
            Some(Some(true)) => "yes",
            Some(Some(false)) => "no",
            Some(None) => "unknown: the test is past the size limit",
            None => "unknown: the plan is not one automaton",
        };
        let one_automaton = self.unambiguous.is_some();
        let bounded = |cost: Cost, text: &str| {
            let text = if one_automaton { text } else { "rows are held until they are final" };
            cost.limit().map_or_else(|| text.to_owned(), |limit| format!("{text}, up to {}", option(limit)))
        };
        let enumeration = match self.listing {
            Cost::Linear if self.constant_operations => "linear preprocessing, constant delay",
            Cost::Linear => "linear preprocessing, constant delay, in operations on weights that may grow",
            _ => "no bound on the delay: the semiring is not positive, so rows that weigh zero are passed",
        };
        let ranking = |cost| match cost {
            Cost::Linear => bounded(cost, "linear preprocessing, logarithmic delay"),
            Cost::Search => bounded(cost, "exact, but NP-hard: a search"),
            _ => bounded(cost, "weights may be negative, so all rows are sorted"),
        };
        let counting = match self.counting {
            Cost::Linear => "one pass",
            Cost::Search => "one pass over sets of states",
            _ => "by listing the rows",
        };
        let functional =
            if self.program.functional { "yes" } else { "no; the other lines are for its functional form" };
        let mut lines = vec![
            ("semiring", semiring.to_owned()),
            ("variables", if variables.is_empty() { "none".to_owned() } else { variables.join(", ") }),
            ("size", format!("{states} states, {transitions} transitions{automata}")),
            ("functional", functional.to_owned()),
            ("unambiguous", ambiguity.to_owned()),
            (
                "plan",
                self.program.plan.describe()
                    + if on_rows && one_automaton {
                        "\nthe next three lines are for its one automaton, which Rust's lazy iterators take"
                    } else {
                        ""
                    },
            ),
            ("enumeration", bounded(self.listing, enumeration)),
            ("ranking", self.ranking.map_or_else(|| "none: the semiring has no order".to_owned(), ranking)),
            ("counting", bounded(self.counting, counting)),
            ("streaming", self.streaming()),
        ];
        if !labels.is_empty() {
            lines.insert(2, ("labels", labels.join(", ")));
        }
        lines.extend(self.pruning.map(|pruning| ("pruning", self.pruning(pruning))));
        let line = |(name, value): (&str, String)| {
            format!("{:13}{}\n", format!("{name}:"), value.replace('\n', "\n             "))
        };
        lines.into_iter().map(line).collect()
    }

    fn streaming(&self) -> String {
        match self.reach {
            _ if self.program.columns.variables().is_empty() => "no: the whole document is held".to_owned(),
            _ if self.program.plan.as_automaton().is_none() => {
                "as rows settle: a row is held while a later one can still be joined with it".to_owned()
            }
            Some(reach) => format!("yes: a row depends on at most {reach} bytes on either side of its start"),
            None => "as rows settle: text is held from the start of the earliest match that may still go on"
                .to_owned(),
        }
    }

    fn pruning(&self, pruning: Option<Pruning>) -> String {
        let Some(pruning) = pruning else {
            return match self.ranking {
                _ if self.pruned_scans > 0 => {
                    return format!(
                        "yes: {} of the plan's scans drop the rows that fall short",
                        self.pruned_scans
                    );
                }
                _ if self.program.plan.as_automaton().is_none() => {
                    "no: a poor row may add to a good one, so the plan's rows are filtered at the end"
                }
                Some(Cost::Search) => {
                    "only among the weighed runs: a row adds up several, of which none can be dropped"
                }
                _ => "no: weights may be negative or add up, so every row is weighed",
            }
            .to_owned();
        };
        if pruning.excludes_all {
            return "yes: no row can reach the threshold, so no text is scanned".to_owned();
        }
        let mut ways = vec!["yes: rows that fall short are not visited".to_owned()];
        ways.extend(
            pruning
                .sieve_depth
                .map(|depth| format!("starts are sifted by their first {depth} letters, while that pays")),
        );
        ways.extend(pruning.ends_windows.then(|| "a match that falls short holds no text".to_owned()));
        ways.extend(
            pruning
                .unbounded
                .then(|| "but a cycle improves weights, so no run before it is dropped".to_owned()),
        );
        ways.join("\n")
    }
}
