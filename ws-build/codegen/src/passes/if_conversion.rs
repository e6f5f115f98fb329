//! Computes both ways of a branch on a remainder and picks one, where both ways are cheap.
//!
//! A processor guesses the parity of a number badly, and a wrong guess costs more than either way.

use std::collections::HashSet;

use super::tidy;
use crate::analysis::{Interval, Ranges};
use crate::id::IdVec;
use crate::ir::{
    Block, BlockId, Context, Edge, Exit, Function, Inst, Mode, Op, Operator, Relation, Type, Types,
    Value,
};
use crate::tuning::Threshold;

const MOST_INSTS: Threshold = Threshold::new(4, 1);

/// Facts about the function as it was. The ways of a branch stay so until that is converted.
struct Facts {
    ranges: Ranges,
    types: Types,
    edge_counts: IdVec<BlockId, usize>,
    most_insts: usize,
}

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let remainders = remainders(function.insts());
    let (mut facts, mut has_changed) = (None, false);
    for id in function.blocks.ids() {
        let block = &function.blocks[id];
        let Exit::Branch(test) = block.exit else { continue };
        let compares = matches!(test.relation, Relation::Equal | Relation::Less);
        if !compares
            || !test.is_direct
            || !block.operands.iter().any(|operand| remainders.contains(operand))
        {
            continue;
        }
        let facts = facts.get_or_insert_with(|| Facts {
            types: Types::new(function),
            ranges: Ranges::new(function, context),
            edge_counts: function.edge_counts(),
            most_insts: context.tuning.of(MOST_INSTS),
        });
        let types = &facts.types;
        let [taken, otherwise] = [0, 1].map(|way| way_through(function, block, way, facts));
        let (taken_end, otherwise_end) = (&taken.edges[0], &otherwise.edges[0]);
        let is_wrapped = |arg: &Value| types.of(*arg) == Type::Wrapped;
        if taken_end.target != otherwise_end.target
            || taken_end.args.iter().chain(&otherwise_end.args).any(is_wrapped)
        {
            continue;
        }
        let (mut insts, mut edge) =
            ([&taken.insts[..], &otherwise.insts].concat(), taken_end.clone());
        let operands = block.operands.clone();
        for (arg, &other) in
            edge.args.iter_mut().zip(&otherwise_end.args).filter(|(arg, other)| *arg != *other)
        {
            let picked = function.new_var();
            insts.push(Inst::new(
                Op::Select(test),
                [&operands[..], &[*arg, other]].concat(),
                vec![picked],
            ));
            *arg = Value::Var(picked);
        }
        edge.fuel = taken_end.fuel.min(otherwise_end.fuel);
        let block = &mut function.blocks[id];
        block.insts.extend(insts);
        (block.exit, block.operands, block.edges) = (Exit::Jump, Vec::new(), vec![edge]);
        has_changed = true;
    }
    if has_changed {
        tidy::run(function, context);
    }
    has_changed
}

/// The results of these instructions on which a branch is hard to guess.
pub fn remainders<'a>(insts: impl Iterator<Item = &'a Inst>) -> HashSet<Value> {
    let mut found = HashSet::new();
    for inst in insts {
        if matches!(inst.op, Op::Arithmetic(Operator::Mod, _))
            || (inst.op == Op::Narrow && found.contains(&inst.args[0]))
        {
            found.insert(Value::Var(inst.results[0]));
        }
    }
    found
}

/// The work along one way of a branch, if that is safe to do on the other too, and the edge onward.
fn way_through(function: &Function, branch: &Block, way: usize, facts: &Facts) -> Block {
    let edge = &branch.edges[way];
    let block = &function.blocks[edge.target];
    let is_short = block.exit == Exit::Jump
        && block.insts.len() <= facts.most_insts
        && block.params.is_empty()
        && facts.edge_counts[edge.target] == 1;
    let can_speculate = |(index, inst): (usize, &Inst)| {
        // The bounds of a tested value hold on one way only.
        let uses_test =
            inst.args.iter().any(|arg| arg.var().is_some() && branch.operands.contains(arg));
        !uses_test && is_cheap_and_safe(inst, facts.ranges.at(edge.target, index))
    };
    if !is_short || !block.insts.iter().enumerate().all(can_speculate) {
        return Block::jumping(Vec::new(), edge.clone());
    }
    let fuel = edge.fuel + block.fuel + block.edges[0].fuel;
    Block::jumping(block.insts.clone(), Edge { fuel, ..block.edges[0].clone() })
}

/// An unchecked operation is not: its claim may rest on the branch.
fn is_cheap_and_safe(inst: &Inst, operands: [Interval; 2]) -> bool {
    let Op::Arithmetic(operator, Mode::Checked) = inst.op else {
        return matches!(inst.op, Op::Select(_));
    };
    let is_shift = matches!(inst.args[1], Value::Small(divisor) if divisor.count_ones() == 1);
    Interval::stays_small(operator, operands) && (is_shift || !operator.divides())
}
