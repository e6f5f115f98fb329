//! Reuses the value of a cell at a constant address instead of reading it again.

use std::collections::BTreeMap;

use super::{Block, Op, Value};

/// What is known to be in cells, by their addresses.
pub type Cells = BTreeMap<i64, Value>;

/// Takes what is known at the start of the block, and gives what is known at its end.
pub fn run(block: &mut Block, mut cells: Cells) -> Cells {
    block.substitute(|statement| {
        match (&statement.op, statement.operands) {
            (Op::Get, [Value::Small(address), _]) => {
                let read = Value::Temp(statement.temp);
                return Some(*cells.entry(address).or_insert(read)).filter(|&known| known != read);
            }
            (Op::Set, [Value::Small(address), value]) => _ = cells.insert(address, value),
            // A computed address may be any of them.
            (Op::Set, _) => cells.clear(),
            _ => {}
        }
        None
    });
    cells
}
