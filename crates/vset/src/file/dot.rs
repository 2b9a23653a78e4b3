//! Draws an automaton for Graphviz.

use wspan_semiring::Notation;

use super::spelling::{spell_letters, spell_name};
use crate::{Automaton, Label, Letters, Marker, Note, Span, Values};

/// Ranges of a set that a drawing shows.
const SHOWN_RANGES: usize = 6;

/// The automaton in Graphviz's DOT language.
///
/// An arrow from nowhere marks an initial state, and a double circle a final one. A weight follows `/`
/// unless it is one. Letters are spelled as in a file, and large sets end in an ellipsis.
pub fn dot<K: Notation>(automaton: &Automaton<K>) -> String {
    dot_of_all(std::slice::from_ref(automaton), &Values::default())
}

/// One graph, in which several automata each have a numbered box. `values` are those of their labels.
#[doc(hidden)]
pub fn dot_of_all<K: Notation>(automata: &[Automaton<K>], values: &Values) -> String {
    let mut text = "digraph automaton {\n  rankdir=LR;\n  node [shape=circle];\n".to_owned();
    let mut first = 0;
    for (number, automaton) in (1..).zip(automata) {
        let lines = lines(automaton, first, values);
        text += &if automata.len() == 1 {
            lines
        } else {
            format!("subgraph cluster{number} {{\n  label=\"automaton {number}\";\n{lines}}}\n")
        };
        first += automaton.state_count();
    }
    text + "}\n"
}

/// Its states are numbered from `first`.
fn lines<K: Notation>(automaton: &Automaton<K>, first: usize, values: &Values) -> String {
    let weighed =
        |text: String, weight: &K| string(&if weight.is_one() { text } else { format!("{text} / {weight}") });
    let mut text = String::new();
    for (state, weight) in automaton.initial() {
        let (state, label) = (first + state.index(), weighed(String::new(), weight));
        text += &format!("  start{state} [shape=point];\n  start{state} -> {state} [label={label}];\n");
    }
    for state in automaton.states() {
        let source = first + state.index();
        text += &match automaton.final_weight(state) {
            Some(last) => {
                format!("  {source} [shape=doublecircle, label={}];\n", weighed(source.to_string(), last))
            }
            None => format!("  {source};\n"),
        };
        for out in automaton.transitions(state) {
            let caption = match automaton.note(out) {
                Some(Note::Label(label, value)) => format!(
                    "{} = {:?}",
                    automaton.variables()[label.index()].trim_start_matches('$'),
                    values.label(Span::of_label(*value)).unwrap_or_default()
                ),
                Some(Note::Enter(track, _)) => format!("hit {} starts", track.number),
                Some(Note::Stay(track)) => format!("hit {} goes on", track.number),
                Some(Note::Leave(track)) => format!("hit {} ends", track.number),
                Some(Note::Row) | None => caption(&out.label, automaton.variables()),
            };
            let label = weighed(caption, &out.weight);
            text += &format!("  {source} -> {} [label={label}];\n", first + out.target.index());
        }
    }
    text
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
