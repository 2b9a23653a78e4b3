//! The automata and seeded documents on which rows are weighed, listed and ranked.

use anyhow::{Context, Result};
use fastrand::Rng;
use wspan_enumerate::Scanner;
use wspan_semiring::{Notation, Semiring};
use wspan_vset::{Builder, Extended, Label, Letters, Limits, StateId};

/// The letters of [`graded_pairs`], which weigh less and less.
const GRADES: [char; 8] = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h'];

pub(super) fn scanner<K: Semiring>(automaton: Extended<K>) -> Scanner<K> {
    Scanner::new(automaton, &Limits::default())
}

/// Far pairs whose second span may be absent, and far pairs whose spans each have either of two labels.
pub(super) const ABSENT: &str = "(?s)(?<x>x)(?:(?:.|..)*(?<y>y))?";
pub(super) const LABELLED: &str = r#"(?s)(?<x>x(?k="a")|x(?k="b"))(?:.|..)*(?<y>y(?l="a")|y(?l="b"))"#;
/// The same for [`grades`].
pub(super) const GRADED_ABSENT: &str =
    "(?<x>a|[b-d](?w=0.5)|[e-h](?w=0.25))(?:(?w=0.4)|(?:.|..)*(?<y>a|[b-h](?w=0.3)))";
pub(super) const GRADED_LABELLED: &str =
    r#"(?<x>a(?k="a")|.(?k="b")(?w=0.5))(?:.|..)*(?<y>a(?l="a")|.(?l="b")(?w=0.3))"#;

/// The scanner of a pattern, with its labels.
pub(super) fn of_pattern<K: Notation>(pattern: &str) -> Result<Scanner<K>> {
    wspan::Query::pattern(pattern)?.engine().cloned().context("a family is not one automaton")
}

/// Σ* … Σ*, around what `connect` puts between the two states that it is given.
fn anywhere<K: Semiring>(connect: impl FnOnce(&mut Builder<K>, StateId, StateId)) -> Result<Extended<K>> {
    let mut builder = Builder::new();
    let [before, after] = builder.add_states();
    builder.add_initial(before, K::one());
    builder.add_final(after, K::one());
    builder.add(before, Letters::any(), before);
    builder.add(after, Letters::any(), after);
    connect(&mut builder, before, after);
    Ok(builder.build()?.to_extended(&Limits::default())?)
}

/// Binds `name` to one of the `letters`, on the way from `source` to `target`.
fn capture<K: Semiring>(
    builder: &mut Builder<K>,
    source: StateId,
    name: &str,
    letters: &[(char, K)],
    target: StateId,
) {
    let (variable, [opened, read]) = (builder.variable(name), builder.add_states());
    builder.add(source, Label::open(variable), opened);
    for (letter, weight) in letters {
        builder.add_weighted(opened, *letter, read, weight.clone());
    }
    builder.add(read, Label::close(variable), target);
}

/// Pairs each `x` with each later `y`, across a gap that is read by a ring of `width` states.
///
/// With one state the automaton is unambiguous, and the engine contracts the gap to one edge. With more, each
/// letter lets a run stay or move on, and each state has its own way out. Runs then part at every letter
/// towards different markers, so nothing can be contracted, and only a jump avoids walking the gap.
pub(super) fn far_pairs<K: Semiring>(width: usize) -> Result<Extended<K>> {
    anywhere(|builder, before, after| {
        let ring: Vec<_> = (0..width).map(|_| builder.add_state()).collect();
        capture(builder, before, "x", &[('x', K::one())], ring[0]);
        for (index, &state) in ring.iter().enumerate() {
            builder.add(state, Letters::any(), state);
            if width > 1 {
                builder.add(state, Letters::any(), ring[(index + 1) % width]);
            }
            capture(builder, state, "y", &[('y', K::one())], after);
        }
    })
}

/// A document for [`far_pairs`]: an `x` somewhere in each of `rows` equal stretches, and a `y` at the end.
pub(super) fn far_pairs_document(letters: usize, rows: usize) -> String {
    let (mut rng, mut text, stretch) = (Rng::with_seed(5), vec!['a'; letters], (letters - 1) / rows);
    for index in 0..rows {
        text[index * stretch + rng.usize(..stretch)] = 'x';
    }
    text[letters - 1] = 'y';
    text.into_iter().collect()
}

/// Pairs an `x` with a later letter, across a gap whose runs may move on through `count` stages, each of which waits
/// for a letter of its own. So the runs from an early stage have an earlier goal than those from a later one. All
/// stages but the first have two states, so that their runs part at every letter.
pub(super) fn goals<K: Semiring>(count: usize) -> Result<Extended<K>> {
    anywhere(|builder, before, after| {
        let mut state = builder.add_state();
        capture(builder, before, "x", &[('x', K::one())], state);
        builder.add(state, Letters::any(), state);
        capture(builder, state, "y", &[(goal(0), K::one())], after);
        for stage in 1..count {
            let [first, second] = builder.add_states();
            for (source, target) in
                [(state, first), (first, first), (first, second), (second, second), (second, first)]
            {
                builder.add(source, Letters::any(), target);
            }
            for source in [first, second] {
                capture(builder, source, "y", &[(goal(stage), K::one())], after);
            }
            state = first;
        }
    })
}

fn goal(stage: usize) -> char {
    char::from(b'A' + stage as u8)
}

/// A document for [`goals`]: an `x`, and then `gaps` equal gaps, each of which ends in every stage's letter.
pub(super) fn goals_document(letters: usize, count: usize, gaps: usize) -> String {
    let gap = "a".repeat(letters / gaps - count) + &(0..count).map(goal).collect::<String>();
    "x".to_owned() + &gap.repeat(gaps)
}

/// `x⊢ (a | b | aa)+ ⊣x`: ambiguous, and with more rows than letters.
pub(super) fn substrings<K: Semiring>() -> Result<Extended<K>> {
    anywhere(|builder, before, after| {
        let (x, [start, half, end]) = (builder.variable("x"), builder.add_states());
        builder.add(before, Label::open(x), start);
        builder.add(start, 'a'..='b', end);
        builder.add(start, 'a', half);
        builder.add(half, 'a', end);
        builder.add(end, Label::Epsilon, start);
        builder.add(end, Label::close(x), after);
    })
}

/// A document for [`substrings`]: words of up to four letters.
pub(super) fn words(letters: usize) -> String {
    let mut rng = Rng::with_seed(6);
    (1..=letters)
        .map(|index| if index % 5 == 0 || rng.u8(..8) == 0 { ' ' } else { rng.char('a'..='b') })
        .collect()
}

/// Pairs each letter with each later one, ambiguously. The letters' weights rank the quadratically many rows,
/// whose best lie anywhere in the document and at any distance.
pub(super) fn graded_pairs<K: Notation>() -> Result<Extended<K>> {
    let mut letters = Vec::new();
    for (index, letter) in GRADES.into_iter().enumerate() {
        letters.push((letter, K::parse(&format!("1/{}", index + 1))?));
    }
    anywhere(|builder, before, after| {
        let [gap, half] = builder.add_states();
        capture(builder, before, "x", &letters, gap);
        for (source, target) in [(gap, gap), (gap, half), (half, gap)] {
            builder.add(source, Letters::any(), target);
        }
        capture(builder, gap, "y", &letters, after);
    })
}

/// A document for [`graded_pairs`]. The best letter is in each twentieth of it once, so that the leading
/// rows are spread over all of it.
pub(super) fn grades(letters: usize) -> String {
    let mut rng = Rng::with_seed(7);
    let mut text: Vec<_> = (0..letters).map(|_| GRADES[rng.usize(1..GRADES.len())]).collect();
    for stretch in text.chunks_mut(letters.div_ceil(20)) {
        stretch[rng.usize(..stretch.len())] = GRADES[0];
    }
    text.into_iter().collect()
}
