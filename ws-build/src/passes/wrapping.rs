//! Lets a sum or a product overflow where only a remainder by a power of two is taken of it.
//! So a program that keeps to 32 bits never leaves a word.

use super::edit;
use crate::analysis::Ranges;
use crate::ir::{Context, Form, Function, Inst, Op, Operator, Value};

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    if !function
        .insts()
        .any(|inst| is_mask(inst) && matches!(inst.op, Op::Arithmetic(_, Form::Checked)))
    {
        return false;
    }
    // For each variable, the uses that need more than its low bits.
    let mut full_uses = edit::use_counts(function);
    for inst in function.blocks.iter().flat_map(|block| &block.insts).rev() {
        let passes_low_bits = is_ring(inst) && full_uses[inst.results[0].index()] == 0;
        if is_mask(inst) || passes_low_bits {
            inst.args
                .iter()
                .filter_map(|arg| arg.var())
                .for_each(|var| full_uses[var.index()] -= 1);
        }
    }
    let ranges = Ranges::new(function, context);
    let (mut wraps, mut has_changed) = (vec![false; function.vars], false);
    for (id, block) in function.blocks.iter_mut().enumerate() {
        for (index, inst) in block.insts.iter_mut().enumerate() {
            let Op::Arithmetic(operator, Form::Checked) = inst.op else { continue };
            let mut operands = inst.args.iter().zip(ranges.at(id, index));
            if !operands.all(|(arg, bounds)| {
                bounds.is_small() || arg.var().is_some_and(|var| wraps[var.index()])
            }) {
                continue;
            }
            if is_mask(inst) {
                (inst.op, has_changed) = (Op::Arithmetic(operator, Form::Small), true);
            } else if is_ring(inst) && full_uses[inst.results[0].index()] == 0 {
                (inst.op, has_changed) = (Op::Arithmetic(operator, Form::Wrapping), true);
                wraps[inst.results[0].index()] = true;
            }
        }
    }
    has_changed
}

/// Whether the low bits of the result follow from those of the operands. One that is known to fit
/// a word is left out, as a wrapped operand would make that untrue.
fn is_ring(inst: &Inst) -> bool {
    matches!(inst.op, Op::Arithmetic(Operator::Add | Operator::Sub | Operator::Mul, Form::Checked))
}

fn is_mask(inst: &Inst) -> bool {
    matches!((&inst.op, inst.args.get(1)), (Op::Arithmetic(Operator::Mod, Form::Checked), Some(&Value::Small(modulus @ 1..))) if modulus.count_ones() == 1)
}
