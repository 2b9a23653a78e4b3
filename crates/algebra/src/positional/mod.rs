//! The engine under [`relation`](crate::relation) and under the plans of rule files: operators on rows that
//! address columns by position, so that one set of rows serves under any names without a copy.

mod condition;
mod distance;
mod join;
mod sum;

use hashbrown::HashSet;
use wspan_semiring::{Semiring, steps};
use wspan_vset::{Error, Limits, Span, Tuple};

pub use condition::{Condition, Texts, accepts};
pub use distance::{Distance, Unit};
pub use join::Join;
use sum::Sum;

/// Distinct tuples, each with a weight that is not zero.
pub type Rows<K> = Vec<(Tuple, K)>;

/// ∪: each tuple weighs the ⊕ of its weights in the operands.
pub fn union<K: Semiring>(operands: &[&Rows<K>], limits: &Limits) -> Result<Rows<K>, Error> {
    Sum::of(&mut operands.iter().copied().flatten().cloned(), limits)
}

/// Where a column of a projection comes from.
#[derive(Clone, Copy, Debug)]
pub enum Column {
    Kept(usize),
    /// The same label in every row, or none.
    Constant(Span),
    /// From the start of one span to the end of a later one.
    Across(usize, usize),
}

/// π, with columns of any kind.
pub fn arrange<K: Semiring>(rows: &Rows<K>, columns: &[Column], limits: &Limits) -> Result<Rows<K>, Error> {
    let cell = |tuple: &Tuple, column: &Column| match *column {
        Column::Kept(column) => tuple[column],
        Column::Constant(cell) => cell,
        Column::Across(first, last) => Span::new(tuple[first].start(), tuple[last].end()),
    };
    Sum::of(
        &mut rows.iter().map(|(tuple, weight)| {
            (columns.iter().map(|column| cell(tuple, column)).collect(), weight.clone())
        }),
        limits,
    )
}

/// π: keeps these columns, in this order.
pub fn project<K: Semiring>(rows: &Rows<K>, columns: &[usize], limits: &Limits) -> Result<Rows<K>, Error> {
    arrange(rows, &columns.iter().copied().map(Column::Kept).collect::<Vec<_>>(), limits)
}

/// Replaces each weight w by `f(w)`, and drops the rows that then weigh zero.
pub fn map_weights<K, L: Semiring>(
    rows: &Rows<K>,
    f: &dyn Fn(&K) -> L,
    limits: &Limits,
) -> Result<Rows<L>, Error> {
    Sum::of(&mut rows.iter().map(|(tuple, weight)| (tuple.clone(), f(weight))), limits)
}

/// σ: keeps the rows whose tuples pass the test.
pub fn select<K: Semiring>(
    rows: &Rows<K>,
    test: &mut dyn FnMut(&[Span]) -> Result<bool, Error>,
) -> Result<Rows<K>, Error> {
    let mut kept = Vec::new();
    for row in rows {
        steps::add(1);
        if test(&row.0)? {
            kept.push(row.clone());
        }
    }
    Ok(kept)
}

/// ▷: keeps the rows of `left` that agree with no row of `right` on the given columns of each.
pub fn anti_join<K: Semiring, L>(
    (left, left_key): (&Rows<K>, &[usize]),
    (right, right_key): (&Rows<L>, &[usize]),
) -> Result<Rows<K>, Error> {
    let present: HashSet<Tuple> = right.iter().map(|row| pick(&row.0, right_key)).collect();
    select(left, &mut |tuple| Ok(!present.contains(&pick(tuple, left_key))))
}

pub(crate) fn pick(tuple: &[Span], columns: &[usize]) -> Tuple {
    steps::add(1);
    columns.iter().map(|&column| tuple[column]).collect()
}
