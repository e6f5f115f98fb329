//! Replaces a call with a copy of the subroutine, callees before their callers.

use super::{Block, Exit, Graph, returning};
use crate::flow::BlockId;

/// A subroutine of up to this many steps is no larger than the call.
const TINY: usize = 8;
/// One of up to this many is copied to every hot call.
const SMALL: usize = 60;
/// A larger one is, if its copies come to no more than this.
const MOST_COPIED: usize = 600;
/// The program may grow by this many steps, and by a quarter of its size.
const LEAST_GROWTH: usize = 4000;

pub fn run(graph: &mut Graph) {
    let size: usize = graph.blocks.iter().map(Block::weight).sum();
    let callers = graph.predecessors(|exit| exit.callee().into_iter());
    let mut returning = returning::can_return(graph);
    // Subroutines may overlap, so finding their blocks is rationed too.
    let (mut growth, mut search) = (LEAST_GROWTH + size / 4, 100 * LEAST_GROWTH + 8 * size);

    for (callee, callers) in callers.iter().enumerate().rev().filter(|(_, all)| !all.is_empty()) {
        let Some(body) = body(graph, callee, &returning, &mut search) else { continue };
        let size: usize = body.iter().map(|&block| graph.blocks[block].weight()).sum();
        let mut chosen = callers.clone();
        chosen.retain(|&call| size <= TINY || graph.blocks[call].is_hot);
        let is_worthwhile = size <= SMALL || size * chosen.len() <= MOST_COPIED;
        // The original is dropped once nothing calls it.
        let copies = chosen.len() - usize::from(chosen.len() == callers.len());
        if is_worthwhile && let Some(left) = growth.checked_sub(size * copies) {
            growth = left;
            for call in chosen {
                let resume = Exit::resume(&graph.blocks[call].exit);
                graph.copy_into(call, &body, |shared| shared);
                returning.resize(graph.blocks.len(), resume.is_some_and(|id| returning[id]));
            }
        }
    }
}

/// The blocks to copy, if that can be done. Those that never return are shared instead.
fn body(
    graph: &Graph,
    callee: BlockId,
    returning: &[bool],
    search: &mut usize,
) -> Option<Vec<BlockId>> {
    let mut body = vec![returning[callee].then_some(callee)?];
    let (mut next, mut size) = (0, 0);
    while let Some(block) = body.get(next).map(|&block| &graph.blocks[block]) {
        (next, size) = (next + 1, size + block.weight());
        *search = search.checked_sub(block.weight() + body.len() / 8)?;
        if size > MOST_COPIED || block.exit.callee() == Some(callee) || !graph.may_copy(block) {
            return None;
        }
        for successor in block.exit.local_successors() {
            if returning[successor] && !body.contains(&successor) {
                body.push(successor);
            }
        }
    }
    Some(body)
}
