//! Carries the cells that a small loop reads at constant addresses as values, where guards can
//! bound them.
//!
//! Writes still go to the heap, so a way out of the loop, a failure or a pause needs no extra code.

use super::cell_forwarding;
use crate::analysis::innermost_loops;
use crate::ir::{Block, BlockId, Context, Edge, Function, Inst, Op, Value, Var, values};
use crate::tuning::Threshold;

/// More would not stay in registers.
const MOST_CARRIED: Threshold = Threshold::new(8, 1);

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let (loops, predecessors) =
        (innermost_loops(function, context.tuning), function.predecessors());
    let mut has_changed = false;
    for body in loops {
        let addresses = worth_carrying(function, &body, context);
        if !addresses.is_empty() {
            carry(function, &body, &addresses, &predecessors[body[0]]);
            has_changed = true;
        }
    }
    if has_changed {
        function.sort();
        cell_forwarding::run(function, context);
    }
    has_changed
}

/// In the order in which they are first read, if the loop pauses only at its end.
fn worth_carrying(function: &Function, body: &[BlockId], context: &Context) -> Vec<i64> {
    let mut insts = body.iter().flat_map(|&id| &function.blocks[id].insts);
    let latch = &function.blocks[body[body.len() - 1]];
    let ends_in_poll = latch.edges.len() == 1
        && latch.insts.last().is_some_and(|last| matches!(last.op, Op::Poll { .. }));
    insts.next_back();
    if !ends_in_poll || insts.clone().any(|inst| inst.op.may_pause()) {
        return Vec::new();
    }
    let mut addresses = Vec::new();
    for address in
        insts.filter(|inst| matches!(inst.op, Op::Get { .. })).filter_map(Inst::constant_address)
    {
        if addresses.len() < context.tuning.of(MOST_CARRIED) && !addresses.contains(&address) {
            addresses.push(address);
        }
    }
    addresses
}

fn carry(function: &mut Function, body: &[BlockId], addresses: &[i64], ways_in: &[BlockId]) {
    let (header, latch) = (body[0], body[body.len() - 1]);
    let cells =
        |vars: &[Var]| addresses.iter().map(|&address| Value::Small(address)).zip(vars.to_vec());
    let reads = |vars: &[Var]| {
        cells(vars)
            .map(|(address, var)| Inst::new(Op::Get { offset: 0 }, vec![address], vec![var]))
            .collect::<Vec<_>>()
    };
    let [first, params, last, next] = [(); 4].map(|()| function.new_vars(addresses.len()));

    let passed = function.new_vars(function.blocks[header].params.len());
    let edge = Edge::new(header, [values(&passed), values(&first)].concat());
    let before =
        function.blocks.push(Block { params: passed, ..Block::jumping(reads(&first), edge) });
    for &from in ways_in.iter().filter(|&&from| from != latch) {
        function.blocks[from]
            .edges
            .iter_mut()
            .filter(|edge| edge.target == header)
            .for_each(|edge| edge.target = before);
    }

    let block = &mut function.blocks[latch];
    let poll = block.insts.len() - 1;
    block.insts.splice(poll..poll, reads(&last));
    let refresh = |((address, known), &var)| {
        Inst::new(Op::Refresh, vec![address, Value::Var(known)], vec![var])
    };
    block.insts.extend(cells(&last).zip(&next).map(refresh));
    block.edges[0].args.extend(values(&next));

    let block = &mut function.blocks[header];
    block.insts.splice(
        ..0,
        cells(&params)
            .map(|(address, var)| Inst::new(Op::Known, vec![address, Value::Var(var)], Vec::new())),
    );
    block.params.extend(params);
}
