//! Picks the cheap form of `div` and `mod` by a constant: a shift, a mask, or one that cannot fail
//! and that rustc turns into a multiplication.

use super::{Block, Divisor, Op, Operator, Value};

pub fn run(block: &mut Block) {
    for statement in &mut block.statements {
        if let Op::Arithmetic(arithmetic) = &mut statement.op
            && matches!(arithmetic.operator, Operator::Div | Operator::Mod)
            && let Value::Small(divisor @ 1..) = statement.operands[1]
        {
            arithmetic.divisor = match divisor.count_ones() {
                1 => Divisor::PowerOfTwo(divisor.trailing_zeros()),
                _ => Divisor::SmallPositive,
            };
        }
    }
}
