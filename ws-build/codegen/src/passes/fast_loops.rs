//! Gives a small loop a second copy for its usual rounds, in which every integer is short and every
//! cell is at hand.
//!
//! The copy has no slow path to come back from. So its values keep their types from round to
//! round, the cells that it reads stay in variables, and it needs no call. A round that comes to
//! a call or an inner loop goes on in the original.

use super::speculation::{self, Region};
use crate::analysis::{CallGraph, MOST_PART_COST, fixed_cells, simple_loops, total_cost};
use crate::ir::{BlockId, Function, Module};
use crate::tuning::{Threshold, Tuning};

const MOST_WEIGHT: Threshold = Threshold::new(160, 16);
/// The most that copies add to the cost of a function that is cut into parts anyway.
const MOST_ADDED: Threshold = Threshold::new(1200, 160);
/// Any other grows only so far that it stays whole, as a jump between two parts of a loop would cost
/// far more than a copy saves. A frame's size is what limits a subroutine.
const MOST_WHOLE: usize = 1000;
const MOST_WHOLE_IF_ROOT: usize = 1400;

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
            let allowance = allowance(function, context.tuning, roots[0] == id);
            has_changed |=
                speculation::copy(function, context, fixed, allowance, |function, roles| {
                    loops.iter().filter_map(|body| Region::of_loop(function, body, roles)).collect()
                });
        }
    }
    has_changed
}

fn allowance(function: &Function, tuning: Tuning, is_root: bool) -> usize {
    let cost = total_cost(function);
    if cost > tuning.of(MOST_PART_COST) {
        return tuning.of(MOST_ADDED);
    }
    (if is_root { MOST_WHOLE_IF_ROOT } else { MOST_WHOLE }).saturating_sub(cost)
}
