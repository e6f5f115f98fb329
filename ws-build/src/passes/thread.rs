//! Sends an edge past a test that its own constants decide. So a comparison that pushes 0 or 1 for
//! a `jz` is one branch.

use super::{edit, tidy};
use crate::ir::{Block, Context, Edge, Exit, Function, Relation, Value};

/// The block of the test is copied, with at most this many instructions.
const MOST_INSTS: usize = 4;
/// An edge is sent past at most this many tests.
const MOST_HOPS: usize = 4;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let count = function.blocks.len();
    let is_header = function.headers();
    for id in 0..count {
        for index in 0..function.blocks[id].edges.len() {
            let (mut from, mut index) = (id, index);
            for _ in 0..MOST_HOPS {
                let edge = &function.blocks[from].edges[index];
                // A second way into a loop would cost it its structure.
                let is_open = edge.target < count && !is_header[edge.target];
                let Some(copy) =
                    is_open.then(|| decided_copy(&function.blocks[edge.target], edge)).flatten()
                else {
                    break;
                };
                let copy = function.add_block(copy);
                function.blocks[from].edges[index].target = copy;
                (from, index) = (copy, 0);
            }
        }
    }
    let has_changed = function.blocks.len() > count;
    if has_changed {
        edit::repair(function);
        tidy::run(function, context);
    }
    has_changed
}

fn decided_copy(block: &Block, edge: &Edge) -> Option<Block> {
    let Exit::Branch(test) = block.exit else { return None };
    let is_light =
        block.insts.len() <= MOST_INSTS && !block.insts.iter().any(|inst| inst.op.may_pause());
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
