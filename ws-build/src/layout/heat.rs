//! Chooses the blocks whose operations are inlined. The rest call out of line, which saves rustc
//! most of its time.

use crate::analysis::{CallGraph, cost, innermost_loops};
use crate::ir::Module;

/// With more hot code than this, only small loops are inlined, and up to as much again.
const MOST_HOT: usize = 6000;

pub fn mark(module: &mut Module, graph: &CallGraph) {
    let mut total = 0;
    let hot_functions = graph.hot_functions(module);
    for (function, is_hot) in module.functions.iter_mut().zip(hot_functions) {
        let hot_blocks = CallGraph::hot_blocks(function, is_hot);
        for (block, is_hot) in function.blocks.iter_mut().zip(hot_blocks) {
            (block.repeats, block.is_hot) = (is_hot, is_hot);
            total += if is_hot { cost(block) } else { 0 };
        }
    }
    // With a bound on its cells, a program has no checks, and accesses are all that is inlined.
    if total <= MOST_HOT || module.context.cell_bounds.is_some() {
        return;
    }
    let mut allowance = MOST_HOT;
    for function in &mut module.functions {
        function.blocks.iter_mut().for_each(|block| block.is_hot = false);
        for id in innermost_loops(function).into_iter().flatten() {
            allowance = allowance.saturating_sub(cost(&function.blocks[id]));
            function.blocks[id].is_hot = allowance > 0;
        }
    }
}
