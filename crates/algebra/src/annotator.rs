//! The algebra on annotators in general: each operator applies its namesake in [`relation`] to what the
//! operands extract from a document.
//!
//! The operands need not be automata, and a selection may use any predicate. Variables are checked when
//! the annotator is made.
//!
//! ```
//! use wspan_algebra::{annotator, capture, literal};
//! use wspan_vset::{Annotator, Limits};
//!
//! let [x, y] = ["x", "y"].map(|name| capture(name, &literal("an")?));
//! let pairs = annotator::join(x?.to_automaton(), y?.to_automaton(), &Limits::default());
//! let equal = annotator::select(pairs, &["x", "y"], |texts| texts[0] == texts[1])?;
//! assert_eq!(equal.annotate("banana")?.len(), 4);
//! # Ok::<(), wspan_vset::Error>(())
//! ```

use wspan_semiring::Semiring;
use wspan_vset::{Annotator, Error, Limits, Relation};

use crate::{relation, variables};

struct Derived<F> {
    variables: Vec<String>,
    annotate: F,
}

impl<K, F: Fn(&str) -> Result<Relation<K>, Error>> Annotator<K> for Derived<F> {
    fn variables(&self) -> &[String] {
        &self.variables
    }

    fn annotate(&self, document: &str) -> Result<Relation<K>, Error> {
        (self.annotate)(document)
    }
}

/// Applies `operator`, which gets a relation and its document, to what `operand` extracts. A trial on the
/// empty relation finds the variables, or the error in them.
fn unary<K: Semiring, A: Annotator<K>, F: Fn(&Relation<K>, &str) -> Result<Relation<K>, Error>>(
    operand: A,
    operator: F,
) -> Result<impl Annotator<K> + use<K, A, F>, Error> {
    let variables = operator(&Relation::new(operand.variables())?, "")?.variables().to_vec();
    Ok(Derived {
        variables,
        annotate: move |document: &str| operator(&operand.annotate(document)?, document),
    })
}

fn borrowed(names: &[String]) -> Vec<&str> {
    names.iter().map(String::as_str).collect()
}

/// See [`relation::union`].
///
/// # Errors
///
/// If the operands have different variables.
pub fn union<K: Semiring, A: Annotator<K>, B: Annotator<K>>(
    left: A,
    right: B,
    limits: &Limits,
) -> Result<impl Annotator<K> + use<K, A, B>, Error> {
    variables::permutation(left.variables(), right.variables())?;
    let (variables, limits) = (left.variables().to_vec(), limits.clone());
    let annotate = move |text: &str| relation::union(&left.annotate(text)?, &right.annotate(text)?, &limits);
    Ok(Derived { variables, annotate })
}

/// See [`relation::join`].
pub fn join<K: Semiring, A: Annotator<K>, B: Annotator<K>>(
    left: A,
    right: B,
    limits: &Limits,
) -> impl Annotator<K> + use<K, A, B> {
    let (variables, limits) = (variables::joined(left.variables(), right.variables()), limits.clone());
    let annotate = move |text: &str| relation::join(&left.annotate(text)?, &right.annotate(text)?, &limits);
    Derived { variables, annotate }
}

/// See [`relation::project`].
///
/// # Errors
///
/// If a variable is unknown, or is named twice.
pub fn project<K: Semiring, A: Annotator<K>>(
    operand: A,
    onto: &[&str],
) -> Result<impl Annotator<K> + use<K, A>, Error> {
    let onto = variables::owned(onto);
    unary(operand, move |rows, _| relation::project(rows, &borrowed(&onto)))
}

/// See [`relation::rename`].
///
/// # Errors
///
/// If the names are not one for each variable, or not distinct.
pub fn rename<K: Semiring, A: Annotator<K>>(
    operand: A,
    names: &[&str],
) -> Result<impl Annotator<K> + use<K, A>, Error> {
    let names = variables::owned(names);
    unary(operand, move |rows, _| relation::rename(rows, &borrowed(&names)))
}

/// See [`relation::select`].
///
/// # Errors
///
/// If a variable is unknown.
pub fn select<K: Semiring, A: Annotator<K>, P: Fn(&[&str]) -> bool>(
    operand: A,
    variables: &[&str],
    predicate: P,
) -> Result<impl Annotator<K> + use<K, A, P>, Error> {
    let tested = variables::owned(variables);
    unary(operand, move |rows, document| relation::select(rows, &borrowed(&tested), document, &predicate))
}
