//! Loops that have one way in.

use std::collections::BTreeSet;

use crate::ir::{BlockId, Function};

const MOST_BLOCKS: usize = 32;
const MOST_WEIGHT: usize = 160;

/// For each block, the header of the innermost loop around it. For a header, the next one out.
///
/// Blocks are in reverse postorder. `is_latch` says whether the edge from a block to an earlier
/// one closes a loop that the earlier one dominates.
pub fn enclosing_loops(
    predecessors: &[Vec<BlockId>],
    is_latch: impl Fn(BlockId, BlockId) -> bool,
) -> Vec<Option<BlockId>> {
    let mut enclosing = vec![None; predecessors.len()];
    // A shortcut towards the outermost header found so far.
    let mut outermost: Vec<BlockId> = (0..predecessors.len()).collect();
    for header in (0..predecessors.len()).rev() {
        let mut pending = predecessors[header].clone();
        pending.retain(|&from| from >= header && is_latch(from, header));
        while let Some(mut block) = pending.pop() {
            while outermost[block] != block {
                outermost[block] = outermost[outermost[block]];
                block = outermost[block];
            }
            if block > header {
                (enclosing[block], outermost[block]) = (Some(header), header);
                pending.extend(&predecessors[block]);
            }
        }
    }
    enclosing
}

/// The small loops that hold no other, where a run is likely to spend its time. Each is its
/// blocks in order, from its header to its only latch.
pub fn innermost_loops(function: &Function) -> Vec<Vec<BlockId>> {
    let predecessors = function.predecessors();
    (0..function.blocks.len()).filter_map(|header| body(function, header, &predecessors)).collect()
}

fn body(
    function: &Function,
    header: BlockId,
    predecessors: &[Vec<BlockId>],
) -> Option<Vec<BlockId>> {
    let mut latches = predecessors[header].iter().copied().filter(|&from| from >= header);
    let (Some(latch), None) = (latches.next(), latches.next()) else { return None };
    let (mut body, mut pending) = (BTreeSet::from([header]), vec![latch]);
    while let Some(id) = pending.pop() {
        if body.insert(id) {
            let is_inside = |earlier: &BlockId| (header..id).contains(earlier);
            if body.len() > MOST_BLOCKS || !predecessors[id].iter().all(is_inside) {
                return None;
            }
            pending.extend(&predecessors[id]);
        }
    }
    let weight: usize = body.iter().map(|&id| function.blocks[id].weight()).sum();
    (weight <= MOST_WEIGHT).then(|| Vec::from_iter(body))
}
