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
    /// The target's parameters that carry a cell, each with its address.
    pub cells: Vec<(Var, Value)>,
}

pub fn extract(
    function: &mut Function,
    use_counts: &IdVec<Var, u32>,
) -> IdVec<BlockId, Option<Latch>> {
    let ids = function.blocks.ids();
    let latch = |id: BlockId| {
        let block = &function.blocks[id];
        let (Exit::Jump, [edge]) = (&block.exit, &block.edges[..]) else { return None };
        let params = function.blocks[edge.target].params.clone();
        extract_one(&mut function.blocks[id], &params, use_counts)
    };
    ids.map(latch).collect()
}

fn extract_one(block: &mut Block, params: &[Var], use_counts: &IdVec<Var, u32>) -> Option<Latch> {
    let position = block.insts.iter().rposition(|inst| inst.op != Op::Refresh)?;
    let (poll, refreshes) = (&block.insts[position], &block.insts[position + 1..]);
    let args = &block.edges[0].args;
    let passes = |var: Var| args.iter().filter(|&&arg| arg == Value::Var(var)).count() as u32;
    let only_passed = refreshes
        .iter()
        .all(|refresh| passes(refresh.results[0]) == use_counts[refresh.results[0]]);
    if poll.op != (Op::Poll { is_entry: false }) || !only_passed {
        return None;
    }
    let as_param = |&item: &Value| match args.iter().position(|&arg| arg == item) {
        Some(position) => Some(Value::Var(params[position])),
        // The edge would overwrite it.
        None if item.var().is_some_and(|var| params.contains(&var)) => None,
        None => Some(item),
    };
    let items = poll.args.iter().map(as_param).collect::<Option<_>>()?;
    let mut latch = Latch { site: poll.site, items, cells: Vec::new() };
    for refresh in block.insts.drain(position..).skip(1) {
        let carriers = params.iter().zip(&mut block.edges[0].args);
        for (&param, arg) in carriers.filter(|(_, arg)| **arg == Value::Var(refresh.results[0])) {
            *arg = refresh.args[1];
            latch.cells.push((param, refresh.args[0]));
        }
    }
    Some(latch)
}
