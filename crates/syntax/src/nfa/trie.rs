//! A dictionary as a trie whose equal subtrees are shared, and its Levenshtein automaton.

use hashbrown::HashMap;
use regex_syntax::{
    ast::AssertionKind,
    hir::{ClassUnicode, ClassUnicodeRange},
};
use wspan_parse::{
    WeightId,
    assertion::Assertion,
    dictionary::{Dictionary, Entry},
    expression::{Action, ClassId, Expressions},
};
use wspan_vset::{Error, Letters, Limit, Limits};

use super::Nfa;

/// The automaton that matches the entries.
pub(super) fn automaton(
    dictionary: &Dictionary,
    expressions: &mut Expressions,
    limits: &Limits,
) -> Result<Nfa, Error> {
    let &Dictionary { ref entries, matching, edit_weight, .. } = dictionary;
    let nodes = trie(entries, matching.ignore_case, expressions, limits)?;
    let levels = matching.edits.saturating_add(1);
    limits.check(Limit::States, nodes.len().saturating_mul(levels.saturating_add(matching.edits)))?;

    let mut nfa = Nfa::new();
    let (entry, exit) = (nfa.add_state(), nfa.add_state());
    let boundary = |kind| match matching.anywhere {
        true => Action::EPSILON,
        false => Action::Assert(Assertion::new(&kind, true, true, true)),
    };
    nfa.add(Nfa::START, boundary(AssertionKind::WordBoundaryStartHalf), entry);
    nfa.add(exit, boundary(AssertionKind::WordBoundaryEndHalf), Nfa::END);

    // A copy of the trie for each number of edits made. An alignment is a path through them.
    let first = nfa.state_count();
    (0..nodes.len() * levels).for_each(|_| _ = nfa.add_state());
    let state = |node: usize, level: usize| (first + level * nodes.len() + node) as u32;
    let root = nodes.len() - 1;
    let accept = if matching.edits == 0 {
        nfa.add(entry, Action::EPSILON, state(root, 0));
        exit
    } else {
        // Deleting a whole term is no match. An empty term still matches as it is.
        let accept = nfa.add_state();
        nfa.add(entry, Action::Enter, state(root, 0));
        nfa.add(accept, Action::Leave, exit);
        nodes[root].weights.iter().for_each(|&weight| nfa.add(entry, Action::Weigh(weight), exit));
        accept
    };
    let any = expressions.class(Letters::any());
    let mut complements = HashMap::new();
    for level in 0..levels {
        for (index, node) in nodes.iter().enumerate() {
            let source = state(index, level);
            node.weights.iter().for_each(|&weight| nfa.add(source, Action::Weigh(weight), accept));
            node.children
                .iter()
                .for_each(|&(class, child)| nfa.add(source, Action::Read(class), state(child, level)));
            if level < matching.edits {
                let edit = nfa.add_state();
                nfa.add(source, Action::Weigh(edit_weight), edit);
                nfa.add(edit, Action::Read(any), state(index, level + 1));
                for &(class, child) in &node.children {
                    let other = *complements
                        .entry(class)
                        .or_insert_with(|| expressions.class(expressions.letters(class).complement()));
                    nfa.add(edit, Action::Read(other), state(child, level + 1));
                    nfa.add(edit, Action::EPSILON, state(child, level + 1));
                }
            }
            nfa.check(limits)?;
        }
    }
    Ok(nfa)
}

#[derive(Default, PartialEq, Eq, Hash)]
struct Node {
    /// One for each entry that ends here.
    weights: Vec<WeightId>,
    children: Vec<(ClassId, usize)>,
}

/// The distinct subtrees, the root last. After Daciuk, Mihov, Watson and Watson: with the terms sorted,
/// a subtree is finished as soon as a term leaves it.
fn trie(
    entries: &[Entry],
    ignore_case: bool,
    expressions: &mut Expressions,
    limits: &Limits,
) -> Result<Vec<Node>, Error> {
    let mut classes = HashMap::new();
    let mut class = |letter: char| {
        *classes
            .entry(letter)
            .or_insert_with(|| expressions.class(if ignore_case { cases(letter) } else { letter.into() }))
    };
    let mut terms: Vec<(Vec<ClassId>, _)> =
        entries.iter().map(|entry| (entry.term.chars().map(&mut class).collect(), entry.weight)).collect();
    terms.sort_unstable();

    let mut numbers = HashMap::new();
    let (mut root, mut path) = (Node::default(), Vec::<(ClassId, Node)>::new());
    let mut retreat = |root: &mut Node, path: &mut Vec<(ClassId, Node)>, depth: usize| {
        while let Some((class, node)) = (path.len() > depth).then(|| path.pop()).flatten() {
            let next = numbers.len();
            let child = *numbers.entry(node).or_insert(next);
            path.last_mut().map_or(&mut *root, |parent| &mut parent.1).children.push((class, child));
            limits.check(Limit::States, numbers.len())?;
        }
        Ok::<(), Error>(())
    };
    for (term, weight) in terms {
        limits.check(Limit::States, term.len())?;
        let shared = path.iter().zip(&term).take_while(|(step, class)| step.0 == **class).count();
        retreat(&mut root, &mut path, shared)?;
        path.extend(term[shared..].iter().map(|&class| (class, Node::default())));
        path.last_mut().map_or(&mut root, |last| &mut last.1).weights.push(weight);
    }
    retreat(&mut root, &mut path, 0)?;

    let mut nodes: Vec<_> = std::iter::repeat_with(Node::default).take(numbers.len()).collect();
    numbers.into_iter().for_each(|(node, number)| nodes[number] = node);
    nodes.push(root);
    Ok(nodes)
}

/// What `(?i)` makes of the letter.
fn cases(letter: char) -> Letters {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(letter, letter)]);
    class.case_fold_simple();
    Letters::from_ranges(class.iter().map(|range| (range.start(), range.end())))
}
