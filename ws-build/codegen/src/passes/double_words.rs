//! Gives a stretch of arithmetic a second copy that works in two words, where it has a long constant
//! or reduces a product at once.
//!
//! Only what the stretch leaves behind is then boxed. `fast_loops` does the same for a whole loop.

use super::speculation::{self, Region, double_stretches};
use crate::analysis::{CallGraph, fixed_cells};
use crate::ir::Module;

pub fn run(module: &mut Module) -> bool {
    let repeats = CallGraph::new(module).repeating(module);
    let fixed = fixed_cells(module, &repeats);
    let Module { functions, roots, context } = module;
    let mut has_changed = false;
    for ((own, function), repeats) in functions.enumerated_mut().zip(&repeats) {
        let mut stretches = Vec::new();
        for (id, block) in function.blocks.enumerated().filter(|&(id, _)| repeats[id]) {
            // Last first, so that cutting one out leaves the others where they are.
            let found = double_stretches(block, &context.constants, fixed);
            stretches.extend(found.into_iter().rev().map(|stretch| (id, stretch)));
        }
        if !stretches.is_empty() {
            has_changed |=
                speculation::copy(function, context, fixed, roots[0] == own, |function, _| {
                    let region = |(id, stretch)| Region::of_stretch(function, id, stretch);
                    stretches.into_iter().map(region).collect()
                });
        }
    }
    has_changed
}
