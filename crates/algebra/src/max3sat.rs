//! The reduction from MAX-3SAT, which shows that the best tuple is NP-hard to find when ⊕ adds.
//!
//! ```
//! use wspan_algebra::max3sat::Formula;
//! use wspan_semiring::Counting;
//! use wspan_vset::{Limits, reference};
//!
//! // (x₁ ∨ ¬x₂ ∨ x₄) ∧ (x₂ ∨ x₃ ∨ x₄)
//! let formula = Formula::new(4, [[1, -2, 4], [2, 3, 4]])?;
//! let automaton = formula.automaton::<Counting>(1, &Limits::default())?;
//! for (tuple, weight) in reference::evaluate(&automaton, &formula.document(1)).iter() {
//!     let satisfied = formula.satisfied(&formula.assignments(tuple)[0]);
//!     assert_eq!(*weight, Counting::from(satisfied as u64));
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use wspan_semiring::{Semiring, steps};
use wspan_vset::{Automaton, Builder, Error, Label, Limit, Limits, Span, StateId, VarId};

/// The one letter of the alphabet.
const SIGMA: char = 'a';

/// A formula in 3CNF. As in DIMACS, the literal `i` is xᵢ and `-i` is ¬xᵢ, counting from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    variables: usize,
    clauses: Vec<[i32; 3]>,
}

/// A literal that names no variable of its formula.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the literal {literal} names none of the variables 1 to {variables}")]
pub struct LiteralError {
    literal: i32,
    variables: usize,
}

impl Formula {
    /// The conjunction of these clauses over x₁ to xₙ, for n = `variables`. A clause may repeat a variable.
    ///
    /// # Errors
    ///
    /// If a literal names none of the variables.
    pub fn new(variables: usize, clauses: impl IntoIterator<Item = [i32; 3]>) -> Result<Self, LiteralError> {
        let clauses: Vec<_> = clauses.into_iter().collect();
        match clauses.iter().flatten().find(|&&literal| literal == 0 || place(literal) >= variables) {
            Some(&literal) => Err(LiteralError { literal, variables }),
            None => Ok(Self { variables, clauses }),
        }
    }

    /// How many clauses the values of x₁, x₂, … satisfy. A missing value satisfies no literal.
    pub fn satisfied(&self, assignment: &[bool]) -> usize {
        let holds = |&literal: &i32| assignment.get(place(literal)) == Some(&(literal > 0));
        self.clauses.iter().filter(|clause| clause.iter().any(holds)).count()
    }

    /// The only document on which the [`automaton`](Self::automaton) has tuples: a letter for each variable.
    pub fn document(&self, copies: usize) -> String {
        SIGMA.to_string().repeat(self.variables).repeat(copies)
    }

    /// The assignment that a tuple encodes in each copy: a variable is true if its span holds its letter,
    /// and false if the span is empty.
    pub fn assignments(&self, tuple: &[Span]) -> Vec<Vec<bool>> {
        tuple
            .chunks(self.variables.max(1))
            .map(|copy| copy.iter().map(|span| !span.is_empty()).collect())
            .collect()
    }

    /// The functional automaton A_ψ, concatenated `copies` times over fresh variables `x1`, `x2`, ….
    ///
    /// In one copy, an assignment has one run of weight one for each clause that it satisfies. The weights
    /// of the copies multiply, which amplifies the gap between a good assignment and the best. There are
    /// O(knm) states for k copies, n variables and m clauses.
    ///
    /// # Errors
    ///
    /// If the result is past a limit.
    pub fn automaton<K: Semiring>(&self, copies: usize, limits: &Limits) -> Result<Automaton<K>, Error> {
        limits.check(Limit::Variables, self.variables.saturating_mul(copies))?;
        let mut builder = Builder::new();
        // Copies meet in one state, rather than by an ε-transition for each pair of branches.
        let mut start = builder.add_state();
        builder.add_initial(start, K::one());
        for copy in 0..copies {
            let names = (1..=self.variables).map(|index| format!("x{}", copy * self.variables + index));
            let variables: Vec<_> = names.map(|name| builder.variable(&name)).collect();
            let end = builder.add_state();
            for values in self.clauses.iter().flat_map(satisfying) {
                let mut state = start;
                for (index, &variable) in variables.iter().enumerate() {
                    let value = values.iter().find(|fixed| fixed.0 == index).map(|fixed| fixed.1);
                    state = gadget(&mut builder, state, variable, value);
                }
                builder.add(state, Label::Epsilon, end);
                builder.check(limits)?;
            }
            builder.check(limits)?;
            start = end;
        }
        builder.add_final(start, K::one());
        builder.build()
    }
}

fn place(literal: i32) -> usize {
    literal.unsigned_abs() as usize - 1
}

/// The assignments of a clause's own variables that satisfy it: seven, if it has three.
fn satisfying(clause: &[i32; 3]) -> Vec<[(usize, bool); 3]> {
    (1..8)
        .map(|holding: u8| {
            std::array::from_fn(|at| (place(clause[at]), (clause[at] > 0) == (holding >> at & 1 == 1)))
        })
        .filter(|values: &[_; 3]| {
            values.iter().all(|&(variable, value)| !values.contains(&(variable, !value)))
        })
        .collect()
}

/// Reads one letter, and gives the variable this value, or either. Returns the state after that.
fn gadget<K: Semiring>(
    builder: &mut Builder<K>,
    start: StateId,
    variable: VarId,
    value: Option<bool>,
) -> StateId {
    steps::add(1);
    let [opened, end] = builder.add_states();
    builder.add(start, Label::open(variable), opened);
    let (close, letter) = (Label::close(variable), Label::from(SIGMA));
    for (choice, first, second) in [(false, &close, &letter), (true, &letter, &close)] {
        if value.is_none_or(|value| value == choice) {
            let middle = builder.add_state();
            builder.add(opened, first.clone(), middle);
            builder.add(middle, second.clone(), end);
        }
    }
    end
}
