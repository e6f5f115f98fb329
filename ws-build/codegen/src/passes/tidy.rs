//! Skips empty blocks, joins a block to the only one that jumps to it, and drops what is unused.

use crate::tuning::Threshold;
use std::mem;

use super::{dead_code, params};
use crate::ir::{Context, Exit, Function, Inst, Op};

/// A longer block could not be given a part of its own.
const MOST_INSTS: Threshold = Threshold::new(256, 4);

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let count = function.blocks.len();
    function.sort();
    let has_changed = params::run(function, context) | dead_code::run(function, context);
    if skip_empty_blocks(function) {
        function.sort();
    }
    if merge(function, context) {
        function.sort();
        if function.insts().any(|inst| matches!(inst.op, Op::Copy)) {
            params::run(function, context);
        }
    }
    has_changed || function.blocks.len() < count
}

fn skip_empty_blocks(function: &mut Function) -> bool {
    let mut has_changed = false;
    // A header stays, or two nested loops would become one.
    let is_header = function.headers();
    // Last first, so that each chain is followed once.
    for id in function.blocks.ids().rev() {
        for index in 0..function.blocks[id].edges.len() {
            let edge = &function.blocks[id].edges[index];
            let next = &function.blocks[edge.target];
            if matches!(next.exit, Exit::Jump)
                && next.insts.is_empty()
                && next.params.is_empty()
                && !is_header[edge.target]
            {
                let mut onward = next.edges[0].clone();
                onward.fuel += edge.fuel + next.fuel;
                function.blocks[id].edges[index] = onward;
                has_changed = true;
            }
        }
        let block = &mut function.blocks[id];
        if let [taken, otherwise] = &block.edges[..]
            && (taken.target, &taken.args) == (otherwise.target, &otherwise.args)
        {
            block.decide(usize::from(otherwise.fuel < taken.fuel));
            has_changed = true;
        }
    }
    has_changed
}

fn merge(function: &mut Function, context: &Context) -> bool {
    // A block's fuel is paid as a whole, and no frame of a recursion may pay for what follows a
    // call that never returns.
    let may_recurse = function.polls_at_entry();
    let (edge_counts, blocks) = (function.edge_counts(), &mut function.blocks);
    let mut has_changed = false;
    for id in blocks.ids() {
        while let (Exit::Jump, [edge]) = (&blocks[id].exit, &blocks[id].edges[..])
            && edge_counts[edge.target] == 1
            && !(may_recurse && blocks[id].has_call())
            && blocks[id].insts.len() + blocks[edge.target].insts.len()
                <= context.tuning.of(MOST_INSTS)
        {
            let edge = edge.clone();
            let next = mem::take(&mut blocks[edge.target]);
            let block = &mut blocks[id];
            block.label = block.label.or(next.label.filter(|_| block.insts.is_empty()));
            block.insts.extend(
                next.params.into_iter().zip(edge.args).map(|(param, arg)| Inst::copy(param, arg)),
            );
            block.insts.extend(next.insts);
            block.fuel += edge.fuel + next.fuel;
            (block.exit, block.operands, block.edges) = (next.exit, next.operands, next.edges);
            has_changed = true;
        }
    }
    has_changed
}
