//! Decides where fuel is paid.
//!
//! It is paid ahead, so that a failure loses none. A poll pays for the usual way to the next one,
//! and only an edge that costs clearly more pays the difference.

use super::points::last_operation;
use crate::analysis::{Dominators, enclosing_loops};
use crate::ir::{Block, BlockId, Edge, Exit, Function, Inst, Op};

/// Two ways that differ by no more than this are charged alike.
const TOLERANCE: u32 = 12;

pub fn place(function: &mut Function) {
    let count = function.blocks.len();
    let (dominators, predecessors) = (Dominators::new(function), function.predecessors());
    let enclosing =
        enclosing_loops(&predecessors, |from, header| dominators.dominates(header, from));
    let is_header = function.headers();
    let loop_of = |id: BlockId| if is_header[id] { Some(id) } else { enclosing[id] };
    let leaves_loop = |from: BlockId, to: BlockId| {
        loop_of(from).is_some_and(|header| to != header && enclosing[to] != Some(header))
    };

    // The cases of a switch pay for themselves, so that its edges stay bare.
    let mut pays_itself = vec![false; count];
    pays_itself[0] = true;
    for block in function.blocks.iter().filter(|block| matches!(block.exit, Exit::Switch(_))) {
        block.targets().for_each(|target| pays_itself[target] = true);
    }
    // For each block, what must be paid before it, and how much of that is for what follows it.
    let (mut due, mut ahead) = (vec![0; count], vec![0; count]);
    let owed = |edge: &Edge, due: &[u32]| {
        edge.fuel + if pays_itself[edge.target] { 0 } else { due[edge.target] }
    };
    for (id, block) in function.blocks.iter().enumerate().rev() {
        let onward =
            block.edges.iter().filter(|edge| edge.target > id && poll_index(block).is_none());
        let staying = onward.clone().filter(|edge| !leaves_loop(id, edge.target));
        let costs = staying.map(|edge| owed(edge, &due));
        let (least, most) = (costs.clone().min().unwrap_or(0), costs.max().unwrap_or(0));
        ahead[id] = if most - least <= TOLERANCE { least.midpoint(most) } else { least };
        due[id] = block.fuel + ahead[id];
    }

    let spend =
        |units: u32| (units > 0).then(|| Inst::new(Op::Spend(units), Vec::new(), Vec::new()));
    for id in 0..count {
        let mut at_start = if pays_itself[id] { due[id] } else { 0 };
        for index in 0..function.blocks[id].edges.len() {
            let block = &mut function.blocks[id];
            let extra = owed(&block.edges[index], &due).saturating_sub(ahead[id]);
            if let Some(Op::Poll { fuel, .. }) =
                poll_index(block).map(|poll| &mut block.insts[poll].op)
            {
                *fuel = extra.max(1);
            } else if block.exit == Exit::Jump {
                at_start += extra;
            } else if extra > TOLERANCE / 2 {
                let paying = function.blocks.len();
                let edge = std::mem::replace(
                    &mut function.blocks[id].edges[index],
                    Edge::new(paying, Vec::new()),
                );
                function.add_block(Block::jumping(spend(extra).into_iter().collect(), edge));
            }
        }
        function.blocks[id].insts.splice(..0, spend(at_start));
    }
    function.sort();
}

fn poll_index(block: &Block) -> Option<usize> {
    last_operation(block).filter(|&index| matches!(block.insts[index].op, Op::Poll { .. }))
}
