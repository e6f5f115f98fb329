//! Replaces a copy, or a block parameter that only ever gets one value, with that value.

use super::edit::Substitution;
use crate::id::IdVec;
use crate::ir::{BlockId, Context, Function, Op, Value};
use crate::tuning::Threshold;

/// Each round clears one level of nested loops. Parameters that are left do no harm.
const MOST_ROUNDS: Threshold = Threshold::new(6, 1);

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let mut substitution = Substitution::new(function);
    let mut has_changed = false;
    let mut ways_in: IdVec<BlockId, Vec<(BlockId, usize)>> = function.blocks.table(Vec::new());
    for id in function.blocks.ids() {
        function.blocks[id].insts.retain(|inst| {
            if matches!(inst.op, Op::Copy) {
                substitution.insert(inst.results[0], inst.args[0]);
                has_changed = true;
            }
            !matches!(inst.op, Op::Copy)
        });
        for (index, edge) in function.blocks[id].edges.iter().enumerate() {
            if !edge.args.is_empty() {
                ways_in[edge.target].push((id, index));
            }
        }
    }
    for _ in 0..context.tuning.of(MOST_ROUNDS) {
        let mut has_moved = false;
        for (id, ways) in ways_in.enumerated().filter(|(_, ways)| !ways.is_empty()) {
            for position in (0..function.blocks[id].params.len()).rev() {
                let param = function.blocks[id].params[position];
                let args = ways.iter().map(|&(from, edge)| {
                    substitution.resolve(function.blocks[from].edges[edge].args[position])
                });
                if let Some(value) = only(args.filter(|&arg| arg != Value::Var(param))) {
                    substitution.insert(param, value);
                    function.blocks[id].params.remove(position);
                    ways.iter().for_each(|&(from, edge)| {
                        _ = function.blocks[from].edges[edge].args.remove(position)
                    });
                    has_moved = true;
                }
            }
        }
        has_changed |= has_moved;
        if !has_moved {
            break;
        }
    }
    if has_changed {
        substitution.apply(function);
    }
    has_changed
}

fn only(mut values: impl Iterator<Item = Value>) -> Option<Value> {
    let first = values.next()?;
    values.all(|value| value == first).then_some(first)
}
