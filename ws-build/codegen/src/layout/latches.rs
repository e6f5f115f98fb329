//! Moves the poll at the end of a block below the assignments of its edge.
//!
//! What the poll saves is then just what the target starts with, so a loop can go on at its top.

use crate::id::IdVec;
use crate::ir::{Block, BlockId, Exit, Function, Op, Site, Value, Var};

/// A poll that has been taken out of its block.
#[derive(Clone)]
pub struct Latch {
    pub site: Site,
    pub items: Vec<Value>,
}

pub fn extract(function: &mut Function) -> IdVec<BlockId, Option<Latch>> {
    let ids = function.blocks.ids();
    let latch = |id: BlockId| {
        let block = &function.blocks[id];
        let (Exit::Jump, [edge]) = (&block.exit, &block.edges[..]) else { return None };
        let params = function.blocks[edge.target].params.clone();
        extract_one(&mut function.blocks[id], &params)
    };
    ids.map(latch).collect()
}

fn extract_one(block: &mut Block, params: &[Var]) -> Option<Latch> {
    let poll = block.insts.last().filter(|last| last.op == Op::Poll { is_entry: false })?;
    let args = &block.edges[0].args;
    let as_param = |&item: &Value| match args.iter().position(|&arg| arg == item) {
        Some(position) => Some(Value::Var(params[position])),
        // The edge would overwrite it.
        None if item.var().is_some_and(|var| params.contains(&var)) => None,
        None => Some(item),
    };
    let items = poll.args.iter().map(as_param).collect::<Option<_>>()?;
    block.insts.pop().map(|poll| Latch { site: poll.site, items })
}
