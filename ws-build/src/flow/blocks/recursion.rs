//! Turns tail recursion into a loop, also where a `slide` stands between the `call` and the `ret`.
//!
//! That is how compiled functions drop their arguments. If the callee never sees those items, they
//! can be dropped before it runs.

use super::{Exit, Graph, Trim, depth, returning, signatures};
use crate::flow::BlockId;
use crate::syntax::{Instruction, Opcode};

/// How many blocks may lie between a call and its `ret`.
const MOST_HOPS: usize = 8;

pub fn run(graph: &mut Graph) {
    let is_recursive = |&id: &BlockId| graph.blocks[id].exit.callee().is_some_and(|to| to <= id);
    let calls: Vec<BlockId> = (0..graph.blocks.len()).filter(is_recursive).collect();
    if calls.is_empty() {
        return;
    }
    let outside_calls = returning::outside_calls(graph);
    let (signatures, depths) = (signatures::find(graph), depth::least(graph));
    for id in calls.into_iter().filter(|&id| !outside_calls[id]) {
        let Exit::Call { callee, resume } = graph.blocks[id].exit else { continue };
        let Some(count) = slid_before_return(graph, resume) else { continue };
        if count > 0 {
            let depth = graph.depth_after(&graph.blocks[id], depths[id]);
            let Some(signature) = signatures[callee] else { continue };
            let has_one_result = signature.growth == Some(1 - signature.reach);
            if !has_one_result || depth < signature.reach + count {
                continue;
            }
            graph.blocks[id].trim = Some(Trim { count, under: signature.reach });
        }
        graph.blocks[id].exit = Exit::Jump(callee);
    }
}

/// How many items are dropped from under the top, if nothing else happens up to a `ret`.
fn slid_before_return(graph: &Graph, mut id: BlockId) -> Option<i64> {
    let mut count = 0;
    for _ in 0..MOST_HOPS {
        let block = Some(&graph.blocks[id]).filter(|block| block.trim.is_none())?;
        let slid = |instruction: &Instruction| match instruction.opcode {
            Opcode::Label | Opcode::Jump | Opcode::Return => Some(0),
            // Even `slide 0` can fail.
            Opcode::Slide => Some(instruction.count()).filter(|&count| count > 0),
            _ => None,
        };
        count += graph.instructions_of(block).map(slid).sum::<Option<i64>>()?;
        match block.exit {
            Exit::Return { .. } => return Some(count),
            Exit::Jump(next) => id = next,
            _ => return None,
        }
    }
    None
}
