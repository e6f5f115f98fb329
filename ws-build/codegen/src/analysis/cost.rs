//! How much work code is for rustc.

use crate::ir::{Block, Function, Inst, Mode, Op};
use crate::tuning::Threshold;

/// A function that costs more than this is cut into parts.
pub const MOST_PART_COST: Threshold = Threshold::new(1600, 16);

fn inst_cost(inst: &Inst) -> usize {
    match inst.op {
        _ if inst.op.may_pause() => 6 + inst.args.len(),
        Op::Narrow | Op::Double(_) => 0,
        Op::Push | Op::Pop => 2 + inst.args.len() + inst.results.len(),
        Op::Get { .. } | Op::Set { .. } if inst.constant_address().is_some() => 1,
        Op::Arithmetic(_, Mode::Checked)
        | Op::Get { .. }
        | Op::Set { .. }
        | Op::TryGet(_)
        | Op::TrySet(_)
        | Op::Box
        | Op::Unbox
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
