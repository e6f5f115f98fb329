//! Lets a sum or a product overflow where only a remainder by a power of two is taken of it.
//! So a program that keeps to 32 bits never leaves a word.

use crate::analysis::Ranges;
use crate::ir::{Context, Form, Function, Inst, Op, Operator, Value, Var};

/// A checked operation that may do without its checks, if its neighbours do too.
struct Candidate {
    is_mask: bool,
    /// The operands that may not fit a word, and so have to be wrapped.
    wide_operands: Vec<Var>,
    operands: Vec<Var>,
}

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    if !function.insts().any(is_mask) {
        return false;
    }
    let mut candidates = candidates(function, context);
    drop_unsound(function, &mut candidates);
    let mut has_changed = false;
    for inst in function.blocks.iter_mut().flat_map(|block| &mut block.insts) {
        if let Op::Arithmetic(_, form) = &mut inst.op
            && let Some(candidate) = &candidates[inst.results[0].index()]
        {
            *form = if candidate.is_mask { Form::Small } else { Form::Wrapping };
            has_changed = true;
        }
    }
    has_changed
}

/// By the variable that each defines.
fn candidates(function: &Function, context: &Context) -> Vec<Option<Candidate>> {
    let ranges = Ranges::new(function, context);
    let mut candidates: Vec<Option<Candidate>> = (0..function.vars).map(|_| None).collect();
    for (id, block) in function.blocks.iter().enumerate() {
        for (index, inst) in block.insts.iter().enumerate() {
            if !is_mask(inst) && !is_ring(inst) {
                continue;
            }
            let operands = inst.args.iter().zip(ranges.at(id, index));
            let wide = operands.filter(|(_, bounds)| !bounds.is_small());
            // A large constant has no wrapped form.
            let wide_operands: Option<Vec<Var>> = wide.map(|(arg, _)| arg.var()).collect();
            candidates[inst.results[0].index()] = wide_operands.map(|wide_operands| Candidate {
                is_mask: is_mask(inst),
                wide_operands,
                operands: inst.args.iter().filter_map(|arg| arg.var()).collect(),
            });
        }
    }
    candidates
}

/// Drops candidates until each wide operand is wrapped, and only candidates use a wrapped value.
fn drop_unsound(function: &Function, candidates: &mut [Option<Candidate>]) {
    let mut other_uses = super::edit::use_counts(function);
    let mut needed_by: Vec<Vec<usize>> = vec![Vec::new(); candidates.len()];
    for (index, candidate) in candidates.iter().enumerate() {
        let Some(candidate) = candidate else { continue };
        candidate.operands.iter().for_each(|operand| other_uses[operand.index()] -= 1);
        candidate.wide_operands.iter().for_each(|wide| needed_by[wide.index()].push(index));
    }
    let wraps = |candidate: &Option<Candidate>| candidate.as_ref().is_some_and(|one| !one.is_mask);
    let mut doomed: Vec<usize> = Vec::new();
    for (index, candidate) in candidates.iter().enumerate() {
        if !wraps(candidate) {
            doomed.append(&mut needed_by[index]);
        } else if other_uses[index] > 0 {
            doomed.push(index);
        }
    }
    while let Some(index) = doomed.pop() {
        let Some(candidate) = candidates[index].take() else { continue };
        doomed.append(&mut needed_by[index]);
        let operands = candidate.operands.iter().map(|operand| operand.index());
        doomed.extend(operands.filter(|&operand| wraps(&candidates[operand])));
    }
}

/// Whether the low bits of the result follow from those of the operands.
fn is_ring(inst: &Inst) -> bool {
    matches!(inst.op, Op::Arithmetic(Operator::Add | Operator::Sub | Operator::Mul, Form::Checked))
}

fn is_mask(inst: &Inst) -> bool {
    matches!((&inst.op, inst.args.get(1)), (Op::Arithmetic(Operator::Mod, Form::Checked), Some(&Value::Small(modulus @ 1..))) if modulus.count_ones() == 1)
}
