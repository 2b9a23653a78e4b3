//! The algebra on K-relations, after Green, Karvounarakis and Tannen.
//!
//! Each operator orders its variables as its namesake on automata does.

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;
use wspan_semiring::{Bit, Semiring, steps};
use wspan_vset::{Error, Limit, Limits, Relation, Span, Tuple};

use crate::variables::{self, columns, owned};

/// R ∪ S: each tuple weighs the ⊕ of its two weights. Both need the same variables, in any order.
pub fn union<K: Semiring>(
    left: &Relation<K>,
    right: &Relation<K>,
    limits: &Limits,
) -> Result<Relation<K>, Error> {
    let order = variables::permutation(left.variables(), right.variables())?;
    steps::add(left.len() + right.len());
    limits.check(Limit::Rows, left.len())?;
    let mut result = left.clone();
    for (tuple, weight) in right.iter() {
        result.add(pick(tuple, &order), weight.clone())?;
        limits.check(Limit::Rows, result.len())?;
    }
    Ok(result)
}

/// π: keeps the variables `onto`, in that order. A tuple weighs the ⊕ of those that extend it.
pub fn project<K: Semiring>(relation: &Relation<K>, onto: &[&str]) -> Result<Relation<K>, Error> {
    let kept = columns(&owned(onto), relation.variables())?;
    collect(&owned(onto), relation.iter().map(|(tuple, weight)| (pick(tuple, &kept), weight.clone())))
}

/// ρ: gives the variables these names, by position.
pub fn rename<K: Semiring>(relation: &Relation<K>, names: &[&str]) -> Result<Relation<K>, Error> {
    if names.len() != relation.variables().len() {
        return Err(Error::Arity(relation.variables().len(), names.len()));
    }
    collect(&owned(names), relation.iter().map(|(tuple, weight)| (tuple.clone(), weight.clone())))
}

/// Multiplies (⊗) every weight by `factor`.
pub fn scale<K: Semiring>(relation: &Relation<K>, factor: &K) -> Result<Relation<K>, Error> {
    map_weights(relation, |weight| weight.times(factor))
}

/// Replaces each weight w by `f(w)`, and drops the rows that then weigh zero.
pub fn map_weights<K: Semiring, L: Semiring>(
    relation: &Relation<K>,
    f: impl Fn(&K) -> L,
) -> Result<Relation<L>, Error> {
    collect(relation.variables(), relation.iter().map(|(tuple, weight)| (tuple.clone(), f(weight))))
}

/// σ: keeps the rows whose texts of `variables`, in that order, satisfy the predicate.
pub fn select<K: Semiring>(
    relation: &Relation<K>,
    variables: &[&str],
    document: &str,
    mut predicate: impl FnMut(&[&str]) -> bool,
) -> Result<Relation<K>, Error> {
    let tested = columns(&owned(variables), relation.variables())?;
    retain(relation, &mut |tuple| Ok(predicate(&texts(tuple, &tested, document)?)))
}

/// Keeps the rows whose spans of `variables`, in that order, satisfy the predicate.
pub fn select_spans<K: Semiring>(
    relation: &Relation<K>,
    variables: &[&str],
    mut predicate: impl FnMut(&[Span]) -> bool,
) -> Result<Relation<K>, Error> {
    let tested = columns(&owned(variables), relation.variables())?;
    retain(relation, &mut |tuple| Ok(predicate(&pick(tuple, &tested))))
}

/// R ▷ S: keeps the rows of `left` that agree with no row of `right` on the shared variables.
///
/// Only the presence of a row in `right` matters, so its other columns cannot cancel it.
pub fn anti_join<K: Semiring, L: Semiring>(
    left: &Relation<K>,
    right: &Relation<L>,
) -> Result<Relation<K>, Error> {
    let (left_key, right_key) = shared(left.variables(), right.variables());
    steps::add(right.len());
    let present: HashSet<Tuple> = right.iter().map(|(tuple, _)| pick(tuple, &right_key)).collect();
    retain(left, &mut |tuple| Ok(!present.contains(&pick(tuple, &left_key))))
}

/// R ⋈ S, by hashing: rows that agree on the shared variables combine, and their weights multiply (⊗).
pub fn join<K: Semiring>(
    left: &Relation<K>,
    right: &Relation<K>,
    limits: &Limits,
) -> Result<Relation<K>, Error> {
    join_on_text(left, right, &[], "", limits)
}

/// The rows of the [`join`] in which each pair of `equal`, a variable of `left` and one of `right`, has the
/// same text. The texts are hashed too, so the other rows are never formed.
pub fn join_on_text<K: Semiring>(
    left: &Relation<K>,
    right: &Relation<K>,
    equal: &[(&str, &str)],
    document: &str,
    limits: &Limits,
) -> Result<Relation<K>, Error> {
    let (left_names, right_names): (Vec<_>, Vec<_>) = equal.iter().copied().unzip();
    let left_texts = columns(&owned(&left_names), left.variables())?;
    let right_texts = columns(&owned(&right_names), right.variables())?;
    let (left_key, right_key) = shared(left.variables(), right.variables());
    let names = variables::joined(left.variables(), right.variables());
    let added = columns(&names[left.variables().len()..], right.variables())?;

    steps::add(left.len() + right.len());
    let mut groups = HashMap::<_, SmallVec<[_; 1]>>::new();
    for (tuple, weight) in right.iter() {
        let key = (pick(tuple, &right_key), texts(tuple, &right_texts, document)?);
        groups.entry(key).or_default().push((tuple, weight));
    }
    let mut partners = Vec::with_capacity(left.len());
    for (tuple, _) in left.iter() {
        let key = (pick(tuple, &left_key), texts(tuple, &left_texts, document)?);
        partners.push(groups.get(&key).map_or(&[][..], |group| group));
    }
    // Refuse before forming any. With zero divisors a pair need not give a row, so allow for some more.
    let pairs = partners.iter().fold(0usize, |sum, group| sum.saturating_add(group.len()));
    limits.check(Limit::Rows, if K::Positive::BOOL { pairs } else { pairs / 4 })?;
    steps::add(pairs);

    let mut result = Relation::new(names)?;
    for ((tuple, weight), group) in left.iter().zip(partners) {
        for (other, factor) in group {
            let product = weight.times(factor);
            limits.check(Limit::WeightBits, product.bits())?;
            let spans = tuple.iter().copied().chain(added.iter().map(|&column| other[column]));
            result.add(spans.collect::<Tuple>(), product)?;
            limits.check(Limit::Rows, result.len())?;
        }
    }
    Ok(result)
}

/// The columns of the shared variables on either side.
fn shared(left: &[String], right: &[String]) -> (Vec<usize>, Vec<usize>) {
    variables::places(left, right)
        .into_iter()
        .enumerate()
        .filter_map(|(at, other)| Some((at, other?)))
        .unzip()
}

fn pick(tuple: &[Span], columns: &[usize]) -> Tuple {
    columns.iter().map(|&column| tuple[column]).collect()
}

fn texts<'a>(tuple: &[Span], columns: &[usize], document: &'a str) -> Result<SmallVec<[&'a str; 2]>, Error> {
    columns.iter().map(|&column| tuple[column].text(document)).collect()
}

fn collect<K: Semiring>(
    variables: &[String],
    rows: impl Iterator<Item = (Tuple, K)>,
) -> Result<Relation<K>, Error> {
    let mut result = Relation::new(variables)?;
    for (tuple, weight) in rows {
        steps::add(1);
        result.add(tuple, weight)?;
    }
    Ok(result)
}

fn retain<K: Semiring>(
    relation: &Relation<K>,
    keep: &mut dyn FnMut(&[Span]) -> Result<bool, Error>,
) -> Result<Relation<K>, Error> {
    steps::add(relation.len());
    let mut result = Relation::new(relation.variables())?;
    for (tuple, weight) in relation.iter() {
        if keep(tuple)? {
            result.add(tuple.clone(), weight.clone())?;
        }
    }
    Ok(result)
}
