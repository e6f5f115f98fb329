//! Gives a small loop a second copy for its usual rounds, in which every integer is short and every
//! cell is at hand.
//!
//! The copy has no slow path to come back from. So its values keep their types from round to
//! round, the cells that it reads stay in variables, and it needs no call.

use super::speculation::{self, Region};
use crate::analysis::{CallGraph, fixed_cells, innermost_loops};
use crate::ir::Module;

pub fn run(module: &mut Module) -> bool {
    let fixed = fixed_cells(module, &CallGraph::new(module).repeating(module));
    let Module { functions, context, .. } = module;
    let mut has_changed = false;
    for function in functions {
        let loops = innermost_loops(function, context.tuning);
        if !loops.is_empty() {
            has_changed |= speculation::copy(function, context, fixed, |function, roles| {
                loops.iter().filter_map(|body| Region::of_loop(function, body, roles)).collect()
            });
        }
    }
    has_changed
}
