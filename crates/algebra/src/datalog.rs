//! An automaton and a document as a Datalog program over annotated relations.

use std::collections::{BTreeMap, BTreeSet};

use wspan_semiring::Notation;
use wspan_vset::{Automaton, Error, Label, Limit, Limits, Marker};

use crate::budget::Budget;

/// The program whose predicate `answer` holds the automaton's rows on the document.
///
/// `answer` has a start and an end for each variable, as byte offsets. Each line is a fact, a fact after
/// `WEIGHT ::`, a rule, or a `%` comment. Upper-case terms are variables, and letters are code points.
/// Each run is one derivation, so a fact's annotation, the ⊕ over its derivations of the ⊗ of their facts,
/// is the row's weight. To that end paths grow by one step at a time: joining two paths, as the paper
/// does, would derive a run once for each way to bracket it.
///
/// ```
/// use wspan_algebra::{capture, datalog, literal};
///
/// let automaton = capture("x", &literal("a")?)?.to_automaton();
/// let program = datalog::translate(&automaton, "ab", &Default::default())?;
/// assert!(program.contains("letter(0, 97).\n"));
/// assert!(program.ends_with("answer(S0, E0) :- path(I, Q, S0, E0), last(I), final(Q), position(E0).\n"));
/// # Ok::<(), wspan_vset::Error>(())
/// ```
///
/// # Errors
///
/// If the automaton is past a limit.
pub fn translate<K: Notation>(
    automaton: &Automaton<K>,
    document: &str,
    limits: &Limits,
) -> Result<String, Error> {
    limits.check(Limit::Variables, automaton.variables().len())?;
    let mut budget = Budget::new(limits);
    let mut text = document_facts(document, &mut budget)?;
    let alphabet: BTreeSet<char> = document.chars().collect();

    text += "% The automaton, on the letters of the document.\n";
    let mut state_fact = |fact: String, weight: &K, budget: &mut Budget| {
        let line = if weight.is_one() { format!("{fact}.\n") } else { format!("{weight} :: {fact}.\n") };
        text += &line;
        budget.hold(line.len() / 8)
    };
    for (state, weight) in automaton.initial() {
        state_fact(format!("initial({})", state.index()), weight, &mut budget)?;
    }
    for state in automaton.states() {
        // A relation holds a fact once, so parallel transitions add up.
        let mut facts = BTreeMap::<String, K>::new();
        let p = state.index();
        facts.extend(automaton.final_weight(state).map(|weight| (format!("final({p})"), weight.clone())));
        for out in automaton.transitions(state) {
            for fact in transition_facts(p, out.label(), out.target().index(), &alphabet, &mut budget)? {
                let sum = facts.entry(fact).or_insert_with(K::zero);
                *sum = sum.plus(out.weight());
            }
        }
        for (fact, weight) in facts.into_iter().filter(|(_, weight)| !weight.is_zero()) {
            state_fact(fact, &weight, &mut budget)?;
        }
    }
    budget.hold(automaton.variables().len().saturating_pow(2).saturating_mul(7))?;
    Ok(text + &rules(automaton.variables().len()))
}

fn document_facts(document: &str, budget: &mut Budget) -> Result<String, Error> {
    budget.hold(document.chars().count().saturating_mul(8))?;
    let mut text = format!("% The document.\nfirst(0).\nlast({}).\nposition(0).\n", document.len());
    for (at, letter) in document.char_indices() {
        let (code, next) = (u32::from(letter), at + letter.len_utf8());
        text += &format!("letter({at}, {code}).\nsuccessor({at}, {next}).\nposition({next}).\n");
    }
    Ok(text)
}

fn transition_facts(
    p: usize,
    label: &Label,
    q: usize,
    alphabet: &BTreeSet<char>,
    budget: &mut Budget,
) -> Result<Vec<String>, Error> {
    let facts = match label {
        Label::Epsilon => vec![format!("epsilon({p}, {q})")],
        Label::Marker(Marker::Open(variable)) => vec![format!("open({p}, {}, {q})", variable.index())],
        Label::Marker(Marker::Close(variable)) => vec![format!("close({p}, {}, {q})", variable.index())],
        Label::Letters(letters) => {
            budget.spend(letters.ranges().len())?;
            (letters.ranges().iter())
                .flat_map(|&(low, high)| alphabet.range(low..=high))
                .map(|&letter| format!("read({p}, {}, {q})", u32::from(letter)))
                .collect()
        }
    };
    budget.hold(8 * facts.len())?;
    Ok(facts)
}

fn rules(variables: usize) -> String {
    // The terms for all spans, of which that of variable `at` is `start, end`.
    let with = |at: usize, start: &str, end: &str| -> String {
        (0..variables)
            .map(|v| if v == at { format!(", {start}, {end}") } else { format!(", S{v}, E{v}") })
            .collect()
    };
    let (spans, unbound) = (with(variables, "", ""), ", none, none".repeat(variables));
    let mut text = format!(
        "% A run so far: its position, its state, and where each variable starts and ends.\n\
         path(I, Q{unbound}) :- first(I), initial(Q).\n\
         path(J, Q{spans}) :- path(I, P{spans}), letter(I, C), successor(I, J), read(P, C, Q).\n\
         path(I, Q{spans}) :- path(I, P{spans}), epsilon(P, Q).\n"
    );
    for v in 0..variables {
        let (waiting, opened) = (with(v, "none", "none"), with(v, "I", "none"));
        text += &format!("path(I, Q{opened}) :- path(I, P{waiting}), open(P, {v}, Q).\n");
        let (open, closed) = (with(v, "S", "none"), with(v, "S", "I"));
        text += &format!("path(I, Q{closed}) :- path(I, P{open}), position(S), close(P, {v}, Q).\n");
    }
    let head = spans.strip_prefix(", ").map_or(String::new(), |terms| format!("({terms})"));
    let closed: String = (0..variables).map(|v| format!(", position(E{v})")).collect();
    text + &format!("answer{head} :- path(I, Q{spans}), last(I), final(Q){closed}.\n")
}
