//! Makes a constant that is added to an address part of the access, whose bounds check then covers
//! both the tag and the overflow.

use super::dead_code;
use crate::analysis::Definitions;
use crate::ir::{Context, Function, Op, Value};

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let definitions = Definitions::new(function);
    let mut has_changed = false;
    for inst in function.blocks.iter_mut().flat_map(|block| &mut block.insts) {
        if let Op::Get { offset } | Op::Set { offset } = &mut inst.op
            && let (base @ Value::Var(_), addend) = definitions.as_sum(inst.args[0])
            && base != inst.args[0]
            && let Ok(total) = i32::try_from(addend + i128::from(*offset))
        {
            (inst.args[0], *offset, has_changed) = (base, total, true);
        }
    }
    if has_changed {
        dead_code::run(function, context);
    }
    has_changed
}
