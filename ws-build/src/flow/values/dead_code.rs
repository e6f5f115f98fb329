//! Drops statements whose result is not used, unless they could fail.

use super::{Arithmetic, Block, Divisor, Op, Operator, Value};

pub fn run(block: &mut Block) {
    let mut is_used = vec![false; block.temps];
    let mark = |value: Value, is_used: &mut [bool]| {
        if let Value::Temp(temp) = value {
            is_used[temp] = true;
        }
    };
    block.exit_operands().for_each(|value| mark(*value, &mut is_used));
    for statement in block.statements.iter().rev() {
        is_used[statement.temp] |= !is_pure(&statement.op);
        if is_used[statement.temp] {
            statement.operands.into_iter().for_each(|value| mark(value, &mut is_used));
        }
    }
    block.statements.retain(|statement| is_used[statement.temp]);
}

fn is_pure(op: &Op) -> bool {
    match op {
        Op::Arithmetic(Arithmetic { operator: Operator::Div | Operator::Mod, divisor, .. }) => {
            *divisor != Divisor::Any
        }
        Op::Arithmetic(_) | Op::Peek(_) | Op::Get => true,
        _ => false,
    }
}
