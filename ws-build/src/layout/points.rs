//! Finds the points at which a function can stop, and what it must save at each.

use crate::analysis::live_in;
use crate::ir::{Block, Context, Exit, Function, Inst, Op, Value, Var};
use crate::passes::edit::split_block;

fn resumes(op: &Op, is_resumable: &[bool]) -> bool {
    op.callee().map_or(op.may_pause(), |callee| is_resumable[callee])
}

/// The index of the operation that ends a block, before any refreshes.
pub fn last_operation(block: &Block) -> Option<usize> {
    block.insts.iter().rposition(|inst| inst.op != Op::Refresh)
}

/// Makes each operation that can be resumed after the end of a block that jumps on.
pub fn split(function: &mut Function, is_resumable: &[bool], has_fallback: bool) {
    for id in 0..function.blocks.len() {
        function.blocks[id].insts.retain(|inst| inst.op != Op::Known);
        for index in (0..function.blocks[id].insts.len()).rev() {
            let block = &mut function.blocks[id];
            let inst = &mut block.insts[index];
            let (stops, is_poll) =
                (resumes(&inst.op, is_resumable), matches!(inst.op, Op::Poll { .. }));
            // A poll keeps its items, so that a loop which only grows a number meets its limit.
            if inst.op.may_pause() && !is_poll && !(stops && has_fallback) {
                inst.args.truncate(inst.op.first_item());
            }
            let end = index
                + 1
                + block.insts[index + 1..].iter().take_while(|next| next.op == Op::Refresh).count();
            if stops && (end < block.insts.len() || block.exit != Exit::Jump) {
                // What follows a poll is paid for by it.
                let fuel = if is_poll && index == 0 { std::mem::take(&mut block.fuel) } else { 0 };
                let rest = split_block(function, id, end);
                function.blocks[rest].fuel = fuel;
            }
        }
    }
    function.sort();
    crate::passes::dead_code::run(function, &mut Context::default());
}

/// Puts a point after each call, poll and read. Gives the inputs of each block: its parameters,
/// and then the other variables that it needs.
pub fn add(function: &mut Function, is_resumable: &[bool], has_fallback: bool) -> Vec<Vec<Var>> {
    let live = live_in(function, |_| true);
    for block in &mut function.blocks {
        for index in (0..block.insts.len()).rev() {
            let inst = &mut block.insts[index];
            if !inst.op.may_pause() {
                continue;
            }
            let (resumes, site) = (resumes(&inst.op, is_resumable), inst.site);
            let mut saved = inst.args.split_off(inst.op.first_item());
            let items = if has_fallback { saved.len() } else { 0 };
            if resumes {
                let edge = &block.edges[0];
                let is_made_later = |var: &Var| {
                    block.insts[index..].iter().any(|later| later.results.contains(var))
                };
                let wanted = saved.split_off(items).into_iter().chain(edge.args.iter().copied());
                for var in wanted.filter_map(Value::var).chain(live[edge.target].iter().copied()) {
                    if !saved.contains(&Value::Var(var)) && !is_made_later(&var) {
                        saved.push(Value::Var(var));
                    }
                }
            }
            let op = Op::Point { number: 0, items, resumes };
            block.insts.insert(index + 1, Inst { op, args: saved, results: Vec::new(), site });
        }
    }
    function
        .blocks
        .iter()
        .zip(live)
        .map(|(block, live)| [block.params.clone(), live].concat())
        .collect()
}
