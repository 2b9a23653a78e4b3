//! Draws an automaton for Graphviz.

use wspan_semiring::Notation;

use super::spelling::{spell_letters, spell_name};
use crate::{Automaton, Label, Letters, Marker};

/// Ranges of a set that a drawing shows.
const SHOWN_RANGES: usize = 6;

/// The automaton in Graphviz's DOT language.
///
/// An arrow from nowhere marks an initial state, and a double circle a final one. A weight follows `/`
/// unless it is one. Letters are spelled as in a file, and large sets end in an ellipsis.
pub fn dot<K: Notation>(automaton: &Automaton<K>) -> String {
    let weighed =
        |text: String, weight: &K| string(&if weight.is_one() { text } else { format!("{text} / {weight}") });
    let mut text = "digraph automaton {\n  rankdir=LR;\n  node [shape=circle];\n".to_owned();
    for (state, weight) in automaton.initial() {
        let (state, label) = (state.index(), weighed(String::new(), weight));
        text += &format!("  start{state} [shape=point];\n  start{state} -> {state} [label={label}];\n");
    }
    for state in automaton.states() {
        let source = state.index();
        text += &match automaton.final_weight(state) {
            Some(last) => {
                format!("  {source} [shape=doublecircle, label={}];\n", weighed(source.to_string(), last))
            }
            None => format!("  {source};\n"),
        };
        for out in automaton.transitions(state) {
            let label = weighed(caption(&out.label, automaton.variables()), &out.weight);
            text += &format!("  {source} -> {} [label={label}];\n", out.target.index());
        }
    }
    text + "}\n"
}

fn caption(label: &Label, variables: &[String]) -> String {
    match label {
        Label::Epsilon => "ε".to_owned(),
        Label::Marker(Marker::Open(variable)) => format!("{}⊢", spell_name(&variables[variable.index()])),
        Label::Marker(Marker::Close(variable)) => format!("⊣{}", spell_name(&variables[variable.index()])),
        Label::Letters(letters) if *letters == Letters::any() => "Σ".to_owned(),
        Label::Letters(letters) => match spell_letters(letters, SHOWN_RANGES) {
            greek if greek == "ε" || greek == "Σ" => format!("[{greek}]"),
            spelled => spelled,
        },
    }
}

/// A DOT string that shows `text` as it is: Graphviz expands backslashes and HTML entities in labels.
fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}
