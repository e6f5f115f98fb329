//! Turns `sub` with `jz` or `jn` into a comparison, which cannot overflow.

use super::{Block, Exit, Operator, Test, Value};

pub fn run(block: &mut Block) {
    let Exit::Branch(test @ Test { operands: [tested, Value::ZERO], .. }) = block.exit else {
        return;
    };
    let mut statements = block.statements.iter();
    let Some(difference) = statements.rfind(|statement| Value::Temp(statement.temp) == tested)
    else {
        return;
    };
    let operands = match (difference.operator(), difference.operands) {
        (Some(Operator::Sub), operands) => Some(operands),
        (Some(Operator::Add), [left, Value::Small(addend)]) => {
            Value::small(-addend).map(|right| [left, right])
        }
        _ => None,
    };
    // If the difference is needed anyway, its sign is the cheaper test.
    let is_needed = block.statements.iter().any(|statement| statement.operands.contains(&tested))
        || block.exit_operands().filter(|operand| **operand == tested).count() > 1;
    if let Some(operands) = operands.filter(|_| !is_needed) {
        block.exit = Exit::Branch(Test { operands, is_direct: false, ..test });
    }
}
