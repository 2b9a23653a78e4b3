//! Writes the text format.

use hashbrown::HashMap;
use wspan_semiring::Notation;

use super::{
    MAGIC, VERSION,
    spelling::{spell_letters, spell_name},
};
use crate::{Automaton, Label, Letters, Marker};

/// A set of more ranges, such as `\w` with its hundreds, is spelled once as a class.
const INLINE_RANGES: usize = 8;

/// The text from which [`parse`](super::parse) makes an equal automaton. Floats are rounded as they print.
pub fn write<K: Notation>(automaton: &Automaton<K>) -> String {
    let weighed = |fields: String, weight: &K| {
        if weight.is_one() { format!("{fields}\n") } else { format!("{fields} {weight}\n") }
    };
    let names: Vec<_> = automaton.variables().iter().map(|name| spell_name(name)).collect();
    let mut text = format!("{MAGIC} {VERSION}\nsemiring {}\n", K::NAME);
    if !names.is_empty() {
        text += &format!("variables {}\n", names.join(" "));
    }
    text += &format!("states {}\n", automaton.state_count());
    let mut classes = HashMap::new();
    let mut body = String::new();
    for (state, weight) in automaton.initial() {
        body += &weighed(format!("initial {}", state.index()), weight);
    }
    if automaton.initial().is_empty() && automaton.state_count() > 0 {
        // Without an `initial` line, the first state in the file would be initial.
        body += &format!("initial 0 {}\n", K::zero());
    }
    for state in automaton.states() {
        for out in automaton.transitions(state) {
            let label = spell_label(&out.label, &names, &mut classes, &mut text);
            body += &weighed(format!("{} {} {label}", state.index(), out.target.index()), &out.weight);
        }
        if let Some(weight) = automaton.final_weight(state) {
            body += &weighed(state.index().to_string(), weight);
        }
    }
    text + &body
}

fn spell_label<'a>(
    label: &'a Label,
    names: &[String],
    classes: &mut HashMap<&'a Letters, usize>,
    declarations: &mut String,
) -> String {
    match label {
        Label::Epsilon => "<eps>".to_owned(),
        Label::Marker(Marker::Open(variable)) => format!("<open:{}>", names[variable.index()]),
        Label::Marker(Marker::Close(variable)) => format!("<close:{}>", names[variable.index()]),
        Label::Letters(letters) if letters.ranges().len() <= INLINE_RANGES => {
            spell_letters(letters, usize::MAX)
        }
        Label::Letters(letters) => {
            let next = classes.len();
            let class = classes.entry(letters).or_insert_with(|| {
                *declarations += &format!("class c{next} {}\n", spell_letters(letters, usize::MAX));
                next
            });
            format!("<class:c{class}>")
        }
    }
}
