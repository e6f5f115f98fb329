//! Places the safepoints, where a run checks its limits and collects large integers.

use super::{Place, Role};
use crate::flow::values::{Block, Op};

/// Straight-line code visits a safepoint after this much work, or garbage would pile up.
const MOST_WORK: usize = 4096;
const WORK_OF_ARITHMETIC: usize = 100;

pub fn place(blocks: &[Block], places: &mut [Place]) {
    // Every cycle has an edge that goes back, or a return to a block that no edge leads to.
    let mut work_before = vec![None; blocks.len()];
    for (id, block) in blocks.iter().enumerate() {
        for target in block.targets() {
            places[target].has_safepoint |= target <= id;
            work_before[target] = Some(0);
        }
    }
    for (id, block) in blocks.iter().enumerate() {
        let place = &mut places[id];
        place.has_safepoint |= work_before[id].is_none_or(|work| work > MOST_WORK);
        place.inherits_debt = place.role == Role::Inline && !place.has_safepoint;
        place.debt = block.fuel + if place.inherits_debt { place.debt } else { 0 };

        let before = work_before[id].filter(|_| !place.has_safepoint).unwrap_or(0);
        let (work, debt) = (before + work_of(block), place.debt);
        for target in block.targets().filter(|&target| target > id) {
            work_before[target] = work_before[target].max(Some(work));
            places[target].debt = debt;
        }
    }
}

fn work_of(block: &Block) -> usize {
    let may_allocate = |op: &&Op| matches!(op, Op::Arithmetic(arithmetic) if !arithmetic.is_small);
    let ops = block.statements.iter().map(|statement| &statement.op);
    block.fuel + ops.filter(may_allocate).count() * WORK_OF_ARITHMETIC
}
