//! Sends an edge past a test that its own constants decide. So a comparison that pushes 0 or 1 for
//! a `jz` is one branch.

use super::{edit, tidy};
use crate::ir::{Block, Context, Edge, Exit, Function, Relation, Value};
use crate::tuning::Threshold;

/// The block of the test is copied, with at most this many instructions.
const MOST_INSTS: Threshold = Threshold::new(4, 0);
/// An edge is sent past at most this many tests.
const MOST_HOPS: Threshold = Threshold::new(4, 1);

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let first_copy = function.blocks.next_id();
    let is_header = function.headers();
    for id in function.blocks.ids() {
        for index in 0..function.blocks[id].edges.len() {
            let (mut from, mut index) = (id, index);
            for _ in 0..context.tuning.of(MOST_HOPS) {
                let edge = &function.blocks[from].edges[index];
                // A second way into a loop would cost it its structure.
                let is_open = edge.target < first_copy && !is_header[edge.target];
                let Some(copy) = is_open
                    .then(|| decided_copy(&function.blocks[edge.target], edge, context))
                    .flatten()
                else {
                    break;
                };
                let copy = function.blocks.push(copy);
                function.blocks[from].edges[index].target = copy;
                (from, index) = (copy, 0);
            }
        }
    }
    let has_changed = function.blocks.next_id() > first_copy;
    if has_changed {
        edit::repair(function);
        tidy::run(function, context);
    }
    has_changed
}

fn decided_copy(block: &Block, edge: &Edge, context: &Context) -> Option<Block> {
    let Exit::Branch(test) = block.exit else { return None };
    let is_light = block.insts.len() <= context.tuning.of(MOST_INSTS)
        && !block.insts.iter().any(|inst| inst.op.may_pause());
    let passed = |value: Value| {
        let position = block.params.iter().position(|&param| Value::Var(param) == value);
        position.map_or(value, |position| edge.args[position])
    };
    let holds = match (test.relation, passed(block.operands[0]), passed(block.operands[1])) {
        _ if !is_light => return None,
        (Relation::Equal, Value::Small(left), Value::Small(right)) => left == right,
        (Relation::Less, Value::Small(left), Value::Small(right)) => left < right,
        _ => return None,
    };
    let mut copy = block.clone();
    copy.decide(usize::from(!holds));
    edit::map_exit_uses(&mut copy, |value| {
        Some(passed(value)).filter(|known| known.var().is_none()).unwrap_or(value)
    });
    Some(copy)
}
