//! Drops a write that is overwritten before anything can see it.
//!
//! A host sees the heap at a pause and after a failure, so whatever may pause or fail sees every
//! cell. The exception is a write that finds no memory: limits are not exact.

use super::dead_code;
use crate::analysis::{Address, Definitions, Ranges};
use crate::ir::{Context, Form, Function, Op};

const MOST_CELLS: usize = 16;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    if function.insts().filter(|inst| matches!(inst.op, Op::Set { .. })).nth(1).is_none() {
        return false;
    }
    let (ranges, definitions) = (Ranges::new(function, context), Definitions::new(function));
    // For each block, the cells that are overwritten on every way from its start.
    let mut at_starts: Vec<Vec<Address>> = vec![Vec::new(); function.blocks.len()];
    let mut has_changed = false;
    for (id, block) in function.blocks.iter_mut().enumerate().rev() {
        let mut doomed =
            block.targets().next().map(|first| at_starts[first].clone()).unwrap_or_default();
        for target in block.targets() {
            doomed.retain(|cell| {
                cell.is_constant() && at_starts[target].iter().any(|other| other.is_same(cell))
            });
        }
        let mut is_dead = vec![false; block.insts.len()];
        for (index, inst) in block.insts.iter().enumerate().rev() {
            let [left, right] = ranges.at(id, index);
            match inst.op {
                Op::Set { .. } => {
                    let address = Address::of(inst, left, &definitions);
                    is_dead[index] = doomed.iter().any(|cell| cell.is_same(&address));
                    if !is_dead[index] && doomed.len() < MOST_CELLS {
                        doomed.push(address);
                    }
                }
                Op::Get { .. } | Op::Known => {
                    let address = Address::of(inst, left, &definitions);
                    doomed.retain(|cell| !cell.may_be(&address));
                }
                Op::Arithmetic(operator, Form::Checked) => {
                    let is_small = left.union(right).union(left.apply(operator, right)).is_small();
                    if !is_small || (operator.divides() && !right.is_positive()) {
                        doomed.clear();
                    }
                }
                Op::Arithmetic(..)
                | Op::Select(_)
                | Op::Copy
                | Op::Peek(_)
                | Op::Pop
                | Op::Discard(_) => {}
                _ => doomed.clear(),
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
