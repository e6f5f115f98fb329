//! Keeps the cells that a loop reads at constant addresses in slots, where guards can bound them.
//!
//! Writes still go to the heap, so a way out of the loop, or a failure, needs no extra code.

use super::forward_cells::{self, Cells};
use super::{Block, Code, Op, Value, loops};
use crate::flow::{BlockId, MOST_SLOTS};

pub fn run(code: &mut Code) {
    let predecessors = code.predecessors();
    for body in loops::innermost(code, &predecessors) {
        let addresses = worth_carrying(&code.blocks, &body);
        for &id in &body {
            let block = &mut code.blocks[id];
            let carried =
                addresses.iter().copied().zip((block.window..).map(Value::Slot)).collect();
            block.window += addresses.len();
            let known = forward_cells::run(block, carried);
            pass_on(block, &addresses, &known, &body);
        }
        let mut entries = predecessors[body[0]].clone();
        entries.retain(|&earlier| earlier < body[0]);
        entries.dedup();
        for id in entries {
            pass_on(&mut code.blocks[id], &addresses, &Cells::new(), &body);
        }
    }
}

/// As many as there are slots for, in the order in which they are first read.
fn worth_carrying(blocks: &[Block], body: &[BlockId]) -> Vec<i64> {
    let room = MOST_SLOTS - body.iter().map(|&id| blocks[id].window).fold(0, usize::max);
    let mut addresses = Vec::new();
    for statement in body.iter().flat_map(|&id| &blocks[id].statements) {
        if let (Op::Get, [Value::Small(address), _]) = (&statement.op, statement.operands)
            && addresses.len() < room
            && !addresses.contains(&address)
        {
            addresses.push(address);
        }
    }
    addresses
}

/// Adds the cells to the edges that lead into `body`, and reads those that are not `known`.
fn pass_on(block: &mut Block, addresses: &[i64], known: &Cells, body: &[BlockId]) {
    for &address in addresses {
        let read = || block.append(Op::Get, [Value::Small(address), Value::ZERO]);
        let value = known.get(&address).copied().unwrap_or_else(read);
        let edges = block.edges.iter_mut();
        let inward = edges.filter(|edge| edge.target.is_some_and(|next| body.contains(&next)));
        inward.for_each(|edge| edge.slots.push(value));
    }
}
