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
    let [first, params] = [(); 2].map(|()| function.new_vars(addresses.len()));

    let passed = function.new_vars(function.blocks[header].params.len());
    let edge = Edge::new(header, [values(&passed), values(&first)].concat());
    let before = function
        .blocks
        .push(Block { params: passed, ..Block::jumping(reads(addresses, &first), edge) });
    for &from in ways_in.iter().filter(|&&from| from != latch) {
        function.blocks[from]
            .edges
            .iter_mut()
            .filter(|edge| edge.target == header)
            .for_each(|edge| edge.target = before);
    }

    let poll = function.blocks[latch].insts.len() - 1;
    let next = refresh(function, (latch, poll), addresses);
    function.blocks[latch].edges[0].args.extend(values(&next));
    for &id in body {
        for index in (0..function.blocks[id].insts.len()).rev() {
            if function.blocks[id].insts[index].op == Op::Breath {
                refresh(function, (id, index), addresses);
            }
        }
    }

    let block = &mut function.blocks[header];
    let known = |(&address, &var): (&i64, &Var)| {
        Inst::new(Op::Known, vec![Value::Small(address), Value::Var(var)], Vec::new())
    };
    block.insts.splice(..0, addresses.iter().zip(&params).map(known));
    block.params.extend(params);
}

/// Carries the cells past a poll or a breath, and gives their values after it.
fn refresh(function: &mut Function, (id, index): (BlockId, usize), addresses: &[i64]) -> Vec<Var> {
    let [before, after] = [(); 2].map(|()| function.new_vars(addresses.len()));
    let refreshes = addresses.iter().zip(&before).zip(&after).map(|((&address, &known), &var)| {
        Inst::new(Op::Refresh, vec![Value::Small(address), Value::Var(known)], vec![var])
    });
    let insts = &mut function.blocks[id].insts;
    insts.splice(index + 1..index + 1, refreshes);
    insts.splice(index..index, reads(addresses, &before));
    after
}

fn reads(addresses: &[i64], vars: &[Var]) -> Vec<Inst> {
    let read = |(&address, &var): (&i64, &Var)| {
        Inst::new(Op::Get { offset: 0 }, vec![Value::Small(address)], vec![var])
    };
    addresses.iter().zip(vars).map(read).collect()
}
