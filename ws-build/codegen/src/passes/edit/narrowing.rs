//! Writes down the claim that an operand fits a word.

use std::collections::HashMap;

use crate::id::Id;
use crate::ir::{BlockId, Function, Inst, Op, Type, Types, Value, Var};

/// Narrows each operand of an unchecked operation, and each operand of a test for which
/// `fits(block, position)`, unless its type says as much already.
pub fn narrow_operands(function: &mut Function, fits: impl Fn(BlockId, usize) -> bool) {
    let (types, Function { blocks, vars, .. }) = (Types::new(function), function);
    for (id, block) in blocks.enumerated_mut() {
        let mut narrowed: HashMap<Value, Var> = HashMap::new();
        let mut narrow = |operand: &mut Value, insts: &mut Vec<Inst>| {
            if types.of(*operand) == Type::Any {
                *operand = Value::Var(*narrowed.entry(*operand).or_insert_with(|| {
                    let result = Var::new(*vars);
                    *vars += 1;
                    insts.push(Inst::new(Op::Narrow, vec![*operand], vec![result]));
                    result
                }));
            }
        };
        for mut inst in std::mem::take(&mut block.insts) {
            if inst.op.operand_type() != Type::Any {
                inst.args.iter_mut().for_each(|arg| narrow(arg, &mut block.insts));
            }
            block.insts.push(inst);
        }
        for (position, operand) in block.operands.iter_mut().enumerate() {
            if fits(id, position) {
                narrow(operand, &mut block.insts);
            }
        }
    }
}
