//! The automaton in Figure 2 of "Weight Annotation in Information Extraction", built state by state, and
//! the table of Figure 1. With `--dot`, prints the automaton for Graphviz instead.
//!
//! As drawn, the automaton wants a blank or the end after a location, and so misses "Plains, Georgia", which
//! a comma follows. Here a comma may follow too.

use wspan_semiring::{Notation, Semiring, Viterbi};
use wspan_vset::{Automaton, Builder, Label, Letters, StateId, file, reference};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const DOCUMENT: &str = "Carter from Plains, Georgia, Washington from Westmoreland, Virginia";
const PERSONS: &[&str] = &["Carter", "Washington"];
const LOCATIONS: &[&str] = &["Plains, Georgia", "Georgia, Washington", "Westmoreland, Virginia"];

fn figure2(after_location: &str) -> Result<Automaton<Viterbi>> {
    let mut builder = Builder::new();
    let (pers, loc) = (builder.variable("pers"), builder.variable("loc"));
    let [q0, q1, q2, q3, q4, q5, q6, q7, q8, q9, q10] = builder.add_states();
    let no_blank = Letters::from(' ').complement();

    builder.add_initial(q0, Viterbi::one());
    builder.add(q0, no_blank.clone(), q1);
    builder.add(q1, no_blank.clone(), q1);
    builder.add(q1, ' ', q0);

    builder.add(q0, Label::open(pers), q2);
    add_names(&mut builder, q2, PERSONS, q3);
    builder.add(q3, Label::close(pers), q4);
    builder.add(q4, ' ', q5);

    // Each word between the person and the location costs a tenth of the confidence.
    builder.add(q5, no_blank.clone(), q6);
    builder.add(q6, no_blank, q6);
    builder.add_weighted(q6, ' ', q5, Viterbi::parse("0.9")?);

    builder.add(q5, Label::open(loc), q7);
    add_names(&mut builder, q7, LOCATIONS, q8);
    builder.add(q8, Label::close(loc), q9);
    builder.add(q9, after_location.chars().collect::<Letters>(), q10);
    builder.add(q10, Letters::any(), q10);
    builder.add_final(q9, Viterbi::one());
    builder.add_final(q10, Viterbi::one());
    Ok(builder.build()?)
}

/// The figure's sub-automata Pers and Loc.
fn add_names(builder: &mut Builder<Viterbi>, source: StateId, names: &[&str], target: StateId) {
    for name in names {
        let mut state = source;
        for letter in name.chars() {
            let next = builder.add_state();
            builder.add(state, letter, next);
            state = next;
        }
        builder.add(state, Label::Epsilon, target);
    }
}

fn table(automaton: &Automaton<Viterbi>) -> Result<Vec<String>> {
    let mut lines = Vec::new();
    for (tuple, weight) in reference::evaluate(automaton, DOCUMENT).iter() {
        let mut line = String::new();
        for span in tuple.iter() {
            line += &format!("{} {} | ", span.to_paper(DOCUMENT)?, span.text(DOCUMENT)?);
        }
        lines.push(format!("{line}{weight}"));
    }
    Ok(lines)
}

fn main() -> Result<()> {
    let automaton = figure2(" ,")?;
    if std::env::args().any(|argument| argument == "--dot") {
        print!("{}", file::dot(&automaton));
    } else {
        println!("{}", table(&automaton)?.join("\n"));
    }
    Ok(())
}

#[test]
fn gives_figure_1_once_a_comma_may_follow() -> Result<()> {
    let figure1 = [
        "[1,7⟩ Carter | [13,28⟩ Plains, Georgia | 0.9",
        "[1,7⟩ Carter | [21,40⟩ Georgia, Washington | 0.81",
        "[1,7⟩ Carter | [46,68⟩ Westmoreland, Virginia | 0.59049",
        "[30,40⟩ Washington | [46,68⟩ Westmoreland, Virginia | 0.9",
    ];
    assert_eq!(table(&figure2(" ,")?)?, figure1);
    assert_eq!(table(&figure2(" ")?)?, figure1[1..]);
    Ok(())
}
