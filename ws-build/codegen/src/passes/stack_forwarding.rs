//! Uses the values that were just pushed to memory instead of popping them.

use super::tidy;
use crate::ir::{Access, Context, Function, Inst, Op};
use crate::tuning::Threshold;

/// Pushes are joined up to about this many items.
const MOST_ITEMS: Threshold = Threshold::new(16, 1);

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let mut has_changed = false;
    for block in &mut function.blocks {
        has_changed |= cancel_pushes(&mut block.insts, context.tuning.of(MOST_ITEMS) as i64);
    }
    if has_changed {
        tidy::run(function, context);
    }
    has_changed
}

/// An inlined subroutine that works on memory pops what its caller has just pushed.
fn cancel_pushes(insts: &mut Vec<Inst>, most_items: i64) -> bool {
    if !insts.iter().any(|inst| matches!(inst.op, Op::Push)) {
        return false;
    }
    let (mut pushed, mut has_changed) = (None::<Inst>, false);
    for mut inst in std::mem::take(insts) {
        let mut nothing = Vec::new();
        let items = pushed.as_mut().map_or(&mut nothing, |push| &mut push.args);
        let (held, before) = (items.len() as i64, inst.op.clone());
        match &mut inst.op {
            Op::Push if held > 0 && held < most_items => {
                items.append(&mut inst.args);
                has_changed = true;
                continue;
            }
            Op::Pop => {
                let count = inst.results.len().min(items.len());
                let pairs = inst
                    .results
                    .drain(inst.results.len() - count..)
                    .zip(items.drain(items.len() - count..));
                insts.extend(pairs.map(|(result, item)| Inst::copy(result, item)));
                has_changed |= count > 0;
                if inst.results.is_empty() {
                    continue;
                }
            }
            Op::Peek(depth) if *depth < held => {
                inst = Inst::copy(inst.results[0], items[(held - 1 - *depth) as usize])
            }
            Op::Peek(count) | Op::Require(count) => *count -= held,
            Op::Discard(count) => {
                items.truncate((held - *count).max(0) as usize);
                *count = (*count - held).max(0);
            }
            op if op.effects().stack != Access::None => {
                insts.extend(pushed.take().filter(|push| !push.args.is_empty()));
            }
            _ => {}
        }
        has_changed |= inst.op != before;
        match inst.op {
            Op::Push => pushed = Some(inst),
            Op::Discard(0) => {}
            _ => insts.push(inst),
        }
    }
    insts.extend(pushed.filter(|push| !push.args.is_empty()));
    has_changed
}
