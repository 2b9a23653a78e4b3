//! Which two operands of a rule to join next.

use std::{cmp::Reverse, collections::BTreeMap};

use hashbrown::HashMap;
use wspan_parse::fields::is_label;

use super::{Check, Comparison};

/// What ties two operands, by how few pairs of their rows it usually lets through.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Link {
    None,
    Before,
    SameText,
    Within,
    Inside,
    SharedVariable,
}

/// The places of the two most tightly linked operands, ascending, with their link. Each candidate is a
/// place with its variables.
pub(super) fn tightest(candidates: &[(usize, &[String])], checks: &[Check]) -> Option<(usize, usize, Link)> {
    let [(first, _), (second, _), ..] = *candidates else { return None };
    let mut links = BTreeMap::from([((first, second), (Link::None, 0))]);
    let mut tie = |a: usize, b: usize, link: Link| {
        if a != b {
            let (strongest, count) = links.entry((a.min(b), a.max(b))).or_insert((link, 0));
            (*strongest, *count) = (link.max(*strongest), *count + 1);
        }
    };
    let mut holders = HashMap::new();
    for &(place, variables) in candidates {
        for variable in variables {
            tie(
                *holders.entry(variable).or_insert(place),
                place,
                if is_label(variable) { Link::SameText } else { Link::SharedVariable },
            );
        }
    }
    for filter in checks {
        let link = match filter.comparison() {
            Some(Comparison::Before) => Link::Before,
            Some(Comparison::SameText) => Link::SameText,
            Some(Comparison::Within(_) | Comparison::Near(_)) => Link::Within,
            Some(Comparison::Inside) => Link::Inside,
            _ => continue,
        };
        if let Some((&a, &b)) = holders.get(&filter.variables[0]).zip(holders.get(&filter.variables[1])) {
            tie(a, b, link);
        }
    }
    let ((a, b), (link, _)) = links.into_iter().max_by_key(|&(pair, strength)| (strength, Reverse(pair)))?;
    Some((a, b, link))
}
