//! Matching the variables of two operands by name, and carrying markers from one to the other.

use hashbrown::HashMap;
use wspan_semiring::steps;
use wspan_vset::{Error, MarkerSet, VarId};

pub(crate) fn owned(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.to_owned()).collect()
}

/// Where each of `names` stands in `variables`, if it does.
pub(crate) fn places(names: &[String], variables: &[String]) -> Vec<Option<usize>> {
    let index: HashMap<&String, usize> = variables.iter().zip(0..).collect();
    names.iter().map(|name| index.get(name).copied()).collect()
}

/// Where each of `names` stands in `variables`, which must have them all.
pub(crate) fn columns(names: &[String], variables: &[String]) -> Result<Vec<usize>, Error> {
    let unknown = |name: &String| Error::UnknownVariable(name.clone(), variables.to_vec());
    places(names, variables)
        .into_iter()
        .zip(names)
        .map(|(at, name)| at.ok_or_else(|| unknown(name)))
        .collect()
}

/// Where each variable of `left` stands in `right`, which must have the same ones.
pub(crate) fn permutation(left: &[String], right: &[String]) -> Result<Vec<usize>, Error> {
    (columns(left, right).ok().filter(|_| left.len() == right.len()))
        .ok_or_else(|| Error::DifferentVariables(left.to_vec(), right.to_vec()))
}

/// The variables of a join: the left's, then those that only the right has.
pub(crate) fn joined(left: &[String], right: &[String]) -> Vec<String> {
    let new = right.iter().zip(places(right, left)).filter(|(_, at)| at.is_none());
    left.iter().chain(new.map(|(name, _)| name)).cloned().collect()
}

/// Sets of markers on the variables `from`, as sets on the variables `to`. Markers of others are dropped.
pub(crate) fn translate(sets: &[MarkerSet], from: &[String], to: &[String]) -> Vec<MarkerSet> {
    let places = places(from, to);
    let place = |variable: VarId| places[variable.index()].map(VarId::new);
    let translate = |set: &MarkerSet| {
        let mut new: MarkerSet = set
            .iter()
            .inspect(|_| steps::add(1))
            .filter_map(|it| Some(it.on(place(it.variable())?)))
            .collect();
        set.notes().iter().filter_map(|note| note.renamed(&place)).for_each(|note| new.add_note(note));
        new
    };
    sets.iter().map(translate).collect()
}

/// A number for each set of either side. Two sets get the same number if they agree on the shared variables.
/// Labels have no fixed place, so none may be shared.
pub(crate) fn agreement(
    (left_sets, left): (&[MarkerSet], &[String]),
    (right_sets, right): (&[MarkerSet], &[String]),
) -> [Vec<u32>; 2] {
    let shared: Vec<String> = places(left, right).into_iter().flatten().map(|at| right[at].clone()).collect();
    let mut numbers = HashMap::new();
    [translate(left_sets, left, &shared), translate(right_sets, right, &shared)].map(|sets| {
        let number = |set: MarkerSet| {
            let next = numbers.len() as u32;
            *numbers.entry(set.with_notes([])).or_insert(next)
        };
        sets.into_iter().map(number).collect()
    })
}
