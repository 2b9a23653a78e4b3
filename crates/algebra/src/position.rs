//! Spanners that compare the positions of two spans.

use wspan_semiring::{Boolean, Semiring};
use wspan_vset::{Error, Extended, Letters, Marker, VarId, extended::Builder};

/// How many of its two markers a variable has placed.
const WAITING: usize = 0;
const CLOSED: usize = 2;

/// The deterministic spanner of all tuples with `x.end ≤ y.start`.
///
/// # Errors
///
/// None at present: any two names will do.
pub fn before(x: &str, y: &str) -> Result<Extended<Boolean>, Error> {
    invariant(x, y, |x, y| y == WAITING || x == CLOSED)
}

/// The deterministic spanner of all tuples with `y.start ≤ x.start` and `x.end ≤ y.end`.
///
/// # Errors
///
/// None at present: any two names will do.
pub fn inside(x: &str, y: &str) -> Result<Extended<Boolean>, Error> {
    invariant(x, y, |x, y| (x == WAITING || y != WAITING) && (y != CLOSED || x == CLOSED))
}

/// The tuples whose two variable states satisfy `holds` after the markers of every position.
fn invariant(x: &str, y: &str, holds: fn(usize, usize) -> bool) -> Result<Extended<Boolean>, Error> {
    let names = if x == y { vec![x.to_owned()] } else { vec![x.to_owned(), y.to_owned()] };
    let variables = names.len();
    let mut builder = Builder::new(names);
    let states: Vec<_> = (0..9)
        .map(|both| [both / 3, both % 3])
        .filter(|&[a, b]| holds(a, b) && (x != y || a == b))
        .map(|placed| (placed, builder.add_variable_state(), builder.add_letter_state()))
        .collect();
    for &(placed, variable, letter) in &states {
        builder.add_initial(variable, (placed == [WAITING; 2]).into());
        builder.add_final(letter, (placed == [CLOSED; 2]).into());
        builder.add_read(letter, Letters::any(), variable, Boolean::one());
        for &(next, _, target) in
            states.iter().filter(|(next, ..)| next[0] >= placed[0] && next[1] >= placed[1])
        {
            let markers = (0..variables).flat_map(|at| {
                let both = [Marker::Open(VarId::new(at)), Marker::Close(VarId::new(at))];
                both.into_iter().take(next[at]).skip(placed[at])
            });
            let set = builder.marker_set(&markers.collect());
            builder.add_mark(variable, set, target, Boolean::one());
        }
    }
    builder.build()
}
