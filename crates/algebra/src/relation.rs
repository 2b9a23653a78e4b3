//! The algebra on K-relations, after Green, Karvounarakis and Tannen.
//!
//! Each operator orders its variables as its namesake on automata does.

use smallvec::SmallVec;
use wspan_semiring::Semiring;
use wspan_vset::{Error, Limit, Limits, Relation, Span};

use crate::{
    positional::{self, Condition, Join, Rows, pick},
    variables::{self, columns, owned},
};

/// R ∪ S: each tuple weighs the ⊕ of its two weights. Both need the same variables, in any order.
///
/// # Errors
///
/// If the operands have different variables, or the result is past a limit.
pub fn union<K: Semiring>(
    left: &Relation<K>,
    right: &Relation<K>,
    limits: &Limits,
) -> Result<Relation<K>, Error> {
    let order = variables::permutation(left.variables(), right.variables())?;
    let right = positional::project(&rows(right), &order, limits)?;
    named(left.variables(), positional::union(&[&rows(left), &right], limits)?)
}

/// π: keeps the variables `onto`, in that order. A tuple weighs the ⊕ of those that extend it.
///
/// # Errors
///
/// If a variable is unknown, or is named twice.
pub fn project<K: Semiring>(relation: &Relation<K>, onto: &[&str]) -> Result<Relation<K>, Error> {
    let kept = columns(&owned(onto), relation.variables())?;
    named(&owned(onto), positional::project(&rows(relation), &kept, &unlimited())?)
}

/// ρ: gives the variables these names, by position.
///
/// # Errors
///
/// If the names are not one for each variable, or not distinct.
pub fn rename<K: Semiring>(relation: &Relation<K>, names: &[&str]) -> Result<Relation<K>, Error> {
    if names.len() != relation.variables().len() {
        return Err(Error::Arity(relation.variables().len(), names.len()));
    }
    named(&owned(names), rows(relation))
}

/// Multiplies (⊗) every weight by `factor`.
///
/// # Errors
///
/// None at present: any factor will do.
pub fn scale<K: Semiring>(relation: &Relation<K>, factor: &K) -> Result<Relation<K>, Error> {
    map_weights(relation, |weight| weight.times(factor))
}

/// Replaces each weight w by `f(w)`, and drops the rows that then weigh zero.
///
/// # Errors
///
/// None at present: any function will do.
pub fn map_weights<K: Semiring, L: Semiring>(
    relation: &Relation<K>,
    f: impl Fn(&K) -> L,
) -> Result<Relation<L>, Error> {
    named(relation.variables(), positional::map_weights(&rows(relation), &f, &unlimited())?)
}

/// σ: keeps the rows whose texts of `variables`, in that order, satisfy the predicate.
///
/// # Errors
///
/// If a variable is unknown, or a span is not one of the document.
pub fn select<K: Semiring>(
    relation: &Relation<K>,
    variables: &[&str],
    document: &str,
    mut predicate: impl FnMut(&[&str]) -> bool,
) -> Result<Relation<K>, Error> {
    let tested = columns(&owned(variables), relation.variables())?;
    let test = &mut |tuple: &[Span]| Ok(predicate(&texts(tuple, &tested, document)?));
    named(relation.variables(), positional::select(&rows(relation), test)?)
}

/// Keeps the rows whose spans of `variables`, in that order, satisfy the predicate.
///
/// # Errors
///
/// If a variable is unknown.
pub fn select_spans<K: Semiring>(
    relation: &Relation<K>,
    variables: &[&str],
    mut predicate: impl FnMut(&[Span]) -> bool,
) -> Result<Relation<K>, Error> {
    let tested = columns(&owned(variables), relation.variables())?;
    let test = &mut |tuple: &[Span]| Ok(predicate(&pick(tuple, &tested)));
    named(relation.variables(), positional::select(&rows(relation), test)?)
}

/// R ▷ S: keeps the rows of `left` that agree with no row of `right` on the shared variables.
///
/// Only the presence of a row in `right` matters, so its other columns cannot cancel it.
///
/// # Errors
///
/// None at present: any two relations will do.
pub fn anti_join<K: Semiring, L: Semiring>(
    left: &Relation<K>,
    right: &Relation<L>,
) -> Result<Relation<K>, Error> {
    let (left_key, right_key) = shared(left.variables(), right.variables());
    named(left.variables(), positional::anti_join((&rows(left), &left_key), (&rows(right), &right_key))?)
}

/// R ⋈ S, by hashing: rows that agree on the shared variables combine, and their weights multiply (⊗).
///
/// # Errors
///
/// If the result is past a limit.
pub fn join<K: Semiring>(
    left: &Relation<K>,
    right: &Relation<K>,
    limits: &Limits,
) -> Result<Relation<K>, Error> {
    join_on_text(left, right, &[], "", limits)
}

/// The rows of the [`join`] in which each pair of `equal`, a variable of `left` and one of `right`, has the
/// same text. The texts are hashed too, so the other rows are never formed.
///
/// # Errors
///
/// If a variable is unknown, a span is not one of the document, or the result is past a limit.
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

    for (side, compared) in [(left, &left_texts), (right, &right_texts)] {
        side.iter().try_for_each(|(tuple, _)| texts(tuple, compared, document).map(drop))?;
    }
    let width = left.variables().len();
    let spans = left_key.into_iter().zip(right_key).map(|(x, y)| Condition::SameSpan(x, width + y));
    let texts = left_texts.into_iter().zip(right_texts).map(|(x, y)| Condition::SameText(x, width + y));
    let kept = (0..width).chain(added.into_iter().map(|column| width + column)).collect();
    let join = Join::new(width, spans.chain(texts).collect(), kept);
    named(
        &names,
        join.run(
            [&rows(left), &rows(right)],
            &positional::Texts { document, offset: 0, values: &Default::default() },
            limits,
        )?,
    )
}

/// The columns of the shared variables on either side.
fn shared(left: &[String], right: &[String]) -> (Vec<usize>, Vec<usize>) {
    variables::places(left, right)
        .into_iter()
        .enumerate()
        .filter_map(|(at, other)| Some((at, other?)))
        .unzip()
}

fn texts<'a>(tuple: &[Span], columns: &[usize], document: &'a str) -> Result<SmallVec<[&'a str; 2]>, Error> {
    columns.iter().map(|&column| tuple[column].text(document)).collect()
}

fn rows<K: Semiring>(relation: &Relation<K>) -> Rows<K> {
    relation.iter().map(|(tuple, weight)| (tuple.clone(), weight.clone())).collect()
}

fn named<K: Semiring>(variables: &[String], rows: Rows<K>) -> Result<Relation<K>, Error> {
    let mut result = Relation::new(variables)?;
    rows.into_iter().try_for_each(|(tuple, weight)| result.add(tuple, weight))?;
    Ok(result)
}

/// For the operators that take no limits, since their result is no larger than their operand.
fn unlimited() -> Limits {
    Limits::default().with(Limit::Rows, usize::MAX).with(Limit::WeightBits, usize::MAX)
}
