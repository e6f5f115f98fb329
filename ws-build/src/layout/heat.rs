//! Chooses the blocks whose operations are inlined. The rest call out of line, which saves rustc
//! most of its time.

use crate::analysis::{CallGraph, cost, innermost_loops};
use crate::id::IdVec;
use crate::ir::{BlockId, FunctionId, Module};
use crate::tuning::Threshold;

/// With more hot code than this, only small loops are inlined, and up to as much again.
const MOST_HOT: Threshold = Threshold::new(6000, 8);

/// Something about each block of a module.
pub type PerBlock = IdVec<FunctionId, IdVec<BlockId, bool>>;

/// Whether each block may run many times.
pub fn repeating(module: &Module, calls: &CallGraph) -> PerBlock {
    let functions = module.functions.iter().zip(calls.hot_functions(module));
    functions.map(|(function, is_hot)| CallGraph::hot_blocks(function, is_hot)).collect()
}

/// Whether each block is worth inline code.
pub fn inlined(module: &Module, repeats: PerBlock) -> PerBlock {
    let blocks = module.functions.iter().flat_map(|function| &function.blocks);
    let repeating = blocks.zip(repeats.iter().flatten()).filter(|(_, repeats)| **repeats);
    let total: usize = repeating.map(|(block, _)| cost(block)).sum();
    let mut allowance = module.context.tuning.of(MOST_HOT);
    // With a bound on its cells, a program has no checks, and accesses are all that is inlined.
    if total <= allowance || module.context.cell_bounds.is_some() {
        return repeats;
    }
    module.functions.map(|function| {
        let mut is_hot = function.blocks.table(false);
        for id in innermost_loops(function, module.context.tuning).into_iter().flatten() {
            allowance = allowance.saturating_sub(cost(&function.blocks[id]));
            is_hot[id] = allowance > 0;
        }
        is_hot
    })
}
