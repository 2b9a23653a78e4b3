//! `Query`, and what only whole patterns on longer texts show.

mod cases;
mod dictionaries;
mod fields;
mod growth;
mod manual;
mod memory;
mod overlaps;
mod plans;
mod pruning;
mod query;
mod reading;
mod strands;
mod traits;

/// The numbers of a fixed pseudo-random sequence.
fn noise() -> impl Iterator<Item = usize> {
    std::iter::successors(Some(1u64), |state| Some(state.wrapping_mul(6364136223846793005).wrapping_add(1)))
        .map(|state| (state >> 33) as usize)
}

/// A text of `len` letters, drawn from `letters`.
fn random_text(letters: &str, len: usize) -> String {
    let letters: Vec<char> = letters.chars().collect();
    noise().take(len).map(|number| letters[number % letters.len()]).collect()
}
