//! Walks over a graph of blocks or of functions. None recurses.

/// The blocks that `roots` lead to. Each comes before its successors, except around a cycle.
///
/// Of two successors the earlier is placed later, and so are the blocks of an earlier root.
pub fn reverse_postorder<I: Iterator<Item = usize>>(
    count: usize,
    roots: impl IntoIterator<Item = usize>,
    successors: impl Fn(usize) -> I,
) -> Vec<usize> {
    let mut order = Vec::new();
    let mut seen = vec![false; count];
    let mut path = Vec::new();
    for root in roots {
        if !std::mem::replace(&mut seen[root], true) {
            path.push((root, successors(root)));
        }
        while let Some((block, rest)) = path.last_mut() {
            if let Some(next) = rest.find(|&next| !seen[next]) {
                seen[next] = true;
                path.push((next, successors(next)));
            } else {
                order.push(*block);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}

/// Keeps the items that `order` lists, in that order. Gives the new index of each old one.
pub fn permute<T>(items: &mut Vec<T>, order: &[usize]) -> Vec<usize> {
    let mut new_index = vec![usize::MAX; items.len()];
    let mut old: Vec<Option<T>> = items.drain(..).map(Some).collect();
    for &index in order {
        new_index[index] = items.len();
        items.extend(old[index].take());
    }
    new_index
}

/// The strongly connected components of a graph.
pub struct Components {
    /// The members of each. A component comes after all those that it leads to.
    pub members: Vec<Vec<usize>>,
    /// For each node.
    pub component: Vec<usize>,
    pub is_on_cycle: Vec<bool>,
}

impl Components {
    pub fn new(successors: &[Vec<usize>]) -> Self {
        let count = successors.len();
        let mut predecessors = vec![Vec::new(); count];
        for (from, targets) in successors.iter().enumerate() {
            targets.iter().for_each(|&to| predecessors[to].push(from));
        }
        // Kosaraju's method, on the reversed graph.
        let (mut members, mut component) = (Vec::new(), vec![usize::MAX; count]);
        for first in reverse_postorder(count, 0..count, |node| predecessors[node].iter().copied()) {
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
            |node: usize| successors[node].iter().any(|&next| component[next] == component[node]);
        Self { members, is_on_cycle: (0..count).map(stays).collect(), component }
    }
}
