//! Joins functions that jump to each other in a circle into one. Rust has no tail calls, so as
//! calls those jumps would use up the native stack.

use std::collections::HashMap;

use crate::id::Id;
use crate::ir::{
    Block, BlockId, Case, Edge, Exit, Function, FunctionId, Inst, Module, Op, Value, Var,
};
use crate::order::Components;

/// As lowering makes them, such functions have neither arguments nor results.
pub fn merge(module: &mut Module) {
    let jumps = module.functions.map(|function| function.blocks.iter().filter_map(jump).collect());
    let circles = Components::new(&jumps);
    for members in circles.members.iter().filter(|members| circles.is_on_cycle[members[0]]) {
        let joined = join(module, members);
        module.functions.push(joined);
    }
}

fn jump(block: &Block) -> Option<FunctionId> {
    if let Exit::TailCall(callee) = block.exit { Some(callee) } else { None }
}

/// The new function's argument says which member to start at. Each member is left to pass its own.
fn join(module: &mut Module, members: &[FunctionId]) -> Function {
    let (own_id, first) = (module.functions.next_id(), &module.functions[members[0]]);
    let mut joined = Function { label: first.label, site: first.site, ..Function::default() };
    let choice = joined.new_var();
    joined.blocks.push(Block::default());
    let (mut starts, mut edges, mut cases) = (HashMap::new(), Vec::new(), Vec::new());
    for (edge, &id) in members.iter().enumerate() {
        let (number, member) = (edge as i64, &mut module.functions[id]);
        let operands = vec![Value::Small(number)];
        let forward = Block { exit: Exit::TailCall(own_id), operands, ..Block::default() };
        let blocks = std::mem::replace(&mut member.blocks, vec![forward].into());
        let start = append(&mut joined, blocks, member.vars);
        starts.insert(id, start);
        edges.push(Edge::new(start, Vec::new()));
        cases.push(Case { start: if edge == 0 { i64::MIN } else { number }, edge });
    }
    for block in &mut joined.blocks {
        if let Some(&start) = jump(block).and_then(|callee| starts.get(&callee)) {
            (block.exit, block.edges) = (Exit::Jump, vec![Edge::new(start, Vec::new())]);
        }
    }
    joined.blocks[BlockId::ENTRY] = Block {
        params: vec![choice],
        insts: vec![Inst::new(Op::Poll { is_entry: true }, Vec::new(), Vec::new())],
        exit: Exit::Switch(cases.into()),
        operands: vec![Value::Var(choice)],
        edges,
        ..Block::default()
    };
    joined.sort();
    joined
}

/// Adds the blocks of a function that has `vars` variables, and gives the first.
fn append(joined: &mut Function, blocks: impl IntoIterator<Item = Block>, vars: usize) -> BlockId {
    let (first_block, first_var) = (joined.blocks.next_id(), joined.vars);
    joined.vars += vars;
    for mut block in blocks {
        super::rename(&mut block, &mut |var| Var::new(first_var + var.index()));
        for edge in &mut block.edges {
            edge.target = BlockId::new(first_block.index() + edge.target.index());
        }
        joined.blocks.push(block);
    }
    first_block
}
