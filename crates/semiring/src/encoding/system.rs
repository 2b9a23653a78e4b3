use std::iter;

use super::Encode;
use crate::{Semiring, steps};

/// A matrix multiplication system (I, M, F): two vectors and a square matrix of one dimension n.
///
/// Each ⊕ and each ⊗ counts as one of the [`steps`]; a term takes at most 2n² + 2n.
#[derive(Clone, Debug, PartialEq)]
pub struct MatrixSystem<K> {
    initial: Vec<K>,
    /// Row by row.
    matrix: Vec<K>,
    last: Vec<K>,
}

/// The parts of a [`MatrixSystem`] differ in dimension.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{part} has length {found}, but the initial vector has length {expected}")]
pub struct DimensionError {
    part: String,
    found: usize,
    expected: usize,
}

impl<K: Semiring> MatrixSystem<K> {
    /// The system with I = `initial`, M = `rows` and F = `last`.
    ///
    /// # Errors
    ///
    /// If the lengths of the vectors and of the rows differ.
    pub fn new(initial: Vec<K>, rows: Vec<Vec<K>>, last: Vec<K>) -> Result<Self, DimensionError> {
        let expected = initial.len();
        let mismatch = |part: &str, found| Err(DimensionError { part: part.to_owned(), found, expected });
        if last.len() != expected {
            return mismatch("the final vector", last.len());
        }
        if rows.len() != expected {
            return mismatch("the list of rows", rows.len());
        }
        if let Some(index) = rows.iter().position(|row| row.len() != expected) {
            return mismatch(&format!("row {index}"), rows[index].len());
        }
        Ok(Self { initial, matrix: rows.into_iter().flatten().collect(), last })
    }

    /// n.
    pub fn dimension(&self) -> usize {
        self.initial.len()
    }

    /// The system with `convert` applied to each entry.
    pub fn map<L: Semiring>(&self, mut convert: impl FnMut(&K) -> L) -> MatrixSystem<L> {
        let [initial, matrix, last] = self.parts().map(|part| part.iter().map(&mut convert).collect());
        MatrixSystem { initial, matrix, last }
    }

    /// w₀, w₁, … without end, where wᵢ = I × Mⁱ × Fᵀ.
    pub fn terms(&self) -> impl Iterator<Item = K> {
        self.vectors().map(|vector| dot(&vector, self.last.iter()))
    }

    /// wᵢ = I × Mⁱ × Fᵀ.
    pub fn term(&self, i: usize) -> K {
        dot(&(0..i).fold(self.initial.clone(), |vector, _| self.advance(&vector)), self.last.iter())
    }

    /// w = w₁ ⊕ … ⊕ wₖ. As in the paper, w₀ is left out.
    pub fn sum(&self, k: usize) -> K {
        total(self.terms().skip(1).take(k))
    }

    /// I, M and F.
    pub(super) fn parts(&self) -> [&[K]; 3] {
        [&self.initial, &self.matrix, &self.last]
    }

    /// I × Mⁱ for each i. Unlike `iter::successors`, this does not compute one ahead.
    fn vectors(&self) -> impl Iterator<Item = Vec<K>> {
        let mut previous: Option<Vec<K>> = None;
        iter::repeat_with(move || {
            let vector =
                previous.as_ref().map_or_else(|| self.initial.clone(), |vector| self.advance(vector));
            previous.insert(vector).clone()
        })
    }

    fn advance(&self, vector: &[K]) -> Vec<K> {
        let n = self.dimension();
        (0..n).map(|column| dot(vector, self.matrix[column..].iter().step_by(n))).collect()
    }
}

impl<K: Encode> MatrixSystem<K> {
    /// The size of the system: n plus the lengths of all its entries.
    pub fn size(&self) -> usize {
        self.dimension() + self.parts().into_iter().flatten().map(K::encoded_len).sum::<usize>()
    }

    /// The paper's bound on ‖wᵢ‖, max(I) + i × (max(M) + n) + max(F) + n, where max(X) is the larger of n
    /// and the longest entry of X. It holds if n > 0 and the encoding meets the bounds on ⊕ and ⊗.
    pub fn term_bound(&self, i: usize) -> usize {
        let n = self.dimension();
        let [initial, matrix, last] =
            self.parts().map(|part| part.iter().map(K::encoded_len).fold(n, usize::max));
        i.saturating_mul(matrix + n).saturating_add(initial + last + n)
    }
}

fn dot<'a, K: Semiring>(row: &[K], column: impl Iterator<Item = &'a K>) -> K {
    total(row.iter().zip(column).inspect(|_| steps::add(1)).map(|(a, b)| a.times(b)))
}

pub(super) fn total<K: Semiring>(terms: impl Iterator<Item = K>) -> K {
    terms.fold(K::zero(), |sum, term| {
        steps::add(1);
        sum.plus(&term)
    })
}
