//! Drops a write that is overwritten before anything can see it.
//!
//! A host sees the heap at a pause and after a failure, so whatever may pause or fail sees every
//! cell. The exception is a write that finds no memory: limits are not exact.

use super::dead_code;
use crate::analysis::{Address, Definitions, Interval, Ranges};
use crate::id::IdVec;
use crate::ir::{BlockId, Cells, Context, Function, Op};
use crate::tuning::Threshold;

const MOST_CELLS: Threshold = Threshold::new(16, 1);

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    if function.insts().filter(|inst| matches!(inst.op, Op::Set { .. })).nth(1).is_none() {
        return false;
    }
    context.carries_cells = true;
    let (ranges, definitions) = (Ranges::new(function, context), Definitions::new(function));
    // For each block, the cells that are overwritten on every way from its start.
    let mut at_starts: IdVec<BlockId, Vec<Address>> = function.blocks.table(Vec::new());
    let mut has_changed = false;
    for (id, block) in function.blocks.enumerated_mut().rev() {
        let mut doomed =
            block.targets().next().map(|first| at_starts[first].clone()).unwrap_or_default();
        for target in block.targets() {
            doomed.retain(|cell| {
                cell.is_constant() && at_starts[target].iter().any(|other| other.is_same(cell))
            });
        }
        let mut is_dead = vec![false; block.insts.len()];
        for (index, inst) in block.insts.iter().enumerate().rev() {
            let (operands, effects) = (ranges.at(id, index), inst.op.effects());
            let address = || Address::of(inst, operands[0], &definitions);
            let is_safe = matches!(inst.op, Op::Arithmetic(operator, _) if Interval::stays_small(operator, operands));
            if effects.reads == Cells::Any || (effects.may_fail && !is_safe) {
                doomed.clear();
            } else if effects.reads == Cells::Addressed {
                doomed.retain(|cell| !cell.may_be(&address()));
            } else if effects.writes == Cells::Addressed {
                is_dead[index] = doomed.iter().any(|cell| cell.is_same(&address()));
                if !is_dead[index] && doomed.len() < context.tuning.of(MOST_CELLS) {
                    doomed.push(address());
                }
            }
        }
        has_changed |= is_dead.contains(&true);
        let mut is_dead = is_dead.into_iter();
        block.insts.retain(|_| is_dead.next() == Some(false));
        at_starts[id] = doomed;
    }
    if has_changed {
        dead_code::run(function, context);
    }
    has_changed
}
