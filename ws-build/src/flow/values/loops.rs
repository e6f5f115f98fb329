//! Finds the small innermost loops, where a run is likely to spend its time.

use std::collections::BTreeSet;

use super::{Block, Code, Exit};
use crate::flow::BlockId;

const MOST_BLOCKS: usize = 12;
const MOST_STATEMENTS: usize = 60;

/// The blocks of each, in order from its header, which is the only way in.
pub fn innermost(code: &Code, predecessors: &[Vec<BlockId>]) -> Vec<Vec<BlockId>> {
    (0..code.blocks.len()).filter_map(|header| body(&code.blocks, header, predecessors)).collect()
}

fn body(blocks: &[Block], header: BlockId, predecessors: &[Vec<BlockId>]) -> Option<Vec<BlockId>> {
    let mut pending: Vec<BlockId> = predecessors[header].clone();
    pending.retain(|&latch| latch >= header);
    let mut body = BTreeSet::from([pending.first().map(|_| header)?]);
    while let Some(id) = pending.pop() {
        if body.insert(id) {
            let is_inside = |&earlier: &BlockId| (header..id).contains(&earlier);
            let comes_from_inside = predecessors[id].iter().all(is_inside);
            if body.len() > MOST_BLOCKS || predecessors[id].is_empty() || !comes_from_inside {
                return None;
            }
            pending.extend(&predecessors[id]);
        }
    }
    let statements: usize = body.iter().map(|&id| blocks[id].statements.len()).sum();
    let is_local = |&id: &BlockId| matches!(blocks[id].exit, Exit::Jump | Exit::Branch(_));
    (statements <= MOST_STATEMENTS && body.iter().all(is_local)).then(|| Vec::from_iter(body))
}
