//! Loops that have one way in.

use std::collections::BTreeSet;

use crate::id::{Id, IdVec};
use crate::ir::{BlockId, Function};
use crate::order::Adjacency;
use crate::tuning::{Threshold, Tuning};

const MOST_BLOCKS: Threshold = Threshold::new(32, 4);
const MOST_WEIGHT: Threshold = Threshold::new(160, 16);

/// For each block, the header of the innermost loop around it. For a header, the next one out.
///
/// Blocks are in reverse postorder. `is_latch` says whether the edge from a block to an earlier
/// one closes a loop that the earlier one dominates.
pub fn enclosing_loops<I: Id>(
    predecessors: &Adjacency<I>,
    is_latch: impl Fn(I, I) -> bool,
) -> IdVec<I, Option<I>> {
    let mut enclosing = predecessors.table(None);
    // A shortcut towards the outermost header found so far.
    let mut outermost: IdVec<I, I> = predecessors.ids().collect();
    for header in predecessors.ids().rev() {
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
pub fn innermost_loops(function: &Function, tuning: Tuning) -> Vec<Vec<BlockId>> {
    let predecessors = function.predecessors();
    function
        .blocks
        .ids()
        .filter_map(|header| body(function, header, &predecessors, tuning))
        .collect()
}

fn body(
    function: &Function,
    header: BlockId,
    predecessors: &Adjacency<BlockId>,
    tuning: Tuning,
) -> Option<Vec<BlockId>> {
    let mut latches = predecessors[header].iter().copied().filter(|&from| from >= header);
    let (Some(latch), None) = (latches.next(), latches.next()) else { return None };
    let (mut body, mut pending) = (BTreeSet::from([header]), vec![latch]);
    while let Some(id) = pending.pop() {
        if body.insert(id) {
            let is_inside = |earlier: &BlockId| (header..id).contains(earlier);
            if body.len() > tuning.of(MOST_BLOCKS) || !predecessors[id].iter().all(is_inside) {
                return None;
            }
            pending.extend(&predecessors[id]);
        }
    }
    let weight: usize = body.iter().map(|&id| function.blocks[id].weight()).sum();
    (weight <= tuning.of(MOST_WEIGHT)).then(|| Vec::from_iter(body))
}
