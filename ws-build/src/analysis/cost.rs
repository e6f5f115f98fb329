//! How much work code is for rustc.

use crate::ir::{Block, Form, Function, Inst, Op};

/// A function that costs more than this is cut into parts. That also keeps a part's points within
/// their thousand.
pub fn most_part_cost(is_recursive: bool) -> usize {
    // A debug build's frame takes about 50 bytes a unit. A recursive one must fit what is left of
    // 64 KiB when the runtime stops a recursion.
    if is_recursive { 700 } else { 1600 }
}

pub fn inst_cost(inst: &Inst) -> usize {
    match inst.op {
        _ if inst.op.may_pause() => 6 + inst.args.len(),
        Op::Push | Op::Pop => 2 + inst.args.len() + inst.results.len(),
        Op::Get { .. } | Op::Set { .. } if inst.constant_address().is_some() => 1,
        Op::Arithmetic(_, Form::Checked)
        | Op::Get { .. }
        | Op::Set { .. }
        | Op::PrintChar
        | Op::TapeAdd
        | Op::TapeLeft => 3,
        _ => 1,
    }
}

pub fn cost(block: &Block) -> usize {
    let moves: usize = block.edges.iter().take(2).map(|edge| edge.args.len()).sum();
    2 + moves / 2 + block.insts.iter().map(inst_cost).sum::<usize>()
}

pub fn total_cost(function: &Function) -> usize {
    function.blocks.iter().map(cost).sum()
}
