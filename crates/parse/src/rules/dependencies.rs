//! Orders definitions, or heads, so that each comes after those that it uses.

use std::ops::Range;

use petgraph::{
    algo::{astar, kosaraju_scc, toposort},
    graph::{DiGraph, NodeIndex},
    visit::{DfsPostOrder, EdgeRef, Walker},
};

use super::Token;
use crate::{Error, text::Text};

/// The longest chain of definitions, or of heads, in which each uses the next.
const DEPTH_LIMIT: usize = 10_000;

/// An edge leads from a name to one that it uses, and holds the place of that use.
pub(super) struct Dependencies<'a>(DiGraph<Token<'a>, Range<usize>>);

impl<'a> Dependencies<'a> {
    pub(super) fn new(names: impl IntoIterator<Item = Token<'a>>) -> Self {
        let mut graph = DiGraph::new();
        names.into_iter().for_each(|name| _ = graph.add_node(name));
        Self(graph)
    }

    pub(super) fn add(&mut self, user: usize, used: usize, at: Range<usize>) {
        self.0.add_edge(NodeIndex::new(user), NodeIndex::new(used), at);
    }

    /// Every name, or an error for recursion or too long a chain.
    pub(super) fn order(&self, text: &Text) -> Result<Vec<usize>, Error> {
        let graph = &self.0;
        let order = toposort(graph, None).map_err(|_| self.recursion(text))?;
        let mut depths = vec![0; order.len()];
        for &node in order.iter().rev() {
            let depth = 1 + graph.neighbors(node).map(|used| depths[used.index()]).max().unwrap_or(0);
            if depth > DEPTH_LIMIT {
                let message = format!("`{}` is past the depth limit of {DEPTH_LIMIT}", graph[node].text);
                return Err(text
                    .error(graph[node].at.clone(), message)
                    .hint("shorten the chain of names that it uses"));
            }
            depths[node.index()] = depth;
        }
        Ok(order.into_iter().rev().map(NodeIndex::index).collect())
    }

    /// The names that the roots need, each after those that it uses. There must be no recursion.
    pub(super) fn needed_by(&self, roots: &[usize]) -> Vec<usize> {
        let (mut search, mut order) = (DfsPostOrder::empty(&self.0), Vec::new());
        for &root in roots {
            search.move_to(NodeIndex::new(root));
            order.extend((&mut search).iter(&self.0).map(NodeIndex::index));
        }
        order
    }

    fn recursion(&self, text: &Text) -> Error {
        let graph = &self.0;
        let mut components = vec![0; graph.node_count()];
        for (number, nodes) in kosaraju_scc(graph).into_iter().enumerate() {
            nodes.into_iter().for_each(|node| components[node.index()] = number);
        }
        let edge = (graph.edge_references())
            .find(|edge| components[edge.source().index()] == components[edge.target().index()])
            .expect("a cycle has an edge within one component");
        let (_, back) =
            astar(graph, edge.target(), |node| node == edge.source(), |_| 1, |_| 0).unwrap_or_default();
        let cycle: Vec<_> = [edge.source()].into_iter().chain(back).map(|node| graph[node].text).collect();
        text.error(edge.weight().clone(), format!("recursion is not allowed: {}", cycle.join(" → ")))
            .hint("break the cycle; to repeat something, use `*` or `+` in a pattern")
    }
}
