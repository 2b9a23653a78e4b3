//! The reachable states of a product.

use hashbrown::HashMap;
use wspan_semiring::{Semiring, steps};
use wspan_vset::extended::{Builder, LetterState, VariableState};

/// A state of the product, after a state of the left operand and the number of one of the right.
pub(crate) enum Pair {
    Variable(VariableState, usize, VariableState),
    Letter(LetterState, usize, LetterState),
}

/// Gives a pair a state when it is first reached, and hands it out once to be expanded.
#[derive(Default)]
pub(crate) struct Pairs {
    variable: HashMap<(VariableState, u32), VariableState>,
    letter: HashMap<(LetterState, u32), LetterState>,
    pending: Vec<Pair>,
}

impl Pairs {
    pub(crate) fn variable<K: Semiring>(
        &mut self,
        builder: &mut Builder<K>,
        left: VariableState,
        right: usize,
    ) -> VariableState {
        steps::add(1);
        *self.variable.entry((left, right as u32)).or_insert_with(|| {
            let state = builder.add_variable_state();
            self.pending.push(Pair::Variable(left, right, state));
            state
        })
    }

    pub(crate) fn letter<K: Semiring>(
        &mut self,
        builder: &mut Builder<K>,
        left: LetterState,
        right: usize,
    ) -> LetterState {
        steps::add(1);
        *self.letter.entry((left, right as u32)).or_insert_with(|| {
            let state = builder.add_letter_state();
            self.pending.push(Pair::Letter(left, right, state));
            state
        })
    }

    pub(crate) fn pop(&mut self) -> Option<Pair> {
        self.pending.pop()
    }
}
