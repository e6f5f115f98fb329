//! Lets a sum or a product overflow where only a remainder by a power of two is taken of it.
//!
//! So a program that keeps to 32 bits never leaves a word. An operand of which nothing is known
//! costs one test of its tag, as the low bits of a large integer serve as well.

use std::collections::HashMap;

use super::edit;
use crate::analysis::Ranges;
use crate::id::{Id, IdVec};
use crate::ir::{Context, Function, Inst, Mode, Op, Operator, Type, Types, Value, Var};

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    if !function.insts().any(is_mask) {
        return false;
    }
    let (is_wrapped, ranges) = (wrapped_results(function), Ranges::new(function, context));
    let (types, Function { blocks, vars, .. }) = (Types::new(function), &mut *function);
    for (id, block) in blocks.enumerated_mut() {
        let mut low_bits: HashMap<Value, Var> = HashMap::new();
        for (index, mut inst) in std::mem::take(&mut block.insts).into_iter().enumerate() {
            let mode = match inst.op {
                _ if is_mask(&inst) => Some(Mode::Mask),
                Op::Arithmetic(..) if is_wrapped[inst.results[0]] => Some(Mode::Wrapping),
                _ => None,
            };
            if let (Op::Arithmetic(_, own), Some(mode)) = (&mut inst.op, mode) {
                *own = mode;
                for (arg, bounds) in inst.args.iter_mut().zip(ranges.at(id, index)) {
                    let is_ready =
                        types.of(*arg) != Type::Any || arg.var().is_some_and(|var| is_wrapped[var]);
                    if !is_ready && !bounds.is_small() {
                        *arg = Value::Var(*low_bits.entry(*arg).or_insert_with(|| {
                            let result = Var::new(*vars);
                            *vars += 1;
                            block.insts.push(Inst::new(Op::Wrap, vec![*arg], vec![result]));
                            result
                        }));
                    }
                }
            }
            block.insts.push(inst);
        }
    }
    // Each other operand was found to fit a word.
    edit::narrow_operands(function, |_, _| false);
    true
}

/// For each variable, whether it is a sum, a difference or a product of which only low bits are used.
fn wrapped_results(function: &Function) -> IdVec<Var, bool> {
    let uses = function.use_counts();
    let (mut uses_of_low_bits, mut is_wrapped) = (function.var_table(0), function.var_table(false));
    // Going back, each use comes before its definition.
    for inst in function.blocks.iter().flat_map(|block| &block.insts).rev() {
        if is_ring(inst) {
            let result = inst.results[0];
            is_wrapped[result] = uses[result] > 0 && uses[result] == uses_of_low_bits[result];
        }
        if is_mask(inst) || (is_ring(inst) && is_wrapped[inst.results[0]]) {
            inst.args.iter().filter_map(|arg| arg.var()).for_each(|var| uses_of_low_bits[var] += 1);
        }
    }
    is_wrapped
}

/// Whether the low bits of the result follow from those of the operands.
fn is_ring(inst: &Inst) -> bool {
    matches!(inst.op, Op::Arithmetic(Operator::Add | Operator::Sub | Operator::Mul, Mode::Checked))
}

fn is_mask(inst: &Inst) -> bool {
    inst.op == Op::Arithmetic(Operator::Mod, Mode::Checked)
        && matches!(inst.args[1], Value::Small(modulus @ 1..) if modulus.count_ones() == 1)
}
