//! Passes zero for a slot that nothing will use, so that it is neither loaded nor kept.

use super::{Block, Code, Edge, Exit, Value};
use crate::flow::order::Worklist;

pub fn run(code: &mut Code) {
    // Only a call from Rust shows the stack that a program ends with.
    if code.roots.len() == 1 {
        let endings = code.blocks.iter_mut().filter(|block| matches!(block.exit, Exit::Halt));
        for edge in endings.flat_map(|block| &mut block.edges) {
            *edge = Edge { target: None, spills: Vec::new(), slots: vec![Value::ZERO], shift: 0 };
        }
    }
    let predecessors = code.predecessors();
    let mut live: Vec<Vec<bool>> = code.blocks.iter().map(|one| vec![false; one.window]).collect();
    let mut pending: Worklist = (0..live.len()).collect();
    while let Some(id) = pending.pop_last() {
        let used = used_slots(&code.blocks[id], &live);
        if used != live[id] {
            live[id] = used;
            pending.extend(&predecessors[id]);
        }
    }
    for edge in code.blocks.iter_mut().flat_map(|block| &mut block.edges) {
        let slots = edge.slots.iter_mut().zip(edge.target.map_or(&[][..], |id| &live[id]));
        slots.filter(|&(_, &is_live)| !is_live).for_each(|(value, _)| *value = Value::ZERO);
    }
}

/// Any arithmetic counts as a use, so a loop that only grows a number still meets its limit.
fn used_slots(block: &Block, live: &[Vec<bool>]) -> Vec<bool> {
    let mut used = vec![false; block.window];
    let mut mark = |value: Value| {
        if let Value::Slot(slot) = value {
            used[slot] = true;
        }
    };
    block.statements.iter().flat_map(|statement| statement.operands).for_each(&mut mark);
    if let Exit::Branch(test) = block.exit {
        test.operands.into_iter().for_each(&mut mark);
    }
    for edge in &block.edges {
        edge.spills.iter().for_each(|&(_, value)| mark(value));
        let is_live = |slot: &usize| edge.target.is_none_or(|target| live[target][*slot]);
        (0..edge.slots.len()).filter(is_live).for_each(|slot| mark(edge.slots[slot]));
    }
    used
}
