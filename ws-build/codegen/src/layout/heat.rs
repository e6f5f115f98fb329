//! Chooses the blocks whose operations are inlined: all that may run many times, as no guess at the
//! hottest of them holds for every program. The rest call out of line, which saves rustc its time.

use crate::analysis::{CallGraph, cost};
use crate::id::IdVec;
use crate::ir::{BlockId, FunctionId, Module};
use crate::tuning::Threshold;

/// With more inline code than this, each access to the heap gets less of it.
const MOST_HOT: Threshold = Threshold::new(6000, 8);

/// Something about each block of a module.
pub type PerBlock = IdVec<FunctionId, IdVec<BlockId, bool>>;

/// Whether each block may run many times.
pub fn repeating(module: &Module, calls: &CallGraph) -> PerBlock {
    let functions = module.functions.iter().zip(calls.hot_functions(module));
    functions.map(|(function, is_hot)| CallGraph::hot_blocks(function, is_hot)).collect()
}

/// Whether there is so much inline code that it should be lean.
pub fn is_crowded(module: &Module, repeats: &PerBlock) -> bool {
    let blocks = module.functions.iter().flat_map(|function| &function.blocks);
    let repeating = blocks.zip(repeats.iter().flatten()).filter(|(_, repeats)| **repeats);
    let total: usize = repeating.map(|(block, _)| cost(block)).sum();
    total > module.context.tuning.of(MOST_HOT)
}
