//! Places the safepoints, where a run checks its limits and collects large integers.

use super::{Place, Role};
use crate::flow::values::{Block, Op};

/// Straight-line code visits a safepoint after this much work, or garbage would pile up.
const MOST_WORK: usize = 4096;
const WORK_OF_ARITHMETIC: usize = 100;

pub fn place(blocks: &[Block], places: &mut [Place]) {
    // Every cycle is a `loop` or passes `match pc`, whose one safepoint serves all the states.
    // One in each would take most of rustc's time for a large program.
    let mut work_before = vec![0; blocks.len()];
    for (id, block) in blocks.iter().enumerate() {
        let place = &mut places[id];
        let is_state = place.role == Role::State;
        place.has_safepoint = place.is_loop || (!is_state && work_before[id] > MOST_WORK);
        place.inherits_debt = place.role == Role::Inline && !place.has_safepoint;
        place.debt = block.fuel + if place.inherits_debt { place.debt } else { 0 };

        let before = if is_state || place.has_safepoint { 0 } else { work_before[id] };
        let (work, debt) = (before + work_of(block), place.debt);
        for target in block.targets().filter(|&target| target > id) {
            work_before[target] = work_before[target].max(work);
            places[target].debt = debt;
        }
    }
}

fn work_of(block: &Block) -> usize {
    let may_allocate = |op: &&Op| matches!(op, Op::Arithmetic(arithmetic) if !arithmetic.is_small);
    let ops = block.statements.iter().map(|statement| &statement.op);
    block.fuel + ops.filter(may_allocate).count() * WORK_OF_ARITHMETIC
}
