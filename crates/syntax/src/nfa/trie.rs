//! Terms as a trie whose equal subtrees are shared.

use hashbrown::HashMap;
use wspan_lexicon::Folding;
use wspan_parse::{Error, WeightId, expression::Action};
use wspan_vset::{Letters, Limit, Limits, Note, VarId};

use super::{Compiler, Nfa};

/// What a run does once it has read a term.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Ending {
    pub(super) weight: WeightId,
    pub(super) labels: Vec<(VarId, u32)>,
}

/// The units of a spelling, and its ending.
pub(super) type Term = (String, Ending);

#[derive(Default, PartialEq, Eq, Hash)]
struct Node {
    /// The letters that may follow the unit which leads here, and belong to it.
    tail: Option<&'static Letters>,
    endings: Vec<Ending>,
    /// Ascending.
    children: Vec<(char, usize)>,
}

impl Compiler<'_> {
    pub(super) fn trie(&mut self, terms: Vec<Term>, folding: Folding) -> Result<Nfa, Error> {
        let (nodes, mut nfa, mut reads) = (nodes(terms, folding, self.limits)?, Nfa::new(), HashMap::new());
        let state = |node: usize| node as u32 + 2;
        nfa.states = state(nodes.len());
        nfa.add(Nfa::START, Action::EPSILON, state(nodes.len() - 1));
        let child = |node: usize, unit: char| {
            nodes[node].children.iter().find(|child| child.0 == unit).map(|child| child.1)
        };
        for (index, node) in nodes.iter().enumerate() {
            for Ending { weight, labels } in &node.endings {
                let labels = labels.iter().map(|&(label, value)| self.note(Note::Label(label, value)));
                nfa.add_path(
                    state(index),
                    &labels.chain([Action::Weigh(*weight)]).collect::<Vec<_>>(),
                    Nfa::END,
                );
            }
            node.tail.inspect(|&tail| nfa.add(state(index), self.read(tail.clone()), state(index)));
            for &(unit, next) in &node.children {
                nfa.add(
                    state(index),
                    *reads.entry(unit).or_insert_with(|| self.read(folding.unfold(unit))),
                    state(next),
                );
                for (rest, letters) in folding.ligatures(unit) {
                    if let Some(last) = rest.chars().try_fold(next, child) {
                        nfa.add(state(index), self.read(letters.iter().copied().collect()), state(last));
                    }
                }
            }
        }
        Ok(nfa)
    }
}

/// The distinct subtrees, the root last. After Daciuk, Mihov, Watson and Watson: with the terms sorted,
/// a subtree is finished as soon as a term leaves it.
fn nodes(mut terms: Vec<Term>, folding: Folding, limits: &Limits) -> Result<Vec<Node>, Error> {
    terms.sort_unstable();
    let mut numbers = HashMap::new();
    let (mut root, mut path) = (Node::default(), Vec::<(char, Node)>::new());
    let mut retreat = |root: &mut Node, path: &mut Vec<(char, Node)>, depth: usize| {
        while let Some((unit, node)) = (path.len() > depth).then(|| path.pop()).flatten() {
            let next = numbers.len();
            let child = *numbers.entry(node).or_insert(next);
            path.last_mut().map_or(&mut *root, |parent| &mut parent.1).children.push((unit, child));
            limits.check(Limit::States, numbers.len())?;
        }
        Ok::<(), Error>(())
    };
    for (units, ending) in terms {
        limits.check(Limit::States, units.chars().count())?;
        let shared = path.iter().zip(units.chars()).take_while(|(step, unit)| step.0 == *unit).count();
        retreat(&mut root, &mut path, shared)?;
        path.extend(
            units
                .chars()
                .skip(shared)
                .map(|unit| (unit, Node { tail: folding.tail(unit), ..Node::default() })),
        );
        path.last_mut().map_or(&mut root, |last| &mut last.1).endings.push(ending);
    }
    retreat(&mut root, &mut path, 0)?;
    let mut nodes: Vec<_> = std::iter::repeat_with(Node::default).take(numbers.len()).collect();
    numbers.into_iter().for_each(|(node, number)| nodes[number] = node);
    nodes.push(root);
    Ok(nodes)
}
