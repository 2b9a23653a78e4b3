//! What stands in fuzzy braces, as in `{e<=2, s<=1, w=0.5}`.

use std::ops::Range;

use wspan_lexicon::Edits;

use crate::{Error, Text, WeightId, Weights, expression::Fuzz, fields::split};

const BOUNDS: [&str; 4] = ["s", "i", "d", "e"];
const WEIGHTS: [&str; 4] = ["ws", "wi", "wd", "w"];
const FORM: &str =
    "write bounds as `s<=N`, `i<=N`, `d<=N` or `e<=N`, and weights as `w=W`, `ws=W`, `wi=W` or `wd=W`";

/// Whether what follows a `{` is meant as such, and not as a count.
pub(super) fn is_fuzzy(inside: &str) -> bool {
    let inside = inside.trim_start();
    let (key, rest) =
        inside.split_at(inside.find(|letter: char| !letter.is_ascii_lowercase()).unwrap_or(inside.len()));
    (BOUNDS.contains(&key) || WEIGHTS.contains(&key)) && rest.trim_start().starts_with(['<', '=', ',', '}'])
}

pub(super) fn parse(text: &Text, at: Range<usize>, table: &mut Weights) -> Result<Fuzz, Error> {
    let (mut bounds, mut weights, mut rest) = ([None; 4], [None; 4], Some(at.clone()));
    while let Some(list) = rest {
        let item;
        (item, rest) = split(text, list, ',');
        let malformed = || text.error(item.clone(), "expected a bound on edits, or their weight").hint(FORM);
        let (key, value) = split(text, item.clone(), '=');
        let (key, value) = (&text.content[key], value.ok_or_else(malformed)?);
        let bound =
            key.strip_suffix('<').and_then(|key| BOUNDS.iter().position(|known| *known == key.trim_end()));
        let is_new = match (bound, WEIGHTS.iter().position(|known| *known == key)) {
            (Some(kind), _)
                if !value.is_empty()
                    && text.content[value.clone()].bytes().all(|digit| digit.is_ascii_digit()) =>
            {
                // A number that overflows is past the limit on states, like any that is merely huge.
                bounds[kind].replace(text.content[value].parse().unwrap_or(usize::MAX)).is_none()
            }
            (None, Some(kind)) => {
                let weight =
                    table.read(&text.content[value.clone()]).map_err(|cause| text.locate(value, cause))?;
                weights[kind].replace(weight).is_none()
            }
            _ => return Err(malformed()),
        };
        if !is_new {
            return Err(text
                .error(item, format!("`{}` is given twice", key.trim_end_matches('<')))
                .hint("keep one"));
        }
    }
    let [most @ .., total] = bounds;
    if bounds == [None; 4] {
        return Err(text.error(at, "the braces allow no edit").hint("add a bound, as in `e<=1`"));
    }
    let weight = |kind: usize| weights[kind].or(weights[3]).unwrap_or(WeightId::ONE);
    Ok(Fuzz { edits: Edits::new(most, total), weights: [0, 1, 2].map(weight) })
}
