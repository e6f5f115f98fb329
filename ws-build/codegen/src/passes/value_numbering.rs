//! Reuses arithmetic that has been done on every way to the same arithmetic.

use crate::tuning::Threshold;
use std::collections::HashMap;

use super::edit::{self, Substitution};
use crate::analysis::Dominators;
use crate::ir::{BlockId, Context, Function, Mode, Op, Operator, Value, Var};

/// A result is kept for at most this many instructions, and over no pause, as each value that is
/// alive costs registers and saving.
const MOST_DISTANCE: Threshold = Threshold::new(48, 2);
/// The program may have dropped a result that is kept, so only this many at a time may be large.
const MOST_LARGE: usize = 3;

type Key = (Operator, Mode, Value, Value);

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let most_distance = context.tuning.of(MOST_DISTANCE);
    let (dominators, edge_counts) =
        (Dominators::new(&function.successors()), function.edge_counts());
    let mut substitution = Substitution::new(function);
    // Each with its block and its time.
    let mut known: HashMap<Key, (Var, BlockId, usize)> = HashMap::new();
    // For each block, the time at its end, counted along its dominators, and the last times at
    // which a result that may be large was reused, earliest first.
    let mut times = function.blocks.table((0, [0; MOST_LARGE]));
    let mut has_changed = false;
    for &id in &dominators.preorder {
        let crossing = if edge_counts[id] > 1 { most_distance / 2 } else { 0 };
        let (mut time, mut reuses) = times[dominators.parent[id].unwrap_or(id)];
        time += crossing;
        let block = &mut function.blocks[id];
        block.insts.retain_mut(|inst| {
            substitution.resolve_all(&mut inst.args);
            time += if inst.op.may_pause() { most_distance } else { 1 };
            let Op::Arithmetic(operator, mode) = inst.op else { return true };
            let mut operands = [inst.args[0], inst.args[1]];
            if matches!(operator, Operator::Add | Operator::Mul) {
                operands.sort_unstable();
            }
            let key = (operator, mode, operands[0], operands[1]);
            let is_small = mode != Mode::Checked
                || matches!((operator, inst.args[1]), (Operator::Mod, Value::Small(_)));
            if let Some(&(earlier, place, then)) = known.get(&key)
                && dominators.dominates(place, id)
                && time - then <= most_distance
                && (is_small || then > reuses[0])
            {
                if !is_small {
                    reuses[0] = time;
                    reuses.rotate_left(1);
                }
                substitution.insert(inst.results[0], Value::Var(earlier));
                has_changed = true;
                return false;
            }
            known.insert(key, (inst.results[0], id, time));
            true
        });
        edit::map_exit_uses(block, |value| substitution.resolve(value));
        times[id] = (time, reuses);
    }
    has_changed
}
