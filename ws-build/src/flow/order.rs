//! Walks over a graph of blocks.

use std::collections::BTreeSet;

use super::BlockId;

/// The blocks that `roots` lead to. Each comes before its successors, except around a cycle.
///
/// Of two successors the earlier is placed later, and so are the blocks of an earlier root.
pub fn reverse_postorder<I: Iterator<Item = BlockId>>(
    count: usize,
    roots: impl IntoIterator<Item = BlockId>,
    successors: impl Fn(BlockId) -> I,
) -> Vec<BlockId> {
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

/// For each block, how many of the `(from, to)` edges go back over it. Every cycle is under one.
pub fn loop_depths(count: usize, edges: impl Iterator<Item = (BlockId, BlockId)>) -> Vec<isize> {
    let mut depths = vec![0; count + 1];
    for (from, to) in edges.filter(|(from, to)| to <= from) {
        depths[to] += 1;
        depths[from + 1] -= 1;
    }
    for block in 1..count {
        depths[block] += depths[block - 1];
    }
    depths.truncate(count);
    depths
}

/// Blocks to look at again. Taking them in order makes an analysis settle in few rounds.
pub type Worklist = BTreeSet<BlockId>;
