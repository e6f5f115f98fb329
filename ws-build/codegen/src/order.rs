//! Walks over a graph of blocks or of functions. None recurses.

use crate::id::{Id, IdVec};

/// For each node of a graph, some other nodes.
pub type Adjacency<I> = IdVec<I, Vec<I>>;

/// The nodes that `roots` lead to. Each comes before its successors, except around a cycle.
///
/// Of two successors the earlier is placed later, and so are the nodes of an earlier root.
pub fn reverse_postorder<I: Id, Successors: Iterator<Item = I>>(
    count: usize,
    roots: impl IntoIterator<Item = I>,
    successors: impl Fn(I) -> Successors,
) -> Vec<I> {
    let mut order = Vec::new();
    let mut seen = IdVec::filled(false, count);
    let mut path = Vec::new();
    for root in roots {
        if !std::mem::replace(&mut seen[root], true) {
            path.push((root, successors(root)));
        }
        while let Some((node, rest)) = path.last_mut() {
            if let Some(next) = rest.find(|&next| !seen[next]) {
                seen[next] = true;
                path.push((next, successors(next)));
            } else {
                order.push(*node);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}

/// Keeps the items that `order` lists, in that order. Gives the new id of each that is kept.
pub fn permute<I: Id, T>(items: &mut IdVec<I, T>, order: &[I]) -> IdVec<I, I> {
    let mut new_id = items.table(I::new(u32::MAX as usize));
    let mut old: IdVec<I, Option<T>> = std::mem::take(items).into_iter().map(Some).collect();
    for &id in order {
        if let Some(item) = old[id].take() {
            new_id[id] = items.push(item);
        }
    }
    new_id
}

/// The graph with each edge turned around.
pub fn reversed<I: Id>(successors: &Adjacency<I>) -> Adjacency<I> {
    let mut predecessors = successors.table(Vec::new());
    for (from, targets) in successors.enumerated() {
        targets.iter().for_each(|&to| predecessors[to].push(from));
    }
    predecessors
}

/// The strongly connected components of a graph.
pub struct Components<I> {
    /// The members of each. A component comes after all those that it leads to.
    pub members: Vec<Vec<I>>,
    /// An index into `members`.
    pub component: IdVec<I, usize>,
    pub is_on_cycle: IdVec<I, bool>,
}

impl<I: Id> Components<I> {
    pub fn new(successors: &Adjacency<I>) -> Self {
        // Kosaraju's method, on the reversed graph.
        let predecessors = reversed(successors);
        let (mut members, mut component) = (Vec::new(), successors.table(usize::MAX));
        let sources = |node: I| predecessors[node].iter().copied();
        for first in reverse_postorder(successors.len(), successors.ids(), sources) {
            let (mut found, mut pending) = (Vec::new(), vec![first]);
            while let Some(node) = pending.pop() {
                if component[node] == usize::MAX {
                    component[node] = members.len();
                    found.push(node);
                    pending.extend(&successors[node]);
                }
            }
            members.extend((!found.is_empty()).then_some(found));
        }
        let stays =
            |node: I| successors[node].iter().any(|&next| component[next] == component[node]);
        Self { members, is_on_cycle: successors.ids().map(stays).collect(), component }
    }
}
