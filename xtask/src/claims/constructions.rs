//! Normal forms and the algebra, against the size of the automaton.

use anyhow::{Result, ensure};
use fastrand::Rng;
use wspan_algebra::{join, union};
use wspan_semiring::{Probability, Semiring};
use wspan_vset::{Automaton, Builder, Error, Extended, Label, Letters, Limits, StateId};

use super::{
    Claim, Effort, Experiment,
    growth::{Bound, Growth, LINEAR, Point, QUADRATIC},
    meter::{measure, sweep},
};

type K = Probability;

/// Opens the variables, runs through the `states` that `connect` links from first to last, and closes them.
fn captured(
    variables: &[&str],
    states: usize,
    connect: impl FnOnce(&mut Builder<K>, &[StateId]),
) -> Result<Automaton<K>> {
    let mut builder = Builder::new();
    let inner: Vec<_> = (0..states).map(|_| builder.add_state()).collect();
    connect(&mut builder, &inner);
    let (mut first, mut last) = (inner[0], inner[states - 1]);
    for name in variables {
        let (variable, [before, after]) = (builder.variable(name), builder.add_states());
        builder.add(before, Label::open(variable), first);
        builder.add(last, Label::close(variable), after);
        (first, last) = (before, after);
    }
    builder.add_initial(first, K::one());
    builder.add_final(last, K::one());
    builder.add(first, Letters::any(), first);
    builder.add(last, Letters::any(), last);
    Ok(builder.build()?)
}

/// A chain of optional letters: each state's ε-closure holds all later ones, which is the worst case.
fn optional_letters(states: usize) -> Result<Automaton<K>> {
    let mut rng = Rng::with_seed(2);
    captured(&["x"], states, |builder, states| {
        for pair in states.windows(2) {
            builder.add(pair[0], Label::Epsilon, pair[1]);
            builder.add(pair[0], rng.lowercase(), pair[1]);
        }
    })
}

/// A ring on `a` with a random chord on `b` from each state. In a product of two, most pairs are reachable.
fn ring(variables: &[&str], states: usize, seed: u64) -> Result<Extended<K>> {
    let mut rng = Rng::with_seed(seed);
    let automaton = captured(variables, states, |builder, states| {
        for (index, &state) in states.iter().enumerate() {
            builder.add(state, 'a', states[(index + 1) % states.len()]);
            builder.add(state, 'b', states[rng.usize(..states.len())]);
        }
    })?;
    Ok(automaton.to_extended(&Limits::default())?)
}

/// A chain that opens and closes each variable, by so many parallel transitions that there are m in all.
fn marker_chain(variables: usize, transitions: usize) -> Result<Automaton<K>> {
    let mut builder = Builder::new();
    let mut state = builder.add_state();
    builder.add_initial(state, K::one());
    for index in 0..variables {
        let variable = builder.variable(&format!("x{index}"));
        for marker in [Label::open(variable), Label::close(variable)] {
            let next = builder.add_state();
            (0..transitions / (2 * variables)).for_each(|_| builder.add(state, marker.clone(), next));
            state = next;
        }
    }
    builder.add_final(state, K::one());
    Ok(builder.build()?)
}

/// One state with a loop for each marker, and one for letters.
fn marker_loops(variables: usize) -> Result<Automaton<K>> {
    let mut builder = Builder::new();
    let state = builder.add_state();
    builder.add_initial(state, K::one());
    builder.add_final(state, K::one());
    builder.add(state, Letters::any(), state);
    for index in 0..variables {
        let variable = builder.variable(&format!("x{index}"));
        builder.add(state, Label::open(variable), state);
        builder.add(state, Label::close(variable), state);
    }
    Ok(builder.build()?)
}

fn cost<T>(size: usize, construction: impl FnOnce(&Limits) -> Result<T, Error>) -> Result<Point> {
    let (result, cost) = measure(size, || construction(&Limits::default()));
    result?;
    Ok(cost)
}

fn normal_forms() -> Result<Experiment> {
    let removal = sweep(Effort::Quick.sizes(10), |n| {
        let automaton = optional_letters(n)?;
        cost(n, |limits| automaton.remove_epsilons(limits))
    })?;
    let extension = sweep(Effort::Quick.sizes(10), |n| {
        let automaton = optional_letters(n)?;
        cost(n, |limits| automaton.to_extended(limits))
    })?;
    Ok(Experiment {
        id: "normal-forms",
        title: "Normal forms",
        method: "A chain of n optional letters, in which each state reaches all later ones by ε-transitions.",
        size: ("n", "states"),
        unit: "steps",
        claims: vec![
            Claim::new("ε-removal", "polynomial", QUADRATIC, removal)?,
            Claim::new("to an extended automaton", "polynomial", QUADRATIC, extension)?,
        ],
    })
}

fn functionality_test(effort: Effort) -> Result<Experiment> {
    let test = |k: usize, m: usize| {
        let automaton = marker_chain(k, m)?;
        let (functional, cost) = measure(k * automaton.transition_count(), || automaton.is_functional());
        ensure!(functional, "a functional automaton failed the test");
        Ok(cost)
    };
    Ok(Experiment {
        id: "functionality",
        title: "Functionality test",
        method: "A functional automaton with k variables and m transitions, each of which places a marker.",
        size: ("km", "variables × transitions"),
        unit: "steps",
        claims: vec![
            Claim::new("m grows, k = 4", "O(km)", LINEAR, sweep(effort.sizes(200), |m| test(4, m))?)?,
            Claim::new(
                "k grows, m ≈ 25,000",
                "O(km)",
                LINEAR,
                sweep(Effort::Quick.sizes(64), |k| test(k, 25_600))?,
            )?,
        ],
    })
}

fn functional_form(effort: Effort) -> Result<Experiment> {
    let states = sweep(1..=if effort == Effort::Quick { 8 } else { 10 }, |k| {
        let automaton = marker_loops(k)?;
        let (functional, cost) = measure(k, || automaton.to_functional(&Limits::default()));
        let functional = functional?;
        let lines =
            wspan_vset::file::write(&functional).lines().filter(|line| line.ends_with("<any>")).count();
        Ok(Point { count: functional.state_count() as f64, witness: lines as f64, ..cost })
    })?;
    Ok(Experiment {
        id: "functional-form",
        title: "Making an automaton functional",
        method: "The worst case: one state with a loop for each marker of k variables.",
        size: ("k", "variables"),
        unit: "states",
        claims: vec![
            Claim::new("states", "3^k", Bound::Exactly(Growth::Exponential(3.0)), states)?.of_size(),
        ],
    })
}

fn algebra(effort: Effort) -> Result<Experiment> {
    let unions = sweep(effort.sizes(100), |n| {
        let (left, right) = (ring(&["x", "y"], n, 3)?, ring(&["y", "x"], n, 4)?);
        cost(n, |limits| union(&left, &right, limits))
    })?;
    let joins = sweep(Effort::Quick.sizes(5), |n| {
        let (left, right) = (ring(&["x"], n, 3)?, ring(&["y"], n, 4)?);
        cost(n, |limits| join(&left, &right, limits))
    })?;
    Ok(Experiment {
        id: "algebra",
        title: "Algebra",
        method: "Each operand captures what a ring of n states with seeded chords accepts.",
        size: ("n", "states of each operand"),
        unit: "steps",
        claims: vec![
            Claim::new("union", "linear", LINEAR, unions)?,
            Claim::new("join", "polynomial", QUADRATIC, joins)?,
        ],
    })
}

pub(super) fn run(effort: Effort) -> Result<Vec<Experiment>> {
    Ok(vec![normal_forms()?, functionality_test(effort)?, functional_form(effort)?, algebra(effort)?])
}
