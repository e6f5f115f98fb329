//! Gives a small loop a second copy for its usual rounds, in which every integer is short and every
//! cell is at hand.
//!
//! The copy has no slow path to come back from. So its values keep their types from round to
//! round, the cells that it reads stay in variables, and it needs no call. A round that comes to
//! a call or an inner loop goes on in the original.

use super::speculation::{self, Region};
use crate::analysis::{CallGraph, fixed_cells, simple_loops};
use crate::ir::{BlockId, Module};
use crate::tuning::Threshold;

const MOST_WEIGHT: Threshold = Threshold::new(160, 16);

pub fn run(module: &mut Module) -> bool {
    let fixed = fixed_cells(module, &CallGraph::new(module).repeating(module));
    let Module { functions, roots, context } = module;
    let mut has_changed = false;
    for (id, function) in functions.enumerated_mut() {
        let weight =
            |body: &[BlockId]| body.iter().map(|&id| function.blocks[id].weight()).sum::<usize>();
        let mut loops = simple_loops(function);
        loops.retain(|body| weight(body) <= context.tuning.of(MOST_WEIGHT));
        if !loops.is_empty() {
            has_changed |=
                speculation::copy(function, context, fixed, roots[0] == id, |function, roles| {
                    loops.iter().filter_map(|body| Region::of_loop(function, body, roles)).collect()
                });
        }
    }
    has_changed
}
